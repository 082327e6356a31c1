//! Counting failures: the binomial and chi-square (Poisson) tails behind a demonstration.

use libm::{exp, expm1, log, log1p};
use statrs::function::{beta::checked_beta_reg, gamma::checked_gamma_ur};

use super::numeric::root;

/// How the chance of few failures is counted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Counting {
    /// Exact for samples that are not replaced.
    Binomial,
    /// Exact where failed samples are replaced: chi-square with 2c + 2 degrees of freedom.
    ChiSquare,
}

impl Counting {
    pub fn name(self) -> &'static str {
        if self == Self::Binomial {
            "binomial"
        } else {
            "chi_square"
        }
    }

    /// The chance of at most `failures` among `samples` that each meet the cumulative hazard `hazard`.
    pub fn chance(self, samples: u64, failures: u64, hazard: f64) -> f64 {
        let (n, c) = (samples as f64, failures as f64);
        if hazard.is_nan() || hazard <= 0.0 || (self == Self::Binomial && failures >= samples) {
            1.0
        } else if failures == 0 || hazard.is_infinite() {
            exp(-n * hazard)
        } else if self == Self::ChiSquare {
            checked_gamma_ur(c + 1.0, n * hazard).unwrap_or(1.0)
        } else if samples <= 2000 {
            checked_beta_reg(n - c, c + 1.0, exp(-hazard)).unwrap_or(1.0)
        } else {
            // The incomplete beta function loses digits for large n, so add up the terms.
            let odds = log(-expm1(-hazard)) + hazard;
            let terms = (0..failures).scan(-n * hazard, |term, k| {
                *term += log((n - k as f64) / (k as f64 + 1.0)) + odds;
                Some(exp(*term))
            });
            (exp(-n * hazard) + terms.sum::<f64>()).min(1.0)
        }
    }

    /// The cumulative hazard per sample at which [`Self::chance`] is `chance`.
    pub fn hazard(self, samples: u64, failures: u64, chance: f64) -> Option<f64> {
        if failures == 0 {
            return Some(-log1p(chance - 1.0) / samples as f64);
        }
        let start = log((failures as f64 + 1.0) / samples as f64);
        root(
            |h| chance - self.chance(samples, failures, exp(h)),
            start,
            0.25,
            60.0,
            1e-15,
        )
        .map(exp)
    }
}

/// The chance that chi-square with `freedom` degrees of freedom exceeds `statistic`.
pub fn chi_square_tail(statistic: f64, freedom: usize) -> f64 {
    checked_gamma_ur(freedom as f64 / 2.0, statistic / 2.0).unwrap_or(1.0)
}
