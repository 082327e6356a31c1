//! Two-risk plans, planned life tests, and simulation.

use libm::{exp, log};

use crate::support::{BREAKER, HEAD, Random, Sandbox, assessed, codes, near, number, planned};

#[test]
fn a_two_risk_plan_is_the_smallest_that_meets_both() {
    // R: the least c with qchisq(0.9, 2c + 2) / qchisq(0.1, 2c + 2) <= 3 is 5, and qchisq(0.9, 12) = 18.54935.
    let test = planned(
        "kind = demonstration; target = MTBF >= 1000 h; confidence = 90 %; samples = 10; producer { life = 3000 h; risk = 10 % }",
    );
    assert_eq!(test["failures_allowed"], 5);
    near(&test["total_time"], 500.0 * 18.549_35, 1e-6);
    // A search over every n and c with R's pbinom gives these.
    let weibull = planned(
        "kind = demonstration; target = B10 >= 1000 h; confidence = 90 %; distribution = weibull(2); duration = 1500 h
         producer { life = 2000 h; risk = 10 % }",
    );
    assert_eq!(
        (&weibull["samples"], &weibull["failures_allowed"]),
        (&30.into(), &3.into())
    );
}

#[test]
fn planned_precision_matches_the_exponential_formula() {
    // The log of an exponential life's estimate has the variance 1 / expected failures.
    let keys =
        "kind = life; distribution = exponential; duration = 500 h; planning { scale = 1000 h }";
    let test = planned(&format!("{keys}; samples = 100"));
    let failures = 100.0 * (1.0 - exp(-0.5));
    near(&test["levels"][0]["expected_failures"], failures, 1e-9);
    near(&test["log_standard_error"], 1.0 / failures.sqrt(), 1e-5);
    // (1.96 / ln 1.5)² / 0.3935 = 59.4.
    assert_eq!(planned(&format!("{keys}; precision = 1.5"))["samples"], 60);
}

const ACCELERATED: &str =
    "kind = life; bounds = wald; percentiles = [10 %]; samples = 600; duration = 1000 h
    planning { shape = 2; scale = 100000 h; v = inverse_power(n = 5) }";

#[test]
fn planned_precision_agrees_with_simulation() {
    let keys = format!(
        "{ACCELERATED}\nstress v {{ use = 1 V; levels = [2.2 V, 3 V]; model = inverse_power }}"
    );
    let mut random = Random::new(1);
    let mut estimate = || {
        let row = |index: usize| {
            let level = [2.2, 3.0][index % 2];
            let life = random.weibull(1e5 * libm::pow(level, -5.0), 2.0);
            format!(
                "{level},{},{}\n",
                life.min(1000.0),
                if life < 1000.0 { "failed" } else { "survived" }
            )
        };
        log(number(
            &assessed(
                &keys,
                format!(
                    "v (V),time (h),status\n{}",
                    (0..600).map(row).collect::<String>()
                ),
            )["percentiles"][0]["estimate"],
        ))
    };
    let logs: Vec<f64> = (0..300).map(|_| estimate()).collect();
    let mean = logs.iter().sum::<f64>() / 300.0;
    // The spread of 300 estimates is itself known to about 4 %.
    near(
        &planned(&keys)["log_standard_error"],
        (logs.iter().map(|y| (y - mean) * (y - mean)).sum::<f64>() / 299.0).sqrt(),
        0.12,
    );
}

#[test]
fn the_optimum_beats_other_plans_and_the_compromise_has_a_middle() {
    let design = |name: &str| {
        planned(&format!(
            "{ACCELERATED}\ndesign = {name}; stress v {{ use = 1 V; highest = 3 V; model = inverse_power }}"
        ))
    };
    let (optimum, compromise) = (design("optimum"), design("compromise"));
    for (low, share) in [(1.7, 70), (2.0, 80), (2.0, 60), (2.3, 70)] {
        let other = planned(&format!(
            "{ACCELERATED}\nallocation = [{share}, {}]; stress v {{ use = 1 V; levels = [{low} V, 3 V]; model = inverse_power }}",
            100 - share
        ));
        assert!(number(&optimum["log_standard_error"]) < number(&other["log_standard_error"]));
    }
    let level = |index: usize| number(&compromise["levels"][index]["stresses"]["v"]);
    assert_eq!(compromise["levels"][1]["samples"], 120);
    assert!(
        (level(1) * level(1) / (level(0) * level(2)) - 1.0).abs() < 1e-9,
        "the middle level is the geometric mean"
    );
}

#[test]
fn a_level_that_may_see_no_failure_is_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.plan",
        format!(
            "{HEAD}test t {{ {ACCELERATED}\nstress v {{ use = 1 V; levels = [1.1 V, 3 V]; model = inverse_power }} }}"
        ),
    );
    assert_eq!(codes(&sandbox.json(0, "check a.plan")), ["few_failures"]);
}

#[test]
fn a_simulated_demonstration_passes_as_often_as_its_formula_says() {
    let sandbox = Sandbox::new();
    let replaced = "kind = demonstration; target = MTBF >= 20 y; confidence = 80 %; samples = 5; failures_allowed = 3";
    sandbox.write(
        "a.plan",
        format!("{HEAD}test t {{ {BREAKER} }}\ntest m {{ {replaced} }}"),
    );
    let json = sandbox.json(0, "simulate a.plan --life 20y --trials 4000");
    near(&json["tests"]["t"]["pass"], 0.1, 0.15);
    near(&json["tests"]["m"]["pass"], 0.2, 0.1);
    assert_eq!(
        sandbox.json(0, "simulate a.plan --life 20y --trials 4000"),
        json
    );
    assert_eq!(codes(&sandbox.json(2, "simulate a.plan")), ["missing_key"]);
}

#[test]
fn calibration_passes_a_borderline_product_one_time_in_ten() {
    let sandbox = Sandbox::new();
    let keys = "kind = life; target = B10 >= 1000 h; confidence = 90 %; samples = 4; planning { shape = 2; life = 1000 h }";
    let json = sandbox
        .write("a.plan", format!("{HEAD}test t {{ {keys} }}"))
        .json(0, "simulate a.plan --trials 300");
    near(&json["tests"]["t"]["pass"], 0.1, 0.45);
    assert!(number(&json["tests"]["t"]["pass_by_method"]["wald"]) > 0.2);
}
