//! Seeded random numbers. The streams are part of the results, so they must never change.

use rand_pcg::Pcg64Mcg;
use rand_pcg::rand_core::Rng;

/// A seeded stream of random numbers.
pub struct RandomGenerator(Pcg64Mcg);

impl RandomGenerator {
    /// Stream `index` of `seed`. A stream for each trial makes results independent of threads.
    pub fn new(seed: u64, index: u64) -> Self {
        // Zero is a fixed point of the mixing, so stream 0 of seed 0 must not start there.
        let state = (u128::from(seed) << 64 | u128::from(index)).wrapping_add(1);
        Self(Pcg64Mcg::new(mix(mix(mix(state)))))
    }

    /// A uniform number strictly between 0 and 1, so that its logarithm is finite and not zero.
    pub fn uniform(&mut self) -> f64 {
        // With 52 bits, the middle of each cell is still exact in a double.
        let cell = self.0.next_u64() >> 12;
        (cell as f64 + 0.5) / (1u64 << 52) as f64
    }
}

/// One round of folding and multiplying, which keeps the streams of neighbouring numbers apart.
fn mix(state: u128) -> u128 {
    (state ^ (state >> 64))
        .wrapping_mul(0x9e37_79b9_7f4a_7c15_f39c_c060_5ced_c835)
        .rotate_left(43)
}
