//! What `plan`, `assess` and `explain` print for each kind of test.

use super::assert_snapshot;
use super::transcript::Transcript;
use crate::support::Sandbox;

/// Runs the kind's starter with its own results, and then with results that fall short.
fn assert_kind(kind: &str, test: &str, poor_results: &str) {
    let transcript = Transcript::new()
        .run(&format!("init a.plan --kind {kind}"))
        .run("plan a.plan")
        .run("assess a.plan")
        .run(&format!("explain a.plan {test}"))
        .file("poor.csv", poor_results)
        .run(&format!("assess a.plan --results {test}=poor.csv"));

    assert_snapshot("terminal", kind, &transcript.text);
}

#[test]
fn demonstration() {
    let results = "time (d),status,count\n12,failed,1\n70,survived,4";
    assert_kind("demonstration", "endurance", results);
}

#[test]
fn life() {
    let results = "temperature (°C),time (h),status,count\n\
        100,3000,survived,4\n120,3000,survived,4\n140,3000,survived,4";
    assert_kind("life", "ageing", results);
}

#[test]
fn strength() {
    let results = "value (kV)\n14.1\n16.0\n17.2\n18.5\n19.1\n20.4\n21.8\n23.0";
    assert_kind("strength", "breakdown", results);
}

#[test]
fn endurance() {
    let results = "time (cycles),status\n1500,failed\n10000,survived\n10000,survived";
    assert_kind("endurance", "operations", results);
}

#[test]
fn measurement() {
    let results = "value (MΩ)\n95\n180\n240\n130\n310";
    assert_kind("measurement", "insulation", results);
}

#[test]
fn degradation() {
    let results = "sample,time (cycles),value (mm)\n\
        S1,0,0\nS1,20000,0.52\nS2,0,0\nS2,20000,0.33";
    assert_kind("degradation", "wear", results);
}

#[test]
fn a_standard_with_a_matrix_a_schedule_and_a_derived_value() {
    let transcript = Transcript::inside(Sandbox::example("vacuum-breaker"))
        .run("plan breaker.plan")
        .run("assess breaker.plan");

    assert_snapshot("terminal", "vacuum_breaker", &transcript.text);
}

#[test]
fn two_risks_a_design_steps_and_competing_modes() {
    let transcript = Transcript::inside(Sandbox::example("sensor-module"))
        .run("plan sensor.plan")
        .run("assess sensor.plan")
        .run("explain sensor.plan powered");

    assert_snapshot("terminal", "sensor_module", &transcript.text);
}
