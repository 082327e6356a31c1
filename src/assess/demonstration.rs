//! The verdict of a demonstration.

use libm::log;

use super::Interim;
use crate::diagnostic::{Code, Diagnostics};
use crate::planner::{Demonstration, Trial};
use crate::present::{Axis, Mark, Part, Plot, Scale, Value, Verdict, record, say};
use crate::results::{Evidence, Sample};
use crate::stats::attributes::Counting;
use crate::stats::bounds::without_failures;
use crate::stats::exposure::{Condition, Exposure};
use crate::stats::numeric::extent;
use crate::stats::sample::{Group, Life};
use crate::units::Quantity;

/// Samples with the time in service that their running has earned.
struct Run {
    earned: f64,
    failed: bool,
    count: u64,
}

/// The rows, measured against the plan.
pub struct Tally<'a> {
    plan: &'a Demonstration,
    runs: Vec<Run>,
    /// The time in service that the planned duration stands for.
    needed: f64,
}

impl<'a> Tally<'a> {
    pub fn new(plan: &'a Demonstration, data: &Evidence) -> Self {
        // A higher stress than planned may bring other mechanisms, so it earns no more than the planned one.
        let capped = |settings: &Vec<f64>| {
            settings
                .iter()
                .zip(&plan.trial.settings)
                .map(|(ran, planned)| ran.min(*planned))
                .collect()
        };
        let levels: Vec<Vec<f64>> = data.levels.iter().map(capped).collect();
        let factors: Vec<_> = levels
            .iter()
            .map(|settings| (!plan.stresses.vary()).then(|| plan.equivalent(settings, 1.0)))
            .collect();
        let run = |row: Sample| {
            let level = row.level();
            let earned = factors[level].map_or_else(
                || plan.equivalent(&levels[level], row.run().last_good),
                |factor| factor * row.run().last_good,
            );
            Run {
                earned,
                failed: row.failed(),
                count: row.count(),
            }
        };
        Self {
            plan,
            runs: data.samples().map(run).collect(),
            needed: plan.equivalent(&plan.trial.settings, plan.trial.duration),
        }
    }

    fn count(&self, which: impl Fn(&Run) -> bool) -> u64 {
        self.runs
            .iter()
            .filter(|run| which(run))
            .map(|run| run.count)
            .sum()
    }

    fn reached(&self, run: &Run) -> bool {
        Demonstration::reaches(run.earned, self.needed)
    }

    /// Failures before the planned duration.
    fn early(&self) -> u64 {
        self.count(|run| run.failed && !self.reached(run))
    }

    /// The cumulative hazard of all runs, each cut off at `cap`, for a product that just meets the target.
    fn exposure(&self, cap: f64) -> f64 {
        self.runs
            .iter()
            .map(|run| {
                run.count as f64
                    * self
                        .plan
                        .hazard(run.earned.min(cap), self.plan.goal.life.base())
            })
            .sum()
    }

    fn planned_exposure(&self) -> f64 {
        self.plan.trial.samples as f64 * self.plan.hazard(self.needed, self.plan.goal.life.base())
    }

    /// The lower bound that the runs support.
    fn demonstrated(&self) -> Option<Quantity> {
        let (plan, early, done) = (
            self.plan,
            self.early(),
            self.count(|run| run.failed || self.reached(run)),
        );
        // Cutting every run at the first late failure leaves a sample without failures.
        let cap = if early > 0 {
            self.needed
        } else {
            extent(
                self.runs
                    .iter()
                    .filter(|run| run.failed)
                    .map(|run| run.earned),
            )
            .0
        };
        let Some(((family, sigma), confidence)) = plan.law.zip(plan.goal.confidence) else {
            let shortest = extent(
                self.runs
                    .iter()
                    .filter(|run| self.reached(run) || plan.goal.confidence.is_none())
                    .map(|run| run.earned),
            )
            .0;
            return match plan.goal.confidence {
                None => shortest.is_finite().then(|| plan.shown(shortest)),
                Some(_) => plan
                    .proven(done, early, if early > 0 { self.needed } else { shortest })
                    .filter(|_| done > 0),
            };
        };
        if plan.counting == Counting::ChiSquare {
            let bound = |failures, cap| {
                Some(
                    plan.location(plan.goal.life.base())
                        + sigma
                            * log(self.exposure(cap)
                                / plan.counting.hazard(1, failures, 1.0 - confidence)?),
                )
            };
            let whole =
                bound(self.count(|run| run.failed), f64::INFINITY).filter(|_| self.adds_up());
            return Some(plan.shown(plan.goal.at_location(
                family,
                sigma,
                whole.or(bound(early, cap))?,
            )))
            .filter(|shown| !shown.value.is_nan());
        } else if early > 0 {
            return plan.proven(done, early, self.needed);
        }
        let lives = self
            .runs
            .iter()
            .map(|run| Life::survivor(log(run.earned.min(cap)), run.count as f64))
            .collect();
        let line = without_failures(
            family,
            sigma,
            &[Group::new(Exposure::Steady(Condition::default()), lives)],
            1.0 - confidence,
        )?;
        Some(plan.shown(plan.goal.at_location(family, sigma, line.mu)))
    }

    /// Whether unequal running times give as much evidence as the planned test. Replaced samples may have failed.
    fn adds_up(&self) -> bool {
        let allowed = if self.plan.counting == Counting::ChiSquare {
            self.plan.trial.failures
        } else {
            0
        };
        self.plan.law.is_some()
            && self.count(|run| run.failed) <= allowed
            && Demonstration::reaches(self.exposure(f64::INFINITY), self.planned_exposure())
    }

    /// The verdict, and the bound that goes with it.
    pub fn verdict(&self) -> (Verdict, Option<Quantity>) {
        let (
            Trial {
                samples, failures, ..
            },
            demonstrated,
        ) = (&self.plan.trial, self.demonstrated());
        let finished = self.count(|run| run.failed || self.reached(run)) >= *samples;
        let proven = demonstrated
            .as_ref()
            .is_some_and(|shown| self.plan.goal.is_met(shown));
        let verdict = match self.early() > *failures {
            true => Verdict::Fail,
            false
                if proven && (finished || (self.adds_up() && self.count(|_| true) >= *samples)) =>
            {
                Verdict::Pass
            }
            false => Verdict::Incomplete,
        };
        (verdict, demonstrated)
    }

    /// How much longer the least advanced of the needed samples must run at the planned stress.
    fn remaining(&self) -> f64 {
        let Trial {
            samples,
            duration,
            settings,
            ..
        } = &self.plan.trial;
        let mut progress: Vec<_> = self
            .runs
            .iter()
            .map(|run| {
                (
                    if run.failed {
                        f64::INFINITY
                    } else {
                        run.earned
                    },
                    run.count,
                )
            })
            .collect();
        progress.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut counted = 0;
        let slowest = progress.iter().find(|(_, count)| {
            counted += count;
            counted >= *samples
        });
        let earned = slowest.map_or(0.0, |run| run.0);
        if !Demonstration::reaches(earned, self.needed) {
            return duration - self.plan.duration_for(settings, earned);
        }
        // Failed samples were not replaced, so the survivors must make up the planned total.
        let (life, survivors) = (
            self.plan.goal.life.base(),
            self.count(|run| !run.failed).max(1) as f64,
        );
        let each = self.plan.hazard(self.needed, life)
            + (self.planned_exposure() - self.exposure(self.needed)).max(0.0) / survivors;
        let until = self.plan.law.map_or(self.needed, |(family, sigma)| {
            libm::exp(self.plan.location(life) + sigma * family.at_hazard(each))
        });
        (self.plan.duration_for(settings, until)
            - self.plan.duration_for(settings, earned.min(until)))
        .max(0.0)
    }
}

pub fn assess(plan: &Demonstration, data: &Evidence, out: &mut Diagnostics) -> Interim {
    for (index, settings) in data.levels.iter().enumerate().take(10) {
        let mut pairs = settings
            .iter()
            .zip(&plan.trial.settings)
            .zip(plan.scheduled_settings());
        let lower = pairs.clone().any(|((ran, planned), _)| {
            !Demonstration::reaches(*ran, *planned) && *ran < *planned - 1e-10 * planned.abs()
        });
        let higher = pairs.any(|((ran, _), scheduled)| *ran > scheduled + 1e-3 * scheduled.abs());
        if let Some(row) = data
            .samples()
            .find(|row| row.level() == index)
            .filter(|_| lower || higher)
        {
            let (ran, planned) = (
                plan.stresses.label(settings),
                plan.stresses.label(&plan.scheduled_settings()),
            );
            out.warn(
                Code::DiffersFromPlan,
                &row.span(),
                say!(
                    if lower {
                        "warning.lower_stress"
                    } else {
                        "warning.higher_stress"
                    },
                    ran = ran,
                    planned = planned
                ),
            );
        }
    }
    let tally = Tally::new(plan, data);
    let ((verdict, demonstrated), early) = (tally.verdict(), tally.early());
    let remaining = (verdict != Verdict::Fail).then(|| {
        if verdict == Verdict::Pass {
            0.0
        } else {
            tally.remaining()
        }
    });
    let values = record!(
        tested = data.tested(),
        failures = early,
        demonstrated = demonstrated.clone(),
        remaining = remaining.map(|time| plan.time(time))
    );
    let (samples, allowed) = (data.tested(), plan.trial.failures);
    let finding = match verdict {
        Verdict::Fail => say!("demonstration.failed", failures = early, allowed = allowed),
        Verdict::Pass
            if tally.count(|run| run.failed || tally.reached(run)) < plan.trial.samples =>
        {
            say!("demonstration.added_up")
        }
        Verdict::Pass => say!(
            "demonstration.passed",
            samples = samples,
            failures = early,
            allowed = allowed
        ),
        _ => say!(
            "demonstration.running",
            remaining = plan.scheduled(remaining.unwrap_or(0.0)),
            samples = plan.trial.samples
        ),
    };
    let shown = match demonstrated.filter(|_| verdict != Verdict::Fail) {
        Some(value) => plan.goal.target.reaching(value),
        None => say!("demonstration.count", failures = early, samples = samples),
    };
    let parts = vec![
        Part::picked(
            say!("caption.results"),
            &values,
            &["tested", "failures", "demonstrated", "remaining"],
        ),
        bars(&tally, data).into(),
    ];
    Interim {
        verdict,
        values,
        shown: shown.into(),
        findings: vec![finding],
        parts,
        samples,
    }
}

/// A bar for each row, in time at the planned stress.
fn bars(tally: &Tally, data: &Evidence) -> Plot {
    let plan = tally.plan;
    let rows = Plot::thinned((0..data.samples().len()).collect());
    let mut plot = Plot::of_rows(
        say!("caption.bars"),
        rows.len(),
        Axis::new(say!("axis.running_time"), &plan.unit, Scale::Linear),
    );
    for (style, failed, label) in [
        (0, false, say!("status.survived")),
        (1, true, say!("status.failed")),
    ] {
        let runs = rows
            .iter()
            .enumerate()
            .map(|(at, index)| (at, &tally.runs[*index]))
            .filter(|(_, run)| run.failed == failed);
        plot.add(
            Mark::Bars(style),
            label,
            runs.map(|(at, run)| {
                (
                    at as f64 + 1.0,
                    plan.duration_for(&plan.trial.settings, run.earned),
                )
            }),
        );
    }
    plot.add(
        Mark::Level(1),
        Value::from(say!("legend.required")),
        [(0.0, plan.trial.duration)],
    );
    plot
}
