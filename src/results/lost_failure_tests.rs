//! Ordinary tables in which a failure, a milder stress or a second count of one sample can hide.

use super::column_tests::{FACTOR, LIFE, PATHS, READINGS, RUNS, VOLTS, assert_outcomes};

const LOST: &str = "but the row is read as";
const AGAIN: &str = "at another time";

/// Two survivors, with one more column.
fn survivors(header: &str, first: &str, second: &str) -> String {
    format!("time (h),status,{header}|100,S,{first}|100,S,{second}")
}

#[test]
fn a_column_of_mishaps_is_held_against_the_status() {
    for [header, first, second, expected] in [
        ["고장유무", "무", "유", LOST],
        ["Failure mode", "", "open circuit", LOST],
        ["Failure date", "", "2026-03-04", LOST],
        ["Failure time (h)", "", "60", "has a failure before"],
        ["Functional", "Yes", "No", LOST],
        ["Leak", "No", "Yes", LOST],
        ["Defects", "0", "2", LOST],
        ["remark", "", "did not pass the final test", LOST],
        ["Failure mode", "none", "-", "2/0"],
        ["Failure mode", "wear", "wear", "2/0"],
        ["Failure criterion", "10 V", "12 V", "2/0"],
        ["Defects", "0", "0.0", "2/0"],
        ["Leak", "0.2", "0.3", "2/0"],
    ] {
        assert_outcomes(&[[RUNS, "", &survivors(header, first, second), expected]]);
    }
}

#[test]
fn a_milder_stress_is_seen_under_its_short_names() {
    let milder = "is not the plan's level";
    for [keys, header, cell, expected] in [
        [FACTOR, "Oven temp", "60C", milder],
        [FACTOR, "Test condition", "60 °C / 85 %RH", milder],
        [FACTOR, "Ta", "60", milder],
        [VOLTS, "Vin", "12", milder],
        [FACTOR, "Test condition", "125 °C / 85 %RH", "2/0"],
        [FACTOR, "Oven", "3", "2/0"],
    ] {
        assert_outcomes(&[[keys, "", &survivors(header, cell, cell), expected]]);
    }
}

#[test]
fn a_group_counts_once_with_all_its_failures() {
    assert_outcomes(&[
        [RUNS, "", "time (h),tested,failures|50,77,0|100,76,0", AGAIN],
        [
            RUNS,
            "",
            "lot,time (h),tested,failures|A,50,7,0|,100,7,0",
            AGAIN,
        ],
        [
            RUNS,
            "",
            "lot,time (h),Qty,status|A,50,7,S|A,100,7,S",
            AGAIN,
        ],
        [
            RUNS,
            "",
            "lot,time (h),tested,failures|A,50,7,0|B,100,7,0",
            "14/0",
        ],
        [RUNS, "", "time (h),Qty,status|100,7,S|120,7,S", "14/0"],
        [
            RUNS,
            "",
            "time (h),tested,failures,Visual rejects|100,7,1,2",
            LOST,
        ],
        [
            RUNS,
            "",
            "time (h),tested,failures,Visual rejects|100,7,2,2",
            "7/2",
        ],
        [RUNS, "", "time (h),tested,failures,passed|100,7,0,5", LOST],
        [RUNS, "", "time (h),Qty,Passed,Failed|100,7,6,1", "7/1"],
    ]);
}

#[test]
fn results_beside_those_that_are_read_are_not_dropped() {
    let past = "is past the limit";
    let average = "time (h),Unit A (V),Unit B (V),Average (V)|0,1,1,1|9,2,4,3";
    assert_outcomes(&[
        [READINGS, "", "Reading (mA),Reading 2 (mA)|3,4|3,6", past],
        [READINGS, "", "Reading (mA),Reading 2 (mA)|3,4|3,5", "2/0"],
        [READINGS, "", "value (mA),Supply (mA)|3,200|3,200", "2/0"],
        [PATHS, "", "sample,0 h,9 h,Final|A,1 V,2 V,14 V", past],
        [PATHS, "", average, "2/0"],
        [LIFE, "", "time (h),,time2 (h)|410,,20", "further samples"],
    ]);
}
