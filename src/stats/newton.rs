//! Damped Newton ascent, freely or along a claim.

use super::claim::Claim;
use super::jet::{Cholesky, Jet};
use super::likelihood::evaluate;
use super::model::Model;
use super::numeric::dot;
use super::sample::Group;

/// Parameters and the log likelihood there.
#[derive(Debug, Clone)]
pub struct Point {
    pub theta: Vec<f64>,
    pub jet: Jet,
}

/// A claim and the value that it is held at.
pub type Held<'a> = Option<(&'a Claim, f64)>;

/// One maximisation problem.
#[derive(Clone, Copy)]
pub struct Climb<'a> {
    pub model: &'a Model,
    pub groups: &'a [Group],
    pub held: Held<'a>,
    /// The climb ends once the next step promises less log likelihood than this.
    pub tolerance: f64,
}

/// Where a climb ended.
pub struct Summit {
    pub point: Point,
    /// The log likelihood, with the gain that the untaken last step promises.
    pub height: f64,
    pub converged: bool,
}

impl Climb<'_> {
    /// The point at `theta`, moved onto the claim; `None` where the likelihood is zero.
    pub fn point(&self, mut theta: Vec<f64>) -> Option<Point> {
        if let Some((claim, v)) = self.held {
            claim.impose(&mut theta, v)?;
        }
        let jet = evaluate(self.model, self.groups, &theta);
        jet.is_finite().then_some(Point { theta, jet })
    }

    pub fn ascend(&self, mut point: Point, steps: usize) -> Summit {
        for _ in 0..steps {
            let Some(step) = self.direction(&point) else {
                break;
            };
            let (value, gain) = (point.jet.value, 0.5 * dot(&step, &point.jet.gradient));
            // Below this, rounding in the sum hides whether a step helps.
            let noise = 1e-13 * value.abs().max(1.0);
            if gain < self.tolerance.max(noise) {
                point
                    .theta
                    .iter_mut()
                    .zip(&step)
                    .for_each(|(theta, step)| *theta += step);
                return Summit {
                    point,
                    height: value + gain,
                    converged: true,
                };
            }
            let lengths = std::iter::successors(Some(1.0), |length| Some(length * 0.4)).take(50);
            let mut tries = lengths.filter_map(|length| {
                let next = self.point(
                    point
                        .theta
                        .iter()
                        .zip(&step)
                        .map(|(theta, step)| theta + length * step)
                        .collect(),
                )?;
                (next.jet.value >= value + 1e-3 * length * gain).then_some(next)
            });
            match tries.next() {
                Some(next) => point = next,
                None => {
                    return Summit {
                        point,
                        height: value,
                        converged: gain < 1e-6,
                    };
                }
            }
        }
        Summit {
            height: point.jet.value,
            point,
            converged: false,
        }
    }

    /// The Newton step, kept tangent to the claim.
    fn direction(&self, Point { theta, jet }: &Point) -> Option<Vec<f64>> {
        let Some((claim, v)) = self.held else {
            return Some(definite(self.model, jet)?.solve(free_part(self.model, &jet.gradient)));
        };
        let gap = claim.gap(theta, v);
        let normal = free_part(self.model, &gap.gradient);
        let mut lagrangian = jet.clone();
        lagrangian.add_derivatives(
            0,
            -claim.along_intercepts(jet) / claim.along_intercepts(&gap),
            &gap,
        );
        if !claim.is_linear() {
            // Curvature across the claim changes no tangent step, but makes the matrix definite.
            lagrangian.add_outer(
                0,
                -1.0 - jet.hessian[theta.len() + 1].abs(),
                &normal,
                &normal,
            );
        }
        let factor = definite(self.model, &lagrangian)?;
        let (mut step, across) = (
            factor.solve(free_part(self.model, &lagrangian.gradient)),
            factor.solve(normal.clone()),
        );
        let share = dot(&normal, &step) / dot(&normal, &across);
        step.iter_mut()
            .zip(across)
            .for_each(|(step, across)| *step -= share * across);
        share.is_finite().then_some(step)
    }
}

/// A vector with zeros at the given parameters.
pub fn free_part(model: &Model, vector: &[f64]) -> Vec<f64> {
    vector
        .iter()
        .enumerate()
        .map(|(i, v)| if model.is_fixed(i) { 0.0 } else { *v })
        .collect()
}

/// Minus the Hessian, with the given parameters cut loose from the rest.
pub fn information(model: &Model, jet: &Jet) -> Vec<f64> {
    let size = jet.gradient.len();
    let mut matrix: Vec<f64> = jet.hessian.iter().map(|entry| -entry).collect();
    for i in (0..size).filter(|i| model.is_fixed(*i)) {
        for j in 0..size {
            matrix[i * size + j] = f64::from(i == j);
            matrix[j * size + i] = f64::from(i == j);
        }
    }
    matrix
}

/// Factorises the information, weighting its diagonal as far as needed (Levenberg-Marquardt).
fn definite(model: &Model, jet: &Jet) -> Option<Cholesky> {
    let size = jet.gradient.len();
    [0.0, 1e-10, 1e-6, 1e-3, 0.03, 0.3, 3.0, 100.0, 1e6]
        .into_iter()
        .find_map(|weight| {
            let mut matrix = information(model, jet);
            matrix
                .iter_mut()
                .step_by(size + 1)
                .for_each(|entry| *entry += weight * (entry.abs() + 1e-6));
            Cholesky::new(matrix, size, 1e-15)
        })
}
