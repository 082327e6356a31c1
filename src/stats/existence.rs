//! Whether the data have a finite maximum likelihood, decided from the data alone.
//!
//! A concave likelihood has no finite maximum exactly if some direction never lowers it. Only two numbers of each
//! group matter for that: the latest time known to be survived and the earliest time known to be failed by.

use microlp::{ComparisonOp, OptimizationDirection, Problem};
use nalgebra::DMatrix;

use super::exposure::{Exposure, History};
use super::model::Model;
use super::numeric::extent;
use super::sample::{Group, failures};

/// Why there is no estimate.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NoEstimate {
    NoFailures,
    /// A stress whose slope is estimated has failures at one level only.
    OneLevel,
    /// Stresses move together among the failures.
    Confounded,
    /// A life without any scatter explains the data, so the shape grows for ever.
    NoScatter,
    /// The same, for failures between inspections.
    OneInterval,
    /// Every sample at some level had failed by its first inspection, so life there has no floor.
    NoSurvival,
    /// The likelihood is flat or still rising in some other direction.
    Flat,
}

impl NoEstimate {
    pub fn name(self) -> &'static str {
        match self {
            Self::NoFailures => "no_failures",
            Self::OneLevel => "one_level",
            Self::Confounded => "confounded",
            Self::NoScatter => "no_scatter",
            Self::OneInterval => "one_interval",
            Self::NoSurvival => "no_survival",
            Self::Flat => "flat",
        }
    }
}

/// A steady group's covariates, led by 1, and its two telling times.
struct Bracket {
    x: Vec<f64>,
    survived: f64,
    failed: f64,
}

pub(super) fn check(model: &Model, groups: &[Group]) -> Result<(), NoEstimate> {
    if failures(groups) == 0.0 {
        return Err(NoEstimate::NoFailures);
    }
    let (mut brackets, mut levels) = (Vec::new(), Vec::new());
    let no_slopes = vec![0.0; model.slopes];
    for group in groups.iter().filter(|group| !group.lives.is_empty()) {
        let survived = extent(group.lives.iter().map(|life| life.low)).1;
        let failed = extent(group.lives.iter().map(|life| life.high)).0;
        let x = match &group.exposure {
            Exposure::Steady(condition) => {
                levels.extend(failed.is_finite().then(|| condition.x.clone()));
                condition.x.clone()
            }
            Exposure::Varying(history) => {
                levels.extend(levels_at_failure(group, history));
                no_slopes.clone()
            }
        };
        let [survived, failed] = [survived, failed].map(|y| group.exposure.used(y, &no_slopes));
        brackets.push(Bracket {
            x: [1.0].into_iter().chain(x).collect(),
            survived,
            failed,
        });
    }
    spanned(&levels, model.slopes)?;
    if brackets.iter().any(|b| b.survived.is_infinite()) && sinks(&brackets) {
        return Err(NoEstimate::NoSurvival);
    }
    let lives = || groups.iter().flat_map(|group| &group.lives);
    if model.sigma.is_none() && threads(&brackets) {
        return Err(if lives().any(|life| life.is_exact()) {
            NoEstimate::NoScatter
        } else {
            NoEstimate::OneInterval
        });
    }
    Ok(())
}

fn levels_at_failure(group: &Group, history: &History) -> Vec<Vec<f64>> {
    let failed = group.lives.iter().filter(|life| life.failed());
    failed
        .map(|life| (history.at)(libm::exp(life.high) * (1.0 - 1e-10)).x)
        .collect()
}

/// Requires the levels with failures to vary in every stress separately.
fn spanned(levels: &[Vec<f64>], slopes: usize) -> Result<(), NoEstimate> {
    let ranges: Vec<_> = (0..slopes)
        .map(|j| extent(levels.iter().map(|x| x[j])))
        .collect();
    if ranges.iter().any(|(low, high)| {
        !(high - low).is_finite() || high - low <= 1e-9 * high.abs().max(low.abs())
    }) {
        return Err(NoEstimate::OneLevel);
    }
    if slopes < 2 {
        return Ok(());
    }
    let centred = DMatrix::from_fn(levels.len(), slopes, |i, j| {
        (levels[i][j] - levels[0][j]) / (ranges[j].1 - ranges[j].0)
    });
    if centred.rank(1e-7) < slopes {
        Err(NoEstimate::Confounded)
    } else {
        Ok(())
    }
}

/// Whether one life-stress line passes through every group's bracket.
fn threads(brackets: &[Bracket]) -> bool {
    if brackets.iter().any(|b| b.survived > b.failed + 1e-12) {
        return false;
    }
    let mut problem = Problem::new(OptimizationDirection::Maximize);
    let line: Vec<_> = brackets[0]
        .x
        .iter()
        .map(|_| problem.add_var(0.0, (f64::NEG_INFINITY, f64::INFINITY)))
        .collect();
    for Bracket {
        x,
        survived,
        failed,
    } in brackets
    {
        let terms: Vec<_> = line.iter().copied().zip(x.iter().copied()).collect();
        for (side, y) in [(ComparisonOp::Ge, *survived), (ComparisonOp::Le, *failed)] {
            if y.is_finite() {
                problem.add_constraint(&terms[..], side, y);
            }
        }
    }
    problem.solve().is_ok()
}

/// Whether the line can fall for ever at levels where nothing survived, and harm no other level.
fn sinks(brackets: &[Bracket]) -> bool {
    let mut problem = Problem::new(OptimizationDirection::Maximize);
    let shift: Vec<_> = brackets[0]
        .x
        .iter()
        .map(|_| problem.add_var(0.0, (f64::NEG_INFINITY, f64::INFINITY)))
        .collect();
    let mut fall = vec![0.0; shift.len()];
    for Bracket {
        x,
        survived,
        failed,
    } in brackets
    {
        let side = match (survived.is_finite(), failed.is_finite()) {
            (true, true) => ComparisonOp::Eq,
            (true, false) => ComparisonOp::Ge,
            (false, _) => {
                fall.iter_mut().zip(x).for_each(|(sum, x)| *sum += x);
                ComparisonOp::Le
            }
        };
        problem.add_constraint(
            shift
                .iter()
                .copied()
                .zip(x.iter().copied())
                .collect::<Vec<_>>(),
            side,
            0.0,
        );
    }
    problem.add_constraint(
        shift.into_iter().zip(fall).collect::<Vec<_>>(),
        ComparisonOp::Le,
        -1.0,
    );
    problem.solve().is_ok()
}
