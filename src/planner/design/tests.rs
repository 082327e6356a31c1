use super::allocation::apportion;
use super::*;
use crate::planner::guess::tests::{guess_of, test_block};

/// The design of an exponential life test that is sized for B10.
fn design(keys: &str) -> Design {
    let test = test_block(&format!("distribution = exponential\n{keys}"));
    let mut out = Diagnostics::default();
    let stresses = Stresses::read(&test, &mut out).unwrap();
    let stated = Stated {
        time: test.number("duration").map(log),
        failures: test.count("stop_after_failures"),
        inspections: Vec::new(),
    };
    let sizing = Sizing {
        guess: &guess_of(&test, None).unwrap(),
        distribution: *test.distribution("distribution").unwrap(),
        fraction: 0.1,
    };

    Design::read(&test, &stresses, &stated, Some(sizing), &mut out).unwrap()
}

#[track_caller]
fn assert_near(found: Option<f64>, expected: f64) {
    let found = found.unwrap();
    assert!((found / expected - 1.0).abs() < 1e-3, "{found}");
}

/// 1 − 1/e = 63.212 % fail by the mean life. With r failures, its log has the variance 1/r.
#[test]
fn a_set_time_gives_the_failures_and_the_error_to_expect() {
    let design = design("samples = 100; duration = 1000 h; planning { scale = 1000 h }");

    assert_near(design.levels[0].expected_failures(), 63.212);
    assert_near(design.log_error, 1.0 / 63.212_f64.sqrt());
}

#[test]
fn a_count_of_failures_stops_a_level() {
    let design = design("samples = 100; stop_after_failures = 25; planning { scale = 1000 h }");

    assert_near(design.levels[0].expected_failures(), 25.0);
    assert_near(design.log_error, 0.2);
}

/// (1.95996 / ln 1.5)² = 23.4 samples, which all fail; exp(1.95996 / √24) = 1.4919.
#[test]
fn a_precision_solves_the_samples() {
    let design = design("precision = 1.5; planning { scale = 1000 h }");

    assert_eq!(design.samples, Some(24));
    assert_near(design.precision(0.95), 1.4919);
}

/// Under an inverse power, the middle of two levels is their geometric mean.
#[test]
fn a_compromise_puts_a_fifth_of_the_samples_midway() {
    let design = design(
        "samples = 100; duration = 1000 h; design = compromise
        planning { scale = 100000 h; voltage = inverse_power(n = 4) }
        stress voltage { use = 10 V; highest = 40 V; model = inverse_power }",
    );
    let [low, middle, high] = &design.levels[..] else {
        panic!("{design:?}");
    };

    assert_eq!(high.settings, [40.0]);
    assert_eq!(middle.samples, Some(20));
    assert_near(Some(middle.settings[0]), (low.settings[0] * 40.0).sqrt());
}

/// The quotas of 4 : 2 : 1 in ten are 5.71, 2.86 and 1.43.
#[test]
fn the_largest_remainders_get_the_samples_that_are_left() {
    assert_eq!(apportion(10, &[4.0 / 7.0, 2.0 / 7.0, 1.0 / 7.0]), [6, 3, 1]);
}

#[test]
fn every_level_gets_a_sample() {
    assert_eq!(apportion(4, &[0.98, 0.01, 0.01]), [2, 1, 1]);
}
