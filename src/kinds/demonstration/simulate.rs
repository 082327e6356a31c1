//! Drawing a demonstration's results from a guessed product.

use libm::{exp, log};

use super::judge::judge;
use super::spec::Spec;
use crate::diagnostic::{Code, Diagnostics};
use crate::kinds::{Simulated, Simulator};
use crate::model::{Distribution, Node};
use crate::planner::{AssumedLife, Demonstration, Guess};
use crate::results::Evidence;
use crate::stats::attributes::Counting;
use crate::stats::censoring::{Protocol, RandomGenerator, Stated};
use crate::stats::exposure::Exposure;
use crate::stats::family::Family;
use crate::stats::model::Line;
use crate::units::Quantity;

/// The product to simulate. Its life is `true_life`, or else the guessed one, or the producer's.
pub fn guess(spec: &Spec, true_life: Option<&Quantity>, out: &mut Diagnostics) -> Option<Guess> {
    let node = &spec.node;
    let Some(AssumedLife { family, sigma }) = spec.plan.assumed else {
        let why = "a product cannot be imagined without one";
        return node.missing("distribution", why, "weibull(shape = 2)", out);
    };

    let mut no_guesses = node.clone();
    no_guesses.fields.clear();
    let block: &Node = node.node("planning").unwrap_or(&no_guesses);

    let life = if block.has("life") || block.has("scale") {
        true_life
    } else {
        true_life.or(node
            .node("producer")
            .and_then(|producer| producer.quantity("life")))
    };
    if life.is_none() && !node.has("planning") {
        return out.error(
            Code::MissingKey,
            &node.span,
            "the product's true life is not guessed",
            "add `planning { life = … }`, or pass `--life`",
        );
    }

    let distribution = Distribution {
        family,
        sigma: Some(sigma),
    };
    Guess::read(
        block,
        distribution,
        &spec.plan.stresses,
        Some(&spec.plan.goal),
        life,
        out,
    )
}

pub fn simulator<'a>(
    spec: &'a Spec,
    true_life: Option<&Quantity>,
    out: &mut Diagnostics,
) -> Option<Simulator<'a>> {
    let plan = &spec.plan;
    let guess = guess(spec, true_life, out)?;

    // The guessed stress models may differ from those that the plan assumes.
    let true_stresses = Guess::freed(&plan.stresses);
    let bench = Bench {
        plan,
        family: guess.family,
        lines: guess.lines(&true_stresses),
        exposure: true_stresses.exposure(&plan.trial.settings),
    };

    Some(Box::new(move |random| Simulated {
        verdict: judge(spec, &bench.run(random)).decision.verdict(),
        by_method: None,
    }))
}

/// The guessed product under the planned stress.
struct Bench<'a> {
    plan: &'a Demonstration,
    family: Family,
    lines: Vec<Line>,
    exposure: Exposure,
}

/// Samples that start together, and the time that is left for them.
struct Batch {
    samples: f64,
    duration: f64,
}

impl Bench<'_> {
    fn run(&self, random: &mut RandomGenerator) -> Evidence {
        let trial = &self.plan.trial;
        let mut evidence = Evidence::new("", &self.plan.unit);
        evidence.levels.push(trial.settings.clone());

        let mut waiting = vec![Batch {
            samples: trial.samples as f64,
            duration: trial.duration,
        }];
        let mut failures = 0.0;
        let mut lives = Vec::new();

        // The laboratory stops at the first failure too many.
        while failures <= trial.failures as f64
            && let Some(batch) = waiting.pop()
        {
            let stop = Stated {
                time: Some(log(batch.duration)),
                ..Stated::default()
            };
            let protocol = Protocol::planned(self.exposure.clone(), batch.samples, &stop);
            protocol.run(self.family, &self.lines, random, &mut lives);

            for life in &lives {
                evidence.push_life("", life, 0, 0);
                if !life.failed() {
                    continue;
                }

                failures += life.count;
                if self.plan.counting == Counting::ChiSquare {
                    // A new sample takes the failed one's place for the rest of the time.
                    waiting.push(Batch {
                        samples: life.count,
                        duration: batch.duration - exp(life.high),
                    });
                }
            }
        }

        evidence
    }
}
