//! A solved demonstration as values, sentences, formulas and plots.

use libm::exp;

use crate::assess::steps::{factor, in_family, with_scale};
use crate::kinds::{Planned, stress_assumptions, stress_table};
use crate::model::{Distribution, Node};
use crate::planner::{Demonstration, Solved, Trial};
use crate::present::{Axis, Mark, Part, Plot, Record, Scale, Value, record, say};
use crate::stats::attributes::Counting;
use crate::stats::numeric::grid;
use crate::units::{Quantity, Unit};

/// `guessed` is the true life in `planning`, as the target states lives.
pub fn planned(plan: &Demonstration, node: &Node, guessed: Option<f64>) -> Planned {
    let (
        goal,
        Trial {
            samples,
            duration,
            failures,
            settings,
        },
    ) = (&plan.goal, &plan.trial);
    let (equivalent, scheduled, set) = (
        plan.equivalent(settings, *duration),
        plan.scheduled_duration(node),
        plan.scheduled_settings(),
    );
    let good = guessed
        .map(|life| life / goal.target.life.base() * goal.life.base())
        .or(plan.producer.map(|p| p.0))
        .unwrap_or(2.0 * goal.life.base());
    let own_factor = |index: usize| {
        plan.stresses.0[index]
            .slope
            .filter(|_| !plan.stresses.0[index].varies())
            .map(|slope| plan.stresses.0[index].factor(settings[index], slope))
    };
    let stress = |(index, stress): (usize, &crate::model::Stress)| {
        let level = |settings: &[f64]| {
            (!stress.varies() && !stress.law.is_factor()).then(|| stress.quantity(settings[index]))
        };
        (
            stress.id.clone(),
            record!(
                test = level(settings),
                scheduled = level(&set),
                acceleration_factor = own_factor(index)
            )
            .into(),
        )
    };
    let (trade_off, characteristic, sensitivity) = (
        if goal.confidence.is_some() {
            plan.trade_off(good)
        } else {
            Vec::new()
        },
        plan.characteristic(),
        plan.sensitivity(),
    );
    let values = record!(
        samples = *samples,
        failures_allowed = *failures,
        duration = plan.time(*duration),
        scheduled_duration = &scheduled,
        equivalent_duration = Quantity::of_base(equivalent, &goal.life.unit),
        acceleration_factor = equivalent / duration,
        total_time = plan.time(duration * *samples as f64),
        bench_time = plan.pace.bench_time(&plan.time(*duration)),
        calendar_time = plan.pace.calendar_time(*samples, &scheduled),
        confidence = goal
            .confidence
            .map(|_| Value::percent(plan.confidence(&plan.trial))),
        method = plan.counting.name(),
        stresses = plan
            .stresses
            .0
            .iter()
            .enumerate()
            .map(stress)
            .collect::<Record>(),
        true_life = plan.law.map(|_| goal.in_service(good)),
        chance_of_passing = plan
            .law
            .map(|_| Value::percent(plan.chance(&plan.trial, good))),
        trade_off = Value::list(trade_off.clone()),
        operating_characteristic = Value::list(characteristic.clone()),
        sensitivity = Value::list(sensitivity.clone()),
    );
    let mut names = vec!["samples", "failures_allowed", "scheduled_duration"];
    let (stressed, replaced) = (
        !plan.stresses.0.is_empty(),
        plan.counting == Counting::ChiSquare,
    );
    let optional = [
        ("duration", plan.time(*duration) != scheduled),
        ("equivalent_duration", stressed),
        ("acceleration_factor", stressed),
        ("total_time", replaced),
        ("bench_time", plan.pace.rate.is_some()),
        ("calendar_time", plan.pace.positions.is_some()),
        ("confidence", true),
    ];
    names.extend(
        optional
            .into_iter()
            .filter(|name| name.1)
            .map(|name| name.0),
    );
    let stresses = stress_table(&plan.stresses, &|index| {
        (
            plan.stresses.0[index].setting_value(set[index]),
            own_factor(index),
        )
    });
    let law = plan.law.map(|(family, sigma)| {
        say!(
            "assume.distribution",
            distribution = Distribution {
                family,
                sigma: Some(sigma)
            }
            .message()
        )
    });
    let usage = goal
        .usage
        .as_ref()
        .map(|usage| say!("assume.usage", usage = usage));
    let trade_caption = if plan.law.is_some() {
        say!("caption.trade_off", life = goal.in_service(good))
    } else {
        say!("caption.success_runs")
    };
    let tables = [
        (trade_caption, trade_off),
        (
            say!("caption.characteristic", name = goal.target.name()),
            characteristic,
        ),
        (say!("caption.sensitivity"), sensitivity),
    ];
    let tables = tables
        .into_iter()
        .filter(|table| !table.1.is_empty())
        .map(|(caption, rows)| Part::table(caption, &rows));
    let mut instructions = vec![say!(
        if stressed {
            "demonstration.run_stressed"
        } else {
            "demonstration.run"
        },
        samples = *samples,
        duration = &scheduled
    )];
    instructions.extend(
        plan.pace
            .rate
            .as_ref()
            .map(|rate| say!("instruct.rate", rate = rate)),
    );
    instructions.extend(replaced.then(|| say!("demonstration.replace")));
    instructions.push(if *failures == 0 {
        say!("demonstration.stop_first")
    } else {
        say!("demonstration.stop", failures = failures + 1)
    });
    let rule = if *failures == 0 {
        "demonstration.rule_zero"
    } else {
        "demonstration.rule"
    };
    Planned {
        required: goal.message().into(),
        criteria: vec![
            say!("criterion.target", claim = goal.message()),
            say!(
                rule,
                samples = *samples,
                duration = &scheduled,
                failures = *failures
            ),
        ],
        assumptions: law
            .into_iter()
            .chain(stress_assumptions(&plan.stresses))
            .chain(usage)
            .collect(),
        caveats: Vec::new(),
        instructions,
        conditions: [Part::picked(say!("caption.conditions"), &values, &names)]
            .into_iter()
            .chain(stresses)
            .collect(),
        derivation: derivation(plan, equivalent),
        choices: tables.chain(plots(plan)).collect(),
        limits: goal.limits(),
        terms: crate::kinds::life::terms(Some(goal), plan.law.map(|law| law.0), stressed),
        levels: vec![crate::kinds::SheetLevel {
            settings: set,
            samples: Some(*samples),
        }],
        values,
    }
}

/// The formulas in the order in which the planner used them.
fn derivation(plan: &Demonstration, equivalent: f64) -> Vec<Part> {
    let (
        goal,
        Trial {
            samples,
            duration,
            failures,
            settings,
        },
    ) = (&plan.goal, &plan.trial);
    let life = |base: f64| Quantity::of_base(base, &goal.life.unit);
    let (time, total) = (life(equivalent), equivalent / duration);
    let mut parts: Vec<Part> = goal
        .usage
        .iter()
        .map(|usage| {
            Part::Formula(
                say!("usage", life = &goal.target.life, usage = usage),
                (&goal.life).into(),
            )
        })
        .collect();
    let hazard = plan.hazard(equivalent, goal.life.base());
    let (p, scale) = (
        -libm::expm1(-hazard),
        life(exp(plan.location(goal.life.base()))),
    );
    let scale_name = if goal.target.is_mean() {
        "scale_mean"
    } else {
        "scale"
    };
    parts.extend(plan.law.map(|law| {
        in_family(
            scale_name,
            law,
            &goal.life,
            goal.target.fraction().unwrap_or(0.0),
            &scale,
        )
    }));
    let counting = if plan.counting == Counting::Binomial && *failures == 0 {
        "zero"
    } else {
        plan.counting.name()
    };
    let counted = |name: &str, confidence: f64, result: Value| {
        let formula = say!(
            format!("{name}_{counting}"),
            n = *samples,
            c = *failures,
            p = p,
            confidence = confidence,
            freedom = 2 * failures + 2,
            chi = 2.0 * *samples as f64 * hazard
        );
        Part::Formula(formula, result)
    };
    let mut acceleration = Vec::new();
    let steady = plan
        .stresses
        .0
        .iter()
        .zip(settings)
        .filter(|(stress, _)| !stress.varies());
    acceleration.extend(
        steady
            .clone()
            .flat_map(|(stress, level)| factor(stress, *level, stress.slope.unwrap_or(0.0))),
    );
    if plan.stresses.vary() {
        acceleration.push(Part::Formula(
            say!(
                "factor_history",
                equivalent = &time,
                duration = plan.time(*duration)
            ),
            total.into(),
        ));
    } else if settings.len() > 1 {
        let each = steady
            .map(|(stress, level)| Value::from(stress.factor(*level, stress.slope.unwrap_or(0.0))));
        acceleration.push(Part::Formula(
            say!(
                "factor_product",
                terms = each.reduce(|a, b| say!("formula.term.product", a = a, b = b).into())
            ),
            total.into(),
        ));
    }
    let stressed = !plan.stresses.0.is_empty();
    if let Some((law, confidence)) = plan
        .law
        .zip(goal.confidence)
        .filter(|_| matches!(plan.solved, Solved::Duration | Solved::Level(_)))
    {
        parts.push(counted("allowed", confidence, p.into()));
        parts.push(with_scale(
            in_family("needed", law, &time, p, &time),
            &scale,
        ));
        parts.extend(acceleration);
        parts.extend(stressed.then(|| {
            Part::Formula(
                say!(
                    "duration",
                    equivalent = plan.time(equivalent),
                    factor = total
                ),
                plan.time(*duration).into(),
            )
        }));
    } else {
        parts.extend(acceleration);
        parts.extend(stressed.then(|| {
            Part::Formula(
                say!("equivalent", duration = life(*duration), factor = total),
                (&time).into(),
            )
        }));
        parts.extend(
            plan.law
                .map(|law| with_scale(in_family("failed", law, &time, p, p), &scale)),
        );
        parts.extend(goal.confidence.map(|confidence| {
            counted(
                "confidence",
                confidence,
                Value::percent(plan.confidence(&plan.trial)),
            )
        }));
        parts.extend(
            (plan.solved == Solved::Samples)
                .then(|| Part::Text(say!("demonstration.least_samples", samples = *samples))),
        );
    }
    let rate = plan
        .pace
        .rate
        .as_ref()
        .zip(plan.pace.bench_time(&plan.time(*duration)));
    parts.extend(rate.map(|(rate, bench)| {
        Part::Formula(
            say!("bench", duration = plan.time(*duration), rate = rate),
            bench.into(),
        )
    }));
    parts
}

fn plots(plan: &Demonstration) -> Vec<Part> {
    let (Some(low), Some(high)) = (plan.life_passing(0.01), plan.life_passing(0.98)) else {
        return Vec::new();
    };
    let x = Axis::new(say!("label.samples"), &Unit::one(), Scale::Whole);
    let mut sizes = Plot::new(
        say!("caption.sizes"),
        x,
        Axis::new(say!("label.duration"), &plan.unit, Scale::Linear),
    )
    .half();
    let most = (4 * plan.trial.samples).max(10) as f64;
    for (style, failures) in plan.failure_choices().into_iter().enumerate() {
        let counts =
            grid((plan.trial.samples / 2).max(1) as f64, most, 20).map(|n| n.round() as u64);
        let trials = counts.filter_map(|samples| {
            plan.solve(
                Solved::Duration,
                Trial {
                    samples,
                    failures,
                    ..plan.trial.clone()
                },
            )
        });
        sizes.add(
            Mark::Line(style),
            say!("legend.failures", count = failures),
            trials.map(|trial| (trial.samples as f64, trial.duration)),
        );
    }
    sizes.add(
        Mark::Points(Plot::TARGET),
        say!("legend.this_plan"),
        [(plan.trial.samples as f64, plan.trial.duration)],
    );
    let (goal, wide) = (&plan.goal, high > 10.0 * low);
    let x = Axis::new(
        say!("axis.true_life"),
        &goal.target.life.unit,
        if wide { Scale::Log } else { Scale::Linear },
    );
    let mut curve = Plot::new(
        say!("caption.characteristic_curve"),
        x,
        Axis::new(
            say!("label.chance_of_passing"),
            &Unit::percent(),
            Scale::Linear,
        )
        .within(0.0, 1.0),
    )
    .half();
    let point = |life: f64| (goal.in_service(life).base(), plan.chance(&plan.trial, life));
    curve.add(
        Mark::Line(0),
        Value::Missing,
        grid(libm::log(low), libm::log(high), 40)
            .map(exp)
            .map(point),
    );
    curve.add(
        Mark::Points(Plot::TARGET),
        say!("label.target"),
        [point(goal.life.base())],
    );
    curve.add(
        Mark::Points(0),
        say!("legend.producer"),
        plan.producer.map(|producer| point(producer.0)),
    );
    vec![sizes.into(), curve.into()]
}
