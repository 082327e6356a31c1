//! What to expect of a life test if the guesses are right, from the Fisher information.

use super::allocation::{Allocation, OpenStress};
use crate::model::{Distribution, Stress, Stresses};
use crate::planner::guess::Guess;
use crate::stats::censoring::Stated;
use crate::stats::exposure::Exposure;
use crate::stats::family::Family;
use crate::stats::information::{Information, Precision, failing, ideal_group, time_of_fraction};
use crate::stats::model::{Line, Model};
use crate::stats::numeric::{minimum, root};

/// What a test is sized for.
#[derive(Clone, Copy)]
pub struct Sizing<'a> {
    pub guess: &'a Guess,
    /// As it will be fitted.
    pub distribution: Distribution,
    /// The fraction of the percentile that is to be estimated.
    pub fraction: f64,
}

/// The guessed parameters, in the model that will be fitted.
pub struct PlanningValues<'a> {
    family: Family,
    lines: Vec<Line>,
    precision: Precision,
    stresses: &'a Stresses,
    stated: &'a Stated,
}

/// A low, a middle and the highest level of the open stress.
struct Candidate {
    levels: [f64; 3],
    shares: [f64; 3],
    log_error: f64,
}

impl<'a> PlanningValues<'a> {
    /// `None` if the percentile has no finite value under the guesses.
    pub fn new(sizing: Sizing, stresses: &'a Stresses, stated: &'a Stated) -> Option<Self> {
        // The fit will use a given σ, whatever is guessed.
        let sigma = sizing.distribution.sigma;
        let mut lines = sizing.guess.lines(stresses);
        for line in &mut lines {
            line.sigma = sigma.unwrap_or(line.sigma);
        }

        let family = sizing.guess.family;
        let model = Model {
            family,
            sigma,
            slopes: stresses.free().count(),
            modes: lines.len(),
            centre: 0.0,
        };
        let precision = Precision::new(model, &lines, sizing.fraction, &stresses.service())?;

        Some(Self {
            family,
            lines,
            precision,
            stresses,
            stated,
        })
    }

    /// The chance that one of a level's `samples` fails during the test.
    pub fn failing(&self, settings: &[f64], samples: Option<u64>) -> f64 {
        let exposure = self.stresses.exposure(settings);
        let stop = self.stop(&exposure, samples);
        failing(self.family, &self.lines, &exposure, stop)
    }

    /// What one of a level's `samples` tells of the parameters.
    fn information(&self, settings: &[f64], samples: Option<u64>) -> Information {
        let exposure = self.stresses.exposure(settings);
        let stop = self.stop(&exposure, samples);
        let inspections = &self.stated.inspections;

        let ideal = ideal_group(self.family, &self.lines, &exposure, stop, inspections);
        self.precision.information(ideal)
    }

    /// The log time at which a level stops.
    fn stop(&self, exposure: &Exposure, samples: Option<u64>) -> f64 {
        let last_inspection = self.stated.inspections.last().copied();
        let set_time = self.stated.time.or(last_inspection);
        let mut stop = set_time.unwrap_or(f64::INFINITY);

        // A stop at a count of failures falls near the time by which that share has failed.
        if let Some((failures, samples)) = self.stated.failures.zip(samples)
            && failures < samples
        {
            let share = failures as f64 / samples as f64;
            stop = stop.min(time_of_fraction(self.family, &self.lines, exposure, share));
        }

        stop.min(exposure.end())
    }

    /// The standard error of the log percentile with `counts` samples at the levels.
    pub fn log_error(&self, levels: &[Allocation], counts: &[u64]) -> Option<f64> {
        let mut informations = Vec::new();
        for (level, count) in levels.iter().zip(counts) {
            informations.push(self.information(&level.settings, Some(*count)));
        }

        let weights = counts.iter().map(|count| *count as f64);
        self.precision.error(weights.zip(&informations))
    }

    /// The same for one sample that is spread over the levels; n samples divide it by √n.
    pub fn log_error_of_one_sample(&self, levels: &[Allocation]) -> Option<f64> {
        let information = |level: &Allocation| self.information(&level.settings, None);
        let informations: Vec<_> = levels.iter().map(information).collect();

        let shares = levels.iter().map(|level| level.share);
        self.precision.error(shares.zip(&informations))
    }

    /// The levels and shares with the least variance: the highest, a lower one, and one midway if
    /// `middle_share` is above zero.
    pub fn best_allocations(&self, open: OpenStress, middle_share: f64) -> Vec<Allocation> {
        let at_top = self.information(&self.settings(open.highest), None);

        // The low level is sought by its place on the way from the use level to the highest.
        let use_level = open.stress.reference();
        let candidate = |place: f64| {
            let low = use_level + place * (open.highest - use_level);
            self.candidate(open, low, middle_share, &at_top)
        };
        let best = candidate(minimum(|place| candidate(place).log_error, 0.0, 0.98));

        let mut allocations = Vec::new();
        for (level, share) in best.levels.into_iter().zip(best.shares) {
            if share > 0.0 {
                let settings = self.settings(level);
                allocations.push(Allocation { settings, share });
            }
        }
        allocations
    }

    /// The best shares for a given low level.
    fn candidate(
        &self,
        open: OpenStress,
        low: f64,
        middle_share: f64,
        at_top: &Information,
    ) -> Candidate {
        let middle = midway(open.stress, low, open.highest);
        let at = |level: f64| self.information(&self.settings(level), None);

        // A level without samples adds nothing, so any information can stand in for its own.
        let at_low = at(low);
        let at_middle = (middle_share > 0.0).then(|| at(middle));
        let informations = [&at_low, at_middle.as_ref().unwrap_or(at_top), at_top];

        let shares = |low_share: f64| [low_share, middle_share, 1.0 - middle_share - low_share];
        let log_error = |low_share: f64| {
            let levels = shares(low_share).into_iter().zip(informations);
            self.precision.error(levels).unwrap_or(f64::INFINITY)
        };

        let low_share = minimum(log_error, 0.02, 0.98 - middle_share);
        Candidate {
            levels: [low, middle, open.highest],
            shares: shares(low_share),
            log_error: log_error(low_share),
        }
    }

    /// The settings with the open stress at `level`.
    fn settings(&self, level: f64) -> Vec<f64> {
        let setting = |stress: &Stress| stress.setting().unwrap_or(level);
        self.stresses.iter().map(setting).collect()
    }
}

/// The level that lies midway on the scale on which the log of life is straight.
fn midway(stress: &Stress, low: f64, high: f64) -> f64 {
    let covariate = stress.law.kind.covariate;
    let level = |place: f64| low + place * (high - low);
    let miss = |place: f64| 0.5 * (covariate(low) + covariate(high)) - covariate(level(place));

    level(root(miss, 0.5, 0.1, 0.5, 0.0).unwrap_or(0.5))
}
