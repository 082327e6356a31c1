//! Roots, minima and integrals of functions of one variable.

use std::f64::consts::PI;
use std::sync::LazyLock;

/// Where the increasing function `f` crosses zero, searched outward from `start` in doubling steps.
/// `None` if it does not cross within `reach` of `start`. Stops once `|f| <= tolerance`.
pub fn root(
    mut f: impl FnMut(f64) -> f64,
    start: f64,
    step: f64,
    reach: f64,
    tolerance: f64,
) -> Option<f64> {
    let (mut a, mut fa) = (start, f(start));
    if fa.abs() <= tolerance {
        return Some(a);
    }
    let mut step = if fa > 0.0 { -step } else { step };
    let (mut b, mut fb) = loop {
        let b = start + step.clamp(-reach, reach);
        let fb = f(b);
        if fa.is_nan() || fb.is_nan() {
            return None;
        } else if fb.abs() <= tolerance {
            return Some(b);
        } else if (fb > 0.0) != (fa > 0.0) {
            break (b, fb);
        } else if !(step.abs() > 0.0 && step.abs() < reach) {
            return None;
        }
        (a, fa, step) = (b, fb, 2.0 * step);
    };
    // The Illinois rule, with a bisection now and then for functions that are far from straight.
    for round in 0..300 {
        let secant = (a * fb - b * fa) / (fb - fa);
        let inside = secant > a.min(b) && secant < a.max(b);
        let c = if inside && round % 6 != 5 {
            secant
        } else {
            0.5 * (a + b)
        };
        let fc = f(c);
        if fc.is_nan() {
            return None;
        } else if fc.abs() <= tolerance || (a - b).abs() <= 1e-15 * c.abs() {
            return Some(c);
        } else if (fc > 0.0) == (fb > 0.0) {
            fa *= 0.5;
        } else {
            (a, fa) = (b, fb);
        }
        (b, fb) = (c, fc);
    }
    Some(b)
}

/// The least whole number in `low..=high` for which `holds` is true, given that it stays true above.
pub fn least(low: u64, high: u64, holds: impl Fn(u64) -> bool) -> Option<u64> {
    let (mut low, mut top) = (low, low);
    while !holds(top) {
        if top >= high {
            return None;
        }
        (low, top) = (top + 1, (2 * top + 1).min(high));
    }
    while low < top {
        let middle = low + (top - low) / 2;
        if holds(middle) {
            top = middle
        } else {
            low = middle + 1
        }
    }
    Some(top)
}

/// Where `f` is least on `low..high`: the best of a coarse grid, then a golden-section search around it.
pub fn minimum(f: impl Fn(f64) -> f64, low: f64, high: f64) -> f64 {
    let step = (high - low) / 8.0;
    let grid = (0..=8)
        .map(|i| low + step * f64::from(i))
        .map(|x| (x, f(x)));
    let best = grid
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map_or(low, |best| best.0);
    let (mut a, mut b) = ((best - step).max(low), (best + step).min(high));
    let ratio = (5f64.sqrt() - 1.0) / 2.0;
    let (mut c, mut d) = (b - ratio * (b - a), a + ratio * (b - a));
    let (mut fc, mut fd) = (f(c), f(d));
    for _ in 0..18 {
        if fc < fd {
            (b, d, fd) = (d, c, fc);
            c = b - ratio * (b - a);
            fc = f(c);
        } else {
            (a, c, fc) = (c, d, fd);
            d = a + ratio * (b - a);
            fd = f(d);
        }
    }
    0.5 * (a + b)
}

/// Nodes and weights of 24-point Gauss-Legendre quadrature on `low..high`.
pub fn quadrature(low: f64, high: f64) -> impl Iterator<Item = (f64, f64)> {
    static RULE: LazyLock<Vec<(f64, f64)>> =
        LazyLock::new(|| (0..24).map(|i| legendre_node(24, i)).collect());
    let half = 0.5 * (high - low);
    RULE.iter()
        .map(move |&(x, weight)| (low + half * (1.0 - x), half * weight))
}

fn legendre_node(order: u32, index: u32) -> (f64, f64) {
    let n = f64::from(order);
    let (mut x, mut slope) = (libm::cos(PI * (f64::from(index) + 0.75) / (n + 0.5)), 1.0);
    for _ in 0..8 {
        let (before, value) = (2..=order).map(f64::from).fold((1.0, x), |(p, q), k| {
            (q, ((2.0 * k - 1.0) * x * q - (k - 1.0) * p) / k)
        });
        slope = n * (x * value - before) / (x * x - 1.0);
        x -= value / slope;
    }
    (x, 2.0 / ((1.0 - x * x) * slope * slope))
}

/// `count` evenly spaced values from `low` to `high`, both included.
pub fn grid(low: f64, high: f64, count: u32) -> impl Iterator<Item = f64> + Clone {
    (0..count).map(move |i| low + (high - low) * f64::from(i) / f64::from(count - 1))
}

/// The least and the greatest value; infinite the wrong way round if there are none.
pub fn extent(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    values
        .into_iter()
        .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), v| {
            (low.min(v), high.max(v))
        })
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
