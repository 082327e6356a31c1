//! Seeded properties that hold for any data.

use crate::support::{Json, Random, Sandbox, assessed, finished, near, number, plan_of, planned};

/// Rows of level, time, whether failed, and count.
fn rows(random: &mut Random) -> Vec<(f64, f64, bool, usize)> {
    let row = |index: usize| {
        let level = [2.0, 3.0][index % 2];
        let life = random.weibull(8000.0 / (level * level * level), 2.0).ceil();
        (level, life.min(1100.0), life < 1100.0, 1 + random.below(2))
    };
    (0..8).map(row).collect()
}

fn csv(header: &str, rows: &[(f64, f64, bool, usize)]) -> String {
    let lines = rows.iter().map(|(level, time, failed, count)| {
        format!(
            "{level},{time},{},{count}\n",
            if *failed { "failed" } else { "survived" }
        )
    });
    format!("{header},status,count\n{}", lines.collect::<String>())
}

fn life(random: &mut Random) -> String {
    let (family, target) = (
        random.pick(&["weibull", "lognormal", "loglogistic"]),
        random.pick(&["B10 >= 900 h", "R(900 h) >= 90 %", "MTTF >= 3000 h"]),
    );
    format!(
        "kind = life; distribution = {family}; target = {target}; confidence = 90 %; percentiles = [10 %]; stress v {{ use = 1 V; model = inverse_power }}"
    )
}

fn figures(test: &Json) -> [&Json; 4] {
    [
        &test["demonstrated"],
        &test["scale"],
        &test["percentiles"][0]["lower"],
        &test["log_likelihood"],
    ]
}

#[test]
fn row_order_split_counts_and_units_change_no_result() {
    for seed in 0..4 {
        let mut random = Random::new(seed);
        let (keys, rows) = (life(&mut random), rows(&mut random));
        let first = assessed(&keys, csv("v (V),time (h)", &rows));
        let mut split: Vec<_> = rows
            .iter()
            .flat_map(|row| vec![(row.0, row.1, row.2, 1); row.3])
            .collect();
        (0..split.len()).for_each(|at| split.swap(at, random.below(at + 1)));
        assert_eq!(
            figures(&assessed(&keys, csv("v (V),time (h)", &split))),
            figures(&first)
        );
        let converted: Vec<_> = rows
            .iter()
            .map(|row| (row.0 / 1000.0, row.1 / 24.0, row.2, row.3))
            .collect();
        let other = assessed(&keys, csv("v (kV),time (d)", &converted));
        figures(&other)
            .into_iter()
            .zip(figures(&first))
            .for_each(|(other, first)| near(other, number(first), 1e-6));
    }
}

#[test]
fn more_confidence_never_raises_a_bound_and_the_verdict_follows_it() {
    for seed in 10..13 {
        let mut random = Random::new(seed);
        let (keys, results) = (
            life(&mut random).replace(
                "percentiles = [10 %]",
                "percentiles = [10 %]; interval = 50 %",
            ),
            csv("v (V),time (h)", &rows(&mut random)),
        );
        let threshold = if keys.contains("R(") {
            0.9
        } else if keys.contains("MTTF") {
            3000.0
        } else {
            900.0
        };
        let mut last = [f64::INFINITY; 3];
        for confidence in ["60", "89", "90", "99.9"] {
            let test = assessed(
                &keys.replace("confidence = 90", &format!("confidence = {confidence}")),
                results.clone(),
            );
            let bounds = ["wald", "likelihood", "calibrated"]
                .map(|method| number(&test["lower_bounds"][method]));
            assert!(
                bounds.iter().zip(last).all(|(now, before)| *now <= before),
                "{keys}: {bounds:?} after {last:?}"
            );
            assert_eq!(
                test["verdict"] == "pass",
                number(&test["demonstrated"]) >= threshold
            );
            last = bounds;
        }
    }
}

#[test]
fn the_number_of_threads_changes_no_digit() {
    let (sandbox, mut random) = (Sandbox::new(), Random::new(20));
    sandbox
        .write("a.plan", plan_of(&life(&mut random)))
        .write("r.csv", csv("v (V),time (h)", &rows(&mut random)));
    let with = |threads: &str| {
        finished(
            sandbox
                .relplan("assess a.plan --format json")
                .env("RAYON_NUM_THREADS", threads),
        )
        .stdout
    };
    assert!(with("1").contains("calibrated"));
    assert_eq!(with("1"), with("5"));
}

#[test]
fn a_solved_plan_passes_when_run_exactly_and_not_when_run_short() {
    let mut random = Random::new(30);
    for _ in 0..150 {
        let law = random.pick(&[
            "weibull(0.7)",
            "weibull(4)",
            "lognormal(0.6)",
            "loglogistic(0.3)",
            "exponential",
        ]);
        let target = random.pick(&[
            "B10 >= 9000 h",
            "B0.5 >= 2 y",
            "MTTF >= 700 d",
            "MTBF >= 5000 h",
            "R(300 h) >= 99 %",
        ]);
        let (allowed, confidence) = (random.below(3), random.between(55.0, 99.0));
        let samples = format!("samples = {}", 3 + random.below(40));
        let given = random.pick(&[
            (&*samples, "test = 90 °C"),
            ("duration = 900 h", "test = 90 °C"),
            ("samples = 6; duration = 900 h", ""),
        ]);
        let keys = format!(
            "kind = demonstration; target = {target}; confidence = {confidence} %; distribution = {law}; failures_allowed = {allowed}; {}
             stress heat {{ use = 40 °C; model = arrhenius(0.6 eV); {} }}",
            given.0, given.1
        );
        let plan = planned(&keys);
        let (unit, time, count) = (
            plan["duration"]["unit"].as_str().unwrap(),
            number(&plan["duration"]),
            plan["samples"].as_u64().unwrap(),
        );
        let run = |time: f64, count: u64| {
            assessed(
                &keys,
                format!("time ({unit}),status,count\n{time},survived,{count}\n"),
            )["verdict"]
                .clone()
        };
        assert_eq!(run(time, count), "pass", "{keys}");
        assert_eq!(
            run(number(&plan["scheduled_duration"]), count),
            "pass",
            "{keys}"
        );
        assert_eq!(run(time * (1.0 - 1e-6), count), "incomplete", "{keys}");
        assert_eq!(run(time, count - 1), "incomplete", "{keys}");
    }
}

#[test]
fn damaged_plans_and_results_never_panic() {
    let mut random = Random::new(40);
    let (standard, results) = (
        crate::support::read("plans/vacuum-breaker/standard.plan"),
        crate::support::read("plans/magnetic-switch/electrical.csv"),
    );
    let mut damaged = |text: &str| {
        let mut chars: Vec<char> = text.chars().collect();
        for _ in 0..3 {
            let at = random.below(chars.len());
            chars[at] = random.pick(&[
                '"', '{', '}', '[', '(', '|', ',', '\n', '-', '0', 'e', '#', '=', '한', ';', '+',
                '\0',
            ]);
        }
        chars.into_iter().collect::<String>()
    };
    let keys =
        plan_of("kind = life; bounds = wald; stress current { use = 13 A; model = inverse_power }");
    for _ in 0..300 {
        for evaluation in [
            relplan::Project::new("a.plan", damaged(&standard)).plan(),
            relplan::Project::new("a.plan", &*keys)
                .with_file("r.csv", damaged(&results))
                .assess(),
        ] {
            assert_eq!(
                evaluation.verdict().is_none(),
                evaluation.json().contains("\"severity\": \"error\""),
                "{}",
                evaluation.json()
            );
        }
    }
}
