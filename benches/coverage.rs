//! How often a 90 % bound passes a product whose true life is exactly the target. It should be one time in ten.
//!
//! `cargo bench --bench coverage [-- WORD]` prints the table of `docs/validation.md`, or its rows that have WORD.
//! Each design is a plan run through `relplan simulate`, so this measures the code that gives real verdicts.

use std::process::{Command, ExitCode};

const TRIALS: &str = "2000";
const B10: &str = "B10 >= 1000 h";

/// Each design's name, its target, and its keys. TIME(p) is the time by which the fraction p fails at use conditions.
const DESIGNS: &[(&str, &str, &str)] = &[
    ("6 samples, all failed", B10, "samples = 6"),
    (
        "10 samples, stopped at the 5th failure",
        B10,
        "samples = 10; stop_after_failures = 5",
    ),
    (
        "20 samples, stopped at the 4th failure",
        B10,
        "samples = 20; stop_after_failures = 4",
    ),
    (
        "20 samples, set time, 4 failures expected",
        B10,
        "samples = 20; duration = TIME(0.2)",
    ),
    (
        "3 levels of 3 samples",
        B10,
        "samples = 9; stress s { use = 1 V; levels = [2 V, 3 V, 4 V]; model = inverse_power }",
    ),
    (
        "the magnetic switch's design",
        "B10 >= 9406003 h",
        "samples = 24; duration = 55000 h; stress s { use = 13 A; levels = [26 A, 39 A, 52 A, 65 A]; model = inverse_power }",
    ),
    ("3 samples, all failed", B10, "samples = 3"),
    (
        "12 samples, set time, 6 failures expected",
        B10,
        "samples = 12; duration = TIME(0.5)",
    ),
    (
        "200 samples, set time, 6 failures expected",
        B10,
        "samples = 200; duration = TIME(0.03)",
    ),
    (
        "8 samples, target on the mean",
        "MTTF >= 1000 h",
        "samples = 8",
    ),
    (
        "10 samples, stopped at the 6th, target on reliability",
        "R(1000 h) >= 90 %",
        "samples = 10; stop_after_failures = 6",
    ),
    (
        "20 samples, 4 inspections",
        B10,
        "samples = 20; inspections = [TIME(0.1), TIME(0.25), TIME(0.45), TIME(0.7)]",
    ),
    (
        "2 stresses, 4 levels of 4 samples",
        B10,
        "samples = 16; stress s { use = 1 V; levels = [2 V, 3 V]; model = inverse_power }
         stress t { use = 40 °C; levels = [80 °C, 110 °C]; model = arrhenius }",
    ),
    (
        "step stress, 12 samples",
        B10,
        "samples = 12; stress s { use = 1 V; model = inverse_power(n = 9.2); steps = [[1.1 V, 300 h], [1.25 V, 200 h], [1.4 V, 100 h]] }",
    ),
    (
        "step stress, 15 samples, exponent estimated",
        B10,
        "samples = 15; stress s { use = 1 V; model = inverse_power; steps = [[1.1 V, 1500 h], [1.4 V, 600 h]] }",
    ),
    (
        "2 competing modes, 20 samples",
        B10,
        "samples = 20; by_mode = true",
    ),
];

/// The switch's Weibull shape and exponent, and a lognormal σ with a like spread.
const SHAPE: f64 = 1.38;
const SIGMA: f64 = 0.9;

fn time_of(p: f64, weibull: bool) -> f64 {
    let z = |p: f64| match weibull {
        true => libm::log(-libm::log1p(-p)) / SHAPE,
        false => -SIGMA * std::f64::consts::SQRT_2 * statrs::function::erf::erfc_inv(2.0 * p),
    };
    1000.0 * libm::exp(z(p) - z(0.1))
}

fn plan(target: &str, keys: &str, weibull: bool) -> String {
    let mut pieces = keys.split("TIME(");
    let timed = |piece: &str| {
        piece
            .split_once(')')
            .and_then(|(p, rest)| Some(format!("{} h{rest}", time_of(p.parse().ok()?, weibull))))
    };
    let keys: String = pieces
        .next()
        .map(str::to_owned)
        .into_iter()
        .chain(pieces.filter_map(timed))
        .collect();
    let (family, spread) = if weibull {
        ("weibull", format!("shape = {SHAPE}"))
    } else {
        ("lognormal", format!("sigma = {SIGMA}"))
    };
    let guesses = [
        (!keys.contains("by_mode"), spread.clone()),
        (
            keys.contains("by_mode"),
            format!("mode a {{ {spread}; scale = 1 h }}; mode b {{ {spread} / 2; scale = 2 h }}"),
        ),
        (
            keys.contains("stress s"),
            "s = inverse_power(n = 9.2)".to_owned(),
        ),
        (
            keys.contains("stress t"),
            "t = arrhenius(ea = 0.5 eV)".to_owned(),
        ),
    ];
    let guesses: Vec<_> = guesses
        .into_iter()
        .filter(|guess| guess.0)
        .map(|guess| guess.1)
        .collect();
    let life = if target.starts_with('R') {
        "1000 h"
    } else {
        target.rsplit(">= ").next().unwrap_or_default()
    };
    format!(
        "plan {{ title = \"Coverage\" }}\nmode a {{}}\nmode b {{}}
         test t {{ kind = life; target = {target}; confidence = 90 %; distribution = {family}; {keys}
         planning {{ life = {life}; {} }} }}",
        guesses.join("; ")
    )
}

/// The Wald, likelihood-ratio and calibrated pass rates, and the share without an estimate, in per cent.
fn measure(plan: &str, seed: usize) -> Result<[f64; 4], Box<dyn std::error::Error>> {
    let file = tempfile::Builder::new().suffix(".plan").tempfile()?;
    std::fs::write(&file, plan)?;
    let mut command = Command::new(env!("CARGO_BIN_EXE_relplan"));
    let output = command
        .arg("simulate")
        .arg(file.path())
        .args([
            "--trials",
            TRIALS,
            "--seed",
            &seed.to_string(),
            "--format",
            "json",
        ])
        .output()?;
    let json: serde_json::Value = serde_json::from_slice(&output.stdout)?;
    let shares = [
        "pass_by_method/wald",
        "pass_by_method/likelihood",
        "pass",
        "no_estimate",
    ]
    .map(|name| json.pointer(&format!("/tests/t/{name}"))?.as_f64());
    match shares {
        [Some(a), Some(b), Some(c), Some(d)] => Ok([a, b, c, d].map(|share| 100.0 * share)),
        _ => Err(String::from_utf8_lossy(&output.stderr).into()),
    }
}

fn main() -> ExitCode {
    let word = std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with('-'))
        .unwrap_or_default();
    println!(
        "| Design | Life | Wald | Likelihood ratio | Calibrated | No estimate |\n|---|---|--:|--:|--:|--:|"
    );
    let mut worst: f64 = 0.0;
    for (index, (name, target, keys)) in DESIGNS
        .iter()
        .enumerate()
        .filter(|(_, design)| design.0.contains(&word))
    {
        for (family, weibull) in [("Weibull", true), ("lognormal", false)] {
            match measure(
                &plan(target, keys, weibull),
                2 * index + usize::from(weibull),
            ) {
                Ok([wald, ratio, calibrated, none]) => {
                    println!(
                        "| {name} | {family} | {wald:.1} | {ratio:.1} | {calibrated:.1} | {none:.1} |"
                    );
                    worst = worst.max(calibrated);
                }
                Err(error) => {
                    eprintln!("{name}: {error}");
                    return ExitCode::FAILURE;
                }
            }
        }
    }
    if worst > 12.0 {
        ExitCode::FAILURE
    } else {
        ExitCode::SUCCESS
    }
}
