//! `stop_after_failures` and `inspections`: in planning, in the bounds and in the record sheets.

use libm::exp;
use serde_json::json;

use crate::support::{Sandbox, assert_shows, assessed, near, plan_of, planned};

const EXPONENTIAL: &str = "kind = life; distribution = exponential";

#[test]
fn a_test_that_stops_at_a_failure_is_as_precise_as_that_count() {
    let test = planned(&format!(
        "{EXPONENTIAL}; samples = 20; stop_after_failures = 4; planning {{ scale = 1000 h }}"
    ));

    // The log of an exponential life's estimate has the variance 1 / failures.
    near(&test["levels"][0]["expected_failures"], 4.0, 1e-9);
    near(&test["log_standard_error"], 0.5, 1e-5);
}

#[test]
fn the_stated_failure_count_is_used_only_where_the_data_agree() {
    let results = "time (h),status,count\n410,f,1\n620,f,1\n750,f,1\n980,f,1\n980,s,4\n";
    let stopped_at = |failure: u32| {
        let target = "target = MTTF >= 900 h; confidence = 90 %";
        let keys = format!("{EXPONENTIAL}; {target}; stop_after_failures = {failure}");
        assessed(&keys, results)
    };

    // The exact bound is 2 · 6680 h / 13.36157, which is scipy's chi2.ppf(0.9, 8).
    let agreeing = stopped_at(4);
    near(&agreeing["demonstrated"], 999.88, 0.02);
    assert_eq!(
        agreeing["stopping"],
        json!([{ "rule": "failure_count", "source": "plan", "inspected": false }])
    );

    assert_eq!(stopped_at(3)["stopping"][0]["source"], "data");
}

#[test]
fn inspections_cost_the_precision_that_grouping_loses() {
    let test = planned(&format!(
        "{EXPONENTIAL}; samples = 100; inspections = [1000 h, 2000 h]
         planning {{ scale = 1000 h }}"
    ));

    // Each interval is one scale long. A sample that enters it fails in it with p = 1 − 1/e, and
    // so gives the information (dp / d ln scale)² / (p (1 − p)) = (1/e) / p.
    let survives = exp(-1.0);
    let entering = 100.0 * (1.0 + survives);
    let information = entering * survives / (1.0 - survives);
    near(&test["log_standard_error"], 1.0 / information.sqrt(), 1e-6);

    // The test ends at the last inspection.
    let failures = 100.0 * (1.0 - exp(-2.0));
    near(&test["levels"][0]["expected_failures"], failures, 1e-9);
}

#[test]
fn inspected_results_are_fitted_and_calibrated_as_intervals() {
    let keys = format!("{EXPONENTIAL}; inspections = [100 h, 200 h]");
    let test = assessed(&keys, "from (h),to (h),count\n0,100,4\n100,200,2\n200,,2\n");

    // Half of those that enter each interval fail in it, so the scale is 100 h / ln 2.
    near(&test["scale"], 100.0 / std::f64::consts::LN_2, 1e-8);
    assert_eq!(
        test["stopping"],
        json!([{ "rule": "set_time", "source": "plan", "inspected": true }])
    );
}

#[test]
fn the_record_sheet_of_an_inspected_test_asks_for_intervals() {
    let sandbox = Sandbox::new();
    let keys = "kind = life; samples = 2; inspections = [100 h, 200 h]";
    sandbox.write("a.plan", plan_of(keys));

    sandbox.expect(0, "sheets a.plan");

    assert_shows(&sandbox.text("r.csv"), &["from (h),to (h)"]);
}
