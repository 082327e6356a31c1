//! The levels of a life test, and their shares of the samples.

use crate::diagnostic::{Code, Diagnostics};
use crate::model::{Node, Stress, Stresses};
use crate::units::Quantity;

/// One level, before the number of samples is known.
pub struct Allocation {
    pub settings: Vec<f64>,
    /// The shares of all levels add up to 1.
    pub share: f64,
}

/// The one stress whose levels are left to the planner.
#[derive(Clone, Copy)]
pub struct OpenStress<'a> {
    pub stress: &'a Stress,
    pub highest: f64,
}

impl<'a> OpenStress<'a> {
    pub fn read(test: &Node, stresses: &'a Stresses, out: &mut Diagnostics) -> Option<Self> {
        test.forbid(&["allocation", "stop_after_failures"], "with `design`", out);

        let all = stresses.iter();
        let open: Vec<_> = all.filter(|stress| stress.setting().is_none()).collect();
        let [stress] = open[..] else {
            return out.error(
                Code::Conflict,
                test.at("design"),
                "`design` chooses the levels of exactly one stress",
                "give that stress `highest`, and any other its `test`",
            );
        };

        let Some(highest) = stress.node.number("highest") else {
            let why = "`design` needs the top level";
            return stress.node.missing("highest", why, "…", out);
        };
        let mut use_levels = stress.service.iter().map(|part| part.level.base());
        if use_levels.any(|level| highest <= level) {
            return out.error(
                Code::OutOfRange,
                stress.node.at("highest"),
                "the highest level is not above the use level",
                "give the highest level at which the mechanism stays the same",
            );
        }

        Some(Self { stress, highest })
    }
}

/// Every combination of the plan's own levels.
pub fn given(test: &Node, stresses: &Stresses, out: &mut Diagnostics) -> Option<Vec<Allocation>> {
    for stress in stresses.iter() {
        stress.node.forbid(&["highest"], "without `design`", out);
    }

    let levels_of = |stress: &Stress| match stress.setting() {
        Some(setting) => vec![setting],
        None => stress.levels.iter().map(Quantity::base).collect(),
    };
    let combinations = Stresses::combinations(stresses.iter().map(levels_of));

    let weights = if test.has("allocation") {
        weights(test, stresses, combinations.len(), out)?
    } else {
        vec![1.0; combinations.len()]
    };
    let total: f64 = weights.iter().sum();

    let allocation = |(settings, weight): (Vec<f64>, f64)| Allocation {
        settings,
        share: weight / total,
    };
    let weighted = combinations.into_iter().zip(weights);
    Some(weighted.map(allocation).collect())
}

/// The plan's `allocation`, which may hold shares or counts.
fn weights(
    test: &Node,
    stresses: &Stresses,
    levels: usize,
    out: &mut Diagnostics,
) -> Option<Vec<f64>> {
    let listed = test.quantities("allocation");
    let weights: Option<Vec<f64>> = listed.iter().map(|weight| weight.pure().ok()).collect();

    // Levels are sorted, so weights for levels in another order would go to the wrong ones.
    let is_rising = |stress: &Stress| stress.levels == stress.node.quantities("levels");
    match weights {
        Some(weights) if weights.len() == levels && stresses.iter().all(is_rising) => Some(weights),
        _ => out.error(
            Code::Conflict,
            test.at("allocation"),
            format!("`allocation` does not fit the {levels} levels"),
            "list the levels from the lowest up, and give a share or a count for each",
        ),
    }
}

/// Whole numbers in the given shares, by largest remainder, and at least one each.
pub fn apportion(total: u64, shares: &[f64]) -> Vec<u64> {
    let quotas: Vec<f64> = shares.iter().map(|share| share * total as f64).collect();
    let mut counts: Vec<u64> = quotas.iter().map(|quota| (*quota as u64).max(1)).collect();

    // Rounding down leaves too few, and raising a level to one sample may make too many.
    loop {
        let given: u64 = counts.iter().sum();
        let excess = |level: usize| counts[level] as f64 - quotas[level];
        let by_excess = |a: &usize, b: &usize| excess(*a).total_cmp(&excess(*b));
        let levels = 0..counts.len();
        let reducible = levels.clone().filter(|level| counts[*level] > 1);

        if given < total
            && let Some(level) = levels.min_by(by_excess)
        {
            counts[level] += 1;
        } else if given > total
            && let Some(level) = reducible.max_by(by_excess)
        {
            counts[level] -= 1;
        } else {
            return counts;
        }
    }
}
