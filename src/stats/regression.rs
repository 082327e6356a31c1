//! Least squares: straight lines, and rank regression on probability paper.

use nalgebra::{DMatrix, DVector};

use super::exposure::Exposure;
use super::model::{Line, Model};
use super::nonparametric::median_ranks;
use super::sample::Group;

/// The intercept and slope of the least-squares line of y on x; `None` unless x varies.
pub fn straight_line(points: &[(f64, f64)]) -> Option<(f64, f64)> {
    // Measuring from the first point keeps the slope of a flat path exactly zero.
    let (n, first) = (points.len() as f64, *points.first()?);
    let (x, y) = points.iter().fold((0.0, 0.0), |sum, p| {
        (sum.0 + (p.0 - first.0) / n, sum.1 + (p.1 - first.1) / n)
    });
    let (x, y) = (x + first.0, y + first.1);
    let (xx, xy) = points.iter().fold((0.0, 0.0), |sum, p| {
        (sum.0 + (p.0 - x) * (p.0 - x), sum.1 + (p.0 - x) * (p.1 - y))
    });
    let slope = xy / xx;
    (xx > 0.0 && slope.is_finite()).then_some((y - slope * x, slope))
}

/// Which axis of the probability paper holds the errors.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Axis {
    Time,
    Probability,
}

/// Parallel lines through each steady group's median ranks; `None` if the points do not fix them.
pub fn rank_line(model: &Model, groups: &[Group], axis: Axis) -> Option<Line> {
    let size = 1 + model.slopes + usize::from(model.sigma.is_none());
    let (mut normal, mut moment) = (
        DMatrix::<f64>::zeros(size, size),
        DVector::<f64>::zeros(size),
    );
    for group in groups {
        let Exposure::Steady(condition) = &group.exposure else {
            return None;
        };
        for ((y, p), weight) in median_ranks(&group.lives) {
            let (y, z) = (
                y - condition.offset - model.centre,
                model.family.quantile(p),
            );
            let (response, regressor) = match (model.sigma, axis) {
                (Some(sigma), _) => (y - sigma * z, None),
                (None, Axis::Time) => (y, Some(z)),
                (None, Axis::Probability) => (z, Some(y)),
            };
            let row = DVector::from_iterator(
                size,
                [1.0]
                    .into_iter()
                    .chain(condition.x.iter().copied())
                    .chain(regressor),
            );
            normal.ger(weight, &row, &row, 1.0);
            moment.axpy(weight * response, &row, 1.0);
        }
    }
    let diagonal = normal.diagonal();
    let factor = normal.cholesky()?;
    if (0..size).any(|i| factor.l_dirty()[(i, i)] < 1e-6 * diagonal[i].sqrt()) {
        return None;
    }
    let solved = factor.solve(&moment);
    let (sigma, scale) = match (model.sigma, axis) {
        (Some(sigma), _) => (sigma, 1.0),
        (None, Axis::Time) => (solved[size - 1], 1.0),
        (None, Axis::Probability) => (1.0 / solved[size - 1], -1.0 / solved[size - 1]),
    };
    let slopes = (1..=model.slopes).map(|i| scale * solved[i]).collect();
    (sigma.is_finite() && sigma > 0.0).then(|| Line {
        mu: model.centre + scale * solved[0],
        sigma,
        slopes,
    })
}
