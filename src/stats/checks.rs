//! Likelihood-ratio tests of a life-stress model against a separate fit for each level.

use super::attributes::chi_square_tail;
use super::exposure::{Condition, Exposure};
use super::fit::Fit;
use super::model::Line;
use super::sample::Group;

/// With more levels than this the stress is a continuous covariate, and levels are not fitted alone.
pub const LEVELS: usize = 30;

/// A likelihood-ratio test.
#[derive(Debug, Clone, Copy)]
pub struct RatioTest {
    pub statistic: f64,
    pub freedom: usize,
    pub p_value: f64,
}

impl RatioTest {
    fn new(wider: f64, narrower: f64, freedom: usize) -> Option<Self> {
        let statistic = (2.0 * (wider - narrower)).max(0.0);
        (freedom > 0).then(|| Self {
            statistic,
            freedom,
            p_value: chi_square_tail(statistic, freedom),
        })
    }
}

/// What the levels say about the model.
#[derive(Default)]
pub struct LevelChecks {
    /// Each level's own line and log likelihood, where it has an estimate.
    pub alone: Vec<Option<(Line, f64)>>,
    pub common_shape: Option<RatioTest>,
    pub life_stress: Option<RatioTest>,
}

/// Checks a fit of one mode at several steady levels.
pub fn by_level(fit: &Fit) -> LevelChecks {
    let (model, groups) = (&fit.model, fit.groups);
    let steady = groups
        .iter()
        .all(|group| matches!(group.exposure, Exposure::Steady(_)));
    if model.modes > 1 || !steady || !(2..=LEVELS).contains(&groups.len()) {
        return LevelChecks::default();
    }
    // A location for each of these groups, and one shape.
    let parallel = |members: &[&Group]| {
        let slopes = members.len().checked_sub(1)?;
        let own = |(index, group): (usize, &&Group)| {
            let x = (1..=slopes)
                .map(|place| f64::from(place == index))
                .collect();
            Group {
                exposure: Exposure::Steady(Condition { x, offset: 0.0 }),
                lives: group.lives.clone(),
            }
        };
        let groups: Vec<_> = members.iter().enumerate().map(own).collect();
        let fit = Fit::new(model.family, model.sigma, slopes, 1, &groups).ok()?;
        Some((fit.lines().remove(0), fit.log_likelihood()))
    };
    let alone: Vec<_> = groups.iter().map(|group| parallel(&[group])).collect();
    // A level without a failure has a likelihood of 1 under its own location, so it can be left out.
    let failing: Vec<_> = groups
        .iter()
        .filter(|group| group.failures() > 0.0)
        .collect();
    let wide = parallel(&failing).map(|found| found.1);
    let life_stress = wide.and_then(|wide| {
        RatioTest::new(
            wide,
            fit.log_likelihood(),
            failing.len().saturating_sub(1 + model.slopes),
        )
    });
    let fitted: Vec<_> = groups
        .iter()
        .zip(&alone)
        .filter(|pair| pair.1.is_some())
        .map(|pair| pair.0)
        .collect();
    let common = if fitted.len() == failing.len() {
        wide
    } else {
        parallel(&fitted).map(|found| found.1)
    };
    let separate: f64 = alone.iter().flatten().map(|found| found.1).sum();
    let common_shape = common
        .filter(|_| model.sigma.is_none())
        .and_then(|c| RatioTest::new(separate, c, fitted.len() - 1));
    LevelChecks {
        alone,
        common_shape,
        life_stress,
    }
}
