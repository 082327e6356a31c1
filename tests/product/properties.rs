//! Properties that hold for any data.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use relplan::{Evaluation, Project};

use crate::support::{
    Json, Sandbox, assessed, finished, near, number, plan_of, planned, read, weibull_life,
};

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        // Each step of shrinking may calibrate a bound again.
        max_shrink_iters: 32,
        ..ProptestConfig::default()
    }
}

#[derive(Debug, Clone, Copy)]
struct Row {
    volts: f64,
    hours: f64,
    failed: bool,
    count: usize,
}

/// A Weibull life that falls with the cube of the voltage, in a test that stops at 1100 h.
fn row(volts: f64) -> impl Strategy<Value = Row> {
    (0.001..0.999, 1..=2usize).prop_map(move |(reliability, count)| {
        let scale = 8000.0 / (volts * volts * volts);
        let life = weibull_life(scale, 2.0, reliability).ceil();
        Row {
            volts,
            hours: life.min(1100.0),
            failed: life < 1100.0,
            count,
        }
    })
}

/// Four rows at each of two levels. A slope needs failures at both.
fn rows() -> impl Strategy<Value = Vec<Row>> {
    let level = |volts| {
        vec(row(volts), 4).prop_filter("no failure", |rows| rows.iter().any(|row| row.failed))
    };
    (level(2.0), level(3.0)).prop_map(|(low, high)| [low, high].concat())
}

/// The rows in volts and hours.
fn csv(rows: &[Row]) -> String {
    csv_in("v (V),time (h)", 1.0, 1.0, rows)
}

fn csv_in(header: &str, volts_per_unit: f64, hours_per_unit: f64, rows: &[Row]) -> String {
    let mut text = format!("{header},status,count\n");
    for row in rows {
        let level = row.volts / volts_per_unit;
        let time = row.hours / hours_per_unit;
        let status = if row.failed { "failed" } else { "survived" };
        text += &format!("{level},{time},{status},{}\n", row.count);
    }
    text
}

#[derive(Debug, Clone)]
struct LifeTest {
    family: &'static str,
    target: &'static str,
    /// The least `demonstrated` that meets the target.
    threshold: f64,
}

impl LifeTest {
    fn keys(&self, confidence: f64) -> String {
        format!(
            "kind = life; distribution = {}; target = {}; confidence = {confidence} %
             percentiles = [10 %]; stress v {{ use = 1 V; model = inverse_power }}",
            self.family, self.target
        )
    }
}

fn life_test() -> impl Strategy<Value = LifeTest> {
    let families = select(vec!["weibull", "lognormal", "loglogistic"]);
    let targets = select(vec![
        ("B10 >= 900 h", 900.0),
        ("R(900 h) >= 90 %", 0.9),
        ("MTTF >= 3000 h", 3000.0),
    ]);
    (families, targets).prop_map(|(family, (target, threshold))| LifeTest {
        family,
        target,
        threshold,
    })
}

/// Rows, and the same samples one a row in another order.
fn rows_and_shuffled_samples() -> impl Strategy<Value = (Vec<Row>, Vec<Row>)> {
    rows().prop_flat_map(|rows| {
        let mut samples = Vec::new();
        for row in &rows {
            samples.extend(vec![Row { count: 1, ..*row }; row.count]);
        }
        (Just(rows), Just(samples).prop_shuffle())
    })
}

fn figures(test: &Json) -> [&Json; 4] {
    [
        &test["demonstrated"],
        &test["scale"],
        &test["percentiles"][0]["lower"],
        &test["log_likelihood"],
    ]
}

/// The keys of a demonstration that leaves its duration, its samples or its stress to be solved.
fn demonstration() -> impl Strategy<Value = String> {
    let distributions = select(vec![
        "weibull(0.7)",
        "weibull(4)",
        "lognormal(0.6)",
        "loglogistic(0.3)",
        "exponential",
    ]);
    let targets = select(vec![
        "B10 >= 9000 h",
        "B0.5 >= 2 y",
        "MTTF >= 700 d",
        "MTBF >= 5000 h",
        "R(300 h) >= 99 %",
    ]);

    let heat = "stress heat { use = 40 °C; model = arrhenius(0.6 eV)";
    let given = prop_oneof![
        (3..43).prop_map(move |count| format!("samples = {count}; {heat}; test = 90 °C }}")),
        Just(format!("duration = 900 h; {heat}; test = 90 °C }}")),
        Just(format!("samples = 6; duration = 900 h; {heat} }}")),
    ];

    let choices = (distributions, targets, 55.0..99.0, 0..3, given);
    choices.prop_map(|(distribution, target, confidence, allowed, given)| {
        format!(
            "kind = demonstration; target = {target}; confidence = {confidence} %
             distribution = {distribution}; failures_allowed = {allowed}; {given}"
        )
    })
}

/// A file of the repository with three characters overwritten, mostly by punctuation.
fn damaged(file: &str) -> impl Strategy<Value = String> + use<> {
    let original: Vec<char> = read(file).chars().collect();
    let marks: Vec<char> = "\"{}[(|,\n-0e#=한;+\0".chars().collect();

    vec((any::<Index>(), select(marks)), 3).prop_map(move |changes| {
        let mut characters = original.clone();
        for (place, mark) in changes {
            *place.get_mut(&mut characters) = mark;
        }
        String::from_iter(characters)
    })
}

fn assert_a_verdict_or_an_error(evaluation: &Evaluation) {
    let json = evaluation.json();
    let has_error = json.contains("\"severity\": \"error\"");
    assert_eq!(evaluation.verdict().is_none(), has_error, "{json}");
}

// Calibration takes thousands of fits, so the properties that need it have few cases.
proptest! {
    #![proptest_config(config(4))]

    #[test]
    fn row_order_split_counts_and_units_change_no_result(
        test in life_test(),
        (rows, samples) in rows_and_shuffled_samples(),
    ) {
        let keys = test.keys(90.0);
        let first = assessed(&keys, csv(&rows));

        let shuffled = assessed(&keys, csv(&samples));
        prop_assert_eq!(figures(&shuffled), figures(&first));

        let converted = assessed(&keys, csv_in("v (kV),time (d)", 1000.0, 24.0, &rows));
        for (converted, first) in figures(&converted).into_iter().zip(figures(&first)) {
            near(converted, number(first), 1e-6);
        }
    }

    #[test]
    fn more_confidence_never_raises_a_bound_and_the_verdict_follows_it(
        test in life_test(),
        rows in rows(),
    ) {
        let mut previous = [f64::INFINITY; 3];
        for confidence in [60.0, 89.0, 90.0, 99.9] {
            let keys = test.keys(confidence) + "; interval = 50 %";
            let result = assessed(&keys, csv(&rows));

            let methods = ["wald", "likelihood", "calibrated"];
            let bounds = methods.map(|method| number(&result["lower_bounds"][method]));
            for (now, before) in bounds.into_iter().zip(previous) {
                prop_assert!(now <= before, "{bounds:?} after {previous:?}");
            }
            previous = bounds;

            let meets_target = number(&result["demonstrated"]) >= test.threshold;
            prop_assert_eq!(result["verdict"] == "pass", meets_target);
        }
    }
}

proptest! {
    #![proptest_config(config(1))]

    #[test]
    fn the_number_of_threads_changes_no_digit(test in life_test(), rows in rows()) {
        let sandbox = Sandbox::new();
        sandbox.write("a.plan", plan_of(&test.keys(90.0)));
        sandbox.write("r.csv", csv(&rows));
        let on_threads = |count: &str| {
            let mut command = sandbox.relplan("assess a.plan --format json");
            finished(command.env("RAYON_NUM_THREADS", count)).stdout
        };

        let alone = on_threads("1");
        prop_assert!(alone.contains("calibrated"));
        prop_assert_eq!(alone, on_threads("5"));
    }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn a_solved_plan_passes_when_run_exactly_and_not_when_run_short(keys in demonstration()) {
        let plan = planned(&keys);
        let unit = plan["duration"]["unit"].as_str().unwrap();
        let duration = number(&plan["duration"]);
        let scheduled = number(&plan["scheduled_duration"]);
        let samples = plan["samples"].as_u64().unwrap();
        let verdict = |time: f64, count: u64| {
            let results = format!("time ({unit}),status,count\n{time},survived,{count}\n");
            assessed(&keys, results)["verdict"].clone()
        };

        prop_assert_eq!(verdict(duration, samples), "pass");
        prop_assert_eq!(verdict(scheduled, samples), "pass");
        prop_assert_eq!(verdict(duration * (1.0 - 1e-6), samples), "incomplete");
        prop_assert_eq!(verdict(duration, samples - 1), "incomplete");
    }

    #[test]
    fn a_damaged_plan_never_panics(plan in damaged("plans/vacuum-breaker/standard.plan")) {
        assert_a_verdict_or_an_error(&Project::new("a.plan", plan).plan());
    }

    #[test]
    fn damaged_results_never_panic(results in damaged("plans/magnetic-switch/electrical.csv")) {
        let stress = "stress current { use = 13 A; model = inverse_power }";
        let plan = plan_of(&format!("kind = life; bounds = wald; {stress}"));

        let project = Project::new("a.plan", plan).with_file("r.csv", results);
        assert_a_verdict_or_an_error(&project.assess());
    }
}
