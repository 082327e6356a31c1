//! What criteria, derived values and tests say of each other.

use super::{life_test, reported, sound};

#[test]
fn every_reference_gets_its_full_path() {
    let test = life_test("accept = [shape >= ratio]");
    let plan = sound(&format!(
        "{test}derive ratio {{ value = t.shape / 2; accept = value > 1 }}"
    ));

    let in_test = plan.tests["t"].node.criteria().next().unwrap();
    assert_eq!(in_test.to_string(), "t.shape >= ratio.value");

    let in_derived = plan.derived("ratio").unwrap().criteria().next().unwrap();
    assert_eq!(in_derived.to_string(), "ratio.value > 1");
}

#[test]
fn a_result_must_be_one_that_the_test_gives() {
    let stress = "stress volts { model = inverse_power; use = 1 V }";
    let accepting =
        |criterion: &str| reported(&life_test(&format!("{stress}\naccept = {criterion}")));

    assert!(accepting("stresses.volts.n > 1").is_empty());
    assert!(accepting("levels[2].failures > 1").is_empty());
    assert_eq!(
        accepting("stresses.heat.n > 1"),
        ["unknown_name: the test `t` has no result `stresses.heat.n`"]
    );
    assert_eq!(accepting("shap > 1"), ["unknown_name: unknown name `shap`"]);
}

#[test]
fn a_param_may_not_hide_a_result() {
    let test = life_test("accept = [shape >= failures]");

    assert_eq!(
        reported(&format!("params {{ shape = 2 }}\n{test}")),
        ["conflict: `shape` is both a param and a result here"]
    );
}

#[test]
fn a_derived_value_may_not_share_the_name_of_a_test() {
    assert_eq!(
        reported(&format!("{}derive t {{ value = 1 }}", life_test(""))),
        ["duplicate: `t` is also a test or a param"]
    );
}

#[test]
fn derived_values_come_after_those_that_they_use() {
    let plan = sound(
        "derive last { value = middle * middle + first }
         derive middle { value = first + 1 }
         derive first { value = 1 }
         derive apart { value = 2 }",
    );

    assert_eq!(plan.derivation_order, ["first", "apart", "middle", "last"]);
}

#[test]
fn a_circle_of_derived_values_is_one_error() {
    let found = reported(
        "derive a { value = b + 1 }
         derive b { value = a + 1 }
         derive apart { value = 2 }",
    );

    assert_eq!(
        found,
        ["cycle: derived values are defined through each other: `a`, `b`"]
    );
}

#[test]
fn a_circle_of_samples_is_one_error() {
    let found = reported(
        "test after { kind = life; samples_from = a }
         test a { kind = life; samples_from = b }
         test b { kind = life; samples_from = a }",
    );

    assert_eq!(found, ["cycle: `a` takes its samples from itself"]);
}
