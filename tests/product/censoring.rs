//! The ways in which a file says that a life or a reading is known only in part.

use crate::support::{Json, assess, assessed, codes, near, plan_of};

const EXPONENTIAL: &str = "kind = life; distribution = exponential; bounds = wald";

/// One of two samples has failed by 100 h, so 1 − exp(−100 h / scale) = 1/2.
#[track_caller]
fn assert_half_failed(keys: &str, results: &str) {
    let test = assessed(&format!("{EXPONENTIAL}; {keys}"), results);
    near(&test["scale"], 100.0 / std::f64::consts::LN_2, 1e-6);
}

#[test]
fn a_failure_before_a_time_is_read_in_each_of_its_forms() {
    assert_half_failed("", "time (h)\n<100\n>100");
    assert_half_failed("", "time (h),status\n≤ 100,failed\n100,survived");
    assert_half_failed("", "time (h),status\n100,Left\n100,Right");
    assert_half_failed("", "from (h),to (h),status\n100,100,left\n100,100,right");
    assert_half_failed("", "from (h),to (h),status\n100,,left\n100,99999,right");
    assert_half_failed("", "from (h),to (h),status\n0,100,interval\n100,,right");
    assert_half_failed(
        "columns { failed = \"Left\" }",
        "time (h),status\n100,Left\n100,ok",
    );
}

#[test]
fn censoring_that_contradicts_itself_is_refused() {
    for results in [
        "time (h),status\n<100,survived",
        "time (h),status\n100,interval",
        "from (h),to (h),status\n50,100,left",
    ] {
        assert_eq!(
            codes(&assess(&plan_of(EXPONENTIAL), results)),
            ["ambiguous_value"],
            "{results}"
        );
    }
}

#[test]
fn a_failure_before_a_time_beyond_the_end_has_not_completed_it() {
    let test = assessed("kind = endurance; required = 100 h", "time (h)\n<500");
    assert_eq!(test["verdict"], "fail");
}

#[test]
fn readings_beyond_the_range_give_no_mean_and_only_the_extremes_that_are_known() {
    let judged = |criterion: &str| {
        assessed(
            &format!("kind = measurement; accept = [{criterion}]"),
            "value (V)\n8\n>10",
        )
    };

    assert_eq!(judged("min >= 8 V")["verdict"], "pass");
    assert_eq!(judged("max >= 10 V")["verdict"], "pass");
    assert_eq!(judged("max <= 20 V")["verdict"], "incomplete");
    assert_eq!(judged("mean <= 20 V")["verdict"], "incomplete");
    assert_eq!(judged("max <= 9 V")["verdict"], "fail");
    assert_eq!(judged("min >= 8 V")["max"], Json::Null);
}

#[test]
fn a_reading_beyond_the_range_is_no_point_of_a_path() {
    // The line through the other two readings reaches 500 V after 400 h.
    let keys = "kind = degradation; limit = 500 V; direction = falling";
    let test = assessed(keys, "time (h),value (V)\n0,>850\n100,800\n200,700");

    near(&test["time_to_limit"], 400.0, 1e-9);
}

#[test]
fn separated_levels_are_not_called_one_interval() {
    let keys = "kind = life; stress load { use = 1 N; model = inverse_power }";
    let results = "load (N),from (h),to (h)\n2,400,800\n2,400,800\n4,100,200\n4,100,200";

    assert_eq!(assessed(keys, results)["no_estimate"], "separated");
}
