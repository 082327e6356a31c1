//! Maximum likelihood, and the profile of the likelihood along a claim.

use super::claim::Claim;
use super::existence::{self, NoEstimate};
use super::exposure::Exposure;
use super::family::Family;
use super::jet::Cholesky;
use super::likelihood::{evaluate, time_scale_term};
use super::model::{Line, Model};
use super::newton::{Climb, Summit, free_part, information};
use super::numeric::{dot, extent, root};
use super::sample::{Group, failures};

/// Rows beyond which a fit starts from a sketch of the data.
const LARGE: usize = 20_000;

/// A model at its maximum likelihood.
#[derive(Clone)]
pub struct Fit<'a> {
    pub model: Model,
    pub groups: &'a [Group],
    pub theta: Vec<f64>,
    height: f64,
    information: Cholesky,
}

impl<'a> Fit<'a> {
    /// Fits `modes` competing modes, each with `slopes` estimated stress slopes.
    pub fn new(
        family: Family,
        sigma: Option<f64>,
        slopes: usize,
        modes: usize,
        groups: &'a [Group],
    ) -> Result<Self, NoEstimate> {
        let mut model = Model {
            family,
            sigma,
            slopes,
            modes,
            centre: 0.0,
        };
        let lines = if modes == 1 {
            existence::check(&model, groups)?;
            let starts = starts(&model, groups);
            model.centre = starts.first().map_or(0.0, |line| line.mu);
            let climb = |groups, theta| {
                let climb = Climb {
                    model: &model,
                    groups,
                    held: None,
                    tolerance: 1e-12,
                };
                Some(climb.ascend(climb.point(theta)?, 400))
            };
            // A sketch of a large sample leads so near the top that two more steps reach it.
            let is_large = groups.iter().map(|group| group.lives.len()).sum::<usize>() > LARGE;
            let sketches: Vec<_> = groups
                .iter()
                .filter(|_| is_large)
                .map(Group::sketch)
                .collect();
            let summits = starts.into_iter().filter_map(|line| {
                let theta = model.theta(&[line]);
                let sketched = is_large
                    .then(|| climb(&sketches, theta.clone()))
                    .flatten()
                    .filter(|summit| summit.converged);
                sketched
                    .and_then(|near| climb(groups, near.point.theta))
                    .or_else(|| climb(groups, theta))
            });
            let merit = |summit: &Summit| summit.height + 1e-7 * f64::from(summit.converged);
            let best = summits.max_by(|a, b| merit(a).total_cmp(&merit(b)));
            model.lines(
                &best
                    .filter(|summit| summit.converged)
                    .ok_or(NoEstimate::Flat)?
                    .point
                    .theta,
            )
        } else {
            let alone = |mode| {
                let groups: Vec<_> = groups.iter().map(|group| group.for_mode(mode)).collect();
                Fit::new(family, sigma, slopes, 1, &groups).map(|fit| fit.lines().remove(0))
            };
            (0..modes).map(alone).collect::<Result<_, _>>()?
        };
        Self::at(model, groups, &lines).ok_or(NoEstimate::Flat)
    }

    /// The likelihood and its curvature at given parameters; `None` if some direction has no curvature.
    fn at(mut model: Model, groups: &'a [Group], lines: &[Line]) -> Option<Self> {
        model.centre = lines.first()?.mu;
        let theta = model.theta(lines);
        let jet = evaluate(&model, groups, &theta);
        let varying = groups
            .iter()
            .any(|group| matches!(group.exposure, Exposure::Varying(_)));
        let information = Cholesky::new(
            information(&model, &jet),
            model.size(),
            if varying { 1e-8 } else { 1e-14 },
        )?;
        // Lives spread over thousands of decades mean that the maximum lies at an infinite σ.
        let finite = jet.is_finite() && lines.iter().all(|line| line.sigma < 1e3);
        finite.then_some(Self {
            model,
            groups,
            theta,
            height: jet.value,
            information,
        })
    }

    pub fn lines(&self) -> Vec<Line> {
        self.model.lines(&self.theta)
    }

    /// The log likelihood on the scale of time.
    pub fn log_likelihood(&self) -> f64 {
        self.height + time_scale_term(self.groups)
    }

    /// The standard error, by the delta method, of a function with this gradient.
    fn deviation(&self, gradient: &[f64]) -> f64 {
        let gradient = free_part(&self.model, gradient);
        dot(&self.information.solve(gradient.clone()), &gradient).sqrt()
    }

    /// The estimate of a claim's v and its standard error.
    pub fn estimate(&self, claim: &Claim) -> Option<(f64, f64)> {
        let v = claim.value(&self.theta)?;
        let error =
            self.deviation(&claim.gap(&self.theta, v).gradient) / claim.steepness(&self.theta, v);
        error.is_finite().then_some((v, error))
    }

    /// The best fit with the claim held at `v`, starting near the parameters `near`.
    fn hold(&self, claim: &Claim, v: f64, near: &[f64]) -> Option<Summit> {
        let climb = Climb {
            model: &self.model,
            groups: self.groups,
            held: Some((claim, v)),
            tolerance: 1e-6,
        };
        // A quadratic likelihood would peak here, which is nearly right for large samples.
        let gap = claim.gap(near, v);
        let normal = free_part(&self.model, &gap.gradient);
        let across = self.information.solve(normal.clone());
        let share = gap.value / dot(&normal, &across);
        let predicted = near
            .iter()
            .zip(across)
            .map(|(theta, across)| theta - share * across)
            .collect();
        let flattened = |factor: f64| {
            near.iter()
                .enumerate()
                .map(|(i, theta)| {
                    if self.model.is_fixed(i) {
                        *theta
                    } else {
                        theta * factor
                    }
                })
                .collect()
        };
        let mut best = None::<super::newton::Point>;
        for start in [predicted]
            .into_iter()
            .chain([1.0, 0.3, 0.03, 1e-3].map(flattened))
        {
            let Some(point) = climb.point(start) else {
                continue;
            };
            let good = point.jet.value > self.height - 20.0;
            best = best
                .filter(|best| best.jet.value > point.jet.value)
                .or(Some(point));
            if good {
                break;
            }
        }
        Some(climb.ascend(best?, 400))
    }

    /// The v at which the signed root of the likelihood ratio is `wanted`, and the best parameters there.
    /// A positive root lies below the estimate. `None` if the likelihood never falls that far.
    pub fn profile(&self, claim: &Claim, wanted: f64) -> Option<(f64, Vec<f64>)> {
        let (estimate, error) = self.estimate(claim)?;
        if wanted.abs() < 1e-9 {
            return Some((estimate, self.theta.clone()));
        }
        let mut near = self.theta.clone();
        let mut excess = |v: f64| {
            // A failed or unfinished climb would understate the likelihood and so narrow the bound.
            let finished = |near: &[f64]| {
                self.hold(claim, v, near).filter(|s| {
                    s.converged
                        || s.point.theta[0] < 1e-6 * self.theta[0]
                        || s.point.theta[0] > 1e3 * self.theta[0]
                })
            };
            let Some(summit) = finished(&near).or_else(|| finished(&self.theta)) else {
                return f64::NAN;
            };
            let drop = (2.0 * (self.height - summit.height)).max(0.0).sqrt();
            near = summit.point.theta;
            wanted - drop.copysign(estimate - v)
        };
        let start = estimate - wanted * error.min(3.0);
        // The root is nearly straight in v, so the first miss says how far to step.
        let miss = excess(start);
        let step = (miss.abs() * error.min(3.0)).max(1e-12);
        let v = root(
            |v| if v == start { miss } else { excess(v) },
            start,
            step,
            300.0,
            (3e-8 / error).clamp(1e-7, 1e-4),
        )?;
        Some((v, near))
    }
}

/// Flat lines through the data. One start serves a concave likelihood; a changing stress gets several.
fn starts(model: &Model, groups: &[Group]) -> Vec<Line> {
    let varying = groups
        .iter()
        .any(|group| matches!(group.exposure, Exposure::Varying(_)));
    let tries: &[f64] = if varying && model.slopes > 0 {
        &[0.0, 2.0, 6.0, 15.0, -2.0]
    } else {
        &[0.0]
    };
    let start = |slope: &f64| {
        let slopes = vec![*slope; model.slopes];
        let ends = groups.iter().flat_map(|group| {
            let (low, high) = extent(
                group
                    .lives
                    .iter()
                    .flat_map(|life| [life.low, life.high])
                    .filter(|y| y.is_finite()),
            );
            [low, high]
                .into_iter()
                .filter(|y| y.is_finite())
                .map(|y| group.exposure.used(y, &slopes))
        });
        let (low, high) = extent(ends);
        let sigma = model.sigma.unwrap_or(((high - low) / 6.0).max(1e-6));
        let share = failures(groups) / groups.iter().map(Group::samples).sum::<f64>();
        // Anchoring at the longest life keeps exp(z) finite whatever the shape.
        Line {
            mu: high - sigma * model.family.quantile(share.min(0.99)),
            sigma,
            slopes,
        }
    };
    tries.iter().map(start).collect()
}
