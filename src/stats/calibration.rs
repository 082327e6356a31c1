//! The parametric bootstrap of the signed root of the likelihood ratio, simulated at the claim.
//!
//! The true value v is rejected where the observed root r(v) exceeds the quantile q(v) of roots simulated from the
//! best fit that is held at v. The crossing is found on a fixed ladder of r values. The ladder does not depend on
//! the confidence or the target, so more confidence can only widen a bound.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::censoring::{Protocol, RandomGenerator};
use super::claim::Claim;
use super::family::normal_quantile;
use super::fit::Fit;
use super::newton::Climb;
use super::sample::{Group, failures};

/// Replicates at each rung. One simulation serves all rungs where the root is pivotal, so it is made larger.
const REPLICATES: usize = 2000;
const PIVOTAL_REPLICATES: usize = 4000;
const SEED: u64 = 0x7265_6c70_6c61_6e31;
/// The distance in r between rungs, and the parts that it is cut into where outcomes are few.
const RUNG: f64 = 1.25;
const PARTS: i32 = 16;

/// The simulated roots for one claim, kept for every confidence that is asked for.
pub struct Calibration<'a> {
    fit: &'a Fit<'a>,
    claim: &'a Claim,
    protocols: &'a [Protocol],
    pivotal: bool,
    /// Sorted roots by rung; `None` where the likelihood never falls so far.
    rungs: BTreeMap<i32, Option<Vec<f64>>>,
}

impl<'a> Calibration<'a> {
    pub fn new(fit: &'a Fit<'a>, claim: &'a Claim, protocols: &'a [Protocol]) -> Self {
        let pivotal = claim.is_pivotal() && protocols.iter().all(Protocol::is_equivariant);
        Self {
            fit,
            claim,
            protocols,
            pivotal,
            rungs: BTreeMap::new(),
        }
    }

    pub fn replicates(&self) -> usize {
        if self.pivotal {
            PIVOTAL_REPLICATES
        } else {
            REPLICATES
        }
    }

    /// The root at which a bound with one-sided `confidence` lies: a lower one for `side` 1, an upper one for −1.
    pub fn critical(&mut self, side: i32, confidence: f64) -> Option<f64> {
        if self.pivotal {
            return Some(f64::from(side) * quantile(self.roots(0)?, side, confidence));
        }
        let (mut inner, mut outer) = (PARTS, PARTS);
        while self.margin(side, inner, confidence)? > 0.0 && inner > -4 * PARTS {
            (inner, outer) = (inner - PARTS, inner);
        }
        while self.margin(side, outer, confidence)? <= 0.0 {
            (inner, outer) = (outer, outer + PARTS);
            if outer > 8 * PARTS {
                return None;
            }
        }
        while outer - inner > 1 && (self.is_coarse(side * inner) || self.is_coarse(side * outer)) {
            let middle = (inner + outer) / 2;
            if self.margin(side, middle, confidence)? > 0.0 {
                outer = middle
            } else {
                inner = middle
            }
        }
        let (below, above) = (
            self.margin(side, inner, confidence)?,
            self.margin(side, outer, confidence)?,
        );
        let share = if below.is_finite() && above.is_finite() && below < above {
            below / (below - above)
        } else {
            1.0
        };
        Some(
            f64::from(side)
                * (height(inner) + share.clamp(0.0, 1.0) * (height(outer) - height(inner))),
        )
    }

    /// By how much the observed root at a rung exceeds the simulated quantile; `None` where nothing is rejected.
    fn margin(&mut self, side: i32, rung: i32, confidence: f64) -> Option<f64> {
        // Past the end of the likelihood's reach nothing can be simulated. Calling that a rejection brackets
        // the crossing, and a bound that ends up out there is found to be unbounded by the profile.
        match self.roots(side * rung) {
            Some(roots) => Some(height(rung) - quantile(roots, side, confidence)),
            None => (rung > 0).then_some(f64::INFINITY),
        }
    }

    /// Whether so many replicates have no failure that quantiles jump between rungs.
    fn is_coarse(&mut self, rung: i32) -> bool {
        let lower_side = rung >= 0;
        self.roots(rung)
            .is_none_or(|roots| lower_side && roots[roots.len() - roots.len() / 50].is_infinite())
    }

    fn roots(&mut self, rung: i32) -> Option<&[f64]> {
        if !self.rungs.contains_key(&rung) {
            let roots = self
                .fit
                .profile(self.claim, height(rung))
                .map(|(v, theta)| self.simulate(v, &theta));
            self.rungs.insert(rung, roots);
        }
        self.rungs.get(&rung)?.as_deref()
    }

    fn simulate(&self, v: f64, theta: &[f64]) -> Vec<f64> {
        let (model, lines) = (&self.fit.model, self.fit.model.lines(theta));
        let blank = || {
            self.protocols
                .iter()
                .map(|p| Group {
                    exposure: p.exposure.clone(),
                    lives: Vec::new(),
                })
                .collect()
        };
        let replicate = |groups: &mut Vec<Group>, index: usize| {
            for (place, (protocol, group)) in
                self.protocols.iter().zip(groups.iter_mut()).enumerate()
            {
                // A stream for each group keeps the draws of one the same when another stops earlier.
                let mut random = RandomGenerator::new(SEED + place as u64, index as u64);
                protocol.run(model.family, &lines, &mut random, &mut group.lives);
            }
            // Counting these as the best outcome errs toward not passing.
            self.signed_root(groups, v, theta).unwrap_or(f64::INFINITY)
        };
        let mut roots: Vec<f64> = (0..self.replicates())
            .into_par_iter()
            .with_min_len(100)
            .map_init(blank, replicate)
            .collect();
        roots.sort_by(f64::total_cmp);
        roots
    }

    /// `None` for a replicate without failures.
    fn signed_root(&self, groups: &[Group], v: f64, truth: &[f64]) -> Option<f64> {
        if failures(groups) == 0.0 {
            return None;
        }
        let held = Climb {
            model: &self.fit.model,
            groups,
            held: Some((self.claim, v)),
            tolerance: 1e-4,
        };
        let free = Climb { held: None, ..held };
        let start = held.point(truth.to_vec())?;
        let (at_claim, best) = (held.ascend(start.clone(), 30), free.ascend(start, 30));
        let root = (2.0 * (best.height - at_claim.height)).max(0.0).sqrt();
        Some(root.copysign(-self.claim.gap(&best.point.theta, v).value))
    }
}

fn height(rung: i32) -> f64 {
    RUNG * f64::from(rung) / f64::from(PARTS)
}

/// The quantile of `side` times the sorted roots. Beyond the tenth-largest the tail is continued as a normal one.
fn quantile(roots: &[f64], side: i32, confidence: f64) -> f64 {
    let count = roots.len();
    let ranked = |rank: usize| {
        if side > 0 {
            roots[rank - 1]
        } else {
            -roots[count - rank]
        }
    };
    let (rank, edge) = (
        (((count + 1) as f64 * confidence).ceil() as usize).max(1),
        count - 9,
    );
    if rank <= edge {
        return ranked(rank);
    }
    let at_edge = normal_quantile(edge as f64 / (count + 1) as f64);
    let spread = ((ranked(edge) - ranked(count / 2)) / at_edge).max(1.0);
    ranked(edge) + spread * (normal_quantile(confidence) - at_edge)
}
