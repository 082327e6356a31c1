//! Life distributions as location-scale families: ln t = μ + σ z. To add one, add a variant here.

use std::f64::consts::{PI, SQRT_2};

use libm::{erfc, exp, expm1, log, log1p};
use statrs::function::erf::erfc_inv;

/// The distribution of the standardised log life z.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Family {
    Weibull,
    Lognormal,
    Loglogistic,
}

/// A logarithm and its first two derivatives in z.
pub type Term = [f64; 3];

const LN_ROOT_TWO_PI: f64 = 0.918_938_533_204_672_7;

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

    /// The name and value of the spread parameter as users know it.
    pub fn spread(self, sigma: f64) -> (&'static str, f64) {
        if self == Self::Weibull {
            ("shape", 1.0 / sigma)
        } else {
            ("sigma", sigma)
        }
    }

    #[inline]
    pub fn ln_density(self, z: f64) -> Term {
        match self {
            Self::Weibull => {
                let e = exp(z);
                [z - e, 1.0 - e, -e]
            }
            Self::Lognormal => [-0.5 * z * z - LN_ROOT_TWO_PI, -z, -1.0],
            Self::Loglogistic => {
                let [ln_s, slope, curve] = self.ln_survival(z);
                [z + 2.0 * ln_s, 1.0 + 2.0 * slope, 2.0 * curve]
            }
        }
    }

    #[inline]
    pub fn ln_survival(self, z: f64) -> Term {
        match self {
            Self::Weibull => [-exp(z); 3],
            Self::Lognormal if z > 25.0 => {
                // erfc underflows further out; the continued fraction of the hazard does not.
                let excess = 1.0 / (2..12).rev().fold(z, |tail, k| z + f64::from(k) / tail);
                [
                    self.ln_density(z)[0] - log(z + excess),
                    -z - excess,
                    -(z + excess) * excess,
                ]
            }
            Self::Lognormal => {
                let tail = 0.5 * erfc(z.abs() / SQRT_2);
                let (survival, ln_s) = if z > 0.0 {
                    (tail, log(tail))
                } else {
                    (1.0 - tail, log1p(-tail))
                };
                let hazard = exp(self.ln_density(z)[0]) / survival;
                [ln_s, -hazard, -hazard * (hazard - z)]
            }
            Self::Loglogistic => {
                let e = exp(-z.abs());
                let failed = if z > 0.0 { 1.0 } else { e } / (1.0 + e);
                [
                    -z.max(0.0) - log1p(e),
                    -failed,
                    -e / ((1.0 + e) * (1.0 + e)),
                ]
            }
        }
    }

    pub fn ln_failed(self, z: f64) -> Term {
        if self != Self::Weibull {
            let [value, slope, curve] = self.ln_survival(-z);
            return [value, -slope, curve];
        }
        let e = exp(z);
        if z < -18.0 {
            [z - 0.5 * e, 1.0 - 0.5 * e, -0.5 * e]
        } else if z > 6.5 {
            [0.0; 3]
        } else {
            let slope = e / expm1(e);
            [log(-expm1(-e)), slope, slope * (1.0 - e - slope)]
        }
    }

    /// The fraction failed by z.
    pub fn failed(self, z: f64) -> f64 {
        -expm1(-self.cumulative_hazard(z))
    }

    pub fn cumulative_hazard(self, z: f64) -> f64 {
        -self.ln_survival(z)[0]
    }

    /// The z by which the fraction `p` has failed.
    pub fn quantile(self, p: f64) -> f64 {
        self.at_hazard(-log1p(-p.clamp(0.0, 1.0)))
    }

    /// The z at which the cumulative hazard is `h`.
    #[inline]
    pub fn at_hazard(self, h: f64) -> f64 {
        match self {
            Self::Weibull => log(h),
            Self::Lognormal if h < 0.7 => normal_quantile(-expm1(-h)),
            Self::Lognormal => -normal_quantile(exp(-h)),
            Self::Loglogistic => h + log(-expm1(-h)),
        }
    }

    /// ln(mean life) − μ; infinite where the mean does not exist.
    pub fn ln_mean(self, sigma: f64) -> f64 {
        match self {
            Self::Weibull => libm::lgamma(1.0 + sigma),
            Self::Lognormal => 0.5 * sigma * sigma,
            Self::Loglogistic if sigma < 1.0 => log(PI * sigma / libm::sin(PI * sigma)),
            Self::Loglogistic => f64::INFINITY,
        }
    }
}
