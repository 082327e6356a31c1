//! Running a planned test many times under its guesses.

use rayon::prelude::*;

use crate::kinds::{Simulated, Simulator};
use crate::present::{Verdict, percent, results};
use crate::stats::censoring::RandomGenerator;
use crate::units::Quantity;

/// How a simulation is run.
#[derive(Clone, Copy)]
pub struct Simulation {
    pub trials: u64,
    pub seed: u64,
}

results! {
    /// The share of trials that end in each way.
    pub struct Shares {
        /// The tests that were simulated.
        trials: u64 => Number,
        /// The seed of the random generator.
        seed: u64 => Number,
        /// The share that pass.
        pass: Quantity => Number,
        /// The share that fail.
        fail: Quantity => Number,
        /// The share that end incomplete.
        no_estimate: Quantity => Number,
        /// The standard error of the share that pass.
        standard_error: Quantity => Number,
        /// For a fit with a target: the share that the simpler bounds would pass.
        pass_by_method: Option<MethodShares> => Nested,
    }

    pub struct MethodShares {
        /// By the Wald bound.
        wald: Quantity => Number,
        /// By the likelihood-ratio bound.
        likelihood: Quantity => Number,
    }
}

#[derive(Default)]
struct Counts {
    pass: u64,
    fail: u64,
    incomplete: u64,
    fitted: u64,
    wald: u64,
    likelihood: u64,
}

impl Counts {
    fn of(Simulated { verdict, by_method }: Simulated) -> Self {
        let passes = by_method.unwrap_or_default();
        Self {
            pass: (verdict == Verdict::Pass).into(),
            fail: (verdict == Verdict::Fail).into(),
            incomplete: (verdict == Verdict::Incomplete).into(),
            fitted: by_method.is_some().into(),
            wald: passes.wald.into(),
            likelihood: passes.likelihood.into(),
        }
    }

    fn plus(self, other: Self) -> Self {
        Self {
            pass: self.pass + other.pass,
            fail: self.fail + other.fail,
            incomplete: self.incomplete + other.incomplete,
            fitted: self.fitted + other.fitted,
            wald: self.wald + other.wald,
            likelihood: self.likelihood + other.likelihood,
        }
    }
}

/// `tick` is called after each trial.
pub fn simulate(
    simulator: &Simulator,
    Simulation { trials, seed }: Simulation,
    tick: &(dyn Fn() + Sync),
) -> Shares {
    // Each trial has its own stream of random numbers, so threads change no digit.
    let trial = |index| {
        let simulated = simulator(&mut RandomGenerator::new(seed, index));
        tick();
        Counts::of(simulated)
    };
    let counts = (0..trials)
        .into_par_iter()
        .map(trial)
        .reduce(Counts::default, Counts::plus);

    let share = |count: u64| count as f64 / trials as f64;
    let pass = share(counts.pass);
    let by_method = MethodShares {
        wald: percent(share(counts.wald)),
        likelihood: percent(share(counts.likelihood)),
    };

    Shares {
        trials,
        seed,
        pass: percent(pass),
        fail: percent(share(counts.fail)),
        no_estimate: percent(share(counts.incomplete)),
        standard_error: percent((pass * (1.0 - pass) / trials as f64).sqrt()),
        pass_by_method: (counts.fitted > 0).then_some(by_method),
    }
}
