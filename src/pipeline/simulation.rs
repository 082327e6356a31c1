//! Running a planned test many times under its guesses.

use rayon::prelude::*;

use crate::kinds::Simulator;
use crate::present::{Record, Value, Verdict, record};
use crate::stats::bounds::Method;
use crate::stats::censoring::RandomGenerator;

/// How a simulation is run.
#[derive(Clone, Copy)]
pub struct Simulation {
    pub trials: u64,
    pub seed: u64,
}

/// The share of trials that end in each way. `tick` is called after each trial.
pub fn simulate(
    simulator: &Simulator,
    Simulation { trials, seed }: Simulation,
    tick: &(dyn Fn() + Sync),
) -> Record {
    let trial = |index| {
        let crate::kinds::Simulated {
            verdict,
            by_method: methods,
        } = simulator(&mut RandomGenerator::new(seed, index));
        tick();
        let crate::kinds::ByMethod { wald, likelihood } = methods.unwrap_or_default();
        [
            verdict == Verdict::Pass,
            verdict == Verdict::Fail,
            verdict == Verdict::Incomplete,
            methods.is_some(),
            wald,
            likelihood,
        ]
        .map(u64::from)
    };
    let counts = (0..trials)
        .into_par_iter()
        .map(trial)
        .reduce(|| [0; 6], |a, b| std::array::from_fn(|i| a[i] + b[i]));
    let [pass, fail, unknown, fitted, wald, likelihood] =
        counts.map(|count| count as f64 / trials as f64);
    let others = [(Method::Wald, wald), (Method::Likelihood, likelihood)]
        .map(|(method, share)| (method.name().to_owned(), Value::percent(share)));
    record!(
        trials = trials,
        seed = seed,
        pass = Value::percent(pass),
        fail = Value::percent(fail),
        no_estimate = Value::percent(unknown),
        standard_error = Value::percent((pass * (1.0 - pass) / trials as f64).sqrt()),
        pass_by_method = (fitted > 0.0).then(|| Record::from_iter(others)),
    )
}
