//! Counting failures: the binomial and chi-square (Poisson) tails behind a demonstration.

use libm::{exp, expm1, log, log1p};
use statrs::function::{beta::checked_beta_reg, gamma::checked_gamma_ur};

use super::numeric::root;

/// Beyond this many samples the incomplete beta function loses digits.
const MANY_SAMPLES: u64 = 2000;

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
        match self {
            Self::Binomial => "binomial",
            Self::ChiSquare => "chi_square",
        }
    }

    /// The chance of at most `failures` among `samples` that each meet the cumulative `hazard`.
    pub fn chance(self, samples: u64, failures: u64, hazard: f64) -> f64 {
        // Samples that are not replaced cannot fail more often than there are samples.
        let cannot_exceed = self == Self::Binomial && failures >= samples;
        if hazard.is_nan() || hazard <= 0.0 || cannot_exceed {
            return 1.0;
        }

        // Until the first failure nothing is replaced, so both ways of counting agree.
        let n = samples as f64;
        if failures == 0 || hazard.is_infinite() {
            return exp(-n * hazard);
        }

        // The Poisson tail is an incomplete gamma function, and the binomial one an incomplete beta
        // function. Where either is undefined, a chance of 1 demonstrates nothing.
        let c = failures as f64;
        match self {
            Self::ChiSquare => checked_gamma_ur(c + 1.0, n * hazard).unwrap_or(1.0),
            Self::Binomial if samples > MANY_SAMPLES => summed_binomial(n, failures, hazard),
            Self::Binomial => checked_beta_reg(n - c, c + 1.0, exp(-hazard)).unwrap_or(1.0),
        }
    }

    /// The cumulative hazard per sample at which [`Self::chance`] is `chance`.
    pub fn hazard(self, samples: u64, failures: u64, chance: f64) -> Option<f64> {
        if failures == 0 {
            return Some(-log1p(chance - 1.0) / samples as f64);
        }

        // Hazards span many decades, so search their logarithm, from where one failure too many
        // is expected.
        let start = log((failures as f64 + 1.0) / samples as f64);
        let excess = |ln_hazard| chance - self.chance(samples, failures, exp(ln_hazard));
        root(excess, start, 0.25, 60.0, 1e-15).map(exp)
    }
}

/// The binomial chance of at most `failures` among `n` samples, term by term.
fn summed_binomial(n: f64, failures: u64, hazard: f64) -> f64 {
    let ln_odds = log(-expm1(-hazard)) + hazard;

    // Each term follows from the one before. The first may underflow, so carry their logarithms.
    let mut ln_term = -n * hazard;
    let mut with_failures = 0.0;
    for k in 0..failures {
        ln_term += log((n - k as f64) / (k as f64 + 1.0)) + ln_odds;
        with_failures += exp(ln_term);
    }

    (exp(-n * hazard) + with_failures).min(1.0)
}

/// The chance that chi-square with `freedom` degrees of freedom exceeds `statistic`.
pub fn chi_square_tail(statistic: f64, freedom: usize) -> f64 {
    checked_gamma_ur(freedom as f64 / 2.0, statistic / 2.0).unwrap_or(1.0)
}
