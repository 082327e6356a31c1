//! Stress over time, and the life that it uses up (cumulative exposure).
//!
//! At a stress with covariates x, life is exp(offset + b·x) times the life at the reference stress.

use std::sync::Arc;

use libm::{exp, log};

use super::jet::Jet;
use super::numeric::{dot, quadrature, root};

/// One stress condition as the fit sees it.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Condition {
    /// A covariate for each estimated slope.
    pub x: Vec<f64>,
    /// The part of ln life that given parameters account for.
    pub offset: f64,
}

impl Condition {
    /// The log of life here over life at the reference stress.
    pub fn shift(&self, slopes: &[f64]) -> f64 {
        self.offset + dot(slopes, &self.x)
    }
}

/// Amounts of time (as logarithms) spent at several conditions.
#[derive(Debug, Clone, PartialEq)]
pub struct Blend(pub Vec<(f64, Condition)>);

impl Blend {
    /// One unit of time at one condition.
    pub fn steady(condition: Condition) -> Self {
        Self(vec![(0.0, condition)])
    }

    /// The log of the equivalent time at the reference stress.
    pub fn ln_exposure(&self, slopes: &[f64]) -> f64 {
        let terms = || {
            self.0
                .iter()
                .map(|(ln_time, condition)| ln_time - condition.shift(slopes))
        };
        let top = terms().fold(f64::NEG_INFINITY, f64::max);
        if self.0.len() == 1 {
            top
        } else {
            top + log(terms().map(|term| exp(term - top)).sum())
        }
    }

    /// [`Self::ln_exposure`] with its derivatives in the slopes.
    pub(super) fn jet(&self, slopes: &[f64]) -> Jet {
        let mut jet = Jet {
            value: self.ln_exposure(slopes),
            ..Jet::zero(slopes.len())
        };
        for (ln_time, condition) in &self.0 {
            let share = exp(ln_time - condition.shift(slopes) - jet.value);
            jet.add_gradient(0, -share, &condition.x);
            jet.add_outer(0, share, &condition.x, &condition.x);
        }
        let mean = jet.gradient.clone();
        jet.add_outer(0, -1.0, &mean, &mean);
        jet
    }
}

/// A stress that changes during the test.
#[derive(Clone)]
pub struct History {
    /// The condition at a time.
    pub at: Arc<dyn Fn(f64) -> Condition + Send + Sync>,
    /// The times at which a step ends, rising.
    pub breaks: Vec<f64>,
    /// Whether the stress also changes between breaks.
    pub ramps: bool,
    /// When the last step ends; infinite for a plain ramp.
    pub end: f64,
    /// The condition in the middle of each step.
    steps: Vec<Condition>,
}

impl History {
    pub fn new(
        at: Arc<dyn Fn(f64) -> Condition + Send + Sync>,
        breaks: Vec<f64>,
        ramps: bool,
        end: f64,
    ) -> Self {
        let steps = [0.0]
            .iter()
            .chain(&breaks)
            .zip(&breaks)
            .map(|(start, stop)| at(0.5 * (start + stop)))
            .collect();
        Self {
            at,
            breaks,
            ramps,
            end,
            steps,
        }
    }

    /// The conditions met from the start until `time`.
    pub fn until(&self, time: f64) -> Blend {
        let (mut parts, mut start) = (Vec::new(), 0.0);
        for stop in self
            .breaks
            .iter()
            .copied()
            .take_while(|stop| *stop < time * (1.0 - 1e-12))
            .chain([time])
        {
            let span = stop - start;
            if self.ramps {
                // Squaring the variable smooths a power law that starts from zero stress.
                let nodes = quadrature(0.0, 0.75).chain(quadrature(0.75, 1.0));
                parts.extend(nodes.map(|(u, weight)| {
                    (
                        log(2.0 * u * weight * span),
                        (self.at)(start + span * u * u),
                    )
                }));
            } else {
                let step = self.steps.get(parts.len()).or(self.steps.last());
                parts.push((log(span), step.cloned().unwrap_or_default()));
            }
            start = stop;
        }
        Blend(parts)
    }
}

/// The stress that a group of samples ran at.
#[derive(Clone)]
pub enum Exposure {
    Steady(Condition),
    Varying(History),
}

impl Exposure {
    /// The log of the equivalent time at the reference stress after the log time `y`.
    pub fn used(&self, y: f64, slopes: &[f64]) -> f64 {
        match self {
            Self::Steady(condition) => y - condition.shift(slopes),
            Self::Varying(_) if y.is_infinite() => y,
            Self::Varying(history) => history.until(exp(y)).ln_exposure(slopes),
        }
    }

    /// The log time at which [`Self::used`] reaches `used`; infinite if it never does.
    pub fn time_of(&self, used: f64, slopes: &[f64]) -> f64 {
        match self {
            Self::Steady(condition) => used + condition.shift(slopes),
            Self::Varying(history) if !history.ramps => {
                let (mut left, mut start) = (exp(used), 0.0);
                for (&stop, step) in history.breaks.iter().zip(&history.steps) {
                    let needed = left * exp(step.shift(slopes));
                    if start + needed <= stop {
                        return log(start + needed);
                    }
                    (left, start) = (left * (1.0 - (stop - start) / needed), stop);
                }
                f64::INFINITY
            }
            Self::Varying(_) => root(|y| self.used(y, slopes) - used, 0.0, 4.0, 100.0, 1e-10)
                .unwrap_or(f64::INFINITY),
        }
    }

    /// The log time at which the stress programme ends.
    pub fn end(&self) -> f64 {
        if let Self::Varying(history) = self {
            log(history.end)
        } else {
            f64::INFINITY
        }
    }
}
