//! The life model and its parameters.
//!
//! Each failure mode has a block θ = (α, c, β…) with z = α (y − centre − offset) + c − β·x, so that α = 1/σ and
//! the slopes are β/α. At steady stresses the log likelihood is concave in θ.

use super::exposure::{Blend, Exposure};
use super::family::Family;
use super::jet::Jet;
use super::numeric::root;

/// What is fitted.
#[derive(Debug, Clone, Copy)]
pub struct Model {
    pub family: Family,
    /// σ, where it is given.
    pub sigma: Option<f64>,
    /// The number of estimated stress slopes.
    pub slopes: usize,
    /// The number of competing failure modes; one where they are not told apart.
    pub modes: usize,
    /// A log life near the data, subtracted to keep the equations well conditioned.
    pub centre: f64,
}

/// One mode's parameters in their usual form: ln t = mu + offset + slopes·x + sigma z.
#[derive(Debug, Clone, PartialEq)]
pub struct Line {
    pub mu: f64,
    pub sigma: f64,
    pub slopes: Vec<f64>,
}

impl Line {
    /// The standardised log life after the log time `y` under `exposure`.
    pub fn z(&self, exposure: &Exposure, y: f64) -> f64 {
        (exposure.used(y, &self.slopes) - self.mu) / self.sigma
    }

    /// The log time under `exposure` at which [`Self::z`] is `z`.
    pub fn time_of(&self, exposure: &Exposure, z: f64) -> f64 {
        exposure.time_of(self.mu + self.sigma * z, &self.slopes)
    }

    /// μ at a service condition.
    pub fn location(&self, at: &Blend) -> f64 {
        self.mu - at.ln_exposure(&self.slopes)
    }
}

/// The cumulative hazard after the log time `y` of a product that fails with its first mode.
pub fn series_hazard(family: Family, lines: &[Line], at: &Blend, y: f64) -> f64 {
    lines
        .iter()
        .map(|line| family.cumulative_hazard((y - line.location(at)) / line.sigma))
        .sum()
}

/// The log life by which the fraction `p` of such products has failed.
pub fn series_quantile(family: Family, lines: &[Line], at: &Blend, p: f64) -> f64 {
    let each = lines
        .iter()
        .map(|line| line.location(at) + line.sigma * family.quantile(p));
    let (first, wanted) = (each.fold(f64::INFINITY, f64::min), -libm::log1p(-p));
    if lines.len() == 1 {
        return first;
    }
    root(
        |y| libm::log(series_hazard(family, lines, at, y) / wanted),
        first,
        0.1,
        500.0,
        1e-13,
    )
    .unwrap_or(f64::NAN)
}

impl Model {
    /// Parameters in one mode's block.
    pub fn width(&self) -> usize {
        2 + self.slopes
    }

    pub fn size(&self) -> usize {
        self.modes * self.width()
    }

    /// The number of estimated parameters.
    pub fn freedom(&self) -> usize {
        self.size() - if self.sigma.is_some() { self.modes } else { 0 }
    }

    /// Whether the parameter at `index` is given.
    pub fn is_fixed(&self, index: usize) -> bool {
        self.sigma.is_some() && index.is_multiple_of(self.width())
    }

    pub fn lines(&self, theta: &[f64]) -> Vec<Line> {
        let line = |b: &[f64]| Line {
            mu: self.centre - b[1] / b[0],
            sigma: 1.0 / b[0],
            slopes: slopes(b),
        };
        theta.chunks(self.width()).map(line).collect()
    }

    pub fn theta(&self, lines: &[Line]) -> Vec<f64> {
        let mut theta = Vec::with_capacity(self.size());
        for line in lines {
            theta.extend(
                [1.0, self.centre - line.mu]
                    .iter()
                    .chain(&line.slopes)
                    .map(|v| v / line.sigma),
            );
        }
        theta
    }

    /// z for one mode after the time `exp(y)` in `blend`, with its derivatives in that mode's block.
    pub(super) fn z_jet(&self, block: &[f64], blend: &Blend, y: f64) -> Jet {
        let mut z = Jet::zero(block.len());
        z.gradient[1] = 1.0;
        if let [(ln_time, condition)] = &blend.0[..] {
            z.gradient[0] = y + ln_time - condition.offset - self.centre;
            z.add_gradient(2, -1.0, &condition.x);
            z.value = super::numeric::dot(&z.gradient, block);
            return z;
        }
        // z = α u(β/α) + c, and the terms of the product rule that mix α with u's slope cancel.
        let slopes = slopes(block);
        let used = blend.jet(&slopes);
        z.value = block[0] * (y + used.value - self.centre) + block[1];
        z.gradient[0] = y + used.value - self.centre - super::numeric::dot(&slopes, &used.gradient);
        z.add_gradient(2, 1.0, &used.gradient);
        add_curvature(&mut z, &slopes, &used.hessian, 1.0 / block[0]);
        z
    }
}

/// The slopes β/α of a block.
pub(super) fn slopes(block: &[f64]) -> Vec<f64> {
    block[2..].iter().map(|beta| beta / block[0]).collect()
}

/// Adds `factor · Jᵀ hessian J` to a block's jet, where J = α ∂(β/α)/∂θ.
pub(super) fn add_curvature(jet: &mut Jet, slopes: &[f64], hessian: &[f64], factor: f64) {
    let (count, width) = (slopes.len(), slopes.len() + 2);
    for (index, entry) in hessian.iter().enumerate() {
        let (i, j, entry) = (index / count, index % count, factor * entry);
        jet.hessian[0] += entry * slopes[i] * slopes[j];
        jet.hessian[j + 2] -= entry * slopes[i];
        jet.hessian[(i + 2) * width] -= entry * slopes[j];
        jet.hessian[(i + 2) * width + j + 2] += entry;
    }
}
