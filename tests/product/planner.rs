//! Solved demonstrations against formulas worked by hand and quantiles from R.

use libm::{exp, log, pow};

use crate::support::{BREAKER, near, number, planned};

const DEMONSTRATION: &str = "kind = demonstration; confidence = 90 %";

fn solved(keys: &str) -> crate::support::Json {
    planned(&format!("{DEMONSTRATION}; {keys}"))
}

#[test]
fn a_success_run_needs_no_distribution() {
    // ln 0.1 / ln 0.9 = 21.85.
    let test = solved("target = R(500 h) >= 90 %");
    assert_eq!(test["samples"], 22);
    near(&test["duration"], 500.0, 0.0);
    near(&test["confidence"], 1.0 - pow(0.9, 22.0), 1e-12);
}

#[test]
fn each_distribution_gives_its_own_duration() {
    let p = 1.0 - pow(0.1, 0.2);
    let duration = |law: &str| {
        solved(&format!(
            "target = B10 >= 1000 h; samples = 5; distribution = {law}"
        ))["duration"]
            .clone()
    };
    near(
        &duration("weibull(shape = 2)"),
        1000.0 * (log(1.0 - p) / log(0.9)).sqrt(),
        1e-10,
    );
    near(
        &duration("exponential"),
        1000.0 * log(1.0 - p) / log(0.9),
        1e-10,
    );
    near(
        &duration("loglogistic(sigma = 0.5)"),
        1000.0 * (9.0 * p / (1.0 - p)).sqrt(),
        1e-10,
    );
    // R: 1000 * exp(0.5 * (qnorm(1 - 0.1^0.2) - qnorm(0.1))).
    near(&duration("lognormal(sigma = 0.5)"), 1605.7337, 1e-6);
    // A Weibull with shape 2 has the mean η √π / 2.
    let mean = solved("target = MTTF >= 1000 h; samples = 5; distribution = weibull(shape = 2)");
    near(
        &mean["duration"],
        2000.0 / std::f64::consts::PI.sqrt() * (log(10.0) / 5.0).sqrt(),
        1e-10,
    );
}

#[test]
fn allowed_failures_follow_the_binomial_and_chi_square_quantiles() {
    // R: qbeta(0.9, 2, 9) = 0.3368477, qbeta(0.9, 3, 4998) = 0.00106411 and qchisq(0.9, 6) = 10.64464.
    let binomial = |keys: &str| {
        solved(&format!(
            "target = MTTF >= 1000 h; distribution = exponential; {keys}"
        ))
    };
    near(
        &binomial("samples = 10; failures_allowed = 1")["duration"],
        -1000.0 * log(1.0 - 0.336_847_7),
        1e-6,
    );
    near(
        &binomial("samples = 5000; failures_allowed = 2")["duration"],
        -1000.0 * log(1.0 - 0.001_064_11),
        1e-5,
    );
    near(
        &solved("target = MTBF >= 1000 h; samples = 4; failures_allowed = 2")["total_time"],
        500.0 * 10.644_64,
        1e-6,
    );
}

#[test]
fn each_stress_model_gives_its_factor() {
    let arrhenius = exp(0.7 / 8.617_333_262e-5 * (1.0 / 313.15 - 1.0 / 373.15));
    for (stress, factor) in [
        (
            "use = 40 °C; test = 100 °C; model = arrhenius(ea = 0.7 eV)",
            arrhenius,
        ),
        (
            "use = 313.15 K; test = 212 °F; model = eyring(ea = 0.7 eV)",
            arrhenius * 373.15 / 313.15,
        ),
        (
            "use = 20 K; test = 100 °C - 40 °C; model = inverse_power(n = 2)",
            9.0,
        ),
        (
            "use = 10 kV; test = 30000 V; model = exponential(b = 0.1 / kV)",
            exp(2.0),
        ),
        (
            "use = 40 °C; test = 70 °C; model = halving(step = 10 K)",
            8.0,
        ),
        ("model = factor(12)", 12.0),
        // Half the time at twice the ageing rate is 1.5 times the wear of the lower level.
        (
            "use = [[40 °C, 50 %], [50 °C, 50 %]]; test = 70 °C; model = halving(step = 10 K)",
            8.0 / 1.5,
        ),
    ] {
        let test = solved(&format!(
            "target = R(1000 h) >= 90 %; stress a {{ {stress} }}; stress b {{ model = factor(2) }}"
        ));
        near(&test["acceleration_factor"], 2.0 * factor, 1e-10);
    }
}

#[test]
fn solved_values_round_toward_the_safe_side() {
    let level = planned(
        &BREAKER
            .replace("test = 1.4 pu; ", "")
            .replace("samples = 2", "samples = 2; duration = 60 d"),
    );
    let exact = pow(
        20.0 * 365.0 * pow(log(0.1) / (2.0 * log(0.9)), 0.25) / 60.0,
        1.0 / 14.0,
    );
    near(&level["stresses"]["voltage"]["test"], exact, 1e-10);
    near(&level["stresses"]["voltage"]["scheduled"], 1.471, 0.0);
    // 2 · (119.44 / 90)^4 = 6.2 samples.
    assert_eq!(
        planned(&BREAKER.replace("samples = 2", "duration = 90 d"))["samples"],
        7
    );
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
    // 100 h at factor 4, then 600 h of service at factor 9.
    let steps = solved(
        "target = R(1000 h) >= 90 %; stress v { use = 1 V; steps = [[2 V, 100 h], [3 V, 100 h]]; model = inverse_power(2) }",
    );
    near(&steps["duration"], 100.0 + 600.0 / 9.0, 1e-10);
    // t · (0.1 t)² / 3 = 1000.
    let ramp = solved(
        "target = R(1000 h) >= 90 %; stress v { use = 1 V; ramp = 0.1 V/h; model = inverse_power(2) }",
    );
    near(&ramp["duration"], pow(300_000.0, 1.0 / 3.0), 1e-8);
}

#[test]
fn sensitivity_shows_what_a_wrong_exponent_costs() {
    let test = planned(BREAKER);
    near(&test["sensitivity"][2]["true_value"], 11.2, 1e-12);
    near(
        &test["sensitivity"][2]["demonstrated"],
        20.0 * pow(1.4, -2.8),
        1e-9,
    );
    // At twice the target's life the hazard is a sixteenth.
    near(&test["chance_of_passing"], pow(0.1, 1.0 / 16.0), 1e-9);
    assert!(
        test["trade_off"]
            .as_array()
            .unwrap()
            .iter()
            .all(|row| number(&row["chance_of_passing"]) > 0.86)
    );
}
