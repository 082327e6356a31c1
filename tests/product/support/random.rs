//! Seeded lives, for tests that need a large data set.

use rand_pcg::Pcg64Mcg;
use rand_pcg::rand_core::{Rng, SeedableRng};

/// The life that the fraction `reliability` of a Weibull population outlasts.
pub fn weibull_life(scale: f64, shape: f64, reliability: f64) -> f64 {
    scale * libm::pow(-libm::log(reliability), 1.0 / shape)
}

pub struct Random(Pcg64Mcg);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(Pcg64Mcg::seed_from_u64(seed))
    }

    pub fn weibull(&mut self, scale: f64, shape: f64) -> f64 {
        // Half a step keeps the draw off 0 and 1, where the life would be infinite or zero.
        let step = (self.0.next_u64() >> 12) as f64;
        let uniform = (step + 0.5) / (1u64 << 52) as f64;
        weibull_life(scale, shape, uniform)
    }
}
