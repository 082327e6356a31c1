//! What one life adds to the log likelihood, as a function of its standardised times.

use libm::{expm1, log};

use crate::stats::family::{Family, LogTerm};
use crate::stats::model::Model;
use crate::stats::sample::Life;

/// One failure mode and its block of the parameters.
pub struct ModeBlock<'a> {
    pub model: &'a Model,
    pub index: usize,
    pub block: &'a [f64],
}

impl ModeBlock<'_> {
    /// Where the block starts among all parameters.
    pub fn start(&self) -> usize {
        self.index * self.block.len()
    }
}

/// The log time and the term of a life that has one finite time, which `z` standardises.
/// `None` for a failure between two inspections, which needs [`between`].
#[inline]
pub fn one_sided(
    family: Family,
    life: &Life,
    z: impl FnOnce(f64) -> f64,
) -> Option<(f64, LogTerm)> {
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

/// The log probability of failing between two standardised times, with its derivatives.
pub struct Between {
    pub value: f64,
    pub low: End,
    pub high: End,
    /// The mixed second derivative, in both ends.
    pub cross: f64,
}

/// The derivatives in one end of an interval.
pub struct End {
    pub slope: f64,
    pub curvature: f64,
}

pub fn between(family: Family, low: f64, high: f64) -> Between {
    // Work in the nearer tail, where the difference keeps its digits.
    if low + high > 0.0 {
        return ln_difference(family.ln_survival(low), family.ln_survival(high));
    }

    let reversed = ln_difference(family.ln_failed(high), family.ln_failed(low));
    Between {
        low: reversed.high,
        high: reversed.low,
        ..reversed
    }
}

/// ln(P − Q) from ln P and ln Q, with the larger probability P as the low end.
fn ln_difference(larger: LogTerm, smaller: LogTerm) -> Between {
    // The odds are Q / (P − Q). Where Q vanishes its derivatives may be infinite, and zero times
    // those would be no number.
    let odds = 1.0 / expm1(larger.value - smaller.value);
    let smaller = if odds > 0.0 {
        smaller
    } else {
        LogTerm::constant(f64::NEG_INFINITY)
    };

    let mixed = odds * (1.0 + odds);
    Between {
        value: larger.value + log(-expm1(smaller.value - larger.value)),
        low: End {
            slope: (1.0 + odds) * larger.slope,
            curvature: (1.0 + odds) * larger.curvature - mixed * larger.slope * larger.slope,
        },
        high: End {
            slope: -odds * smaller.slope,
            curvature: -odds * smaller.curvature - mixed * smaller.slope * smaller.slope,
        },
        cross: mixed * larger.slope * smaller.slope,
    }
}
