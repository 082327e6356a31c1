//! Each kind of bad plan gets its code, its line and a remedy.

use crate::support::{BREAKER, HEAD, Sandbox, assert_shows, codes};

/// Asserts the one error of a plan whose line 3 starts with `body`.
#[track_caller]
fn refused(body: &str, code: &str, remedy: &str) {
    let json: serde_json::Value = serde_json::from_str(
        relplan::Project::new("a.plan", format!("{HEAD}{body}"))
            .plan()
            .json(),
    )
    .unwrap();
    assert_eq!(
        codes(&json)
            .into_iter()
            .filter(|code| *code != "uncovered_mode")
            .collect::<Vec<_>>(),
        [code],
        "{body}\n{json:#}"
    );
    let error = &json["diagnostics"][0];
    assert!(
        error["line"].as_u64().unwrap() >= 3
            && error["file"] == "a.plan"
            && json["verdict"].is_null(),
        "{error}"
    );
    assert_shows(
        &format!(
            "{} {}",
            error["message"].as_str().unwrap(),
            error["hint"].as_str().unwrap()
        ),
        &[remedy],
    );
}

#[test]
fn a_fault_in_a_demonstration_is_named() {
    for (old, new, code, remedy) in [
        (
            "confidence",
            "confidense",
            "unknown_key",
            "did you mean `confidence`?",
        ),
        (
            "kind = demonstration",
            "kind = demonstraton",
            "unknown_name",
            "did you mean `demonstration`?",
        ),
        (
            "samples = 2",
            "samples = 2; limit = 3",
            "unknown_key",
            "kind `degradation`",
        ),
        ("90 %", "100 %", "out_of_range", "`90 %`"),
        ("90 %", "90", "out_of_range", "`90 %`"),
        (
            "samples = 2",
            "samples = 2.5",
            "out_of_range",
            "whole number",
        ),
        (
            "samples = 2",
            "samples = 2; samples = 3",
            "duplicate",
            "keep one",
        ),
        (
            "samples = 2",
            "samples = 1 / 0",
            "out_of_range",
            "division by zero",
        ),
        (
            "samples = 2",
            "samples = 2; duration = 100 d",
            "insufficient_plan",
            "run for 119.5 d, or test 5 samples",
        ),
        (
            "samples = 2",
            "duration = 1 s",
            "insufficient_plan",
            "test longer",
        ),
        ("; samples = 2", "", "conflict", "all but one"),
        ("samples = 2", "samples = \"two\"", "wrong_type", "a number"),
        ("20 y", "20 V", "dimension", "time, cycles or distance"),
        ("20 y", "20,000 h", "syntax", "20_000"),
        ("20 y", "20 yars", "unknown_unit", "such as"),
        ("1.4 pu", "18 A", "dimension", "1 pu"),
        (
            "use = 1 pu; test = 1.4 pu",
            "use = 40 °C; test = 90 °C",
            "dimension",
            "in K",
        ),
        ("1.4 pu", "1.4 * servce", "unknown_name", "params"),
        ("(n = 14)", "", "missing_key", "inverse_power(n = 8)"),
        (
            "(shape = 4)",
            "(beta = 4)",
            "unknown_key",
            "weibull(shape = …)",
        ),
        (
            "use = 1 pu",
            "use = [[1 pu, 60 %], [1.1 pu, 30 %]]",
            "out_of_range",
            "add up to 90 %",
        ),
        (
            "samples = 2",
            "samples = 2; producer { life = 15 y; risk = 10 % }",
            "insufficient_plan",
            "not above the target",
        ),
        (
            "samples = 2",
            "samples = 2; producer { life = 21 y; risk = 1 % }",
            "insufficient_plan",
            "add samples",
        ),
        (
            "samples = 2",
            "samples = 2; accept = [durration <= 1 y]",
            "unknown_name",
            "did you mean `duration`?",
        ),
        (
            "samples = 2",
            "samples = 2; accept = [duration <= 1 V]",
            "dimension",
            "same kind",
        ),
        (
            "samples = 2",
            "samples = 2; samples_from = t",
            "cycle",
            "new samples",
        ),
        (
            "samples = 2",
            "samples = 2; columns { tme = \"Hours\" }",
            "unknown_key",
            "did you mean `time`?",
        ),
    ] {
        refused(
            &format!("test t {{ {} }}", BREAKER.replacen(old, new, 1)),
            code,
            remedy,
        );
    }
}

#[test]
fn a_fault_elsewhere_is_named() {
    let highest =
        "test t { kind = life; samples = 9; design = optimum; planning { shape = 2; scale = 9 h; v = inverse_power(3) }
        stress v { use = 5 V; highest = 4 V; model = inverse_power } }";
    for (body, code, remedy) in [
        ("mode a {", "syntax", "missing `}`"),
        ("}", "syntax", "closes nothing"),
        (
            "mode a { part = “Coil” }",
            "syntax",
            "straight double quotes",
        ),
        ("mode a { part = \"Coil }", "syntax", "never closed"),
        ("params { a = a }", "cycle", "value"),
        ("params { a = 2 * b; b = a + 1 }", "cycle", "a → b → a"),
        (
            "derive a { value = b }\nderive b { value = a }",
            "cycle",
            "`a`, `b`",
        ),
        (
            "mode wear {}\nmatrix stresses {\n| mode | heat |\n| waer | ◎ |\n}",
            "unknown_name",
            "did you mean `wear`?",
        ),
        (
            "mode a {}\nmatrix tests {\n| mode | t |\n| a | ◎ |\n}",
            "unknown_name",
            "there is no test `t`",
        ),
        (
            "params { sd = 1 }\ntest t { kind = measurement; accept = [mean >= sd] }",
            "conflict",
            "rename the param",
        ),
        ("params { a = 5 mohms + 1 V }", "dimension", "mΩ"),
        (highest, "out_of_range", "not above the use level"),
        (
            &format!("params {{ a = {}1 }}", "(".repeat(100_000)),
            "limit",
            "nested",
        ),
        (
            &format!("params {{ a = {}1{} }}", "(".repeat(40), ")".repeat(40)),
            "limit",
            "nested",
        ),
        // The quotes in the row start no text, so they hide no bracket.
        (
            &format!("|\"\"\"|\n{}\"\"\"", "a {".repeat(1000)),
            "limit",
            "nested",
        ),
        (
            &format!("params {{ a = [{}] }}", "1,".repeat(20_000)),
            "limit",
            "parts",
        ),
        (
            &format!("params {{\n{}}}", "a = f(1,\n".repeat(100)),
            "syntax",
            "never closed",
        ),
        (
            "params { a = max(\n  1 1, # one\n  2\n) }",
            "syntax",
            "unexpected `1`",
        ),
        (
            &format!("params {{ a = {}1 }}", "1+".repeat(100_000)),
            "limit",
            "operators",
        ),
    ] {
        refused(body, code, remedy);
    }
}

#[test]
fn an_open_bracket_hides_no_later_error() {
    let sandbox = Sandbox::new();
    let keys = BREAKER
        .replace("4); samples = 2", "4\nsampels = 2")
        .replace("1.4 pu", "1.4 pu pu");
    sandbox.write("a.plan", format!("{HEAD}test a {{ {keys} }}"));
    assert_eq!(
        codes(&sandbox.json(2, "check a.plan")),
        ["syntax", "syntax", "unknown_key"]
    );
}

#[test]
fn errors_on_a_long_line_keep_their_columns_and_are_capped() {
    let sandbox = Sandbox::new();
    sandbox.write("a.plan", format!("{HEAD}{}", "? ; ".repeat(5000)));
    let json = sandbox.json(2, "check a.plan");
    assert_eq!((codes(&json).len(), codes(&json)[1000]), (1001, "limit"));
    assert_eq!(json["diagnostics"][999]["column"], 4 * 999 + 1);
    assert_shows(&sandbox.expect(2, "check a.plan").stderr, &["a.plan:3:397"]);
}

#[test]
fn all_errors_come_in_one_run_with_their_source_lines() {
    let sandbox = Sandbox::new();
    let first = BREAKER
        .replace("confidence", "confidense")
        .replace("samples = 2", "samples = 2 2");
    sandbox.write(
        "a.plan",
        format!(
            "{HEAD}test a {{ {first} }}\ntest b {{ {} }}",
            BREAKER.replace("1.4 pu", "18 A")
        ),
    );
    assert_eq!(
        codes(&sandbox.json(2, "check a.plan")),
        ["syntax", "unknown_key", "dimension"]
    );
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
    sandbox.write(
        "a.toml",
        "[plan]\ntitle = \"T\"\n[test.t]\nkind = \"life\"\nconfidence = \"90 %\"\ntarget = \"B10 >= 2 yars\"\n",
    );
    let error = &sandbox.json(2, "check a.toml")["diagnostics"][0];
    assert_eq!((&error["line"], &error["column"]), (&6.into(), &18.into()));
    sandbox.write("a.toml", "[plan]\ntitle = \"T\"\nyear = 365 d\n");
    assert_shows(
        &sandbox.expect(2, "check a.toml").stderr,
        &["a.toml:3:", "is a string"],
    );
}

#[test]
fn unusable_files_are_invalid_input() {
    let sandbox = Sandbox::example("magnetic-switch");
    sandbox
        .write("empty.plan", "")
        .write("binary.plan", [0, 159, 146, 150, 0, 0, 1])
        .write("folder.plan/x", "");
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
    use unicode_normalization::UnicodeNormalization;
    let text = format!("{HEAD}params {{ 온도 = 40 ℃ }}\ntest t {{ kind = demonstration; target = R(1\u{a0}y)\u{a0}≥ 90 %; confidence = 90 %
        stress 열 {{ use = 온도; test = 70 °C; model = halving(10 K) }} }}");
    let utf16: Vec<u8> = format!("\u{feff}{text}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let korean = encoding_rs::EUC_KR
        .encode(&text.replace('\u{a0}', " "))
        .0
        .into_owned();
    for bytes in [
        format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(),
        text.nfd().collect::<String>().into_bytes(),
        utf16,
        korean,
    ] {
        let json: serde_json::Value =
            serde_json::from_str(relplan::Project::new("a.plan", bytes).plan().json()).unwrap();
        crate::support::near(
            &json["tests"]["t"]["stresses"]["열"]["acceleration_factor"],
            8.0,
            1e-12,
        );
    }
}
