//! The precision that a planned test can expect.
//!
//! The expected information is the observed information of an ideal data set, whose rows are quadrature nodes
//! weighted by their probability. So planning uses the very likelihood that later judges the results.

use libm::{exp, log};

use super::claim::{Claim, Metric};
use super::exposure::{Blend, Exposure};
use super::family::Family;
use super::jet::{Cholesky, Jet};
use super::likelihood::evaluate;
use super::model::{Line, Model};
use super::newton::{free_part, information};
use super::numeric::{dot, grid, quadrature, root};
use super::sample::{Group, Life};

/// The cumulative hazard of all modes by the log time `y`.
fn hazard(family: Family, lines: &[Line], exposure: &Exposure, y: f64) -> f64 {
    lines
        .iter()
        .map(|line| family.cumulative_hazard(line.z(exposure, y)))
        .sum()
}

/// The chance that a sample fails by the log time `stop`.
pub fn failing(family: Family, lines: &[Line], exposure: &Exposure, stop: f64) -> f64 {
    if stop == f64::INFINITY {
        1.0
    } else {
        -libm::expm1(-hazard(family, lines, exposure, stop))
    }
}

/// The log time by which the fraction `p` of the samples fails.
pub fn time_of_fraction(family: Family, lines: &[Line], exposure: &Exposure, p: f64) -> f64 {
    let first = lines
        .iter()
        .map(|line| line.time_of(exposure, family.quantile(p)))
        .fold(f64::INFINITY, f64::min);
    if lines.len() == 1 || first.is_infinite() {
        return first;
    }
    root(
        |y| failing(family, lines, exposure, y) - p,
        first,
        0.1,
        200.0,
        1e-12,
    )
    .unwrap_or(first)
}

/// The ideal results of one sample that runs until the log time `stop`, watched or inspected.
pub fn ideal_group(
    family: Family,
    lines: &[Line],
    exposure: &Exposure,
    stop: f64,
    inspections: &[f64],
) -> Group {
    let failed = |y: f64| {
        if y == f64::NEG_INFINITY {
            0.0
        } else {
            failing(family, lines, exposure, y)
        }
    };
    let mut lives = Vec::new();
    if inspections.is_empty() {
        for (mode, line) in lines.iter().enumerate() {
            let top = line.z(exposure, stop).min(family.at_hazard(25.0));
            let bottom = family.quantile(1e-9 * family.failed(top));
            let mut cuts: Vec<f64> = grid(bottom, top, 5).collect();
            if let Exposure::Varying(history) = exposure {
                cuts.extend(
                    history
                        .breaks
                        .iter()
                        .map(|t| line.z(exposure, log(*t)))
                        .filter(|z| (bottom..top).contains(z)),
                );
                cuts.sort_by(f64::total_cmp);
            }
            for (z, weight) in cuts
                .windows(2)
                .flat_map(|pair| quadrature(pair[0], pair[1]))
            {
                let y = line.time_of(exposure, z);
                let others = if lines.len() > 1 {
                    hazard(family, lines, exposure, y) - family.cumulative_hazard(z)
                } else {
                    0.0
                };
                lives.push(Life {
                    mode: mode as u32,
                    ..Life::exact(y, weight * exp(family.ln_density(z)[0] - others))
                });
            }
        }
    } else {
        let mut low = f64::NEG_INFINITY;
        for high in inspections
            .iter()
            .copied()
            .filter(|y| *y < stop)
            .chain([stop])
        {
            lives.push(Life {
                low,
                high,
                count: (failed(high) - failed(low)),
                mode: 0,
            });
            low = high;
        }
    }
    lives.push(Life::survivor(stop, 1.0 - failed(stop)));
    lives.retain(|life| life.count > 1e-200 && life.last_seen().is_finite());
    Group {
        exposure: exposure.clone(),
        lives,
    }
}

/// What one sample tells about the parameters, on average.
pub struct Information(Jet);

/// The large-sample precision of a quantile, at guessed parameters.
pub struct Precision {
    model: Model,
    theta: Vec<f64>,
    /// The slope of the log quantile in each parameter.
    gradient: Vec<f64>,
}

impl Precision {
    pub fn new(mut model: Model, lines: &[Line], p: f64, at: &Blend) -> Option<Self> {
        model.centre = lines.first()?.mu;
        let (theta, claim) = (
            model.theta(lines),
            Claim::new(&model, Metric::Quantile(p), at),
        );
        let v = claim.value(&theta)?;
        let steepness = claim.steepness(&theta, v);
        let gradient = free_part(&model, &claim.gap(&theta, v).gradient)
            .iter()
            .map(|slope| slope / steepness)
            .collect();
        Some(Self {
            model,
            theta,
            gradient,
        })
    }

    pub fn information(&self, ideal: Group) -> Information {
        Information(evaluate(&self.model, &[ideal], &self.theta))
    }

    /// The standard error of the log quantile with so many samples of each kind; `None` if there is no estimate.
    pub fn error<'a>(
        &self,
        parts: impl IntoIterator<Item = (f64, &'a Information)>,
    ) -> Option<f64> {
        let mut total = Jet::zero(self.theta.len());
        parts
            .into_iter()
            .for_each(|(samples, part)| total.add_derivatives(0, samples, &part.0));
        let factor = Cholesky::new(information(&self.model, &total), self.theta.len(), 1e-7)?;
        Some(dot(&factor.solve(self.gradient.clone()), &self.gradient).sqrt())
            .filter(|error| error.is_finite())
    }
}
