//! Holding a demonstration's target and shape to all its results, late failures included.

use libm::log;

use crate::assess::refutation::{Course, Inquiry, Refutation, by_count};
use crate::planner::{AssumedLife, Demonstration};
use crate::results::Evidence;
use crate::stats::bounds::Method;
use crate::stats::censoring::Stated;
use crate::stats::fit::Fit;
use crate::stats::sample::{Group, Life};

/// The share of the duration at which a failure at time zero is taken to have happened.
const FIRST_MOMENT: f64 = 1e-6;

/// `would_pass` says whether the planned rule alone passes the product.
pub fn refute(
    plan: &Demonstration,
    evidence: &Evidence,
    course: Course,
    would_pass: bool,
) -> Option<Refutation> {
    if evidence.failures() == 0 {
        return None;
    }

    // Against the product, each sample counts at the stress that it really met.
    let mut lives = vec![Vec::new(); evidence.levels.len()];
    for sample in evidence.samples() {
        let life = sample.life();

        // A sample that was dead on arrival has a life, though no logarithm.
        lives[sample.level()].push(if life.high == f64::NEG_INFINITY {
            Life::exact(log(FIRST_MOMENT * plan.trial.duration), life.count)
        } else {
            life
        });
    }
    let exposures = evidence
        .levels
        .iter()
        .map(|settings| plan.stresses.exposure(settings));
    let groups = Group::all(exposures.collect(), lives);
    let service = plan.stresses.service();

    if let Some(refuted) = by_count(&plan.goal, &groups, &service, &[], course) {
        return Some(Refutation::decisive(refuted));
    }
    if !would_pass {
        return None;
    }

    let AssumedLife { family, sigma } = plan.assumed?;
    let fit = Fit::new(family, Some(sigma), 0, 1, &groups).ok()?;
    let inquiry = Inquiry {
        fit: &fit,
        service: &service,
        metric: plan.goal.metric()?,
        passing: Some(&plan.goal),
        method: Method::Calibrated,
        stated: &Stated::default(),
    };
    inquiry.target().or_else(|| inquiry.given_shape())
}
