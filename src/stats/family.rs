//! Life distributions as location-scale families: ln t = μ + σ z.
//!
//! To add one, add a variant. Every match names every family, so the compiler lists what it needs.
//! Its log density must be concave, since the fit relies on the likelihood having one maximum.

use std::f64::consts::{PI, SQRT_2};

use libm::{erfc, exp, expm1, lgamma, log, log1p, sin};
use statrs::function::erf::erfc_inv;

const LN_ROOT_TWO_PI: f64 = 0.918_938_533_204_672_7;

/// The distribution of the standardised log life z.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Family {
    Weibull,
    Lognormal,
    Loglogistic,
}

/// The logarithm of a density or a probability, with its first two derivatives in z.
#[derive(Debug, Clone, Copy)]
pub struct LogTerm {
    pub value: f64,
    pub slope: f64,
    pub curvature: f64,
}

impl LogTerm {
    /// A term that does not change with z.
    pub(super) fn constant(value: f64) -> Self {
        Self {
            value,
            slope: 0.0,
            curvature: 0.0,
        }
    }

    /// Turns a term that was taken at −z into a function of z.
    fn mirrored(self) -> Self {
        Self {
            slope: -self.slope,
            ..self
        }
    }
}

/// The standard normal quantile.
pub fn normal_quantile(p: f64) -> f64 {
    -SQRT_2 * erfc_inv(2.0 * p)
}

impl Family {
    pub const ALL: [Self; 3] = [Self::Weibull, Self::Lognormal, Self::Loglogistic];

    pub fn name(self) -> &'static str {
        match self {
            Self::Weibull => "weibull",
            Self::Lognormal => "lognormal",
            Self::Loglogistic => "loglogistic",
        }
    }

    /// What users call the spread parameter.
    pub fn spread_name(self) -> &'static str {
        match self {
            Self::Weibull => "shape",
            Self::Lognormal | Self::Loglogistic => "sigma",
        }
    }

    /// The spread parameter as users know it.
    pub fn spread(self, sigma: f64) -> f64 {
        match self {
            Self::Weibull => 1.0 / sigma,
            Self::Lognormal | Self::Loglogistic => sigma,
        }
    }

    /// The σ of a spread parameter as users know it.
    pub fn sigma(self, spread: f64) -> f64 {
        // The conversion is its own inverse.
        self.spread(spread)
    }

    /// The log density at z.
    #[inline]
    pub fn ln_density(self, z: f64) -> LogTerm {
        match self {
            Self::Weibull => {
                let hazard = exp(z);
                LogTerm {
                    value: z - hazard,
                    slope: 1.0 - hazard,
                    curvature: -hazard,
                }
            }
            Self::Lognormal => LogTerm {
                value: normal_ln_density(z),
                slope: -z,
                curvature: -1.0,
            },
            Self::Loglogistic => {
                // The logistic density is exp(z) times the square of the survival function.
                let survival = logistic_ln_survival(z);
                LogTerm {
                    value: z + 2.0 * survival.value,
                    slope: 1.0 + 2.0 * survival.slope,
                    curvature: 2.0 * survival.curvature,
                }
            }
        }
    }

    /// The log of the fraction that survives z.
    #[inline]
    pub fn ln_survival(self, z: f64) -> LogTerm {
        match self {
            Self::Weibull => {
                let value = -exp(z);
                LogTerm {
                    value,
                    slope: value,
                    curvature: value,
                }
            }
            Self::Lognormal => normal_ln_survival(z),
            Self::Loglogistic => logistic_ln_survival(z),
        }
    }

    /// The log of the fraction failed by z.
    pub fn ln_failed(self, z: f64) -> LogTerm {
        match self {
            Self::Weibull => weibull_ln_failed(z),
            // These are symmetric about zero: to fail by z is as likely as to survive −z.
            Self::Lognormal | Self::Loglogistic => self.ln_survival(-z).mirrored(),
        }
    }

    /// The fraction failed by z.
    pub fn failed(self, z: f64) -> f64 {
        -expm1(-self.cumulative_hazard(z))
    }

    pub fn cumulative_hazard(self, z: f64) -> f64 {
        -self.ln_survival(z).value
    }

    /// The z by which the fraction `p` has failed.
    pub fn quantile(self, p: f64) -> f64 {
        self.at_hazard(-log1p(-p.clamp(0.0, 1.0)))
    }

    /// The z at which the cumulative hazard is `hazard`.
    #[inline]
    pub fn at_hazard(self, hazard: f64) -> f64 {
        match self {
            Self::Weibull => log(hazard),
            // Invert the smaller tail, which keeps its digits. The median lies at ln 2 ≈ 0.7.
            Self::Lognormal if hazard < 0.7 => normal_quantile(-expm1(-hazard)),
            Self::Lognormal => -normal_quantile(exp(-hazard)),
            Self::Loglogistic => hazard + log(-expm1(-hazard)),
        }
    }

    /// ln(mean life) − μ; infinite where the mean does not exist.
    pub fn ln_mean(self, sigma: f64) -> f64 {
        match self {
            Self::Weibull => lgamma(1.0 + sigma),
            Self::Lognormal => 0.5 * sigma * sigma,
            Self::Loglogistic if sigma < 1.0 => log(PI * sigma / sin(PI * sigma)),
            Self::Loglogistic => f64::INFINITY,
        }
    }
}

fn weibull_ln_failed(z: f64) -> LogTerm {
    let hazard = exp(z);

    // Far down, the general curvature cancels to noise. Two terms of the series are exact there.
    if z < -18.0 {
        return LogTerm {
            value: z - 0.5 * hazard,
            slope: 1.0 - 0.5 * hazard,
            curvature: -0.5 * hazard,
        };
    }

    // Far up, fewer than 1e-288 survive, and exp(hazard) is about to overflow.
    if z > 6.5 {
        return LogTerm::constant(0.0);
    }

    let slope = hazard / expm1(hazard);
    LogTerm {
        value: log(-expm1(-hazard)),
        slope,
        curvature: slope * (1.0 - hazard - slope),
    }
}

#[inline]
fn normal_ln_density(z: f64) -> f64 {
    -0.5 * z * z - LN_ROOT_TWO_PI
}

#[inline]
fn normal_ln_survival(z: f64) -> LogTerm {
    // erfc underflows further out. Laplace's continued fraction for the hazard rate does not.
    if z > 25.0 {
        let excess = 1.0 / (2..12).rev().fold(z, |tail, k| z + f64::from(k) / tail);
        let rate = z + excess;
        return LogTerm {
            value: normal_ln_density(z) - log(rate),
            slope: -rate,
            curvature: -rate * excess,
        };
    }

    // Start from the smaller tail, so that a survival near 1 keeps the digits of its logarithm.
    let tail = 0.5 * erfc(z.abs() / SQRT_2);
    let survival = if z > 0.0 { tail } else { 1.0 - tail };
    let value = if z > 0.0 { log(tail) } else { log1p(-tail) };

    let rate = exp(normal_ln_density(z)) / survival;
    LogTerm {
        value,
        slope: -rate,
        curvature: -rate * (rate - z),
    }
}

#[inline]
fn logistic_ln_survival(z: f64) -> LogTerm {
    // The odds of the smaller tail are at most 1, so nothing overflows on either side.
    let odds = exp(-z.abs());
    let failed = if z > 0.0 { 1.0 } else { odds } / (1.0 + odds);

    LogTerm {
        value: -z.max(0.0) - log1p(odds),
        slope: -failed,
        curvature: -odds / ((1.0 + odds) * (1.0 + odds)),
    }
}
