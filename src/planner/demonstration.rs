//! Solving a demonstration for its samples, its duration or one stress level.

use libm::{exp, log};

use super::{Goal, Pace};
use crate::diagnostic::{Code, Diagnostics};
use crate::limits;
use crate::model::law::Domain;
use crate::model::{Distribution, Measure, Node, Stresses};
use crate::present::Value;
use crate::present::number::{rounded, rounded_up};
use crate::stats::attributes::Counting;
use crate::stats::family::Family;
use crate::stats::numeric::{least, root};
use crate::units::{Dimension, Quantity, Unit};

/// Two computed times or chances this close are the same; no clock or meter is better.
const SLACK: f64 = 1e-10;

/// What is physically done.
#[derive(Debug, Clone, PartialEq)]
pub struct Trial {
    pub samples: u64,
    /// At test stress, in coherent units.
    pub duration: f64,
    pub failures: u64,
    pub settings: Vec<f64>,
}

/// What the planner worked out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Solved {
    Samples,
    Duration,
    /// The level of the stress with this index.
    Level(usize),
    /// Nothing was left out.
    Confidence,
}

/// A demonstration's assumptions, and the trial that proves its target under them.
#[derive(Debug, Clone)]
pub struct Demonstration {
    pub goal: Goal,
    /// The family and its σ; `None` for a success run.
    pub law: Option<(Family, f64)>,
    pub counting: Counting,
    pub stresses: Stresses,
    pub pace: Pace,
    /// A good product's life on the test's scale, and the greatest chance that it may fail.
    pub producer: Option<(f64, f64)>,
    pub solved: Solved,
    pub trial: Trial,
    /// The unit that durations are shown in.
    pub unit: Unit,
}

impl Demonstration {
    pub fn read(test: &Node, out: &mut Diagnostics) -> Option<Self> {
        let (goal, stresses) = (Goal::read(test, true, out), Stresses::read(test, out));
        let (goal, stresses) = (goal??, stresses?);
        stresses.expect_life(&goal.life.unit, out);
        for stress in &stresses.0 {
            stress
                .node
                .forbid(&["levels", "highest", "predict"], "in a demonstration", out);
            if stress.slope.is_none() {
                let kind = stress.law.kind;
                let hint = format!(
                    "write `{}({} = {})`, with a value from earlier evidence",
                    kind.name, kind.parameter, kind.example
                );
                out.error::<()>(
                    Code::MissingKey,
                    stress.node.at("model"),
                    "a demonstration cannot estimate its stress model",
                    hint,
                );
            }
        }
        let duration = test.quantity("duration");
        duration.map_or(Some(()), |duration| {
            test.expect_like("duration", duration, &goal.life, out)
        })?;
        let law = law(test, &goal, out)?;
        let counting = match (test.text("method"), law) {
            (Some("chi_square"), Some((Family::Weibull, _))) => Counting::ChiSquare,
            (Some("chi_square"), _) => {
                return out.error(
                    Code::Conflict,
                    test.at("method"),
                    "`chi_square` needs an exponential or Weibull life",
                    "use `method = binomial`",
                );
            }
            (None, Some((Family::Weibull, _))) if goal.target.measure == Measure::Mtbf => {
                Counting::ChiSquare
            }
            _ => Counting::Binomial,
        };
        let trial = Trial {
            samples: test.count("samples").unwrap_or(0),
            duration: duration.map_or(f64::NAN, Quantity::base),
            failures: test.count("failures_allowed").unwrap_or(0),
            settings: stresses
                .0
                .iter()
                .map(|stress| stress.setting().unwrap_or(f64::NAN))
                .collect(),
        };
        let (pace, unit) = (
            Pace::read(test, Some(&goal.life.unit), out)?,
            duration.unwrap_or(&goal.life).unit.clone(),
        );
        let producer = producer(test, &goal, law.is_some(), out)?;
        let mut plan = Self {
            goal,
            law,
            counting,
            stresses,
            pace,
            producer,
            solved: Solved::Confidence,
            trial,
            unit,
        };
        if plan.stresses.0.iter().any(|stress| stress.slope.is_none()) {
            return None;
        }
        plan.solved = plan.unknown(test, out)?;
        plan.trial = plan.best_trial(test, out)?;
        if let Solved::Level(index) = plan.solved {
            plan.stresses.0[index].test =
                Some(plan.stresses.0[index].quantity(plan.trial.settings[index]));
        }
        if duration.is_none() {
            plan.unit = handy_unit(plan.trial.duration, &plan.unit);
        }
        Some(plan)
    }

    /// The one thing that the plan leaves out.
    fn unknown(&mut self, test: &Node, out: &mut Diagnostics) -> Option<Solved> {
        let levels = self
            .trial
            .settings
            .iter()
            .enumerate()
            .filter(|(_, setting)| setting.is_nan());
        let mut open: Vec<_> = levels.map(|(index, _)| Solved::Level(index)).collect();
        // A success run lasts for the mission, whatever its size.
        if self.law.is_none() && open.is_empty() && !test.has("duration") && !test.has("samples") {
            self.trial.duration = self.duration_for(&self.trial.settings, self.goal.life.base());
        } else if !test.has("duration") {
            open.push(Solved::Duration);
        }
        open.extend((!test.has("samples")).then_some(Solved::Samples));
        match open[..] {
            _ if self.goal.confidence.is_none() && !test.has("samples") => test.missing(
                "samples",
                "a target on every sample does not say how many",
                "3",
                out,
            ),
            [] => Some(Solved::Confidence),
            [one] => Some(one),
            _ => out.error(
                Code::Conflict,
                &test.span,
                "too much is left to solve",
                "give all but one of `samples`, `duration` and each stress's `test`",
            ),
        }
    }

    fn best_trial(&self, test: &Node, out: &mut Diagnostics) -> Option<Trial> {
        let solve = |failures| {
            self.solve(
                self.solved,
                Trial {
                    failures,
                    ..self.trial.clone()
                },
            )
        };
        let Some(first) = solve(self.trial.failures) else {
            let span = test.at(["duration", "samples"]
                .into_iter()
                .find(|key| test.has(key))
                .unwrap_or("target"));
            let (message, hint) = self.shortfall();
            return out.error(Code::InsufficientPlan, span, message, hint);
        };
        let Some((life, risk)) = self.producer else {
            return Some(first);
        };
        let fair = |trial: &Trial| 1.0 - self.chance(trial, life) <= risk * (1.0 + SLACK);
        let found = if test.has("failures_allowed") {
            Some(first).filter(fair)
        } else {
            // Whole samples make the producer's risk saw up and down, so look below the first count that works.
            let enough = least(0, limits::FAILURES, |failures| {
                solve(failures).is_none_or(|trial| fair(&trial))
            })
            .unwrap_or(0);
            let back = if self.solved == Solved::Samples {
                10 + 4 * enough.isqrt()
            } else {
                0
            };
            (enough.saturating_sub(back)..=enough)
                .filter_map(solve)
                .find(fair)
        };
        found.or_else(|| {
            let hint = "add samples, leave out `failures_allowed`, raise the producer's `life`, or accept more `risk`";
            out.error(
                Code::InsufficientPlan,
                test.at("producer"),
                "no such plan meets both the confidence and the producer's risk",
                hint,
            )
        })
    }

    /// Fills in `unknown`; `None` if no value of it proves the target.
    pub fn solve(&self, unknown: Solved, mut trial: Trial) -> Option<Trial> {
        let needed = || match (self.law, self.goal.confidence) {
            (Some((family, sigma)), Some(confidence)) => {
                let hazard =
                    self.counting
                        .hazard(trial.samples, trial.failures, 1.0 - confidence)?;
                Some(exp(
                    self.location(self.goal.life.base()) + sigma * family.at_hazard(hazard)
                ))
            }
            _ => Some(self.goal.life.base()),
        };
        match unknown {
            Solved::Duration => trial.duration = self.duration_for(&trial.settings, needed()?),
            Solved::Samples => {
                let hazard = self.hazard(
                    self.equivalent(&trial.settings, trial.duration),
                    self.goal.life.base(),
                );
                trial.samples = least(1, limits::SAMPLES, |samples| {
                    self.is_rare(self.counting.chance(samples, trial.failures, hazard))
                })?;
            }
            Solved::Level(index) => {
                let (stress, needed) = (&self.stresses.0[index], needed()?);
                let level = |u: f64| {
                    if stress.law.kind.domain == Domain::Any {
                        stress.reference() + u * stress.span()
                    } else {
                        stress.reference() * exp(u)
                    }
                };
                let gain = |u: f64| {
                    let mut settings = trial.settings.clone();
                    settings[index] = level(u);
                    log(self.equivalent(&settings, trial.duration) / needed)
                };
                let found = level(root(
                    gain,
                    0.0,
                    0.05,
                    if stress.law.kind.domain == Domain::Any {
                        1e6
                    } else {
                        10.0
                    },
                    1e-14,
                )?);
                trial.settings[index] = found;
            }
            Solved::Confidence => {}
        }
        let runs = (1e-100..1e100).contains(&trial.duration)
            && trial.duration <= self.stresses.end() * (1.0 + SLACK);
        (runs && self.proves(&trial)).then_some(trial)
    }

    fn is_rare(&self, chance: f64) -> bool {
        self.goal
            .confidence
            .is_none_or(|confidence| chance <= (1.0 - confidence) * (1.0 + 100.0 * SLACK))
    }

    fn proves(&self, trial: &Trial) -> bool {
        let long_enough = self.law.is_some()
            || Self::reaches(
                self.equivalent(&trial.settings, trial.duration),
                self.goal.life.base(),
            );
        long_enough && self.is_rare(self.chance(trial, self.goal.life.base()))
    }

    /// Says what the plan does reach, and what would be enough.
    fn shortfall(&self) -> (String, String) {
        let limits = self.goal.limits();
        let show = |value: Value| value.english(&limits);
        let message = match self
            .goal
            .confidence
            .filter(|_| self.solved == Solved::Confidence)
        {
            Some(_) => format!(
                "this test proves the target with only {} confidence",
                show(Value::percent(self.confidence(&self.trial)))
            ),
            None => "no such test proves the target".to_owned(),
        };
        let mut trial = self.trial.clone();
        let longer = self
            .solve(Solved::Duration, trial.clone())
            .filter(|_| trial.samples > 0);
        if trial.duration.is_nan() {
            trial.duration = self.duration_for(&trial.settings, self.goal.life.base());
        }
        let more = self
            .solve(Solved::Samples, trial)
            .map(|trial| format!("test {} samples", trial.samples));
        let ways: Vec<_> = longer
            .map(|trial| format!("run for {}", show(self.scheduled(trial.duration).into())))
            .into_iter()
            .chain(more)
            .collect();
        let usual = "test longer, harder or with more samples; without a `distribution`, the test must last for the target's whole life";
        (
            message,
            if ways.is_empty() {
                usual.to_owned()
            } else {
                ways.join(", or ")
            },
        )
    }

    /// Whether `time` is as long as `needed`.
    pub fn reaches(time: f64, needed: f64) -> bool {
        time >= needed * (1.0 - SLACK)
    }

    /// The time in service that uses as much life as `time` at these settings.
    pub fn equivalent(&self, settings: &[f64], time: f64) -> f64 {
        if time == 0.0 || self.stresses.0.is_empty() {
            return time;
        }
        exp(self.stresses.exposure(settings).used(log(time), &[])
            - self.stresses.service(None).ln_exposure(&[]))
    }

    /// The inverse of [`Self::equivalent`].
    pub fn duration_for(&self, settings: &[f64], equivalent: f64) -> f64 {
        if equivalent == 0.0 || self.stresses.0.is_empty() {
            return equivalent;
        }
        exp(self.stresses.exposure(settings).time_of(
            log(equivalent) + self.stresses.service(None).ln_exposure(&[]),
            &[],
        ))
    }

    /// μ of a product whose true value of the target's life is `life`.
    pub fn location(&self, life: f64) -> f64 {
        log(life)
            - self.law.map_or(0.0, |(family, sigma)| {
                self.goal.above_location(family, sigma)
            })
    }

    /// Such a product's cumulative hazard after `equivalent` time in service; without a distribution, the least it can be.
    pub fn hazard(&self, equivalent: f64, life: f64) -> f64 {
        match self.law {
            Some((family, sigma)) => {
                family.cumulative_hazard((log(equivalent) - self.location(life)) / sigma)
            }
            None if Self::reaches(equivalent, life) => {
                -libm::log1p(-self.goal.target.fraction().unwrap_or(1.0))
            }
            None => 0.0,
        }
    }

    /// The chance that such a product passes `trial`.
    pub fn chance(&self, trial: &Trial, life: f64) -> f64 {
        self.counting.chance(
            trial.samples,
            trial.failures,
            self.hazard(self.equivalent(&trial.settings, trial.duration), life),
        )
    }

    /// The confidence with which passing `trial` shows the target.
    pub fn confidence(&self, trial: &Trial) -> f64 {
        let reached = 1.0 - self.chance(trial, self.goal.life.base()).max(1e-11);
        self.goal
            .confidence
            .filter(|wanted| (wanted - reached).abs() <= 100.0 * SLACK * (1.0 - wanted))
            .unwrap_or(reached)
    }

    /// What is shown at the plan's confidence by so many failures among samples that each ran for `equivalent`.
    pub fn proven(&self, samples: u64, failures: u64, equivalent: f64) -> Option<Quantity> {
        let Some(confidence) = self.goal.confidence else {
            return (failures == 0).then(|| self.shown(equivalent));
        };
        let hazard = self
            .counting
            .hazard(samples, failures, 1.0 - confidence)
            .filter(|hazard| hazard.is_finite())?;
        let metric = match (self.law, self.goal.target.measure) {
            (Some((family, sigma)), _) => self.goal.at_location(
                family,
                sigma,
                log(equivalent) - sigma * family.at_hazard(hazard),
            ),
            (None, Measure::Reliability(_)) => {
                Self::reaches(equivalent, self.goal.life.base()).then(|| exp(-hazard))?
            }
            (None, _) => self
                .is_rare(
                    self.counting
                        .chance(samples, failures, self.hazard(1.0, 1.0)),
                )
                .then_some(equivalent)?,
        };
        Some(self.shown(metric))
    }

    /// As [`Goal::shown`], allowing for the rounding of a solved plan.
    pub fn shown(&self, metric: f64) -> Quantity {
        let (shown, threshold) = (self.goal.shown(metric), self.goal.target.threshold());
        if (shown.base() / threshold.base() - 1.0).abs() < 10.0 * SLACK {
            threshold
        } else {
            shown
        }
    }

    pub fn time(&self, base: f64) -> Quantity {
        Quantity::of_base(base, &self.unit)
    }

    /// A duration rounded up to four digits, or to whole cycles.
    pub fn scheduled(&self, duration: f64) -> Quantity {
        let exact = self.time(duration).value;
        let value = if self.unit.symbol() == "cycles" {
            rounded(exact, 12).ceil()
        } else {
            rounded_up(exact, 4)
        };
        Quantity::new(
            value.min(self.unit.of_base(self.stresses.end())),
            self.unit.clone(),
        )
    }

    /// The duration to run: as given, or solved and rounded up.
    pub fn scheduled_duration(&self, test: &Node) -> Quantity {
        test.quantity("duration")
            .cloned()
            .unwrap_or_else(|| self.scheduled(self.trial.duration))
    }

    /// The settings to run at, with a solved level rounded up.
    pub fn scheduled_settings(&self) -> Vec<f64> {
        let mut settings = self.trial.settings.clone();
        if let Solved::Level(index) = self.solved {
            let unit = self.stresses.0[index].unit();
            settings[index] = unit.to_base(rounded_up(unit.of_base(settings[index]), 4));
        }
        settings
    }
}

/// The inner `None` is a success run.
fn law(test: &Node, goal: &Goal, out: &mut Diagnostics) -> Option<Option<(Family, f64)>> {
    let given = test.distribution("distribution").copied();
    match given.or((goal.target.measure == Measure::Mtbf).then_some(Distribution::EXPONENTIAL)) {
        _ if goal.confidence.is_none() => {
            test.forbid(
                &["distribution", "failures_allowed", "method"],
                "with a target on every sample",
                out,
            );
            Some(None)
        }
        None if goal.target.is_mean() => test.missing(
            "distribution",
            "a mean cannot be shown without one",
            "weibull(shape = 2)",
            out,
        ),
        None => Some(None),
        Some(Distribution {
            family,
            sigma: Some(sigma),
        }) if goal.above_location(family, sigma).is_finite() => Some(Some((family, sigma))),
        Some(Distribution { sigma: Some(_), .. }) => out.error(
            Code::OutOfRange,
            test.at("distribution"),
            "this distribution has no mean",
            "use a σ below 1, or a B life as the target",
        ),
        Some(Distribution { family, .. }) => {
            let hint = format!(
                "write `{}({} = …)`, with a value from earlier evidence",
                family.name(),
                family.spread(1.0).0
            );
            out.error(
                Code::MissingKey,
                test.at("distribution"),
                "a demonstration cannot estimate its distribution",
                hint,
            )
        }
    }
}

fn producer(
    test: &Node,
    goal: &Goal,
    has_law: bool,
    out: &mut Diagnostics,
) -> Option<Option<(f64, f64)>> {
    let Some(block) = test.node("producer") else {
        return Some(None);
    };
    let life = block.quantity("life")?;
    block.expect_like("life", life, &goal.target.life, out)?;
    let ratio = life.base() / goal.target.life.base();
    if !has_law {
        test.missing(
            "distribution",
            "the producer's risk depends on it",
            "weibull(shape = 2)",
            out,
        )
    } else if ratio <= 1.0 {
        out.error(
            Code::InsufficientPlan,
            block.at("life"),
            "no plan can meet both risks for a life that is not above the target",
            "give the life that a good product really has",
        )
    } else {
        Some(Some((ratio * goal.life.base(), block.number("risk")?)))
    }
}

/// Days or hours for a test that is short in the target's unit.
fn handy_unit(duration: f64, unit: &Unit) -> Unit {
    let smaller = [Unit::day(), Unit::hour()]
        .into_iter()
        .filter(|_| unit.dimension() == Dimension::TIME);
    smaller.fold(unit.clone(), |unit, next| {
        if unit.of_base(duration) < 3.0 && next.to_base(1.0) < unit.to_base(1.0) {
            next
        } else {
            unit
        }
    })
}
