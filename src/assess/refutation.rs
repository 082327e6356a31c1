//! What was seen outranks what was assumed: holding a target and a given shape to all the data.

use libm::log;

use super::rules::{SIGNIFICANCE, Standing};
use crate::planner::Goal;
use crate::stats::bounds::{Bounds, Method};
use crate::stats::censoring::{Protocol, Stated};
use crate::stats::claim::{Claim, Metric};
use crate::stats::exposure::Blend;
use crate::stats::fit::Fit;
use crate::stats::refutation::{EarlyLives, Scatter, scatter_test};
use crate::stats::sample::Group;

/// Where the data give no σ, one this many times off shows which way the claim moves.
const FAR_OFF: f64 = 4.0;

/// What the data reject.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Refuted {
    /// So many of so many samples failed by the target's life.
    TargetByCount {
        failures: u64,
        samples: u64,
        p_value: f64,
    },
    /// Even the upper bound of a fit lies below the target.
    TargetByFit,
    /// The fit meets the target, but too many samples fail by its life at the fit's own factors.
    Distribution {
        p_value: f64,
    },
    Shape {
        found: Scatter,
        p_value: f64,
    },
    CommonShape {
        p_value: f64,
    },
    StressModel {
        p_value: f64,
    },
}

/// A rejected assumption, and how much hangs on it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reliance {
    /// Without it the life would come out no shorter.
    Cautious,
    /// It flatters the life, but the target does not need it.
    Flattering,
    /// The target is not shown without it.
    Decisive,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Refutation {
    pub of: Refuted,
    pub reliance: Reliance,
}

impl Refutation {
    pub fn decisive(of: Refuted) -> Self {
        Self {
            of,
            reliance: Reliance::Decisive,
        }
    }

    /// How a product stands once this is taken into account.
    pub fn applied_to(self, standing: Standing) -> Standing {
        match self.of {
            Refuted::TargetByCount { .. } | Refuted::TargetByFit => Standing::Failed,
            _ if standing == Standing::Met && self.reliance == Reliance::Decisive => Standing::Open,
            _ => standing,
        }
    }
}

/// Whether more can happen in a test.
#[derive(Debug, Clone, Copy)]
pub enum Course {
    Ended,
    /// So many samples have no result yet.
    Running {
        unseen: u64,
    },
}

/// Rejects a target on a share of the population by counting failures, with no distribution.
pub fn by_count<'a>(
    goal: &Goal,
    groups: impl IntoIterator<Item = &'a Group>,
    service: &Blend,
    slopes: &[f64],
    course: Course,
) -> Option<Refuted> {
    let fraction = goal.target.fraction()?;
    let lives = EarlyLives::new(groups, service, slopes, log(goal.life.base()));

    // Failures are reported first, so while a test runs, its best possible end must be rejected.
    let p_value = match course {
        Course::Ended => lives.chance(fraction),
        Course::Running { unseen } => lives.chance_at_best(fraction, unseen as f64),
    };

    (p_value < SIGNIFICANCE).then_some(Refuted::TargetByCount {
        failures: lives.failures() as u64,
        samples: lives.samples() as u64,
        p_value,
    })
}

/// A fit, and the claim that is read from it.
pub struct Inquiry<'a> {
    pub fit: &'a Fit<'a>,
    pub service: &'a Blend,
    pub metric: Metric,
    /// The target, if the product would pass it.
    pub passing: Option<&'a Goal>,
    pub method: Method,
    pub stated: &'a Stated,
}

impl Inquiry<'_> {
    /// Rejects the target if the fit does so both with its given shape and without.
    pub fn target(&self) -> Option<Refutation> {
        let goal = self.passing?;
        let rejects = |fit: &Fit| {
            let claim = Claim::new(&fit.model, self.metric, self.service);
            let upper = Bounds::new(fit, &claim, &[]).upper(Method::Likelihood, 1.0 - SIGNIFICANCE);
            !goal.is_met(&goal.shown(upper))
        };

        if !rejects(self.fit) {
            return None;
        }

        // Lives without scatter give no fit. Counting then judges a B life, but it cannot judge a mean.
        let is_rejected = match self.refitted(None) {
            Some(free) => rejects(&free),
            None => goal.target.is_mean(),
        };
        is_rejected.then_some(Refutation::decisive(Refuted::TargetByFit))
    }

    /// Tests a shape that the plan gives; a constant rate is the shape 1.
    pub fn given_shape(&self) -> Option<Refutation> {
        let model = &self.fit.model;
        let sigma = model.sigma?;

        let of_mode = |(mode, line)| {
            let groups: Vec<_> = self
                .fit
                .groups
                .iter()
                .map(|group| group.for_mode(mode))
                .collect();
            scatter_test(model.family, line, &groups)
        };
        let lines = self.fit.lines();
        let test = lines
            .iter()
            .enumerate()
            .map(of_mode)
            .min_by(|a, b| a.p_value.total_cmp(&b.p_value))?;

        // Each mode is a further chance to reject by accident.
        let p_value = test.p_value * lines.len() as f64;
        if p_value >= SIGNIFICANCE {
            return None;
        }

        let reliance = match self.refitted(None) {
            Some(free) => self.reliance(&free, self.service),
            None => {
                let off = match test.found {
                    Scatter::Wider => sigma * FAR_OFF,
                    Scatter::Narrower => sigma / FAR_OFF,
                };
                let is_cautious = self
                    .refitted(Some(off))
                    .is_some_and(|fit| self.is_cautious_beside(&fit, self.service));
                if is_cautious {
                    Reliance::Cautious
                } else {
                    self.without_alternative()
                }
            }
        };

        Some(Refutation {
            of: Refuted::Shape {
                found: test.found,
                p_value,
            },
            reliance,
        })
    }

    /// How much hangs on an assumption that `relaxed` does without.
    pub fn reliance(&self, relaxed: &Fit, service: &Blend) -> Reliance {
        if self.is_cautious_beside(relaxed, service) {
            return Reliance::Cautious;
        }
        let Some((goal, confidence)) = self.passing.and_then(|goal| Some((goal, goal.confidence?)))
        else {
            return Reliance::Flattering;
        };

        let claim = Claim::new(&relaxed.model, self.metric, service);
        let protocols = Protocol::of(relaxed.groups, self.stated);
        let bound = Bounds::new(relaxed, &claim, &protocols)
            .lower(self.method.for_fit(relaxed), confidence);

        if goal.is_met(&goal.shown(bound)) {
            Reliance::Flattering
        } else {
            Reliance::Decisive
        }
    }

    /// How much hangs on an assumption without which there is no estimate.
    pub fn without_alternative(&self) -> Reliance {
        match self.passing {
            Some(_) => Reliance::Decisive,
            None => Reliance::Flattering,
        }
    }

    fn is_cautious_beside(&self, relaxed: &Fit, service: &Blend) -> bool {
        let estimate = |fit: &Fit, service| {
            let claim = Claim::new(&fit.model, self.metric, service);
            Some(claim.natural(fit.estimate(&claim)?.v))
        };

        match (estimate(self.fit, self.service), estimate(relaxed, service)) {
            (Some(own), Some(relaxed)) => own <= relaxed,
            _ => false,
        }
    }

    fn refitted(&self, sigma: Option<f64>) -> Option<Fit<'_>> {
        let model = &self.fit.model;
        Fit::new(
            model.family,
            sigma,
            model.slopes,
            model.modes,
            self.fit.groups,
        )
        .ok()
    }
}
