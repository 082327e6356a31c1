//! Targets and distributions.

use super::{assert_close, life_test, reported, sound, test_node};
use crate::model::{Distribution, Measure, Target};
use crate::stats::family::Family;

fn target(text: &str) -> Target {
    let node = test_node(&format!("target = {text}"));
    node.target("target").unwrap().clone()
}

fn distribution(text: &str) -> Distribution {
    let node = test_node(&format!("distribution = {text}"));
    *node.distribution("distribution").unwrap()
}

#[test]
fn each_form_of_target_is_read_and_written_back() {
    for (text, measure) in [
        ("B10 >= 2 h", Measure::Percentile(0.1)),
        ("B0.7 >= 2 h", Measure::Percentile(0.007)),
        ("MTTF >= 2 h", Measure::Mttf),
        ("MTBF >= 2 h", Measure::Mtbf),
        ("R(2 h) >= 50 %", Measure::Reliability(0.5)),
        ("life >= 2 h", Measure::Every),
    ] {
        let target = target(text);
        assert_eq!(target.measure, measure);
        assert_close(target.life.base(), 7200.0);
        assert_eq!(target.to_string(), text);
    }
}

#[test]
fn a_reliability_allows_the_same_fraction_as_its_b_life() {
    assert_eq!(target("R(2 h) >= 90 %").fraction(), Some(0.1));
    assert_eq!(target("MTTF >= 2 h").fraction(), None);
}

#[test]
fn a_param_may_hold_a_whole_target() {
    let test = life_test("target = claim");
    let plan = sound(&format!(
        "params {{ claim = B10 >= 2 * base; base = 1 h }}\n{test}"
    ));

    assert_eq!(
        plan.tests["t"].node.target("target"),
        Some(&target("B10 >= 120 min"))
    );
}

#[test]
fn a_faulty_target_is_refused() {
    for (text, error) in [
        ("B10 <= 2 h", "wrong_type: this is not a target"),
        (
            "B100 >= 2 h",
            "out_of_range: a B life lies between B0 and B100",
        ),
        (
            "L10 >= 2 h",
            "unknown_name: `L10` is not a target's measure",
        ),
        ("B10 >= 0 h", "out_of_range: `0 h` is out of range"),
        (
            "R(2 h) >= 100 %",
            "out_of_range: `100 %` is not strictly between 0 % and 100 %",
        ),
    ] {
        assert_eq!(reported(&life_test(&format!("target = {text}"))), [error]);
    }
}

#[test]
fn a_weibull_shape_is_the_reciprocal_of_sigma() {
    let weibull = distribution("weibull(shape = 4)");

    assert_eq!(weibull.family, Family::Weibull);
    assert_eq!(weibull.sigma, Some(0.25));
    assert_eq!(weibull.to_string(), "weibull(shape = 4)");
    assert_eq!(distribution("weibull(4)"), weibull);

    assert_eq!(distribution("lognormal(sigma = 4)").sigma, Some(4.0));
    assert_eq!(distribution("lognormal").sigma, None);
}

#[test]
fn the_exponential_is_the_weibull_of_shape_one() {
    assert_eq!(
        distribution("exponential"),
        distribution("weibull(shape = 1)")
    );
    assert_eq!(
        distribution("weibull(shape = 1)").to_string(),
        "exponential"
    );
}

#[test]
fn a_faulty_distribution_is_refused() {
    for (text, error) in [
        ("weibul", "unknown_name: unknown distribution `weibul`"),
        (
            "weibull(sigma = 2)",
            "unknown_key: `weibull` has no such parameter",
        ),
        (
            "weibull(2, 3)",
            "unknown_key: `weibull` has no such parameter",
        ),
        (
            "exponential(2)",
            "unknown_key: `exponential` has no such parameter",
        ),
        (
            "weibull(20000)",
            "out_of_range: this parameter is out of range",
        ),
    ] {
        assert_eq!(
            reported(&life_test(&format!("distribution = {text}"))),
            [error]
        );
    }
}
