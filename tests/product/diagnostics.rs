//! Each kind of bad plan gets its code, its line and a remedy.

use unicode_normalization::UnicodeNormalization;

use crate::support::{BREAKER, HEAD, Sandbox, assert_shows, codes, near, plan, wording};

/// The text of a plan from its line 3 on.
struct Body(String);

impl Body {
    /// Asserts that the plan has one error, which points into the body.
    #[track_caller]
    fn is_refused(&self, code: &str, remedy: &str) {
        let Self(body) = self;
        let json = plan(format!("{HEAD}{body}"));
        assert!(json["verdict"].is_null(), "{json:#}");

        // A broken matrix also leaves its modes uncovered.
        let mut found = codes(&json);
        found.retain(|code| *code != "uncovered_mode");
        assert_eq!(found, [code], "{body}\n{json:#}");

        let error = &json["diagnostics"][0];
        assert_eq!(error["file"], "a.plan");
        assert!(error["line"].as_u64().unwrap() >= 3, "{error}");
        assert_shows(&wording(error), &[remedy]);
    }
}

fn body(text: &str) -> Body {
    Body(text.to_owned())
}

fn breaker_with(old: &str, new: &str) -> Body {
    Body(format!("test t {{ {} }}", BREAKER.replacen(old, new, 1)))
}

fn breaker_and(keys: &str) -> Body {
    breaker_with("samples = 2", &format!("samples = 2; {keys}"))
}

fn param(value: &str) -> Body {
    Body(format!("params {{ a = {value} }}"))
}

#[test]
fn a_name_or_key_that_is_wrong_is_named() {
    breaker_with("confidence", "confidense")
        .is_refused("unknown_key", "did you mean `confidence`?");
    breaker_and("limit = 3").is_refused("unknown_key", "kind `degradation`");
    breaker_with("(shape = 4)", "(beta = 4)").is_refused("unknown_key", "weibull(shape = …)");
    breaker_and("columns { tme = \"Hours\" }").is_refused("unknown_key", "did you mean `time`?");

    breaker_with("kind = demonstration", "kind = demonstraton")
        .is_refused("unknown_name", "did you mean `demonstration`?");
    breaker_with("1.4 pu", "1.4 * servce").is_refused("unknown_name", "params");
    breaker_and("accept = [durration <= 1 y]")
        .is_refused("unknown_name", "did you mean `duration`?");

    breaker_with("(n = 14)", "").is_refused("missing_key", "inverse_power(n = 8)");

    breaker_and("samples = 3").is_refused("duplicate", "keep one");

    breaker_and("samples_from = t").is_refused("cycle", "new samples");
}

#[test]
fn a_value_that_cannot_be_used_is_named() {
    breaker_with("90 %", "100 %").is_refused("out_of_range", "`90 %`");
    breaker_with("90 %", "90").is_refused("out_of_range", "`90 %`");
    breaker_with("samples = 2", "samples = 2.5").is_refused("out_of_range", "whole number");
    breaker_with("samples = 2", "samples = 1 / 0").is_refused("out_of_range", "division by zero");
    breaker_with("use = 1 pu", "use = [[1 pu, 60 %], [1.1 pu, 30 %]]")
        .is_refused("out_of_range", "add up to 90 %");

    breaker_with("samples = 2", "samples = \"two\"").is_refused("wrong_type", "a number");

    breaker_with("20 y", "20,000 h").is_refused("syntax", "20_000");
}

#[test]
fn a_unit_that_does_not_fit_is_named() {
    breaker_with("20 y", "20 V").is_refused("dimension", "time, cycles or distance");
    breaker_with("1.4 pu", "18 A").is_refused("dimension", "1 pu");
    breaker_with("use = 1 pu; test = 1.4 pu", "use = 40 °C; test = 90 °C")
        .is_refused("dimension", "in K");
    breaker_and("accept = [duration <= 1 V]").is_refused("dimension", "same kind");

    breaker_with("20 y", "20 yars").is_refused("unknown_unit", "such as");
}

#[test]
fn a_test_that_cannot_be_solved_says_what_would_do() {
    breaker_and("duration = 100 d")
        .is_refused("insufficient_plan", "run for 119.5 d, or test 5 samples");
    breaker_with("samples = 2", "duration = 1 s").is_refused("insufficient_plan", "test longer");
    breaker_and("producer { life = 15 y; risk = 10 % }")
        .is_refused("insufficient_plan", "not above the target");
    breaker_and("producer { life = 21 y; risk = 1 % }")
        .is_refused("insufficient_plan", "add samples");

    breaker_with("; samples = 2", "").is_refused("conflict", "all but one");
}

#[test]
fn broken_syntax_is_named() {
    body("mode a {").is_refused("syntax", "missing `}`");
    body("}").is_refused("syntax", "closes nothing");
    body("mode a { part = “Coil” }").is_refused("syntax", "straight double quotes");
    body("mode a { part = \"Coil }").is_refused("syntax", "never closed");
    param("max(\n  1 1, # one\n  2\n)").is_refused("syntax", "unexpected `1`");

    let open_calls = format!("params {{\n{}}}", "a = f(1,\n".repeat(100));
    body(&open_calls).is_refused("syntax", "never closed");
}

#[test]
fn a_circle_of_names_is_shown() {
    param("a").is_refused("cycle", "value");
    param("2 * b; b = a + 1").is_refused("cycle", "a → b → a");
    body("derive a { value = b }\nderive b { value = a }").is_refused("cycle", "`a`, `b`");
}

#[test]
fn a_fault_in_another_block_is_named() {
    body("mode wear {}\nmatrix stresses {\n| mode | heat |\n| waer | ◎ |\n}")
        .is_refused("unknown_name", "did you mean `wear`?");
    body("mode a {}\nmatrix tests {\n| mode | t |\n| a | ◎ |\n}")
        .is_refused("unknown_name", "there is no test `t`");

    body("params { sd = 1 }\ntest t { kind = measurement; accept = [mean >= sd] }")
        .is_refused("conflict", "rename the param");
    param("5 mohms + 1 V").is_refused("dimension", "mΩ");

    let highest_below_use = "test t { kind = life; samples = 9; design = optimum
        planning { shape = 2; scale = 9 h; v = inverse_power(3) }
        stress v { use = 5 V; highest = 4 V; model = inverse_power } }";
    body(highest_below_use).is_refused("out_of_range", "not above the use level");
}

#[test]
fn input_that_is_too_deep_or_too_long_meets_a_limit() {
    param(&format!("{}1", "(".repeat(100_000))).is_refused("limit", "nested");
    param(&format!("{}1{}", "(".repeat(40), ")".repeat(40))).is_refused("limit", "nested");
    param(&format!("[{}]", "1,".repeat(20_000))).is_refused("limit", "parts");
    param(&format!("{}1", "1+".repeat(100_000))).is_refused("limit", "operators");

    // The quotes in the row start no text, so they hide no bracket.
    body(&format!("|\"\"\"|\n{}\"\"\"", "a {".repeat(1000))).is_refused("limit", "nested");
}

#[test]
fn an_open_bracket_hides_no_later_error() {
    let keys = BREAKER
        .replace("4); samples = 2", "4\nsampels = 2")
        .replace("1.4 pu", "1.4 pu pu");
    let sandbox = Sandbox::new();
    sandbox.write("a.plan", format!("{HEAD}test a {{ {keys} }}"));

    let json = sandbox.json(2, "check a.plan");

    assert_eq!(codes(&json), ["syntax", "syntax", "unknown_key"]);
}

#[test]
fn errors_on_a_long_line_keep_their_columns_and_are_capped() {
    let sandbox = Sandbox::new();
    sandbox.write("a.plan", format!("{HEAD}{}", "? ; ".repeat(5000)));

    let json = sandbox.json(2, "check a.plan");
    assert_eq!(codes(&json).len(), 1001);
    assert_eq!(codes(&json)[1000], "limit");
    assert_eq!(json["diagnostics"][999]["column"], 4 * 999 + 1);

    assert_shows(&sandbox.expect(2, "check a.plan").stderr, &["a.plan:3:397"]);
}

#[test]
fn all_errors_come_in_one_run_with_their_source_lines() {
    let first = BREAKER
        .replace("confidence", "confidense")
        .replace("samples = 2", "samples = 2 2");
    let second = BREAKER.replace("1.4 pu", "18 A");
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.plan",
        format!("{HEAD}test a {{ {first} }}\ntest b {{ {second} }}"),
    );

    let json = sandbox.json(2, "check a.plan");
    assert_eq!(codes(&json), ["syntax", "unknown_key", "dimension"]);

    let output = sandbox.expect(2, "check a.plan");
    assert_shows(
        &output.stderr,
        &[
            "relplan::unknown_key",
            "a.plan:3:",
            "confidense = 90 %",
            "help: did you mean `confidence`?",
        ],
    );
    assert!(!output.stderr.contains('\u{1b}'), "a pipe gets no colours");
}

#[test]
fn toml_errors_point_into_the_string() {
    let sandbox = Sandbox::new();
    let head = "[plan]\ntitle = \"T\"\n";

    let test = "[test.t]\nkind = \"life\"\nconfidence = \"90 %\"\ntarget = \"B10 >= 2 yars\"\n";
    sandbox.write("a.toml", format!("{head}{test}"));
    let error = &sandbox.json(2, "check a.toml")["diagnostics"][0];
    assert_eq!(error["line"], 6);
    assert_eq!(error["column"], 18);

    sandbox.write("a.toml", format!("{head}year = 365 d\n"));
    let output = sandbox.expect(2, "check a.toml");
    assert_shows(&output.stderr, &["a.toml:3:", "is a string"]);
}

#[test]
fn unusable_files_are_invalid_input() {
    let sandbox = Sandbox::example("magnetic-switch");
    sandbox.write("empty.plan", "");
    sandbox.write("binary.plan", [0, 159, 146, 150, 0, 0, 1]);
    sandbox.write("folder.plan/x", "");

    for (arguments, code) in [
        ("check missing.plan", "file"),
        ("check empty.plan", "missing_key"),
        ("check binary.plan", "syntax"),
        (
            "assess switch.plan --results electrical=missing.csv",
            "file",
        ),
        (
            "assess switch.plan --results electrical=folder.plan",
            "file",
        ),
        (
            "assess switch.plan --results electrical=empty.plan",
            "missing_column",
        ),
        (
            "assess switch.plan --results electric=electrical.csv",
            "unknown_name",
        ),
        (
            "report switch.plan --results electrical=binary.plan",
            "bad_value",
        ),
        ("assess --frobnicate", "usage"),
    ] {
        assert_eq!(codes(&sandbox.json(2, arguments))[0], code, "{arguments}");
    }
    assert!(!sandbox.path("switch.pdf").exists());
}

#[test]
fn plans_read_the_same_however_they_are_saved() {
    let text = format!(
        "{HEAD}params {{ 온도 = 40 ℃ }}
         test t {{ kind = demonstration; target = R(1\u{a0}y)\u{a0}≥ 90 %; confidence = 90 %
         stress 열 {{ use = 온도; test = 70 °C; model = halving(10 K) }} }}"
    );
    let with_mark = format!("\u{feff}{text}");

    let windows = with_mark.replace('\n', "\r\n").into_bytes();
    let decomposed = text.nfd().collect::<String>().into_bytes();
    let utf16 = with_mark
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();

    // CP949 has no no-break space.
    let plain_spaces = text.replace('\u{a0}', " ");
    let (cp949, _, _) = encoding_rs::EUC_KR.encode(&plain_spaces);

    for bytes in [windows, decomposed, utf16, cp949.into_owned()] {
        let stress = &plan(bytes)["tests"]["t"]["stresses"]["열"];
        near(&stress["acceleration_factor"], 8.0, 1e-12);
    }
}
