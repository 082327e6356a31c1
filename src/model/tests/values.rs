//! Params, dimensions, and the keys of blocks.

use super::{assert_close, life_test, reported, sound, sound_file, test_node};
use crate::model::{Plan, Val};

fn param<'a>(plan: &'a Plan, name: &str) -> &'a Val {
    plan.root.node("params").unwrap().get(name).unwrap()
}

#[test]
fn params_use_each_other_in_any_order_and_keep_their_units() {
    let plan = sound("params { high = 1.5 * rated; rated = 12 kV; hot = 40 °C + 15 K }");

    assert_eq!(param(&plan, "high").to_string(), "18 kV");
    assert_eq!(param(&plan, "hot").to_string(), "55 °C");
}

#[test]
fn functions_compare_across_units() {
    let plan = sound("params { least = min(2 h, 90 min, 1 d); root = sqrt(16); g = gamma(5) }");

    assert_eq!(param(&plan, "least").to_string(), "90 min");
    assert_eq!(param(&plan, "root").to_string(), "4");
    // Γ(5) = 4!
    assert_close(param(&plan, "g").quantity().unwrap().base(), 24.0);
}

#[test]
fn a_faulty_param_is_reported_once_however_often_it_is_used() {
    let found = reported("params { a = 1 V + 1 h; b = 2 * a; c = 3 * a }");

    assert_eq!(found.len(), 1, "{found:?}");
    assert!(found[0].starts_with("dimension: cannot add or subtract"));
}

#[test]
fn params_in_a_circle_are_refused() {
    assert_eq!(
        reported("params { a = 2 * b; b = 2 * a }"),
        ["cycle: params are defined through each other: a → b → a"]
    );
}

#[test]
fn a_division_by_zero_is_no_value() {
    assert_eq!(
        reported("params { a = 1 / (2 - 2) }"),
        ["out_of_range: this has no finite value"]
    );
}

#[test]
fn a_key_refuses_another_dimension() {
    for keys in ["index_life = 5 V", "confidence = 5 h", "samples = 5 kg"] {
        let found = reported(&life_test(keys));
        assert!(
            matches!(&found[..], [only] if only.starts_with("dimension:")),
            "{keys}: {found:?}"
        );
    }
}

#[test]
fn a_count_is_whole_but_for_rounding() {
    // In binary, 0.07 × 100 is 7.000000000000001.
    assert_eq!(test_node("samples = 0.07 * 100").count("samples"), Some(7));
    assert_eq!(
        reported(&life_test("samples = 2.5")),
        ["out_of_range: `2.5` is out of range"]
    );
}

#[test]
fn the_plan_sets_the_length_of_a_year() {
    let text = "plan { title = \"T\"; year = 360 d }\nparams { life = 2 y }\n";
    let plan = sound_file("a.plan", text);

    assert_close(
        param(&plan, "life").quantity().unwrap().base(),
        720.0 * 86_400.0,
    );
}

#[test]
fn a_default_is_not_given_and_ignores_params() {
    let plan = sound(&format!("params {{ mle = 3 }}\n{}", life_test("")));
    let node = &plan.tests["t"].node;

    assert_eq!(node.text("estimator"), Some("mle"));
    assert!(!node.has("estimator"));
}

#[test]
fn a_misspelt_key_is_not_also_missing() {
    assert_eq!(
        reported("clause c { txet = \"Words\" }"),
        ["unknown_key: unknown key `txet`"]
    );
}

#[test]
fn a_toml_string_is_a_value_only_if_it_reads_as_one() {
    let text = r#"
        [plan]
        title = "T"

        [params]
        rated = "230 V"
        double = "2 * rated"
        mains = "50/60 Hz"
        class = "A"
    "#;
    let plan = sound_file("a.toml", text);

    assert_eq!(
        param(&plan, "double").quantity().unwrap().to_string(),
        "460 V"
    );
    assert_eq!(param(&plan, "mains").text(), Some("50/60 Hz"));
    assert_eq!(param(&plan, "class").text(), Some("A"));
}

#[test]
fn a_derived_value_keeps_its_arithmetic_and_only_the_brackets_that_it_needs() {
    for (written, shown) in [
        ("(1 + 2) * 3", "(1 + 2) * 3"),
        ("(1 * 2) + 3", "1 * 2 + 3"),
        ("1 - (2 - 3)", "1 - (2 - 3)"),
        ("8 / (4 / 2)", "8 / (4 / 2)"),
        ("(2^3)^2", "(2 ^ 3) ^ 2"),
        ("-(2 * 3)", "-(2 * 3)"),
    ] {
        let plan = sound(&format!("derive d {{ value = {written} }}"));
        let formula = plan.derived("d").unwrap().formula("value").unwrap();
        assert_eq!(formula.to_string(), shown);
    }
}
