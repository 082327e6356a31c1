//! Mean, spread and outliers of weighted readings.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// The chance that Grubbs's test finds an outlier among normal readings.
const SIGNIFICANCE: f64 = 0.01;
/// The search ends at this many outliers.
const MAX_OUTLIERS: usize = 3;
/// Fewer readings than this are not tested for outliers.
const MIN_READINGS: f64 = 5.0;

/// The count, mean and sample standard deviation (n − 1) of readings.
#[derive(Debug, Clone, Copy)]
pub struct Summary {
    pub count: f64,
    pub mean: f64,
    pub sd: Option<f64>,
}

impl Summary {
    /// Summarises `(value, count)` pairs.
    pub fn of(readings: &[(f64, f64)]) -> Option<Self> {
        let count: f64 = readings.iter().map(|(_, count)| count).sum();

        // Measuring from the first reading keeps the spread of equal readings exactly zero.
        let (first, _) = readings.first()?;
        let offsets = readings
            .iter()
            .map(|(value, count)| (value - first) * count);
        let mean = first + offsets.sum::<f64>() / count;

        let squares: f64 = readings
            .iter()
            .map(|(value, count)| count * (value - mean) * (value - mean))
            .sum();
        let sd = (count > 1.0).then(|| (squares / (count - 1.0)).sqrt());

        Some(Self { count, mean, sd })
    }
}

/// The indices of the `(value, count)` pairs that Grubbs's two-sided test rejects.
pub fn outliers(readings: &[(f64, f64)]) -> Vec<usize> {
    let mut rest = readings.to_vec();
    let mut found = Vec::new();

    // An outlier widens the spread and can hide the next, so each is taken out in turn.
    while found.len() < MAX_OUTLIERS
        && let Some(index) = next_outlier(&rest)
    {
        let (_, count) = &mut rest[index];
        *count = 0.0;
        found.push(index);
    }

    found
}

/// The reading that is farthest from the mean, if it is too far.
fn next_outlier(readings: &[(f64, f64)]) -> Option<usize> {
    let Summary { count, mean, sd } = Summary::of(readings)?;
    if count < MIN_READINGS {
        return None;
    }

    // A spread that is only rounding would make outliers of equal readings.
    let sd = sd.filter(|sd| *sd > 1e-12 * mean.abs())?;

    let (index, distance) = readings
        .iter()
        .enumerate()
        .filter(|(_, (_, count))| *count > 0.0)
        .map(|(index, (value, _))| (index, (value - mean).abs()))
        .max_by(|(_, a), (_, b)| a.total_cmp(b))?;

    (grubbs_p_value(distance / sd, count)? < SIGNIFICANCE).then_some(index)
}

/// The chance, at most, that one of `n` normal readings lies `g` standard deviations out.
fn grubbs_p_value(g: f64, n: f64) -> Option<f64> {
    // One reading's distance from all the others has Student's distribution. The denominator
    // vanishes where those others are equal.
    let denominator = ((n - 1.0) * (n - 1.0) - n * g * g).max(1e-9);
    let t = (n * (n - 2.0) * g * g / denominator).sqrt();
    if !t.is_finite() {
        return None;
    }

    // Any of the n readings might have been the farthest, on either side (Bonferroni).
    let student = StudentsT::new(0.0, 1.0, n - 2.0).ok()?;
    Some(2.0 * n * student.sf(t))
}
