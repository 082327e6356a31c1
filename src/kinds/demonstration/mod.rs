//! Demonstration: do n samples survive long enough to prove the target?

mod describe;

use libm::log;

use super::{Kind, Planned, Procedure, Simulator, Weighing};
use crate::assess::Assessed;
use crate::assess::demonstration::{Tally, assess};
use crate::diagnostic::{Code, Diagnostics};
use crate::limits;
use crate::model::life_keys::{CONFIDENCE, DISTRIBUTION, PLANNING, POSITIONS, RATE, TARGET, USAGE};
use crate::model::schema::{Direction, Effect, Key, KindSchema, Type};
use crate::model::{Distribution, Node, Plan, STRESS, Test};
use crate::planner::{Demonstration, Guess, Slot, Trial};
use crate::present::{Value, say};
use crate::results::{Evidence, Layout, Shape};
use crate::stats::attributes::Counting;
use crate::stats::censoring::{Protocol, Stated};
use crate::units::Quantity;

const PRODUCER: &[Key] = &[
    Key::new(
        "life",
        Type::Life,
        Direction::Evidence,
        "The true value of the target's life in a good product.",
    )
    .required("3000 h"),
    Key::new(
        "risk",
        Type::Fraction,
        Direction::Evidence,
        "The greatest chance that such a product fails the test.",
    )
    .required("10 %"),
];

const KEYS: &[Key] = &[
    TARGET.required("B10 >= 20 y"),
    CONFIDENCE,
    DISTRIBUTION,
    Key::new(
        "samples",
        Type::Count(1, limits::SAMPLES),
        Direction::Evidence,
        "The number of samples; solved if left out.",
    ),
    Key::new(
        "duration",
        Type::Life,
        Direction::Evidence,
        "How long each runs at test stress; solved if left out.",
    ),
    Key::new(
        "failures_allowed",
        Type::Count(0, limits::FAILURES),
        Direction::Evidence,
        "The failures that still pass.",
    )
    .or("0"),
    Key::new(
        "method",
        Type::Choice(&["binomial", "chi_square"]),
        Direction::Evidence,
        "Whether failed samples are replaced (`chi_square`).",
    ),
    Key::new(
        "producer",
        Type::Block(PRODUCER, None),
        Direction::Inner,
        "The producer's risk; it solves `failures_allowed`.",
    ),
    USAGE,
    RATE,
    POSITIONS,
    PLANNING,
    STRESS,
];

pub static KIND: Kind = Kind {
    schema: KindSchema {
        name: "demonstration",
        doc: "Do n samples survive long enough to prove the target?",
        keys: &[KEYS],
        results: &NAMES,
    },
    category: "life",
    build,
};

/// A stated factor beyond this rests almost wholly on its model.
const FAR_FACTOR: f64 = 1000.0;

struct Demonstrate {
    node: Node,
    plan: Demonstration,
}

fn build(test: &Test, _: &Plan, out: &mut Diagnostics) -> Option<Box<dyn Procedure>> {
    let built = Demonstrate {
        node: test.node.clone(),
        plan: Demonstration::read(&test.node, out)?,
    };
    if test.node.has("planning") {
        built.guess(None, out)?;
    }
    let Trial {
        duration, settings, ..
    } = &built.plan.trial;
    let factor = built.plan.equivalent(settings, *duration) / duration;
    if factor > FAR_FACTOR {
        out.warn(
            Code::Extrapolation,
            test.node.at("stress"),
            say!("warning.far_factor", factor = factor),
        );
    }
    Some(Box::new(built))
}

impl Demonstrate {
    fn guess(&self, true_life: Option<&Quantity>, out: &mut Diagnostics) -> Option<Guess> {
        let Some((family, sigma)) = self.plan.law else {
            return self.node.missing(
                "distribution",
                "a product cannot be imagined without one",
                "weibull(shape = 2)",
                out,
            );
        };
        let empty = Node {
            fields: Default::default(),
            ..self.node.clone()
        };
        let block = self.node.node("planning").unwrap_or(&empty);
        let producer = self
            .node
            .node("producer")
            .and_then(|producer| producer.quantity("life"))
            .filter(|_| !block.has("life") && !block.has("scale"));
        if true_life.or(producer).is_none() && !self.node.has("planning") {
            return out.error(
                Code::MissingKey,
                &self.node.span,
                "the product's true life is not guessed",
                "add `planning { life = … }`, or pass `--life`",
            );
        }
        Guess::read(
            block,
            Distribution {
                family,
                sigma: Some(sigma),
            },
            &self.plan.stresses,
            Some(&self.plan.goal),
            true_life.or(producer),
            out,
        )
    }

    /// The new plan's physical test, in terms of this plan's stresses.
    fn translate(&self, new: &Demonstration) -> Option<Trial> {
        let old = &self.plan;
        if old.goal.life.dimension() != new.goal.life.dimension() {
            return None;
        }
        let own = |id: &str| old.stresses.0.iter().any(|stress| stress.id == id);
        let mut renamed = new
            .stresses
            .0
            .iter()
            .zip(&new.trial.settings)
            .filter(|(stress, _)| !own(&stress.id));
        let mut setting = |stress: &crate::model::Stress| {
            let same = new
                .stresses
                .0
                .iter()
                .zip(&new.trial.settings)
                .find(|(other, _)| other.id == stress.id);
            match same.or_else(|| renamed.next()) {
                // A stated factor is an assumption, and the old one stands.
                Some((other, _)) if stress.law.is_factor() => {
                    let unchanged = other.law.is_factor()
                        && ["use", "test"]
                            .iter()
                            .all(|key| stress.node.get(key) == other.node.get(key));
                    stress.setting().filter(|_| unchanged)
                }
                Some((other, level)) => {
                    let alike = other.unit().matches(stress.unit())
                        && other.steps == stress.steps
                        && !other.law.is_factor();
                    (alike
                        && other.ramp.as_ref().map(|ramp| &ramp.0)
                            == stress.ramp.as_ref().map(|ramp| &ramp.0))
                    .then_some(*level)
                }
                None => (!stress.varies()).then(|| stress.reference()),
            }
        };
        let settings = old
            .stresses
            .0
            .iter()
            .map(&mut setting)
            .collect::<Option<_>>()?;
        Some(Trial {
            settings,
            ..new.trial.clone()
        })
    }
}

impl Procedure for Demonstrate {
    fn slot(&self) -> Slot {
        let time = self.plan.pace.calendar_time(
            self.plan.trial.samples,
            &self.plan.scheduled_duration(&self.node),
        );
        Slot {
            samples: Some(self.plan.trial.samples),
            seconds: time.map(|time| time.base()),
        }
    }

    fn plan(&self) -> Planned {
        let guessed = self
            .node
            .node("planning")
            .and_then(|block| block.number("life"));
        describe::planned(&self.plan, &self.node, guessed)
    }

    fn layout(&self) -> Layout {
        Layout {
            stresses: self.plan.stresses.clone(),
            ..Layout::new(Shape::Runs, Some(&self.plan.unit), None)
        }
    }

    fn assess(&self, data: &Evidence, out: &mut Diagnostics) -> Option<Assessed> {
        Some(assess(&self.plan, data, out).decided(self.slot().samples, data.pending))
    }

    /// The new physical test is judged under the old assumptions.
    fn weigh(&self, new: &dyn Procedure, _: &str) -> Option<Weighing> {
        let (old, new) = (&self.plan, &new.cast::<Self>()?.plan);
        let trial = self.translate(new)?;
        // Samples that are no longer replaced give less running time than chi-square counts on.
        let judge = Demonstration {
            counting: if new.counting == Counting::Binomial {
                new.counting
            } else {
                old.counting
            },
            ..old.clone()
        };
        let evidence = |plan: &Demonstration, trial: &Trial| match plan.goal.confidence {
            Some(_) => -log(plan.chance(trial, plan.goal.life.base()).max(1e-300)),
            None if Demonstration::reaches(
                plan.equivalent(&trial.settings, trial.duration),
                plan.goal.life.base(),
            ) =>
            {
                trial.samples as f64 - 1e9 * trial.failures as f64
            }
            None => 0.0,
        };
        let (before, after) = (
            evidence(old, &old.trial),
            evidence(old, &trial).min(if trial.failures > 0 {
                evidence(&judge, &trial)
            } else {
                f64::INFINITY
            }),
        );
        let proven = |trial: &Trial| {
            old.proven(
                trial.samples,
                trial.failures,
                old.equivalent(&trial.settings, trial.duration),
            )
        };
        // Without a distribution a longer run adds no confidence, but it does prove a longer life.
        let longer = old.equivalent(&trial.settings, trial.duration)
            / old.equivalent(&old.trial.settings, old.trial.duration);
        let ratio = if old.law.is_none() && (after / before - 1.0).abs() < 1e-8 {
            longer
        } else {
            after / before
        };
        let effect = if (ratio - 1.0).abs() < 1e-8 {
            Effect::Neutral
        } else {
            Effect::of(ratio.partial_cmp(&1.0)?)
        };
        let limits: Vec<_> = proven(&old.trial).into_iter().collect();
        let claim = |trial: &Trial, limits: &[Quantity]| {
            proven(trial).map_or("nothing".to_owned(), |life| {
                Value::from(old.goal.target.reaching(life)).english(limits)
            })
        };
        let reason = match effect {
            Effect::Neutral => {
                "Under the old assumptions the new test proves what the old one did.".to_owned()
            }
            _ => format!(
                "Under the old assumptions the new test proves {}; the old one proved {}.",
                claim(&trial, &limits),
                claim(&old.trial, &old.goal.limits())
            ),
        };
        Some(Weighing::new(effect, reason))
    }

    fn simulator(
        &self,
        true_life: Option<&Quantity>,
        out: &mut Diagnostics,
    ) -> Option<Simulator<'_>> {
        let (plan, guess) = (&self.plan, self.guess(true_life, out)?);
        let truth = Guess::freed(&plan.stresses);
        let (lines, exposure) = (guess.lines(&truth), truth.exposure(&plan.trial.settings));
        Some(Box::new(move |random| {
            let (mut data, mut lives) = (Evidence::new("", &plan.unit), Vec::new());
            data.levels.push(plan.trial.settings.clone());
            let (mut open, mut failures) =
                (vec![(plan.trial.samples as f64, plan.trial.duration)], 0.0);
            // Under chi-square a new sample takes each failed one's place for the rest of the time.
            while let Some((samples, time)) = open
                .pop()
                .filter(|_| failures <= plan.trial.failures as f64)
            {
                Protocol::planned(
                    exposure.clone(),
                    samples,
                    &Stated {
                        time: Some(log(time)),
                        ..Stated::default()
                    },
                )
                .run(guess.family, &lines, random, &mut lives);
                for life in &lives {
                    data.push_life("", life, 0, 0);
                    failures += if life.failed() { life.count } else { 0.0 };
                    open.extend(
                        (life.failed() && plan.counting == Counting::ChiSquare)
                            .then(|| (life.count, time - libm::exp(life.high))),
                    );
                }
            }
            super::Simulated {
                verdict: Tally::new(plan, &data).verdict().0,
                by_method: None,
            }
        }))
    }
}

static NAMES: std::sync::LazyLock<Vec<crate::present::ResultName>> = std::sync::LazyLock::new(
    || {
        super::listed(&[
            "samples duration scheduled_duration equivalent_duration total_time bench_time calendar_time acceleration_factor \
            confidence failures_allowed chance_of_passing stresses.*.test stresses.*.scheduled stresses.*.acceleration_factor \
            tested failures demonstrated remaining",
        ])
    },
);
