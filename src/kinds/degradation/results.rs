//! The figures of a degradation test. Those of a fit are a life test's, and stand before them.

use super::judge::Judgement;
use super::paths::{Drift, Path, Paths};
use super::spec::Spec;
use crate::assess::rules::Standing;
use crate::kinds::life::ShownWithoutFit;
use crate::present::results;
use crate::units::Quantity;

results! {
    pub struct Conditions {
        /// The samples that are planned.
        samples: Option<u64> => Number and Fixed,
        /// The value at which a sample has failed.
        limit: Quantity => Unnamed,
        /// How long each sample is followed.
        duration: Option<Quantity> => Unnamed,
    }

    pub struct Degraded {
        /// What the worst path shows of a target on every sample.
        every_sample: Option<ShownWithoutFit> => Inline,
        /// The time from new at which the worst sample reaches the limit.
        time_to_limit: Option<Quantity> => Life,
        /// The least time that any sample has left from its last reading to the limit.
        remaining: Option<Quantity> => Life,
        /// Whether the value is `rising` or `falling` to its limit.
        direction: Option<&'static str> => Unnamed,
        /// The samples' paths, in the order of the file.
        paths: Vec<PathResults> => Nested,
    }

    pub struct PathResults {
        /// The sample's name.
        sample: String => Text,
        /// The time from new at which this sample reaches the limit.
        time_to_limit: Option<Quantity> => Life,
        /// The time from this sample's last reading to the limit.
        remaining: Option<Quantity> => Life,
    }
}

impl Conditions {
    pub fn new(spec: &Spec) -> Self {
        Self {
            samples: spec.samples,
            limit: spec.limit.clone(),
            duration: spec.duration.clone(),
        }
    }
}

impl Degraded {
    pub fn new(spec: &Spec, paths: &Paths, judgement: &Judgement) -> Self {
        let unit = spec.time_unit(paths.evidence);
        let time = |base: f64| Quantity::of_base(base, unit);
        let of_path = |path: &Path| PathResults {
            sample: path.sample.name().to_owned(),
            time_to_limit: path.time_to_limit.map(time),
            remaining: path.remaining().map(time),
        };

        let mut results = Self {
            every_sample: judgement.least_life.clone().map(|least| ShownWithoutFit {
                demonstrated: Some(least),
            }),
            time_to_limit: None,
            remaining: None,
            direction: paths.drift.map(Drift::name),
            paths: paths.all.iter().map(of_path).collect(),
        };

        // A path with a gap could be the worst, so the least times are withheld from criteria.
        // One that fails the test is short enough whatever the gap hides.
        let is_whole = judgement.gap.is_none();
        if is_whole || judgement.decision.standing() == Standing::Failed {
            results.time_to_limit = paths.worst().map(|worst| time(worst.time_to_limit));
        }
        if is_whole {
            let remaining = paths.all.iter().filter_map(Path::remaining);
            results.remaining = remaining.reduce(f64::min).map(time);
        }
        results
    }
}
