//! `extends`: tightening is free, and weakening must be declared.

use crate::support::{BREAKER, Sandbox, codes, near};

/// A standard two folders away, and a product's plan with `body`.
fn product(standard: &str, body: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(
        "std/top.plan",
        format!("plan {{ title = \"S\" }}\n{standard}"),
    );
    sandbox.write(
        "std/a/middle.toml",
        "[plan]\ntitle = \"M\"\nextends = \"../top.plan\"\n",
    );
    sandbox.write(
        "p/a.plan",
        format!("plan {{ title = \"P\"; extends = \"../std/a/middle.toml\" }}\nproduct {{ name = \"P\" }}\n{body}"),
    );
    sandbox
}

fn breaker() -> String {
    format!("test t {{ {BREAKER} }}")
}

#[test]
fn a_plan_may_tighten_or_trade() {
    // (ln 0.05 / ln 0.1)^(1/4) times as long.
    near(
        &product(&breaker(), "test t { confidence = 95 % }").json(0, "plan p/a.plan")["tests"]["t"]
            ["duration"],
        127.564,
        1e-5,
    );
    assert_eq!(
        product(&breaker(), "test t { samples = auto; duration = 90 d }").json(0, "plan p/a.plan")
            ["tests"]["t"]["samples"],
        7
    );
    product(
        &breaker(),
        "test t { results = \"r.csv\"; columns { unit = d } }",
    )
    .expect(0, "check p/a.plan");
    product(
        &breaker().replace("; samples = 2", ""),
        "test t { samples = 9 }",
    )
    .expect(0, "check p/a.plan");
}

#[test]
fn weakening_points_into_both_files_unless_it_is_declared() {
    let error = product(&breaker(), "test t { confidence = 60 % }").json(2, "check p/a.plan")["diagnostics"][0].clone();
    assert_eq!(
        (&error["code"], &error["file"], &error["line"]),
        (
            &"relplan::weakens_standard".into(),
            &"p/a.plan".into(),
            &3.into()
        )
    );
    assert_eq!(
        (&error["related"]["file"], &error["related"]["line"]),
        (&"std/top.plan".into(), &2.into())
    );
    let declared = product(
        &breaker(),
        "test t { confidence = 60 %; deviation = \"Prototype\" }",
    );
    assert_eq!(
        declared.json(0, "plan p/a.plan")["deviations"][0]["reason"],
        "Prototype"
    );
    // A deviation covers only the file that declares it.
    declared
        .write(
            "p/b.plan",
            "plan { title = \"B\"; extends = \"a.plan\" }\ntest t { confidence = 50 % }",
        )
        .expect(2, "check p/b.plan");
    product(
        &breaker(),
        "test t { confidence = 60 %; deviation = \" \" }",
    )
    .expect(2, "check p/a.plan");
}

#[test]
fn params_cannot_weaken_a_standard_unseen() {
    let with_param = format!(
        "params {{ n = 14 }}\n{}",
        breaker().replace("n = 14", "n = n")
    );
    assert_eq!(
        codes(&product(&with_param, "params { n = 16 }").json(2, "check p/a.plan")),
        ["weakens_standard"]
    );
    let life = "test t { kind = life; bounds = calibrated }";
    assert_eq!(
        codes(&product(life, "params { calibrated = wald }").json(2, "check p/a.plan")),
        ["weakens_standard"]
    );
}

#[test]
fn a_standard_leaves_params_to_the_product() {
    let test = breaker().replace("use = 1 pu; test = 1.4 pu", "use = v; test = 1.4 * v");
    for standard in [
        format!("params {{ v = supplied(13 kV) }}\n{test}"),
        test.clone(),
    ] {
        near(
            &product(&standard, "params { v = 5 kV }").json(0, "plan p/a.plan")["tests"]["t"]["stresses"]
                ["voltage"]["test"],
            7.0,
            1e-12,
        );
        product(&standard, "").expect(2, "check p/a.plan");
    }
}

#[test]
fn a_cycle_or_a_missing_standard_is_an_error() {
    let sandbox = product("", "");
    sandbox.write(
        "std/top.plan",
        "plan { title = \"S\"; extends = \"../p/a.plan\" }",
    );
    assert_eq!(codes(&sandbox.json(2, "check p/a.plan")), ["cycle"]);
    sandbox.write(
        "std/top.plan",
        "plan { title = \"S\"; extends = \"gone.plan\" }",
    );
    assert_eq!(
        sandbox.json(2, "check p/a.plan")["diagnostics"][0]["file"],
        "std/top.plan"
    );
}
