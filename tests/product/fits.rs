//! Fits of invented data against R's `survreg`, exact bounds and hand calculations.

use libm::{exp, log, pow};

use crate::support::{Random, assess, assessed, codes, near, number, plan_of};

/// Exact failures, survivors, and failures before and between inspections, at three levels.
const MIXED: &str = "from (h),to (h),count,v (V)
,200,1,10\n100,200,2,10\n200,400,3,10\n310,310,1,10\n455,455,1,10\n500,,6,10
,50,1,15\n50,100,3,15\n62,62,1,15\n90,90,1,15\n100,200,2,15\n140,,1,15
20,20,1,20\n31,31,1,20\n,25,2,20\n44,44,1,20\n";

const SIX: &str = "time (h)\n410\n620\n750\n980\n1300\n1720\n";

/// What R gives for `survreg(Surv(from, to, type = "interval2") ~ log(v / 5), weights = count)`,
/// and for `predict(p = 0.1, se.fit = TRUE)`.
struct Survreg {
    family: &'static str,
    sigma: f64,
    scale: f64,
    exponent: f64,
    log_likelihood: f64,
    b10: f64,
    b10_standard_error: f64,
}

const SURVREG: [Survreg; 3] = [
    Survreg {
        family: "weibull",
        sigma: 0.490_149_68,
        scale: 9_547.055_8,
        exponent: 4.166_177_8,
        log_likelihood: -59.546_876,
        b10: 3_168.365_9,
        b10_standard_error: 1_411.703,
    },
    Survreg {
        family: "lognormal",
        sigma: 0.590_603_26,
        scale: 6_507.079_8,
        exponent: 4.010_17,
        log_likelihood: -59.622_869,
        b10: 3_052.626_2,
        b10_standard_error: 1_358.244_2,
    },
    Survreg {
        family: "loglogistic",
        sigma: 0.353_439_49,
        scale: 6_740.040_7,
        exponent: 4.035_767_3,
        log_likelihood: -59.837_506,
        b10: 3_100.241_5,
        b10_standard_error: 1_446.645_2,
    },
];

#[test]
fn every_kind_of_censoring_agrees_with_survreg() {
    for expected in SURVREG {
        let family = expected.family;
        let stress = "stress v { use = 5 V; model = inverse_power }";
        let keys = format!("kind = life; distribution = {family}; bounds = wald; {stress}");
        let test = assessed(&keys, MIXED);

        if family == "weibull" {
            near(&test["shape"], 1.0 / expected.sigma, 1e-6);
        } else {
            near(&test["sigma"], expected.sigma, 1e-6);
        }
        near(&test["scale"], expected.scale, 1e-6);
        near(&test["stresses"]["v"]["n"], expected.exponent, 1e-6);
        near(&test["log_likelihood"], expected.log_likelihood, 1e-6);

        let b10 = &test["percentiles"][0];
        near(&b10["estimate"], expected.b10, 1e-6);
        near(&b10["standard_error"], expected.b10_standard_error, 1e-6);
    }
}

#[test]
fn a_calibrated_bound_matches_the_exact_lognormal_one() {
    let keys = "kind = life; distribution = lognormal; target = B10 >= 300 h; confidence = 90 %";
    let test = assessed(keys, SIX);

    // R: the normal tolerance bound, with k = qt(0.9, 5, ncp = -qnorm(0.1) * sqrt(6)) / sqrt(6).
    near(&test["demonstrated"], 237.48, 0.03);
    assert_eq!(test["verdict"], "fail");

    let wald = number(&test["lower_bounds"]["wald"]);
    assert!(wald > 300.0, "Wald would have passed it");
}

#[test]
fn a_calibrated_bound_matches_the_exact_exponential_one() {
    let keys = "kind = life; distribution = exponential; target = MTTF >= 900 h; confidence = 90 %";
    let results = "time (h),status,count\n410,f,1\n620,f,1\n750,f,1\n980,f,1\n980,s,4\n";
    let test = assessed(keys, results);

    // Stopped at the 4th of 8 failures: 2 · total time / qchisq(0.9, 8).
    near(&test["demonstrated"], 999.88, 0.02);
    assert_eq!(test["stopping"][0]["rule"], "failure_count");
    assert_eq!(test["stopping"][0]["source"], "data");
}

#[test]
fn a_likelihood_ratio_bound_lies_where_the_likelihood_has_fallen_enough() {
    let keys = "kind = life; distribution = exponential; bounds = likelihood
        target = MTTF >= 1 h; confidence = 90 %";
    let bound = number(&assessed(keys, SIX)["demonstrated"]);

    // The six lives add up to 5780 h, and qnorm(0.9) is 1.28155.
    let log_likelihood = |mean: f64| -6.0 * log(mean) - 5780.0 / mean;
    let deviance = 2.0 * (log_likelihood(5780.0 / 6.0) - log_likelihood(bound));
    assert!((deviance - pow(1.281_551_565_5, 2.0)).abs() < 1e-5);
}

#[test]
fn a_reliability_bound_and_a_percentile_bound_say_the_same() {
    // Calibration simulates the two forms separately, so they agree less closely.
    for (bounds, tolerance) in [("likelihood", 1e-6), ("calibrated", 5e-3)] {
        let keys = format!("kind = life; bounds = {bounds}; confidence = 90 %");

        let percentile = assessed(&format!("{keys}; target = B10 >= 1 h"), SIX);
        let b10 = number(&percentile["demonstrated"]);

        let reliability = assessed(&format!("{keys}; target = R({b10} h) >= 50 %"), SIX);
        near(&reliability["demonstrated"], 0.9, tolerance);
    }
}

#[test]
fn a_given_shape_bounds_data_without_failures() {
    let keys = "kind = life; distribution = weibull(shape = 3); confidence = 90 %";
    let results = "time (h),status,count\n1000,survived,4\n2000,survived,1\n";

    // The cubes of the running times add up to 12e9 h³.
    let met = assessed(&format!("{keys}; target = B10 >= 800 h"), results);
    let bound = pow(12e9 * log(0.9) / log(0.1), 1.0 / 3.0);
    near(&met["demonstrated"], bound, 1e-9);
    assert_eq!(met["verdict"], "pass");
    assert_eq!(met["bounds"], "zero_failure");

    let short = assessed(&format!("{keys}; target = B10 >= 900 h"), results);
    assert_eq!(short["verdict"], "incomplete");
}

#[track_caller]
fn assert_no_estimate(reason: &str, stresses: &str, results: &str) {
    // Any estimate at all would meet this target.
    let keys = format!("kind = life; target = B10 >= 1e-9 h; confidence = 90 %; {stresses}");
    let json = assess(&plan_of(&keys), results);

    assert_eq!(json["tests"]["t"]["no_estimate"], reason, "{results}");
    assert_eq!(json["verdict"], "incomplete");
    assert_eq!(codes(&json), ["no_estimate"]);
    assert!(json["tests"]["t"].get("demonstrated").is_none());
}

#[test]
fn data_without_an_estimate_are_refused_for_the_right_reason() {
    assert_no_estimate("no_failures", "", "time (h),status\n10,s\n20,s\n");
    assert_no_estimate("no_scatter", "", "time (h),status\n10,s\n20,s\n30,f\n");
    assert_no_estimate("no_scatter", "", "time (h),count\n30,5\n");

    let intervals = |rows: &str| format!("from (h),to (h),count\n{rows}\n");
    assert_no_estimate("one_interval", "", &intervals("10,20,5"));
    assert_no_estimate("one_interval", "", &intervals("10,20,5\n20,,3"));
    assert_no_estimate("flat", "", &intervals(",10,3\n10,,1\n,20,1\n20,,3"));
}

#[test]
fn data_that_give_no_slope_are_refused_for_the_right_reason() {
    let voltage = "stress v { use = 1 V; model = inverse_power }";
    assert_no_estimate("no_scatter", voltage, "time (h),v (V)\n100,2\n10,3\n");
    assert_no_estimate("no_scatter", voltage, "time (h),v (V)\n64,2\n16,4\n4,8\n");

    let failures_at_3_v = "time (h),status,v (V)\n10,f,3\n20,f,3\n99,s,2\n5,s,4\n";
    assert_no_estimate("one_level", voltage, failures_at_3_v);

    let all_early = "from (h),to (h),count,v (V)\n10,20,2,2\n20,30,2,2\n30,40,2,2\n,10,6,3\n";
    assert_no_estimate("no_survival", voltage, all_early);

    let two_stresses = format!("{voltage}; stress i {{ use = 1 A; model = inverse_power }}");
    let together = "time (h),v (V),i (A)\n90,2,2\n70,2,2\n30,3,3\n20,3,3\n9,4,4\n5,4,4\n";
    assert_no_estimate("confounded", &two_stresses, together);

    let one_ramp = "stress v { use = 1 V; ramp = 1 V/h; model = inverse_power }";
    assert_no_estimate("flat", one_ramp, "time (h)\n41\n46\n49\n52\n58\n");
}

#[test]
fn the_fitter_solves_the_likelihood_equation_at_any_shape_and_scale() {
    let mut random = Random::new(2);
    for (shape, scale, survivors) in [
        (0.1, 1e-3, 0.0),
        (1000.0, 1e15, 0.0),
        (1.0, 1e-9, 9990.0),
        (50.0, 1.0, 1e6),
    ] {
        let times: Vec<f64> = (0..10).map(|_| random.weibull(scale, shape)).collect();
        let last = times.iter().copied().fold(0.0, f64::max);
        let failures: String = times.iter().map(|time| format!("{time:e},f,1\n")).collect();
        let results = format!("time (s),status,count\n{failures}{last:e},s,{survivors}\n");

        let beta = number(&assessed("kind = life; bounds = likelihood", results)["shape"]);

        // At the maximum, the mean of ln t weighted by t^β exceeds the failures' mean by 1/β.
        // Times are taken as shares of the last, so that no power overflows.
        let logs: Vec<f64> = times.iter().map(|time| log(time / last)).collect();
        let weight = logs.iter().map(|y| exp(beta * y)).sum::<f64>() + survivors;
        let weighted_mean = logs.iter().map(|y| y * exp(beta * y)).sum::<f64>() / weight;
        let mean = logs.iter().sum::<f64>() / 10.0;
        let residual = beta * (weighted_mean - mean) - 1.0;
        assert!(residual.abs() < 1e-7, "shape {shape}");
    }
}

#[test]
fn many_failures_need_no_calibration() {
    let mut random = Random::new(3);
    let mut results = String::from("time (h)\n");
    for _ in 0..500 {
        results += &format!("{}\n", random.weibull(100.0, 2.0));
    }

    assert_eq!(assessed("kind = life", results)["bounds"], "likelihood");
}

#[test]
fn a_changing_stress_equals_a_fit_of_the_exposures() {
    // Exponent 2: an hour at 2 V is 4 h of service, and one at 3 V is 9 h.
    let stepped = "kind = life; bounds = wald
        stress v { use = 1 V; steps = [[2 V, 10 h], [3 V, 10 h]]; model = inverse_power(2) }";
    let steps = assessed(stepped, "time (h)\n5\n12\n15\n19\n");
    let plain = assessed("kind = life; bounds = wald", "time (h)\n20\n58\n85\n121\n");
    let plain_bound = number(&plain["percentiles"][0]["lower"]);
    near(&steps["shape"], number(&plain["shape"]), 1e-8);
    near(&steps["percentiles"][0]["lower"], plain_bound, 1e-7);

    // On two ramps, times that differ by 4^(-n / (n + 1)) = 1/2 mean n = 1.
    let ramped = "kind = life; bounds = wald
        stress v { use = 1 V; ramp = 1 V/h; model = inverse_power }";
    let ramps = assessed(
        ramped,
        "time (h),v (V/h)\n10,1\n14,1\n20,1\n5,4\n7,4\n10,4\n",
    );
    near(&ramps["stresses"]["v"]["n"], 1.0, 1e-6);
}

#[test]
fn competing_exponential_modes_add_their_rates() {
    let keys = "kind = life; distribution = exponential; bounds = likelihood
        target = B10 >= 1 h; confidence = 90 %";
    let plan = plan_of(&format!("{keys}; by_mode = true")) + "mode a {}";
    let results = "time (h),status,mode\n100,f,a\n200,f,B\n300,f,a\n400,f,b\n500,f,a\n500,s,\n";

    // In 2000 h, three samples fail by mode a and five in all.
    let json = assess(&plan, results);
    let test = &json["tests"]["t"];
    near(&test["modes"]["a"]["scale"], 2000.0 / 3.0, 1e-8);
    near(&test["percentiles"][0]["estimate"], -400.0 * log(0.9), 1e-8);
    assert_eq!(codes(&json), ["unforeseen_mode"]);

    let pooled = assessed(keys, results);
    near(&test["demonstrated"], number(&pooled["demonstrated"]), 1e-6);
}

#[test]
fn the_temperature_index_follows_the_arrhenius_line() {
    let keys = "kind = life; distribution = lognormal; bounds = wald; index_life = 8000 h
        stress temperature { use = 380 K; model = arrhenius }";
    let results = "temperature (K),time (h)\n500,500\n500,2000\n400,2000\n400,8000\n";
    let test = assessed(keys, results);

    // The median is 1000 h at 500 K and 4000 h at 400 K, so it halves for each 0.00025 in 1/T.
    near(&test["temperature_index"], 1.0 / 0.002_75, 1e-8);
    near(&test["halving_interval"], 400.0 - 1.0 / 0.002_75, 1e-7);
}

/// Results with four failure times at each voltage.
fn at_levels(levels: &[(u32, [u32; 4])]) -> String {
    let mut results = String::from("v (V),time (h)\n");
    for (level, times) in levels {
        for time in times {
            results += &format!("{level},{time}\n");
        }
    }
    results
}

#[test]
fn an_assessor_s_doubts_are_warnings() {
    let warnings = |keys: &str, results: &str| codes(&assess(&plan_of(keys), results)).join(" ");
    let stressed = "kind = life; bounds = wald; stress v { use = 1.8 V; model = inverse_power }";
    let short = [10, 14, 17, 22];
    let long = [100, 140, 170, 220];

    let rising = at_levels(&[(2, short), (3, long)]);
    assert_eq!(warnings(stressed, &rising), "wrong_sign");

    let bent = at_levels(&[(2, long), (3, [100, 130, 170, 200]), (4, [5, 7, 8, 11])]);
    assert_eq!(warnings(stressed, &bent), "model_check");

    let other_levels = stressed.replace("1.8 V", "1 V; levels = [2 V, 4 V]");
    assert_eq!(
        warnings(&other_levels, &at_levels(&[(2, long), (3, short)])),
        "differs_from_plan differs_from_plan extrapolation"
    );

    // The Weibull bound lies below 200 h, and the other two above.
    let borderline = "kind = life; bounds = likelihood; target = B5 >= 200 h; confidence = 90 %";
    assert_eq!(warnings(borderline, SIX), "model_check model_check");
}
