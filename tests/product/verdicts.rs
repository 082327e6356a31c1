//! Verdicts, above all those that must not be a pass.

use crate::support::{BREAKER, HEAD, assess, assessed, codes, near, plan_of};

fn verdict(keys: &str, results: &str) -> String {
    assessed(keys, results)["verdict"]
        .as_str()
        .unwrap()
        .to_owned()
}

#[test]
fn a_demonstration_is_judged_on_its_planned_test() {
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
        assert_eq!(
            verdict(BREAKER, &format!("time (d),status\n{rows}\n")),
            expected,
            "{rows}"
        );
    }
    near(
        &assessed(BREAKER, "time (d),status\n100,s\n110,s\n")["remaining"],
        19.442,
        1e-4,
    );
}

#[test]
fn a_demonstration_earns_only_the_stress_that_it_ran_at() {
    let at = |level: f64, days: f64| {
        assess(
            &plan_of(BREAKER),
            format!("voltage (pu),time (d),status,count\n{level},{days},survived,2\n"),
        )
    };
    let lower = at(1.3, 120.0);
    assert_eq!(
        (&lower["verdict"], codes(&lower)),
        (&"incomplete".into(), vec!["differs_from_plan"])
    );
    near(
        &lower["tests"]["t"]["demonstrated"],
        20.0 * 120.0 / 119.4421 * libm::pow(1.3 / 1.4, 14.0),
        1e-5,
    );
    assert_eq!(at(1.3, 340.0)["verdict"], "pass");
    assert_eq!(at(2.0, 100.0)["verdict"], "incomplete");
}

#[test]
fn chi_square_counts_time_and_not_only_samples() {
    // 10 samples for 1596.7 h each. Two early failures that are not replaced leave only 12,800 h of the 15,967 h.
    let keys = "kind = demonstration; target = MTBF >= 3000 h; confidence = 90 %; samples = 10; failures_allowed = 2";
    let results = "time (h),status,count\n10,failed,2\n1597,survived,8\n";
    assert_eq!(verdict(keys, results), "incomplete");
    assert_eq!(
        verdict(keys, &format!("{results}1587,survived,2\n")),
        "pass"
    );
}

#[test]
fn missing_samples_never_pass() {
    let life = "kind = life; bounds = wald; target = B10 >= 1 h; confidence = 90 %";
    assert_eq!(
        verdict(&format!("{life}; samples = 4"), "time (h)\n410\n620\n750\n"),
        "incomplete"
    );
    assert_eq!(
        verdict(life, "sample,time (h)\na,410\nb,620\nc,750\nd,\n"),
        "incomplete"
    );
    assert_eq!(
        verdict(
            "kind = measurement; samples = 2; lower_limit = 1 V",
            "value (V),exclude\n5,\n0,dropped\n"
        ),
        "incomplete"
    );
    assert_eq!(
        verdict(
            "kind = measurement; lower_limit = 1 V; where { lot = b }",
            "lot,value (V)\na,5\n"
        ),
        "incomplete"
    );
    assert_eq!(
        verdict(
            "kind = measurement; lower_limit = 1 V; failures_allowed = 1",
            "value (V)\n0\n"
        ),
        "incomplete"
    );
    assert_eq!(
        assess(&format!("{HEAD}test t {{ {BREAKER} }}"), "")["verdict"],
        "incomplete"
    );
}

#[test]
fn an_endurance_grade_is_the_worst_sample_s() {
    let keys = "kind = endurance; grades { M2 = 25000 cycles; M1 = 5000 cycles }; required = M1";
    let test = assessed(keys, "time (cycles),status\n25000,survived\n18200,failed\n");
    assert_eq!(
        (&test["grade"], &test["verdict"]),
        (&"M1".into(), &"pass".into())
    );
    for (expected, row) in [
        ("pass", "5000,survived"),
        ("fail", "5000,failed"),
        ("incomplete", "4999,survived"),
    ] {
        assert_eq!(
            verdict(keys, &format!("time (cycles),status\n{row}\n")),
            expected
        );
    }
}

#[test]
fn a_measurement_has_inclusive_limits_and_a_quality_index() {
    let keys = "kind = measurement; lower_limit = 0.002 kV; upper_limit = 12 V";
    let test = assessed(keys, "value (V)\n2\n4\n6\n");
    near(&test["sd"], 0.002, 1e-12);
    near(&test["quality_index"], 1.0, 1e-12);
    assert_eq!(test["verdict"], "pass");
    assert_eq!(verdict(keys, "value (V)\n2\n12.01\n"), "fail");
    assert_eq!(verdict(keys, "value (V),status\n5,pass\n5,fail\n"), "fail");
    assert_eq!(
        verdict("kind = measurement; lower_limit = 5 MΩ", "value (mΩ)\n7\n"),
        "fail"
    );
}

#[test]
fn each_path_reaches_its_limit_when_its_formula_says() {
    for (path, rows, time) in [
        ("linear", "0,1\n10,3", 75.0),
        ("exponential", "0,1\n10,2", 40.0),
        ("power", "0,0\n1,2\n4,4", 64.0),
    ] {
        let test = assessed(
            &format!("kind = degradation; limit = 16; path = {path}"),
            format!("time (h),value\n{rows}\n"),
        );
        near(&test["time_to_limit"], time, 1e-10);
        near(
            &test["remaining"],
            time - if path == "power" { 4.0 } else { 10.0 },
            1e-10,
        );
    }
}

#[test]
fn a_path_that_may_be_past_its_limit_never_passes() {
    let keys = "kind = degradation; limit = 1 Pa; target = life >= 100 h";
    let away = "time (h),value (Pa)\n0,2\n10,3\n";
    assert_eq!(verdict(keys, away), "incomplete");
    assert_eq!(
        verdict(&format!("{keys}; direction = rising"), away),
        "fail"
    );
    assert_eq!(
        verdict(&format!("{keys}; direction = falling"), away),
        "pass"
    );
    assert_eq!(verdict(keys, "time (h),value (Pa)\n0,0.1\n"), "incomplete");
    // The line is nearly flat, but one reading is over the limit.
    assert_eq!(
        verdict(
            &format!("{keys}; direction = rising"),
            "time (h),value (Pa)\n0,0.1\n5,1.5\n10,0.1\n"
        ),
        "fail"
    );
}

#[test]
fn times_to_the_limit_are_fitted_as_lives() {
    let results = "sample,time (h),value\na,0,0\na,1,10\nb,0,0\nb,1,2.5\n";
    // The limit is reached at 10 h and 40 h, whose geometric mean is 20 h.
    near(
        &assessed(
            "kind = degradation; limit = 100; distribution = lognormal; bounds = wald",
            results,
        )["scale"],
        20.0,
        1e-9,
    );
}

#[test]
fn a_criterion_without_its_input_is_incomplete() {
    assert_eq!(
        verdict(
            "kind = measurement; lower_limit = 1 V; accept = [quality_index >= 3]",
            "value (V)\n5\n"
        ),
        "incomplete"
    );
    assert_eq!(
        verdict(
            "kind = measurement; accept = [1 V / sd >= 3]",
            "value (V)\n5\n5\n"
        ),
        "incomplete"
    );
    assert_eq!(
        verdict(
            "kind = life; bounds = wald; accept = [percentiles[7].lower >= 1 h]",
            "time (h)\n1\n2\n3\n"
        ),
        "incomplete"
    );
    let derived = "derive a { value = 2 * b; accept = [value <= 20 V, a > 19 V] }\nderive b { value = t.max + t.min }";
    let plan = plan_of("kind = measurement; samples = 2") + derived;
    assert_eq!(assess(&plan, "value (V)\n4\n6\n")["verdict"], "pass");
    assert_eq!(assess(&plan, "value (V)\n4\n7\n")["verdict"], "fail");
    assert_eq!(
        assess(&plan, "value (V)\n5\n")["derived"]["a"]["verdict"],
        "incomplete"
    );
}
