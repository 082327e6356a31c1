//! Fits of invented data against R's `survreg`, exact bounds and hand calculations.

use libm::{exp, log, pow};

use crate::support::{Random, assess, assessed, codes, near, number, plan_of};

const MIXED: &str = "from (h),to (h),count,v (V)
,200,1,10\n100,200,2,10\n200,400,3,10\n310,310,1,10\n455,455,1,10\n500,,6,10
,50,1,15\n50,100,3,15\n62,62,1,15\n90,90,1,15\n100,200,2,15\n140,,1,15
20,20,1,20\n31,31,1,20\n,25,2,20\n44,44,1,20\n";

const SIX: &str = "time (h)\n410\n620\n750\n980\n1300\n1720\n";

#[test]
fn every_kind_of_censoring_agrees_with_survreg() {
    // R: survreg(Surv(from, to, type = "interval2") ~ log(v / 5), weights = count), and predict(p = 0.1, se.fit = TRUE).
    for (family, sigma, scale, n, height, b10, error) in [
        (
            "weibull",
            0.490_149_68,
            9_547.055_8,
            4.166_177_8,
            -59.546_876,
            3_168.365_9,
            1_411.703,
        ),
        (
            "lognormal",
            0.590_603_26,
            6_507.079_8,
            4.010_17,
            -59.622_869,
            3_052.626_2,
            1_358.244_2,
        ),
        (
            "loglogistic",
            0.353_439_49,
            6_740.040_7,
            4.035_767_3,
            -59.837_506,
            3_100.241_5,
            1_446.645_2,
        ),
    ] {
        let test = assessed(
            &format!(
                "kind = life; distribution = {family}; bounds = wald; stress v {{ use = 5 V; model = inverse_power }}"
            ),
            MIXED,
        );
        if family == "weibull" {
            near(&test["shape"], 1.0 / sigma, 1e-6)
        } else {
            near(&test["sigma"], sigma, 1e-6)
        }
        near(&test["scale"], scale, 1e-6);
        near(&test["stresses"]["v"]["n"], n, 1e-6);
        near(&test["log_likelihood"], height, 1e-6);
        near(&test["percentiles"][0]["estimate"], b10, 1e-6);
        near(&test["percentiles"][0]["standard_error"], error, 1e-6);
    }
}

#[test]
fn calibrated_bounds_match_the_exact_ones_where_those_exist() {
    // R: the normal tolerance bound, with k = qt(0.9, 5, ncp = -qnorm(0.1) * sqrt(6)) / sqrt(6).
    let lognormal = assessed(
        "kind = life; distribution = lognormal; target = B10 >= 300 h; confidence = 90 %",
        SIX,
    );
    near(&lognormal["demonstrated"], 237.48, 0.03);
    assert_eq!(lognormal["verdict"], "fail");
    assert!(
        number(&lognormal["lower_bounds"]["wald"]) > 300.0,
        "Wald would have passed it"
    );
    // Stopped at the 4th of 8 failures: 2 · total time / qchisq(0.9, 8).
    let results = "time (h),status,count\n410,f,1\n620,f,1\n750,f,1\n980,f,1\n980,s,4\n";
    let exponential = assessed(
        "kind = life; distribution = exponential; target = MTTF >= 900 h; confidence = 90 %",
        results,
    );
    near(&exponential["demonstrated"], 999.88, 0.02);
    assert_eq!(
        (
            &exponential["stopping"][0]["rule"],
            &exponential["stopping"][0]["source"]
        ),
        (&"failure_count".into(), &"data".into())
    );
}

#[test]
fn a_likelihood_ratio_bound_lies_where_the_likelihood_has_fallen_enough() {
    let test = assessed(
        "kind = life; distribution = exponential; bounds = likelihood; target = MTTF >= 1 h; confidence = 90 %",
        SIX,
    );
    let height = |mean: f64| -6.0 * log(mean) - 5780.0 / mean;
    assert!(
        (2.0 * (height(5780.0 / 6.0) - height(number(&test["demonstrated"])))
            - pow(1.281_551_565_5, 2.0))
        .abs()
            < 1e-5
    );
}

#[test]
fn a_reliability_bound_and_a_percentile_bound_say_the_same() {
    // Calibration simulates the two forms separately.
    for (bounds, tolerance) in [("likelihood", 1e-6), ("calibrated", 5e-3)] {
        let keys = |target: &str| {
            format!("kind = life; bounds = {bounds}; confidence = 90 %; target = {target}")
        };
        let b10 = number(&assessed(&keys("B10 >= 1 h"), SIX)["demonstrated"]);
        near(
            &assessed(&keys(&format!("R({b10} h) >= 50 %")), SIX)["demonstrated"],
            0.9,
            tolerance,
        );
    }
}

#[test]
fn a_given_shape_bounds_data_without_failures() {
    let keys = |life| {
        format!(
            "kind = life; distribution = weibull(shape = 3); target = B10 >= {life} h; confidence = 90 %"
        )
    };
    let results = "time (h),status,count\n1000,survived,4\n2000,survived,1\n";
    let test = assessed(&keys(800), results);
    near(
        &test["demonstrated"],
        pow(12e9 * log(0.9) / log(0.1), 1.0 / 3.0),
        1e-9,
    );
    assert_eq!(
        (&test["verdict"], &test["bounds"]),
        (&"pass".into(), &"zero_failure".into())
    );
    assert_eq!(assessed(&keys(900), results)["verdict"], "incomplete");
}

#[test]
fn data_without_an_estimate_are_refused_for_the_right_reason() {
    let one = "stress v { use = 1 V; model = inverse_power }";
    let two = format!("{one}; stress i {{ use = 1 A; model = inverse_power }}");
    for (reason, stresses, results) in [
        ("no_failures", "", "time (h),status\n10,s\n20,s\n"),
        ("no_scatter", "", "time (h),status\n10,s\n20,s\n30,f\n"),
        ("no_scatter", "", "time (h),count\n30,5\n"),
        ("no_scatter", one, "time (h),v (V)\n100,2\n10,3\n"),
        ("no_scatter", one, "time (h),v (V)\n64,2\n16,4\n4,8\n"),
        (
            "one_level",
            one,
            "time (h),status,v (V)\n10,f,3\n20,f,3\n99,s,2\n5,s,4\n",
        ),
        (
            "confounded",
            &two,
            "time (h),v (V),i (A)\n90,2,2\n70,2,2\n30,3,3\n20,3,3\n9,4,4\n5,4,4\n",
        ),
        ("one_interval", "", "from (h),to (h),count\n10,20,5\n"),
        (
            "one_interval",
            "",
            "from (h),to (h),count\n10,20,5\n20,,3\n",
        ),
        (
            "no_survival",
            one,
            "from (h),to (h),count,v (V)\n10,20,2,2\n20,30,2,2\n30,40,2,2\n,10,6,3\n",
        ),
        (
            "flat",
            "",
            "from (h),to (h),count\n,10,3\n10,,1\n,20,1\n20,,3\n",
        ),
        (
            "flat",
            "stress v { use = 1 V; ramp = 1 V/h; model = inverse_power }",
            "time (h)\n41\n46\n49\n52\n58\n",
        ),
    ] {
        let json = assess(
            &plan_of(&format!(
                "kind = life; target = B10 >= 1e-9 h; confidence = 90 %; {stresses}"
            )),
            results,
        );
        assert_eq!(json["tests"]["t"]["no_estimate"], reason, "{results}");
        assert_eq!(
            (&json["verdict"], codes(&json)),
            (&"incomplete".into(), vec!["no_estimate"])
        );
        assert!(json["tests"]["t"].get("demonstrated").is_none());
    }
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
        let top = times.iter().copied().fold(0.0, f64::max);
        let rows: String = times.iter().map(|time| format!("{time:e},f,1\n")).collect();
        let beta = number(
            &assessed(
                "kind = life; bounds = likelihood",
                format!("time (s),status,count\n{rows}{top:e},s,{survivors}\n"),
            )["shape"],
        );
        // At the maximum, the mean of ln t weighted by t^β exceeds the failures' mean by 1/β.
        let logs = || times.iter().map(|time| log(time / top));
        let weighted = logs().map(|y| y * exp(beta * y)).sum::<f64>()
            / (logs().map(|y| exp(beta * y)).sum::<f64>() + survivors);
        assert!(
            (beta * (weighted - logs().sum::<f64>() / 10.0) - 1.0).abs() < 1e-7,
            "shape {shape}"
        );
    }
}

#[test]
fn many_failures_need_no_calibration() {
    let mut random = Random::new(3);
    let rows: String = (0..500)
        .map(|_| format!("{}\n", random.weibull(100.0, 2.0)))
        .collect();
    assert_eq!(
        assessed("kind = life", format!("time (h)\n{rows}"))["bounds"],
        "likelihood"
    );
}

#[test]
fn a_changing_stress_equals_a_fit_of_the_exposures() {
    // Exponent 2: an hour at 2 V is 4 h of service, and one at 3 V is 9 h.
    let steps = assessed(
        "kind = life; bounds = wald; stress v { use = 1 V; steps = [[2 V, 10 h], [3 V, 10 h]]; model = inverse_power(2) }",
        "time (h)\n5\n12\n15\n19\n",
    );
    let plain = assessed("kind = life; bounds = wald", "time (h)\n20\n58\n85\n121\n");
    near(&steps["shape"], number(&plain["shape"]), 1e-8);
    near(
        &steps["percentiles"][0]["lower"],
        number(&plain["percentiles"][0]["lower"]),
        1e-7,
    );
    // On two ramps, times that differ by 4^(-n / (n + 1)) = 1/2 mean n = 1.
    let ramps = "time (h),v (V/h)\n10,1\n14,1\n20,1\n5,4\n7,4\n10,4\n";
    near(
        &assessed(
            "kind = life; bounds = wald; stress v { use = 1 V; ramp = 1 V/h; model = inverse_power }",
            ramps,
        )["stresses"]["v"]["n"],
        1.0,
        1e-6,
    );
}

#[test]
fn competing_exponential_modes_add_their_rates() {
    let results = "time (h),status,mode\n100,f,a\n200,f,B\n300,f,a\n400,f,b\n500,f,a\n500,s,\n";
    let keys = "kind = life; distribution = exponential; bounds = likelihood; target = B10 >= 1 h; confidence = 90 %";
    let json = assess(
        &format!("{}mode a {{}}", plan_of(&format!("{keys}; by_mode = true"))),
        results,
    );
    near(
        &json["tests"]["t"]["modes"]["a"]["scale"],
        2000.0 / 3.0,
        1e-8,
    );
    near(
        &json["tests"]["t"]["percentiles"][0]["estimate"],
        -400.0 * log(0.9),
        1e-8,
    );
    near(
        &json["tests"]["t"]["demonstrated"],
        number(&assessed(keys, results)["demonstrated"]),
        1e-6,
    );
    assert_eq!(codes(&json), ["unforeseen_mode"]);
}

#[test]
fn the_temperature_index_follows_the_arrhenius_line() {
    // The median is 1000 h at 500 K and 4000 h at 400 K, so it halves for each 0.00025 in 1/T.
    let results = "temperature (K),time (h)\n500,500\n500,2000\n400,2000\n400,8000\n";
    let test = assessed(
        "kind = life; distribution = lognormal; bounds = wald; index_life = 8000 h; stress temperature { use = 380 K; model = arrhenius }",
        results,
    );
    near(&test["temperature_index"], 1.0 / 0.002_75, 1e-8);
    near(&test["halving_interval"], 400.0 - 1.0 / 0.002_75, 1e-7);
}

#[test]
fn an_assessor_s_doubts_are_warnings() {
    let stressed = "kind = life; bounds = wald; stress v { use = 1.8 V; model = inverse_power }";
    let rows = |levels: &[(u32, [u32; 4])]| -> String {
        let lines = levels
            .iter()
            .flat_map(|(level, times)| times.map(|time| format!("{level},{time}\n")));
        format!("v (V),time (h)\n{}", lines.collect::<String>())
    };
    let found = |keys: &str, results: String| codes(&assess(&plan_of(keys), results)).join(" ");
    assert_eq!(
        found(
            stressed,
            rows(&[(2, [10, 14, 17, 22]), (3, [100, 140, 170, 220])])
        ),
        "wrong_sign"
    );
    assert_eq!(
        found(
            stressed,
            rows(&[
                (2, [100, 140, 170, 220]),
                (3, [100, 130, 170, 200]),
                (4, [5, 7, 8, 11])
            ])
        ),
        "model_check"
    );
    assert_eq!(
        found(
            &stressed.replace("1.8 V", "1 V; levels = [2 V, 4 V]"),
            rows(&[(2, [100, 140, 170, 220]), (3, [10, 14, 17, 22])])
        ),
        "differs_from_plan differs_from_plan extrapolation"
    );
    // The Weibull bound lies below 200 h, and the other two above.
    assert_eq!(
        found(
            "kind = life; bounds = likelihood; target = B5 >= 200 h; confidence = 90 %",
            SIX.to_owned()
        ),
        "model_check model_check"
    );
}
