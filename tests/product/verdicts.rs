//! Verdicts, above all those that must not be a pass.

use libm::pow;

use crate::support::{BREAKER, HEAD, Json, assess, assessed, codes, near, plan_of};

#[track_caller]
fn assert_verdict(expected: &str, keys: &str, results: &str) {
    assert_eq!(assessed(keys, results)["verdict"], expected, "{results}");
}

#[test]
fn a_demonstration_is_judged_on_its_planned_test() {
    // The plan asks for two samples that each reach 119.44 d.
    for (expected, rows) in [
        ("pass", "120,survived\n120,survived"),
        ("pass", "150,survived\n141,failed"),
        ("pass", "100,survived\n135,survived"),
        ("fail", "120,survived\n119,failed"),
        (
            "fail",
            "500,survived\n500,survived\n500,survived\n10,failed",
        ),
        ("incomplete", "119.4,survived\n119.4,survived"),
        ("incomplete", "100,survived\n141,failed"),
        ("incomplete", "999,survived"),
        ("incomplete", ""),
    ] {
        assert_verdict(expected, BREAKER, &format!("time (d),status\n{rows}\n"));
    }

    let running = assessed(BREAKER, "time (d),status\n100,s\n110,s\n");
    near(&running["remaining"], 19.442, 1e-4);
}

#[test]
fn a_demonstration_earns_only_the_stress_that_it_ran_at() {
    let run_at = |level: f64, days: f64| {
        let results = format!("voltage (pu),time (d),status,count\n{level},{days},survived,2\n");
        assess(&plan_of(BREAKER), results)
    };

    let lower = run_at(1.3, 120.0);
    let earned = 20.0 * 120.0 / 119.4421 * pow(1.3 / 1.4, 14.0);
    assert_eq!(lower["verdict"], "incomplete");
    assert_eq!(codes(&lower), ["differs_from_plan"]);
    near(&lower["tests"]["t"]["demonstrated"], earned, 1e-5);

    // More time makes up for less stress, but more stress does not make up for less time.
    assert_eq!(run_at(1.3, 340.0)["verdict"], "pass");
    assert_eq!(run_at(2.0, 100.0)["verdict"], "incomplete");
}

#[test]
fn chi_square_counts_time_and_not_only_samples() {
    let keys = "kind = demonstration; target = MTBF >= 3000 h; confidence = 90 %
        samples = 10; failures_allowed = 2";

    // Two early failures that are not replaced leave only 12,800 h of the planned 15,967 h.
    let results = "time (h),status,count\n10,failed,2\n1597,survived,8\n";
    assert_verdict("incomplete", keys, results);
    assert_verdict("pass", keys, &format!("{results}1587,survived,2\n"));
}

#[test]
fn missing_samples_never_pass() {
    let life = "kind = life; bounds = wald; target = B10 >= 1 h; confidence = 90 %";
    let four_planned = format!("{life}; samples = 4");
    assert_verdict("incomplete", &four_planned, "time (h)\n410\n620\n750\n");
    assert_verdict(
        "incomplete",
        life,
        "sample,time (h)\na,410\nb,620\nc,750\nd,\n",
    );

    for (keys, results) in [
        ("samples = 2", "value (V),exclude\n5,\n0,dropped\n"),
        ("where { lot = b }", "lot,value (V)\na,5\n"),
        ("failures_allowed = 1", "value (V)\n0\n"),
    ] {
        let keys = format!("kind = measurement; lower_limit = 1 V; {keys}");
        assert_verdict("incomplete", &keys, results);
    }

    let without_results = format!("{HEAD}test t {{ {BREAKER} }}");
    assert_eq!(assess(&without_results, "")["verdict"], "incomplete");
}

#[test]
fn an_endurance_grade_is_the_worst_sample_s() {
    let keys = "kind = endurance; grades { M2 = 25000 cycles; M1 = 5000 cycles }; required = M1";

    let test = assessed(keys, "time (cycles),status\n25000,survived\n18200,failed\n");
    assert_eq!(test["grade"], "M1");
    assert_eq!(test["verdict"], "pass");

    assert_verdict("pass", keys, "time (cycles),status\n5000,survived\n");
    assert_verdict("fail", keys, "time (cycles),status\n5000,failed\n");
    assert_verdict("incomplete", keys, "time (cycles),status\n4999,survived\n");
}

#[test]
fn a_measurement_has_inclusive_limits_and_a_quality_index() {
    let keys = "kind = measurement; lower_limit = 0.002 kV; upper_limit = 12 V";

    let test = assessed(keys, "value (V)\n2\n4\n6\n");
    near(&test["sd"], 0.002, 1e-12);
    near(&test["quality_index"], 1.0, 1e-12);
    assert_eq!(test["verdict"], "pass");

    assert_verdict("fail", keys, "value (V)\n2\n12.01\n");
    assert_verdict("fail", keys, "value (V),status\n5,pass\n5,fail\n");

    let megohms = "kind = measurement; lower_limit = 5 MΩ";
    assert_verdict("fail", megohms, "value (mΩ)\n7\n");
}

#[test]
fn each_path_reaches_its_limit_when_its_formula_says() {
    // The paths are 1 + t / 5, 2^(t / 10) and 2 √t.
    for (path, rows, last_reading, at_limit) in [
        ("linear", "0,1\n10,3", 10.0, 75.0),
        ("exponential", "0,1\n10,2", 10.0, 40.0),
        ("power", "0,0\n1,2\n4,4", 4.0, 64.0),
    ] {
        let keys = format!("kind = degradation; limit = 16; path = {path}");
        let test = assessed(&keys, format!("time (h),value\n{rows}\n"));

        near(&test["time_to_limit"], at_limit, 1e-10);
        near(&test["remaining"], at_limit - last_reading, 1e-10);
    }
}

#[test]
fn a_path_that_may_be_past_its_limit_never_passes() {
    let unstated = "kind = degradation; limit = 1 Pa; target = life >= 100 h";
    let rising = format!("{unstated}; direction = rising");
    let falling = format!("{unstated}; direction = falling");

    let moving_away = "time (h),value (Pa)\n0,2\n10,3\n";
    assert_verdict("incomplete", unstated, moving_away);
    assert_verdict("fail", &rising, moving_away);
    assert_verdict("pass", &falling, moving_away);

    assert_verdict("incomplete", unstated, "time (h),value (Pa)\n0,0.1\n");

    // The line is nearly flat, but one reading is over the limit.
    assert_verdict(
        "fail",
        &rising,
        "time (h),value (Pa)\n0,0.1\n5,1.5\n10,0.1\n",
    );
}

#[test]
fn times_to_the_limit_are_fitted_as_lives() {
    let keys = "kind = degradation; limit = 100; distribution = lognormal; bounds = wald";
    let results = "sample,time (h),value\na,0,0\na,1,10\nb,0,0\nb,1,2.5\n";

    // The limit is reached at 10 h and 40 h, whose geometric mean is 20 h.
    near(&assessed(keys, results)["scale"], 20.0, 1e-9);
}

#[test]
fn a_criterion_without_its_input_is_incomplete() {
    let needs_scatter = "kind = measurement; lower_limit = 1 V; accept = [quality_index >= 3]";
    assert_verdict("incomplete", needs_scatter, "value (V)\n5\n");

    let divides_by_zero = "kind = measurement; accept = [1 V / sd >= 3]";
    assert_verdict("incomplete", divides_by_zero, "value (V)\n5\n5\n");

    let past_the_list = "kind = life; bounds = wald; accept = [percentiles[7].lower >= 1 h]";
    assert_verdict("incomplete", past_the_list, "time (h)\n1\n2\n3\n");
}

#[test]
fn a_derived_value_is_judged_only_on_a_complete_test() {
    let derived = "derive a { value = 2 * b; accept = [value <= 20 V, a > 19 V] }
        derive b { value = t.max + t.min }";
    let plan = plan_of("kind = measurement; samples = 2") + derived;

    assert_eq!(assess(&plan, "value (V)\n4\n6\n")["verdict"], "pass");
    assert_eq!(assess(&plan, "value (V)\n4\n7\n")["verdict"], "fail");

    let one_short = assess(&plan, "value (V)\n5\n");
    assert_eq!(one_short["derived"]["a"]["verdict"], "incomplete");
}

#[test]
fn a_form_that_fits_better_and_misses_the_target_is_named() {
    // Six readings cannot reject the power law, but a straight line reaches 80 % near 770 cycles.
    let keys = "kind = degradation; limit = 80 %; direction = falling; path = power
        target = life >= 2000 cycles";
    let results = "time (cycles),value (%)\n0,100\n50,98.9\n100,97.2\n150,96.3\n200,94.6\n250,93.6";

    assert_eq!(codes(&assess(&plan_of(keys), results)), ["model_check"]);
}

/// The verdict of the measurement `t`, whose samples come from an ageing of A, B and C.
fn follow_up(ageing: &str, results: &str) -> Json {
    let keys = "kind = measurement; upper_limit = 5 mA; samples_from = age";
    let plan = format!(
        "{}test age {{ kind = endurance; required = 9 h; {ageing} }}",
        plan_of(keys)
    );

    let evaluation = relplan::Project::new("a.plan", plan)
        .with_file("age.csv", "sample,time (h),status\nA,9,ok\nB,9,ok\nC,9,ok")
        .with_file("r.csv", results)
        .assess();
    let json: Json = serde_json::from_str(evaluation.json()).unwrap();
    json["tests"]["t"]["verdict"].clone()
}

#[test]
fn a_follow_up_has_only_the_samples_of_the_earlier_test() {
    let aged = |results| follow_up("results = \"age.csv\"", results);

    assert_eq!(aged("sample,value (mA)\na,3\nB,3\nC,3"), "pass");
    assert_eq!(aged("sample,value (mA)\nA,3\nB,3\nD,3"), "incomplete");
    assert_eq!(aged("sample,value (mA)\nA,3\nB,3\nD,6"), "fail");
    assert_eq!(aged("value (mA)\n1\n2\n3\n4"), "incomplete");
    assert_eq!(follow_up("", "sample,value (mA)\nA,3"), "incomplete");
}

#[test]
fn a_criterion_fails_early_only_if_it_cannot_come_true() {
    let half_way = |criterion: &str| {
        let keys = format!("kind = measurement; samples = 4; accept = [{criterion}]");
        assessed(&keys, "value (V)\n1\n3")["verdict"].clone()
    };

    for criterion in ["mean >= 5 V", "max >= 5 V", "count == 4"] {
        assert_eq!(half_way(criterion), "incomplete", "{criterion}");
    }
    for criterion in ["max <= 2 V", "min >= 2 V", "count == 1", "samples >= 5"] {
        assert_eq!(half_way(criterion), "fail", "{criterion}");
    }
}

#[test]
fn a_criterion_takes_a_result_for_no_more_than_was_seen() {
    let count = |row: &str| {
        let keys =
            "kind = endurance; grades { M1 = 900 cycles }; accept = [completed >= 900 cycles]";
        assessed(keys, format!("time (cycles),status\n{row}"))["verdict"].clone()
    };
    assert_eq!(count("900,survived"), "pass");
    assert_eq!(count("900,failed"), "fail");
    assert_eq!(count("500,survived"), "incomplete");

    let crossing = |hours: u32| {
        let keys =
            format!("kind = degradation; limit = 10 V; accept = [time_to_limit >= {hours} h]");
        assessed(&keys, "time (h),value (V)\n0,1\n500,2\n1000,14")["verdict"].clone()
    };
    assert_eq!(
        [500, 600, 1001].map(crossing),
        ["pass", "incomplete", "fail"]
    );
}

#[test]
fn a_rise_is_not_a_temperature_and_a_bare_limit_no_percentage() {
    for (keys, results) in [
        ("kind = measurement; upper_limit = 65 °C", "value (K)\n80"),
        ("kind = measurement; lower_limit = 65 K", "value (°C)\n20"),
        (
            "kind = measurement; accept = [max <= 65 °C]",
            "value (K)\n80",
        ),
        ("kind = measurement; upper_limit = 5", "value\n40 %"),
        ("kind = measurement; accept = [max <= 5]", "value (%)\n40"),
        (
            "kind = degradation; limit = 65 °C",
            "time (h),value (K)\n0,30\n9,80",
        ),
        (
            "kind = life; stress swing { use = 40 K; model = halving }",
            "swing (°C),time (h)\n100,5",
        ),
    ] {
        assert_eq!(
            codes(&assess(&plan_of(keys), results)),
            ["dimension"],
            "{keys}"
        );
    }
}
