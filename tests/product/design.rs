//! Two-risk plans, planned life tests, and simulation.

use libm::{exp, log, pow};

use crate::support::{BREAKER, HEAD, Random, Sandbox, assessed, codes, near, number, planned};

#[test]
fn a_two_risk_plan_is_the_smallest_that_meets_both() {
    // R: the least c with qchisq(0.9, 2c + 2) / qchisq(0.1, 2c + 2) <= 3 is 5,
    // and qchisq(0.9, 12) = 18.54935.
    let exponential = planned(
        "kind = demonstration; target = MTBF >= 1000 h; confidence = 90 %; samples = 10
         producer { life = 3000 h; risk = 10 % }",
    );
    assert_eq!(exponential["failures_allowed"], 5);
    near(&exponential["total_time"], 500.0 * 18.549_35, 1e-6);

    // A search over every n and c with R's pbinom gives these.
    let weibull = planned(
        "kind = demonstration; target = B10 >= 1000 h; confidence = 90 %
         distribution = weibull(2); duration = 1500 h
         producer { life = 2000 h; risk = 10 % }",
    );
    assert_eq!(weibull["samples"], 30);
    assert_eq!(weibull["failures_allowed"], 3);
}

#[test]
fn planned_precision_matches_the_exponential_formula() {
    let keys =
        "kind = life; distribution = exponential; duration = 500 h; planning { scale = 1000 h }";

    // The log of an exponential life's estimate has the variance 1 / expected failures.
    let test = planned(&format!("{keys}; samples = 100"));
    let failures = 100.0 * (1.0 - exp(-0.5));
    near(&test["levels"][0]["expected_failures"], failures, 1e-9);
    near(&test["log_standard_error"], 1.0 / failures.sqrt(), 1e-5);

    // (1.96 / ln 1.5)² / 0.3935 = 59.4.
    assert_eq!(planned(&format!("{keys}; precision = 1.5"))["samples"], 60);
}

/// A life test whose voltage is set by `levels`, such as `highest = 3 V`.
fn accelerated(levels: &str) -> String {
    format!(
        "kind = life; bounds = wald; percentiles = [10 %]; samples = 600; duration = 1000 h
         planning {{ shape = 2; scale = 100000 h; v = inverse_power(n = 5) }}
         stress v {{ use = 1 V; {levels}; model = inverse_power }}"
    )
}

/// One run of that test at 2.2 V and 3 V, on a product that is just as guessed.
fn simulated_results(random: &mut Random) -> String {
    let mut results = String::from("v (V),time (h),status\n");
    for level in [2.2, 3.0].repeat(300) {
        let life = random.weibull(1e5 * pow(level, -5.0), 2.0);
        let status = if life < 1000.0 { "failed" } else { "survived" };
        results += &format!("{level},{},{status}\n", life.min(1000.0));
    }
    results
}

#[test]
fn planned_precision_agrees_with_simulation() {
    let keys = accelerated("levels = [2.2 V, 3 V]");

    let mut random = Random::new(1);
    let mut logs = Vec::new();
    for _ in 0..300 {
        let test = assessed(&keys, simulated_results(&mut random));
        logs.push(log(number(&test["percentiles"][0]["estimate"])));
    }

    // The spread of 300 estimates is itself known to about 4 %.
    let mean = logs.iter().sum::<f64>() / 300.0;
    let variance = logs.iter().map(|y| (y - mean) * (y - mean)).sum::<f64>() / 299.0;
    near(&planned(&keys)["log_standard_error"], variance.sqrt(), 0.12);
}

#[test]
fn the_optimum_beats_other_plans() {
    let optimum = planned(&(accelerated("highest = 3 V") + "; design = optimum"));

    for (low_level, low_share) in [(1.7, 70), (2.0, 80), (2.0, 60), (2.3, 70)] {
        let keys = accelerated(&format!("levels = [{low_level} V, 3 V]"));
        let high_share = 100 - low_share;
        let other = planned(&format!("{keys}; allocation = [{low_share}, {high_share}]"));

        assert!(number(&optimum["log_standard_error"]) < number(&other["log_standard_error"]));
    }
}

#[test]
fn the_compromise_has_a_fifth_of_its_samples_at_the_geometric_mean() {
    let compromise = planned(&(accelerated("highest = 3 V") + "; design = compromise"));
    assert_eq!(compromise["levels"][1]["samples"], 120);

    let level = |index: usize| &compromise["levels"][index]["stresses"]["v"];
    let geometric_mean = (number(level(0)) * number(level(2))).sqrt();
    near(level(1), geometric_mean, 5e-10);
}

#[test]
fn a_level_that_may_see_no_failure_is_a_warning() {
    let sandbox = Sandbox::new();
    let keys = accelerated("levels = [1.1 V, 3 V]");
    sandbox.write("a.plan", format!("{HEAD}test t {{ {keys} }}"));

    assert_eq!(codes(&sandbox.json(0, "check a.plan")), ["few_failures"]);
}

#[test]
fn a_simulated_demonstration_passes_as_often_as_its_formula_says() {
    let sandbox = Sandbox::new();
    let replaced = "kind = demonstration; target = MTBF >= 20 y; confidence = 80 %
        samples = 5; failures_allowed = 3";
    let plan = format!("{HEAD}test t {{ {BREAKER} }}\ntest m {{ {replaced} }}");
    sandbox.write("a.plan", plan);

    // A product that only just meets the target passes with probability 1 − confidence.
    let borderline = "simulate a.plan --life 20y --trials 4000";
    let json = sandbox.json(0, borderline);
    near(&json["tests"]["t"]["pass"], 0.1, 0.15);
    near(&json["tests"]["m"]["pass"], 0.2, 0.1);

    assert_eq!(sandbox.json(0, borderline), json, "the seed is fixed");
    assert_eq!(codes(&sandbox.json(2, "simulate a.plan")), ["missing_key"]);
}

#[test]
fn calibration_passes_a_borderline_product_one_time_in_ten() {
    let sandbox = Sandbox::new();
    let keys = "kind = life; target = B10 >= 1000 h; confidence = 90 %; samples = 4
        planning { shape = 2; life = 1000 h }";
    sandbox.write("a.plan", format!("{HEAD}test t {{ {keys} }}"));

    let json = sandbox.json(0, "simulate a.plan --trials 300");

    near(&json["tests"]["t"]["pass"], 0.1, 0.45);
    assert!(number(&json["tests"]["t"]["pass_by_method"]["wald"]) > 0.2);
}
