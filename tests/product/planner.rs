//! Solved demonstrations against formulas worked by hand and quantiles from R.

use std::f64::consts::PI;

use libm::{exp, log, pow};

use crate::support::{BREAKER, Json, near, number, planned};

fn solved(keys: &str) -> Json {
    planned(&format!("kind = demonstration; confidence = 90 %; {keys}"))
}

#[test]
fn a_success_run_needs_no_distribution() {
    let test = solved("target = R(500 h) >= 90 %");

    // ln 0.1 / ln 0.9 = 21.85.
    assert_eq!(test["samples"], 22);
    near(&test["duration"], 500.0, 0.0);
    near(&test["confidence"], 1.0 - pow(0.9, 22.0), 1e-12);
}

#[test]
fn each_distribution_gives_its_own_duration() {
    let duration = |distribution: &str| {
        let keys = format!("target = B10 >= 1000 h; samples = 5; distribution = {distribution}");
        solved(&keys)["duration"].clone()
    };

    // Five samples all survive one time in ten if each fails with this probability.
    let p = 1.0 - pow(0.1, 0.2);
    let hazard_ratio = log(1.0 - p) / log(0.9);
    let odds_ratio = 9.0 * p / (1.0 - p);
    near(&duration("exponential"), 1000.0 * hazard_ratio, 1e-10);
    near(
        &duration("weibull(shape = 2)"),
        1000.0 * hazard_ratio.sqrt(),
        1e-10,
    );
    near(
        &duration("loglogistic(sigma = 0.5)"),
        1000.0 * odds_ratio.sqrt(),
        1e-10,
    );

    // R: 1000 * exp(0.5 * (qnorm(1 - 0.1^0.2) - qnorm(0.1))).
    near(&duration("lognormal(sigma = 0.5)"), 1605.7337, 1e-6);

    // A Weibull with shape 2 has the mean η √π / 2.
    let mean = solved("target = MTTF >= 1000 h; samples = 5; distribution = weibull(shape = 2)");
    let scale = 2000.0 / PI.sqrt();
    near(&mean["duration"], scale * (log(10.0) / 5.0).sqrt(), 1e-10);
}

#[test]
fn allowed_failures_follow_the_binomial_and_chi_square_quantiles() {
    let binomial = "target = MTTF >= 1000 h; distribution = exponential";

    // R: qbeta(0.9, 2, 9).
    let few = solved(&format!("{binomial}; samples = 10; failures_allowed = 1"));
    near(&few["duration"], -1000.0 * log(1.0 - 0.336_847_7), 1e-6);

    // R: qbeta(0.9, 3, 4998).
    let many = solved(&format!("{binomial}; samples = 5000; failures_allowed = 2"));
    near(&many["duration"], -1000.0 * log(1.0 - 0.001_064_11), 1e-5);

    // R: qchisq(0.9, 6).
    let replaced = solved("target = MTBF >= 1000 h; samples = 4; failures_allowed = 2");
    near(&replaced["total_time"], 500.0 * 10.644_64, 1e-6);
}

/// A second stress doubles the factor, which shows that factors multiply.
#[track_caller]
fn assert_factor(stress: &str, factor: f64) {
    let test = solved(&format!(
        "target = R(1000 h) >= 90 %; stress a {{ {stress} }}; stress b {{ model = factor(2) }}"
    ));
    near(&test["acceleration_factor"], 2.0 * factor, 1e-10);
}

#[test]
fn each_stress_model_gives_its_factor() {
    let arrhenius = exp(0.7 / 8.617_333_262e-5 * (1.0 / 313.15 - 1.0 / 373.15));
    let eyring = arrhenius * 373.15 / 313.15;
    assert_factor(
        "use = 40 °C; test = 100 °C; model = arrhenius(ea = 0.7 eV)",
        arrhenius,
    );
    assert_factor(
        "use = 313.15 K; test = 212 °F; model = eyring(ea = 0.7 eV)",
        eyring,
    );

    assert_factor(
        "use = 20 K; test = 100 °C - 40 °C; model = inverse_power(n = 2)",
        9.0,
    );
    assert_factor(
        "use = 10 kV; test = 30000 V; model = exponential(b = 0.1 / kV)",
        exp(2.0),
    );
    assert_factor(
        "use = 40 °C; test = 70 °C; model = halving(step = 10 K)",
        8.0,
    );
    assert_factor("model = factor(12)", 12.0);

    // Half the time at twice the ageing rate is 1.5 times the wear of the lower level.
    assert_factor(
        "use = [[40 °C, 50 %], [50 °C, 50 %]]; test = 70 °C; model = halving(step = 10 K)",
        8.0 / 1.5,
    );
}

#[test]
fn solved_values_round_toward_the_safe_side() {
    let without_level = BREAKER.replace("test = 1.4 pu; ", "");
    let test = planned(&format!("{without_level}; duration = 60 d"));
    let service_days = 20.0 * 365.0 * pow(log(0.1) / (2.0 * log(0.9)), 0.25);
    let exact = pow(service_days / 60.0, 1.0 / 14.0);
    near(&test["stresses"]["voltage"]["test"], exact, 1e-10);
    near(&test["stresses"]["voltage"]["scheduled"], 1.471, 0.0);

    // 2 · (119.44 / 90)^4 = 6.2 samples.
    let test = planned(&BREAKER.replace("samples = 2", "duration = 90 d"));
    assert_eq!(test["samples"], 7);
}

#[test]
fn usage_and_rate_convert_the_life() {
    let test =
        solved("target = B10 >= 2 y; usage = 10 cycles/d; rate = 100 cycles/h; positions = 10");

    near(&test["duration"], 7300.0, 1e-12);
    near(&test["bench_time"], 73.0, 1e-12);

    // 22 samples on 10 positions take three batches.
    near(&test["calendar_time"], 3.0 * 73.0 / 24.0, 1e-12);
}

#[test]
fn steps_and_ramps_add_up_their_exposure() {
    let under = |profile: &str| {
        let stress = format!("stress v {{ use = 1 V; {profile}; model = inverse_power(2) }}");
        solved(&format!("target = R(1000 h) >= 90 %; {stress}"))
    };

    // 100 h at factor 4, then 600 h of service at factor 9.
    let steps = under("steps = [[2 V, 100 h], [3 V, 100 h]]");
    near(&steps["duration"], 100.0 + 600.0 / 9.0, 1e-10);

    // t · (0.1 t)² / 3 = 1000.
    let ramp = under("ramp = 0.1 V/h");
    near(&ramp["duration"], pow(300_000.0, 1.0 / 3.0), 1e-8);
}

#[test]
fn sensitivity_shows_what_a_wrong_exponent_costs() {
    let test = planned(BREAKER);

    let lower_exponent = &test["sensitivity"][2];
    near(&lower_exponent["true_value"], 11.2, 1e-12);
    near(&lower_exponent["demonstrated"], 20.0 * pow(1.4, -2.8), 1e-9);

    // At twice the target's life the hazard is a sixteenth.
    near(&test["chance_of_passing"], pow(0.1, 1.0 / 16.0), 1e-9);
    for row in test["trade_off"].as_array().unwrap() {
        assert!(number(&row["chance_of_passing"]) > 0.86, "{row}");
    }
}
