//! Every diagnostic code: an input that causes it, and the message as it is printed.

use std::fs;

use lopdf::Document;

use super::transcript::Transcript;
use super::{assert_snapshot, folder};
use crate::support::{HEAD, Sandbox, root};

fn assert_code(code: &str, transcript: Transcript) {
    assert_variant(code, code, transcript);
}

fn assert_variant(code: &str, name: &str, transcript: Transcript) {
    let text = transcript.text;
    assert!(text.contains(&format!("relplan::{code}\n")), "{text}");
    assert_snapshot("diagnostics", name, &text);
}

fn plan(body: &str) -> Transcript {
    Transcript::new().file("a.plan", &format!("{HEAD}{body}\n"))
}

fn check(body: &str) -> Transcript {
    plan(body).run("check a.plan")
}

/// A test `t` with one key a line.
fn test(keys: &[&str]) -> String {
    format!("test t {{\n  {}\n}}", keys.join("\n  "))
}

fn with_results(keys: &[&str], results: &str) -> Transcript {
    plan(&test(&[keys, &["results = \"r.csv\""]].concat())).file("r.csv", results)
}

fn assess(keys: &[&str], results: &str) -> Transcript {
    with_results(keys, results).run("assess a.plan")
}

const LIFE: &str = "kind = life; bounds = wald";
const DEMONSTRATION: &str = "kind = demonstration; target = B10 >= 1000 h; confidence = 90 %";
const SHAPE: &str = "distribution = weibull(shape = 2)";
const VOLTAGE: &str = "stress voltage { use = 1.8 V; model = inverse_power }";

#[test]
fn every_code_has_a_snapshot() {
    let listed = Sandbox::new().json(0, "explain");
    let codes = listed["codes"].as_object().unwrap();
    assert!(!codes.is_empty());

    for code in codes.keys() {
        let path = folder("diagnostics").join(format!("{code}.snap"));
        let snapshot = fs::read_to_string(path).unwrap_or_default();
        assert!(
            snapshot.contains(&format!("relplan::{code}\n")),
            "`{code}` has no snapshot"
        );
    }
}

// The plan.

#[test]
fn syntax() {
    let transcript = check("params { life = 20,000 h }\nmode a { part = “Coil” }\nmode b {")
        .file("b.toml", "[plan]\ntitle = \"T\"\nyear = 365 d\n")
        .run("check b.toml");
    assert_code("syntax", transcript);
}

#[test]
fn unknown_key() {
    let keys = ["kind = life", "sampels = 5", "limit = 3 mm"];
    assert_code("unknown_key", check(&test(&keys)));
}

#[test]
fn missing_key() {
    let keys = ["kind = demonstration", "target = B10 >= 1000 h"];
    assert_code("missing_key", check(&test(&keys)));
}

#[test]
fn duplicate() {
    let keys = ["kind = life", "samples = 2", "samples = 3"];
    assert_code("duplicate", check(&test(&keys)));
}

#[test]
fn unknown_name() {
    let body = "params { service = 5 V; raised = 1.4 * servce }\n\
        test a { kind = demonstraton }\n\
        test b { kind = measurement; accept = [maen >= 1 V] }";
    assert_code("unknown_name", check(body));
}

#[test]
fn wrong_type() {
    let keys = ["kind = life", "samples = \"two\""];
    assert_code("wrong_type", check(&test(&keys)));
}

#[test]
fn dimension() {
    let stress = "stress heat { use = 40 °C; test = 90 °C; model = inverse_power(n = 2) }";
    let body = format!(
        "params {{ sum = 5 A + 1 V }}\n{}",
        test(&[DEMONSTRATION, stress])
    );
    assert_code("dimension", check(&body));
}

#[test]
fn unknown_unit() {
    assert_code("unknown_unit", check("params { life = 20 yars }"));
}

#[test]
fn out_of_range() {
    let keys = [
        "kind = life; target = B10 >= 1000 h",
        "confidence = 100 %",
        "samples = 2.5",
    ];
    assert_code("out_of_range", check(&test(&keys)));
}

#[test]
fn conflict() {
    assert_code("conflict", check(&test(&[DEMONSTRATION, SHAPE])));
}

#[test]
fn cycle() {
    assert_code("cycle", check("params { a = 2 * b; b = a + 1 }"));
}

#[test]
fn insufficient_plan() {
    let keys = [DEMONSTRATION, SHAPE, "samples = 2", "duration = 1000 h"];
    assert_code("insufficient_plan", check(&test(&keys)));
}

#[test]
fn weakens_standard() {
    let standard = format!("plan {{ title = \"S\" }}\n{}", test(&[DEMONSTRATION]));
    let product = "plan { title = \"T\"; extends = \"standard.plan\" }\n\
        product { name = \"P\" }\n\
        test t { confidence = 60 % }";
    let transcript = Transcript::new()
        .file("standard.plan", &standard)
        .file("a.plan", product)
        .run("check a.plan");
    assert_code("weakens_standard", transcript);
}

#[test]
fn uncovered_mode() {
    let body = "mode wear {}\nmode crack {}\n\
        matrix tests {\n  | mode | t |\n  | wear | ◎ |\n}\n\
        test t { kind = measurement }";
    assert_code("uncovered_mode", check(body));
}

#[test]
fn few_failures() {
    let keys = [
        "kind = life; samples = 20; duration = 1000 h",
        "planning { shape = 2; scale = 100000 h; voltage = inverse_power(n = 5) }",
        "stress voltage { use = 1 V; levels = [1.1 V, 3 V]; model = inverse_power }",
    ];
    assert_code("few_failures", check(&test(&keys)));
}

// Results.

#[test]
fn missing_column() {
    assert_code("missing_column", assess(&[LIFE], "tme (h)\n5"));
}

#[test]
fn missing_unit() {
    assert_code("missing_unit", assess(&[LIFE], "time\n5"));
}

#[test]
fn ambiguous_value() {
    let transcript = assess(&[LIFE], "sample;time (h)\na;1,234\nb;567")
        .file("r.csv", "time (h),status\n5,1\n6,0")
        .run("assess a.plan");
    assert_code("ambiguous_value", transcript);
}

#[test]
fn bad_value() {
    assert_code("bad_value", assess(&[LIFE], "time (h)\n6l0\n-5\n#N/A"));
}

#[test]
fn duplicate_sample() {
    let results = "sample,time (h)\na,5\nA,6";
    assert_code("duplicate_sample", assess(&[LIFE], results));
}

#[test]
fn reading() {
    let results = "voltage (V),time (h)\n2,100\n,140\n,170\n3,20\n,34\n,41";
    assert_code("reading", assess(&[LIFE, VOLTAGE], results));
}

#[test]
fn no_match() {
    let keys = [LIFE, "where { lot = [\"A\", \"C\"] }"];
    let results = "lot,time (h)\nA,100\nA,140\nA,170\nB,20";
    assert_code("no_match", assess(&keys, results));
}

#[test]
fn missing_results() {
    let keys = ["kind = measurement", "samples = 3", "lower_limit = 1 V"];
    let transcript = assess(&keys, "sample,value (V)\na,5\nb,")
        .file("b.plan", &format!("{HEAD}{}", test(&keys)))
        .run("assess b.plan");
    assert_code("missing_results", transcript);
}

#[test]
fn differs_from_plan() {
    let keys = [
        DEMONSTRATION,
        SHAPE,
        "samples = 2",
        "stress voltage { use = 1 V; test = 2 V; model = inverse_power(n = 3) }",
    ];
    let results = "voltage (V),time (h),status,count\n1.8,420,survived,2";
    assert_code("differs_from_plan", assess(&keys, results));
}

#[test]
fn unforeseen_mode() {
    let keys = ["kind = endurance; required = 100 cycles; results = \"r.csv\""];
    let transcript = plan(&format!("mode wear {{}}\n{}", test(&keys)))
        .file("r.csv", "time (cycles),status,mode\n150,failed,crack")
        .run("assess a.plan");
    assert_code("unforeseen_mode", transcript);
}

// The analysis.

#[test]
fn no_estimate() {
    let results = "time (h),status\n10,survived\n20,survived";
    assert_code("no_estimate", assess(&[LIFE], results));
}

#[test]
fn outlier() {
    let results = "value (V)\n50\n51\n49\n50\n52\n48\n5";
    assert_code("outlier", assess(&["kind = measurement"], results));
}

#[test]
fn extrapolation() {
    let stress = "stress voltage { use = 0.5 V; model = inverse_power }";
    let results = "voltage (V),time (h)\n2,100\n2,140\n2,170\n3,10\n3,14\n3,17";
    assert_code("extrapolation", assess(&[LIFE, stress], results));
}

#[test]
fn wrong_sign() {
    let results = "voltage (V),time (h)\n2,10\n2,14\n2,17\n3,100\n3,140\n3,170";
    assert_code("wrong_sign", assess(&[LIFE, VOLTAGE], results));
}

#[test]
fn model_check() {
    let keys = ["kind = life; bounds = likelihood; target = B5 >= 200 h; confidence = 90 %"];
    let results = "time (h)\n410\n620\n750\n980\n1300\n1720";
    assert_code("model_check", assess(&keys, results));
}

#[test]
fn refuted() {
    let keys = [DEMONSTRATION, SHAPE, "duration = 500 h"];
    let results =
        "time (h),status,count\n500,survived,85\n600,failed,1\n700,failed,1\n800,failed,1";
    assert_code("refuted", assess(&keys, results));
}

// Documents.

fn measured(value: &str) -> Transcript {
    let keys = ["kind = measurement; lower_limit = 1 V"];
    with_results(&keys, &format!("value (V)\n{value}"))
}

#[test]
fn no_certificate() {
    let transcript = measured("0.5").run("report a.plan --document certificate -o a.typ");
    assert_code("no_certificate", transcript);
}

#[test]
fn template() {
    let transcript = measured("5")
        .file("look/report.typ.j2", "{% if verdict %}")
        .run("report a.plan --templates look -o a.typ");
    assert_code("template", transcript);
}

#[test]
#[cfg_attr(not(unix), ignore = "needs a shell")]
fn template_that_typst_refuses() {
    let transcript = measured("5")
        .file("look/report.typ.j2", "#nothing()")
        .file(
            "error.txt",
            "main.typ:2:1: error: unknown variable: nothing",
        )
        .run_with_stand_in("report a.plan --templates look");
    assert_variant("template", "template_in_typst", transcript);
}

#[test]
#[cfg_attr(not(unix), ignore = "needs a shell")]
fn font() {
    let error = "error: the text \"𓀀\" could not be displayed with any font";
    let transcript = plan("mode m \"𓀀\" {}")
        .file("error.txt", error)
        .run_with_stand_in("report a.plan");
    assert_code("font", transcript);
}

#[test]
fn not_ours() {
    let transcript = Transcript::new().file("a.pdf", "hello").run("verify a.pdf");
    assert_code("not_ours", transcript);
}

#[test]
#[cfg_attr(not(unix), ignore = "needs a shell")]
fn mismatch() {
    let certificate = root().join("tests/fixtures/format-1-certificate.pdf");
    let sandbox = Sandbox::new();
    fs::copy(&certificate, sandbox.path("known.pdf")).unwrap();

    // One sample's running time is raised in the attached results.
    let mut pdf = Document::load(certificate).unwrap();
    for object in pdf.objects.values_mut() {
        if let Ok(stream) = object.as_stream_mut()
            && let Ok(text) = String::from_utf8(stream.get_plain_content().unwrap_or_default())
            && text.contains("S2,120,")
        {
            stream.set_plain_content(text.replace("S2,120,", "S2,150,").into());
        }
    }
    pdf.save(sandbox.path("altered.pdf")).unwrap();

    let transcript = Transcript::inside(sandbox).run_with_stand_in("verify altered.pdf");
    assert_code("mismatch", transcript);
}

// The run.

#[test]
fn file() {
    let transcript = measured("5")
        .run("check missing.plan")
        .run("assess a.plan --results t=missing.csv");
    assert_code("file", transcript);
}

#[test]
fn limit() {
    let body = format!("params {{ a = {}1{} }}", "(".repeat(40), ")".repeat(40));
    assert_code("limit", check(&body));
}

#[test]
fn git() {
    assert_code("git", Transcript::new().run("diff --base main"));
}

#[test]
fn usage() {
    assert_code("usage", plan("").run("diff a.plan"));
}
