//! Mean, spread and outliers of weighted readings.

use statrs::distribution::{ContinuousCDF, StudentsT};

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
        // Measuring from the first reading keeps the spread of equal readings exactly zero.
        let first = readings.first()?.0;
        let count: f64 = readings.iter().map(|r| r.1).sum();
        let mean = first + readings.iter().map(|(v, w)| (v - first) * w).sum::<f64>() / count;
        let squares: f64 = readings
            .iter()
            .map(|(v, w)| w * (v - mean) * (v - mean))
            .sum();
        Some(Self {
            count,
            mean,
            sd: (count > 1.0).then(|| (squares / (count - 1.0)).sqrt()),
        })
    }
}

/// The indices of readings that Grubbs's two-sided test rejects at 1 %, taken one at a time.
pub fn outliers(readings: &[(f64, f64)]) -> Vec<usize> {
    let (mut rest, mut found) = (readings.to_vec(), Vec::new());
    while found.len() < 3 {
        let Some(index) = farthest(&rest) else { break };
        rest[index].1 = 0.0;
        found.push(index);
    }
    found
}

fn farthest(readings: &[(f64, f64)]) -> Option<usize> {
    let Summary { count: n, mean, sd } =
        Summary::of(readings).filter(|summary| summary.count >= 5.0)?;
    let distances = readings
        .iter()
        .enumerate()
        .filter(|(_, r)| r.1 > 0.0)
        .map(|(i, r)| (i, (r.0 - mean).abs()));
    let (index, distance) = distances.max_by(|a, b| a.1.total_cmp(&b.1))?;
    let g = distance / sd.filter(|sd| *sd > 1e-12 * mean.abs())?;
    let t = (n * (n - 2.0) * g * g / ((n - 1.0) * (n - 1.0) - n * g * g).max(1e-9)).sqrt();
    (t.is_finite() && 2.0 * n * StudentsT::new(0.0, 1.0, n - 2.0).ok()?.sf(t) < 0.01)
        .then_some(index)
}
