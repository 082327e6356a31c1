//! Warning of samples that stand out. They still count.

use crate::diagnostic::{Code, Diagnostics};
use crate::present::say;
use crate::results::Sample;
use crate::stats::summary::outliers;
use crate::units::Quantity;

/// A sample's result on a scale on which such results should be normal.
pub struct Score<'a> {
    pub sample: Sample<'a>,
    pub value: f64,
}

/// `shown` gives the figure that a warning prints.
pub fn flag_outliers(scores: &[Score], shown: &dyn Fn(&Score) -> Quantity, out: &mut Diagnostics) {
    let weighted: Vec<_> = scores
        .iter()
        .map(|score| (score.value, score.sample.count() as f64))
        .collect();

    for index in outliers(&weighted) {
        let score = &scores[index];
        let note = say!(
            "warning.outlier",
            sample = score.sample.label(),
            value = shown(score)
        );
        out.warn(Code::Outlier, &score.sample.span(), note);
    }
}
