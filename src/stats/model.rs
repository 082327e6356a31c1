//! The life model and its parameters.
//!
//! Each failure mode has a block θ = (α, c, β…) with z = α (y − centre − offset) + c − β·x, so that
//! α = 1/σ and the slopes are β/α. At steady stresses z is linear in θ. The log likelihood is then
//! concave in θ, which it is not in μ and σ.

use libm::{log, log1p};
use nalgebra::DMatrix;

use super::exposure::{Blend, Exposure};
use super::family::Family;
use super::jet::Jet;
use super::numeric::{dot, lowest, root};

/// Where α stands in a block.
pub(super) const ALPHA: usize = 0;
/// Where c stands in a block.
pub(super) const INTERCEPT: usize = 1;
/// Where the β begin in a block.
pub(super) const BETAS: usize = 2;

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
/// The modes are independent, so their hazards add.
pub fn series_hazard(family: Family, lines: &[Line], at: &Blend, y: f64) -> f64 {
    lines
        .iter()
        .map(|line| family.cumulative_hazard((y - line.location(at)) / line.sigma))
        .sum()
}

/// The log life by which the fraction `p` of such products has failed.
pub fn series_quantile(family: Family, lines: &[Line], at: &Blend, p: f64) -> f64 {
    let quantile = |line: &Line| line.location(at) + line.sigma * family.quantile(p);
    let weakest = lowest(lines.iter().map(quantile));
    if lines.len() == 1 {
        return weakest;
    }

    // The other modes shorten the weakest one's life. The log hazard is nearly straight in y.
    let wanted = -log1p(-p);
    let excess = |y| log(series_hazard(family, lines, at, y) / wanted);
    root(excess, weakest, 0.1, 500.0, 1e-13).unwrap_or(f64::NAN)
}

impl Model {
    /// The number of parameters in one mode's block.
    pub fn width(&self) -> usize {
        BETAS + self.slopes
    }

    /// The number of parameters, given or estimated.
    pub fn size(&self) -> usize {
        self.modes * self.width()
    }

    /// The number of estimated parameters.
    pub fn freedom(&self) -> usize {
        let given = if self.sigma.is_some() { self.modes } else { 0 };
        self.size() - given
    }

    /// Whether the parameter at `index` is given.
    pub fn is_fixed(&self, index: usize) -> bool {
        self.sigma.is_some() && index % self.width() == ALPHA
    }

    /// Each mode's parameters in their usual form.
    pub fn lines(&self, theta: &[f64]) -> Vec<Line> {
        let line = |block: &[f64]| Line {
            mu: self.centre - block[INTERCEPT] / block[ALPHA],
            sigma: 1.0 / block[ALPHA],
            slopes: slopes_of(block),
        };
        theta.chunks(self.width()).map(line).collect()
    }

    /// The inverse of [`Self::lines`].
    pub fn theta(&self, lines: &[Line]) -> Vec<f64> {
        let mut theta = Vec::with_capacity(self.size());
        for line in lines {
            theta.push(1.0 / line.sigma);
            theta.push((self.centre - line.mu) / line.sigma);
            theta.extend(line.slopes.iter().map(|slope| slope / line.sigma));
        }

        theta
    }

    /// A gradient with zeros at the given parameters.
    pub(super) fn free_part(&self, mut gradient: Vec<f64>) -> Vec<f64> {
        for (index, slope) in gradient.iter_mut().enumerate() {
            if self.is_fixed(index) {
                *slope = 0.0;
            }
        }

        gradient
    }

    /// Minus the Hessian of a log likelihood: the information about the estimated parameters.
    pub(super) fn information(&self, log_likelihood: &Jet) -> DMatrix<f64> {
        let mut matrix = log_likelihood.hessian.clone();
        for entry in matrix.as_mut_slice() {
            *entry = -*entry;
        }

        // A given parameter gets a row and a column of the identity. With its zero in
        // `free_part`, it then neither moves in a Newton step nor adds to a variance.
        let size = matrix.nrows();
        for given in (0..size).filter(|index| self.is_fixed(*index)) {
            for other in 0..size {
                matrix[(given, other)] = 0.0;
                matrix[(other, given)] = 0.0;
            }
            matrix[(given, given)] = 1.0;
        }

        matrix
    }

    /// z for one mode after `exp(y)` times the `blend`, with its derivatives in that mode's block.
    pub(super) fn z_jet(&self, block: &[f64], blend: &Blend, y: f64) -> Jet {
        let mut z = Jet::zero(block.len());
        z.gradient[INTERCEPT] = 1.0;

        // At one condition z is linear in the block, and has no Hessian.
        if let [(ln_time, condition)] = &blend.0[..] {
            z.gradient[ALPHA] = y + ln_time - condition.offset - self.centre;
            z.add_gradient(BETAS, -1.0, &condition.x);
            z.value = dot(&z.gradient, block);
            return z;
        }

        // Otherwise z = α u(β/α) + c, where u is the centred log exposure. In the Hessian, the
        // terms of the product rule that hold u's slope cancel, and only its curvature is left.
        let slopes = slopes_of(block);
        let exposure = blend.jet(&slopes);
        let used = y + exposure.value - self.centre;
        z.value = block[ALPHA] * used + block[INTERCEPT];
        z.gradient[ALPHA] = used - dot(&slopes, &exposure.gradient);
        z.add_gradient(BETAS, 1.0, &exposure.gradient);
        add_curvature(&mut z, &slopes, &exposure.hessian, 1.0 / block[ALPHA]);

        z
    }
}

/// The slopes β/α of a block.
pub(super) fn slopes_of(block: &[f64]) -> Vec<f64> {
    let alpha = block[ALPHA];
    block[BETAS..].iter().map(|beta| beta / alpha).collect()
}

/// Carries a Hessian in the slopes over to a block's jet: adds `factor · Jᵀ hessian J`, where
/// J = α ∂(β/α)/∂θ has −slopes in α's column and the identity in those of the β.
pub(super) fn add_curvature(jet: &mut Jet, slopes: &[f64], hessian: &DMatrix<f64>, factor: f64) {
    for (i, row_slope) in slopes.iter().enumerate() {
        for (j, column_slope) in slopes.iter().enumerate() {
            let entry = factor * hessian[(i, j)];
            jet.hessian[(ALPHA, ALPHA)] += entry * row_slope * column_slope;
            jet.hessian[(ALPHA, BETAS + j)] -= entry * row_slope;
            jet.hessian[(BETAS + i, ALPHA)] -= entry * column_slope;
            jet.hessian[(BETAS + i, BETAS + j)] += entry;
        }
    }
}
