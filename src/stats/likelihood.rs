//! The log likelihood and its exact derivatives.

use libm::{exp, expm1, log};
use rayon::prelude::*;

use super::exposure::{Condition, Exposure, History};
use super::family::{Family, Term};
use super::jet::Jet;
use super::model::{Model, add_curvature, slopes};
use super::numeric::dot;
use super::sample::{Group, Life};

/// Rows are summed in chunks of this size, in order, so the number of threads changes no digit.
const CHUNK: usize = 16_384;

/// The log likelihood of the log lives at `theta`. [`time_scale_term`] turns it into that of the lives.
pub fn evaluate(model: &Model, groups: &[Group], theta: &[f64]) -> Jet {
    let mut total = Jet::zero(theta.len());
    for (mode, block) in theta.chunks(model.width()).enumerate() {
        if block[0] <= 0.0 || block[0].is_nan() {
            total.value = f64::NEG_INFINITY;
            break;
        }
        let (at, mut exact) = (mode * model.width(), 0.0);
        for Group { exposure, lives } in groups {
            exact += match exposure {
                Exposure::Steady(condition) => {
                    steady(model, block, condition, lives, mode, &mut total)
                }
                Exposure::Varying(history) => {
                    varying(model, block, history, lives, mode, &mut total)
                }
            };
        }
        total.value += exact * log(block[0]);
        total.gradient[at] += exact / block[0];
        total.hessian[at * theta.len() + at] -= exact / (block[0] * block[0]);
    }
    total
}

/// What to add to a log likelihood to have it on the scale of time, as other programs print it.
pub fn time_scale_term(groups: &[Group]) -> f64 {
    -groups
        .iter()
        .flat_map(|group| &group.lives)
        .filter(|l| l.is_exact())
        .map(|l| l.count * l.low)
        .sum::<f64>()
}

/// A log probability between two standardised times, with its derivatives in each end.
struct Between {
    value: f64,
    slope: [f64; 2],
    curve: [f64; 2],
    cross: f64,
}

fn between(family: Family, low: f64, high: f64) -> Between {
    // Work in the nearer tail, where the difference keeps its digits.
    let upper = low + high > 0.0;
    let (big, small) = if upper {
        (family.ln_survival(low), family.ln_survival(high))
    } else {
        (family.ln_failed(high), family.ln_failed(low))
    };
    let odds = 1.0 / expm1(big[0] - small[0]);
    let small = if odds > 0.0 {
        small
    } else {
        [f64::NEG_INFINITY, 0.0, 0.0]
    };
    let mixed = odds * (1.0 + odds);
    let mut slope = [(1.0 + odds) * big[1], -odds * small[1]];
    let mut curve = [
        (1.0 + odds) * big[2] - mixed * big[1] * big[1],
        -odds * small[2] - mixed * small[1] * small[1],
    ];
    if !upper {
        slope.reverse();
        curve.reverse();
    }
    Between {
        value: big[0] + log(-expm1(small[0] - big[0])),
        slope,
        curve,
        cross: mixed * big[1] * small[1],
    }
}

/// The log time of a life that has one, and the function of z that it contributes.
#[inline]
fn one_sided(family: Family, life: &Life, z: impl FnOnce(f64) -> f64) -> Option<(f64, Term)> {
    if life.is_exact() {
        Some((life.low, family.ln_density(z(life.low))))
    } else if !life.failed() {
        Some((life.low, family.ln_survival(z(life.low))))
    } else if life.low.is_infinite() {
        Some((life.high, family.ln_failed(z(life.high))))
    } else {
        None
    }
}

/// Adds a group at a steady stress, and returns its count of exact failures.
fn steady(
    model: &Model,
    block: &[f64],
    condition: &Condition,
    lives: &[Life],
    mode: usize,
    total: &mut Jet,
) -> f64 {
    let (alpha, shift) = (block[0], block[1] - dot(&block[2..], &condition.x));
    let origin = model.centre + condition.offset;
    let z = |y: f64| alpha * (y - origin) + shift;
    let add = |a: [f64; 7], b: [f64; 7]| std::array::from_fn(|i| a[i] + b[i]);
    let sum = |lives: &[Life]| {
        lives.iter().fold([0.0; 7], |sums, life| {
            let life = life.for_mode(mode);
            let terms = if let Some((y, [value, slope, curve])) = one_sided(model.family, &life, z)
            {
                let u = y - origin;
                [
                    value,
                    slope * u,
                    slope,
                    curve * u * u,
                    curve * u,
                    curve,
                    f64::from(life.is_exact()),
                ]
            } else {
                let Between {
                    value,
                    slope: [a, b],
                    curve: [aa, bb],
                    cross,
                } = between(model.family, z(life.low), z(life.high));
                let (u, v) = (life.low - origin, life.high - origin);
                let square = aa * u * u + bb * v * v + 2.0 * cross * u * v;
                [
                    value,
                    a * u + b * v,
                    a + b,
                    square,
                    aa * u + bb * v + cross * (u + v),
                    aa + bb + 2.0 * cross,
                    0.0,
                ]
            };
            add(sums, terms.map(|term| term * life.count))
        })
    };
    let [
        value,
        by_alpha,
        by_shift,
        alpha_alpha,
        alpha_shift,
        shift_shift,
        exact,
    ] = if lives.len() <= CHUNK {
        sum(lives)
    } else {
        lives
            .par_chunks(CHUNK)
            .map(sum)
            .collect::<Vec<_>>()
            .into_iter()
            .fold([0.0; 7], add)
    };
    let (size, at) = (total.gradient.len(), mode * block.len());
    let factor = |i: usize| if i == 1 { 1.0 } else { -condition.x[i - 2] };
    total.value += value;
    total.gradient[at] += by_alpha;
    total.hessian[at * size + at] += alpha_alpha;
    for i in 1..block.len() {
        total.gradient[at + i] += by_shift * factor(i);
        total.hessian[at * size + at + i] += alpha_shift * factor(i);
        total.hessian[(at + i) * size + at] += alpha_shift * factor(i);
        for j in 1..block.len() {
            total.hessian[(at + i) * size + at + j] += shift_shift * factor(i) * factor(j);
        }
    }
    exact
}

/// Adds a group under a changing stress, and returns its count of exact failures.
fn varying(
    model: &Model,
    block: &[f64],
    history: &History,
    lives: &[Life],
    mode: usize,
    total: &mut Jet,
) -> f64 {
    let (at, alpha, slopes) = (mode * block.len(), block[0], slopes(block));
    let z_at = |y: f64| model.z_jet(block, &history.until(exp(y)), 0.0);
    let chain = |total: &mut Jet, z: &Jet, slope: f64, curve: f64| {
        total.add_derivatives(at, slope, z);
        total.add_outer(at, curve, &z.gradient, &z.gradient);
    };
    // The density of an exact failure has a factor d ln(exposure) / d ln t, summed here in the slopes.
    let (mut rate, mut exact) = (Jet::zero(slopes.len()), 0.0);
    for life in lives.iter().map(|life| life.for_mode(mode)) {
        let (w, last) = (life.count, z_at(life.last_seen()));
        if let Some((_, [value, slope, curve])) = one_sided(model.family, &life, |_| last.value) {
            total.value += w * value;
            chain(total, &last, w * slope, w * curve);
        } else {
            let first = z_at(life.low);
            let Between {
                value,
                slope,
                curve,
                cross,
            } = between(model.family, first.value, last.value);
            total.value += w * value;
            chain(total, &first, w * slope[0], w * curve[0]);
            chain(total, &last, w * slope[1], w * curve[1]);
            total.add_outer(at, w * cross, &first.gradient, &last.gradient);
            total.add_outer(at, w * cross, &last.gradient, &first.gradient);
        }
        if life.is_exact() {
            // A failure at the very end of a step belongs to that step.
            let now = (history.at)(exp(life.low) * (1.0 - 1e-10));
            let used = (last.value - block[1]) / alpha + model.centre;
            rate.value += w * (life.low - now.shift(&slopes) - used);
            rate.add_gradient(0, -w, &now.x);
            rate.add_gradient(0, -w, &last.gradient[2..]);
            for (index, entry) in rate.hessian.iter_mut().enumerate() {
                *entry -= w
                    * alpha
                    * last.hessian
                        [(index / slopes.len() + 2) * block.len() + index % slopes.len() + 2];
            }
            exact += w;
        }
    }
    total.value += rate.value;
    total.add_derivatives(at, 1.0, &in_block(&rate, &slopes, alpha));
    exact
}

/// The derivatives of a function of the slopes β/α, in the block (α, c, β…).
fn in_block(function: &Jet, slopes: &[f64], alpha: f64) -> Jet {
    let (width, square) = (slopes.len() + 2, alpha * alpha);
    let (mut jet, along) = (Jet::zero(width), dot(&function.gradient, slopes));
    jet.gradient[0] = -along / alpha;
    jet.add_gradient(2, 1.0 / alpha, &function.gradient);
    add_curvature(&mut jet, slopes, &function.hessian, 1.0 / square);
    jet.hessian[0] += 2.0 * along / square;
    for (i, slope) in function.gradient.iter().enumerate() {
        jet.hessian[i + 2] -= slope / square;
        jet.hessian[(i + 2) * width] -= slope / square;
    }
    jet
}
