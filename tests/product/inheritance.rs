//! `extends`: tightening is free, and weakening must be declared.

use crate::support::{BREAKER, Json, Sandbox, codes, near};

/// A product's plan with `body`, which extends `standard` through a second one in another folder.
fn product(standard: &str, body: &str) -> Sandbox {
    let top = format!("plan {{ title = \"S\" }}\n{standard}");
    let middle = "[plan]\ntitle = \"M\"\nextends = \"../top.plan\"\n";
    let head = "plan { title = \"P\"; extends = \"../std/a/middle.toml\" }\n\
        product { name = \"P\" }";

    let sandbox = Sandbox::new();
    sandbox.write("std/top.plan", top);
    sandbox.write("std/a/middle.toml", middle);
    sandbox.write("p/a.plan", format!("{head}\n{body}"));
    sandbox
}

fn accepted(standard: &str, body: &str) -> Json {
    let sandbox = product(standard, body);
    sandbox.expect(0, "check p/a.plan");
    sandbox.json(0, "plan p/a.plan")
}

fn refused(standard: &str, body: &str) -> Json {
    product(standard, body).json(2, "check p/a.plan")
}

fn breaker() -> String {
    format!("test t {{ {BREAKER} }}")
}

#[test]
fn a_plan_may_tighten_or_trade() {
    // (ln 0.05 / ln 0.1)^(1/4) times as long.
    let tightened = accepted(&breaker(), "test t { confidence = 95 % }");
    near(&tightened["tests"]["t"]["duration"], 127.564, 1e-5);

    let traded = accepted(&breaker(), "test t { samples = auto; duration = 90 d }");
    assert_eq!(traded["tests"]["t"]["samples"], 7);

    let with_results = "test t { results = \"r.csv\"; columns { unit = d } }";
    accepted(&breaker(), with_results);

    let without_samples = breaker().replace("; samples = 2", "");
    accepted(&without_samples, "test t { samples = 9 }");
}

#[test]
fn weakening_points_into_both_files() {
    let json = refused(&breaker(), "test t { confidence = 60 % }");

    let error = &json["diagnostics"][0];
    assert_eq!(error["code"], "relplan::weakens_standard");
    assert_eq!(error["file"], "p/a.plan");
    assert_eq!(error["line"], 3);
    assert_eq!(error["related"]["file"], "std/top.plan");
    assert_eq!(error["related"]["line"], 2);
}

#[test]
fn a_deviation_needs_a_reason_and_covers_only_its_own_file() {
    let with_reason = "test t { confidence = 60 %; deviation = \"Prototype\" }";
    let sandbox = product(&breaker(), with_reason);
    let json = sandbox.json(0, "plan p/a.plan");
    assert_eq!(json["deviations"][0]["reason"], "Prototype");

    let heir = "plan { title = \"B\"; extends = \"a.plan\" }\ntest t { confidence = 50 % }";
    sandbox.write("p/b.plan", heir);
    sandbox.expect(2, "check p/b.plan");

    refused(&breaker(), &with_reason.replace("Prototype", " "));
}

#[test]
fn params_cannot_weaken_a_standard_unseen() {
    let test = breaker().replace("n = 14", "n = n");
    let with_param = format!("params {{ n = 14 }}\n{test}");
    let overridden = refused(&with_param, "params { n = 16 }");
    assert_eq!(codes(&overridden), ["weakens_standard"]);

    // A param could otherwise take over the name of a choice.
    let life = "test t { kind = life; bounds = calibrated }";
    let shadowed = refused(life, "params { calibrated = wald }");
    assert_eq!(codes(&shadowed), ["weakens_standard"]);
}

#[test]
fn a_standard_leaves_params_to_the_product() {
    let undeclared = breaker().replace("use = 1 pu; test = 1.4 pu", "use = v; test = 1.4 * v");
    let declared = format!("params {{ v = supplied(13 kV) }}\n{undeclared}");

    for standard in [declared, undeclared] {
        let json = accepted(&standard, "params { v = 5 kV }");
        near(
            &json["tests"]["t"]["stresses"]["voltage"]["test"],
            7.0,
            1e-12,
        );

        refused(&standard, "");
    }
}

#[test]
fn a_cycle_or_a_missing_standard_is_an_error() {
    let top_extends = |path: &str| {
        let sandbox = product("", "");
        let top = format!("plan {{ title = \"S\"; extends = \"{path}\" }}");
        sandbox.write("std/top.plan", top);
        sandbox.json(2, "check p/a.plan")
    };

    assert_eq!(codes(&top_extends("../p/a.plan")), ["cycle"]);
    assert_eq!(
        top_extends("gone.plan")["diagnostics"][0]["file"],
        "std/top.plan"
    );
}

#[test]
fn a_standards_criterion_may_fit_only_once_the_product_adds_its_usage() {
    let standard = "test t { kind = life; target = B10 >= 1 y; confidence = 90 %
        accept = [scale >= 100 cycles] }";
    let body = "test t { usage = 1 cycles/d; deviation = \"Tested by cycling\" }";

    let criteria = &accepted(standard, body)["tests"]["t"]["criteria"];
    assert_eq!(criteria[0]["criterion"], "t.scale >= 100 cycles");
}
