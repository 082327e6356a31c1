//! Judging results against what a test demands.

pub mod degradation;
pub mod demonstration;
pub mod life;
pub mod modes;
pub mod steps;

use crate::diagnostic::{Code, Diagnostics};
use crate::present::{Message, Part, Record, Value, Verdict, say};
use crate::results::Sample;
use crate::stats::summary::outliers;

/// What one test's results come to.
#[derive(Debug, Clone, Default)]
pub struct Assessed {
    pub verdict: Verdict,
    /// The results, by the names that expressions and JSON use.
    pub values: Record,
    /// What was shown, in a few words.
    pub shown: Value,
    /// Why the verdict is what it is, and what would change it.
    pub findings: Vec<Message>,
    pub parts: Vec<Part>,
    /// How many samples the results cover.
    pub samples: u64,
}

/// Warns of rows whose scores stand out. `value` is what to print for a row.
pub fn flag_outliers(
    scored: &[(Sample, f64)],
    value: &dyn Fn(Sample) -> Value,
    out: &mut Diagnostics,
) {
    let scores: Vec<_> = scored
        .iter()
        .map(|(row, score)| (*score, row.count() as f64))
        .collect();
    for row in outliers(&scores).into_iter().map(|index| scored[index].0) {
        out.warn(
            Code::Outlier,
            &row.span(),
            say!("warning.outlier", sample = row.label(), value = value(row)),
        );
    }
}
