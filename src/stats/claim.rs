//! The quantity that a bound is put on, as a constraint on the parameters.

use libm::{exp, log};

use super::exposure::Blend;
use super::family::Family;
use super::jet::Jet;
use super::model::Model;
use super::numeric::root;

/// What is claimed. Each has a scale v on which more is better.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Metric {
    /// The life by which this fraction fails; v is its logarithm.
    Quantile(f64),
    /// The mean life; v is its logarithm. Not defined here for competing modes.
    Mean,
    /// The reliability at this log time; v is minus the standardised log life.
    Reliability(f64),
}

/// A metric at a service condition.
#[derive(Debug, Clone)]
pub struct Claim {
    metric: Metric,
    at: Blend,
    model: Model,
    /// The standardised log life of a quantile.
    level: f64,
}

impl Claim {
    pub fn new(model: &Model, metric: Metric, at: &Blend) -> Self {
        let level = if let Metric::Quantile(p) = metric {
            scale_family(model).quantile(p)
        } else {
            0.0
        };
        Self {
            metric,
            at: at.clone(),
            model: *model,
            level,
        }
    }

    /// The life or the reliability that `v` stands for.
    pub fn natural(&self, v: f64) -> f64 {
        match self.metric {
            Metric::Reliability(_) if v.is_infinite() => f64::from(v > 0.0),
            Metric::Reliability(_) => exp(-scale_family(&self.model).cumulative_hazard(-v)),
            _ => exp(v),
        }
    }

    /// Whether the constraint is linear in the parameters.
    pub(super) fn is_linear(&self) -> bool {
        let steady = self.at.0.len() == 1 || self.model.slopes == 0;
        self.model.modes == 1
            && steady
            && (self.metric != Metric::Mean || self.model.sigma.is_some())
    }

    /// Whether changing v only shifts and scales the log lives, relative to the claim. A reliability's does not,
    /// since v sets which percentile is meant.
    pub(super) fn is_pivotal(&self) -> bool {
        self.is_linear()
            && (self.model.sigma.is_some() || matches!(self.metric, Metric::Quantile(_)))
    }

    /// The value of v at `theta`.
    pub fn value(&self, theta: &[f64]) -> Option<f64> {
        let centre = self.model.centre;
        let guess = centre - self.gap(theta, centre).value / self.steepness(theta, centre);
        let solved = self.model.modes == 1 || matches!(self.metric, Metric::Reliability(_));
        let v = if solved {
            Some(guess)
        } else {
            root(|v| self.gap(theta, v).value, centre, 0.5, 700.0, 1e-13)
        };
        v.filter(|v| v.is_finite())
    }

    /// How fast [`Self::gap`] rises with v.
    pub(super) fn steepness(&self, theta: &[f64], v: f64) -> f64 {
        match self.metric {
            Metric::Reliability(_) => 1.0,
            _ if self.model.modes == 1 => theta[0],
            _ => (self.gap(theta, v + 1e-5).value - self.gap(theta, v - 1e-5).value) / 2e-5,
        }
    }

    /// Zero where the metric at `theta` is `v`, and negative where it is better.
    pub(super) fn gap(&self, theta: &[f64], v: f64) -> Jet {
        let (y, level) = if let Metric::Reliability(y) = self.metric {
            (y, -v)
        } else {
            (v, self.level)
        };
        let mut gap = if self.model.modes == 1 {
            self.model.z_jet(theta, &self.at, y)
        } else {
            self.series(theta, y)
        };
        gap.value -= level;
        if self.metric == Metric::Mean {
            let z = |alpha: f64| alpha * self.model.family.ln_mean(1.0 / alpha);
            let step = 1e-4 * theta[0];
            let (below, here, above) = (z(theta[0] - step), z(theta[0]), z(theta[0] + step));
            gap.value -= here;
            gap.gradient[0] -= (above - below) / (2.0 * step);
            gap.hessian[0] -= (above - 2.0 * here + below) / (step * step);
        }
        gap
    }

    /// The log of the modes' summed cumulative hazards.
    fn series(&self, theta: &[f64], y: f64) -> Jet {
        let (mut sum, width) = (Jet::zero(theta.len()), self.model.width());
        for (mode, block) in theta.chunks(width).enumerate() {
            let z = self.model.z_jet(block, &self.at, y);
            let [value, slope, curve] = self.model.family.ln_survival(z.value);
            sum.value -= value;
            sum.add_derivatives(mode * width, -slope, &z);
            sum.add_outer(mode * width, -curve, &z.gradient, &z.gradient);
        }
        let total = sum.value;
        sum.gradient
            .iter_mut()
            .chain(&mut sum.hessian)
            .for_each(|entry| *entry /= total);
        let gradient = sum.gradient.clone();
        sum.add_outer(0, -1.0, &gradient, &gradient);
        Jet {
            value: log(total),
            ..sum
        }
    }

    /// Moves every mode's intercept by one amount until the claim holds exactly; returns the gap there.
    pub(super) fn impose(&self, theta: &mut [f64], v: f64) -> Option<Jet> {
        for _ in 0..60 {
            let mut gap = self.gap(theta, v);
            let shift = gap.value / self.along_intercepts(&gap);
            if !shift.is_finite() {
                return None;
            }
            theta
                .iter_mut()
                .skip(1)
                .step_by(self.model.width())
                .for_each(|intercept| *intercept -= shift);
            if self.model.modes == 1 || gap.value.abs() < 1e-11 {
                gap.value = 0.0;
                return gap.is_finite().then_some(gap);
            }
        }
        None
    }

    /// A function's slope in the direction that [`Self::impose`] moves in.
    pub(super) fn along_intercepts(&self, function: &Jet) -> f64 {
        function
            .gradient
            .iter()
            .skip(1)
            .step_by(self.model.width())
            .sum()
    }
}

/// Competing modes add their hazards, so their series is standardised as a Weibull life is.
fn scale_family(model: &Model) -> Family {
    if model.modes == 1 {
        model.family
    } else {
        Family::Weibull
    }
}
