//! The figures of a measurement.

use super::judge::nonconforming;
use super::spec::Spec;
use crate::assess::Leeway;
use crate::present::{record, results};
use crate::results::{Evidence, Reading, Sample};
use crate::stats::numeric::{Extent, extent};
use crate::stats::summary::Summary;
use crate::units::{Quantity, Unit};

results! {
    pub struct Conditions {
        /// The items that are planned.
        samples: Option<u64> => Number and Fixed,
        /// The least reading that conforms.
        lower_limit: Option<Quantity> => Unnamed,
        /// The greatest reading that conforms.
        upper_limit: Option<Quantity> => Unnamed,
        /// The nonconforming items that still pass.
        failures_allowed: u64 => Unnamed,
    }

    pub struct Measured {
        /// The items that were measured.
        count: u64 => Number and Rises,
        /// The mean reading.
        mean: Option<Quantity> => Reading,
        /// The sample standard deviation of the readings, with n − 1.
        sd: Option<Quantity> => ReadingSpread,
        /// The lowest reading.
        min: Option<Quantity> => Reading and Falls,
        /// The highest reading.
        max: Option<Quantity> => Reading and Rises,
        /// The distance from the mean to the nearer limit, in standard deviations.
        quality_index: Option<f64> => Number,
        /// The items that lie outside a limit or are marked as failed.
        nonconforming: Option<u64> => Number and Rises,
    }
}

impl Conditions {
    pub fn new(spec: &Spec) -> Self {
        Self {
            samples: spec.samples,
            lower_limit: spec.lower_limit.clone(),
            upper_limit: spec.upper_limit.clone(),
            failures_allowed: spec.failures_allowed,
        }
    }
}

impl Measured {
    pub fn new(spec: &Spec, evidence: &Evidence) -> Self {
        let mut weighted = Vec::new();
        for item in evidence.samples() {
            let count = item.count() as f64;
            weighted.extend(item.readings().iter().map(|reading| (reading.value, count)));
        }

        // With a reading beyond the meter's range, any mean would be made up.
        let all_definite = readings(evidence).all(|reading| reading.beyond.is_none());
        let summary = Summary::of(&weighted).filter(|_| all_definite);
        let mean = summary.map(|summary| summary.mean);
        let sd = summary.and_then(|summary| summary.sd);

        let least = extent(readings(evidence).map(|reading| reading.extent().low));
        let most = extent(readings(evidence).map(|reading| reading.extent().high));

        // Without scatter there is no yardstick for the margin.
        let margin = mean.and_then(|mean| Margin::nearest(spec, mean));
        let quality_index = margin
            .zip(sd.filter(|sd| *sd > 0.0))
            .map(|(margin, sd)| margin.distance / sd);

        let unit = shown_unit(spec, evidence);
        let reading = |base: f64| base.is_finite().then(|| Quantity::of_base(base, unit));
        Self {
            count: evidence.tested(),
            mean: mean.and_then(reading),
            sd: sd.map(|sd| Quantity::of_base(sd, &unit.difference())),
            min: reading(least.low).filter(|_| least.low == most.low),
            max: reading(most.high).filter(|_| least.high == most.high),
            quality_index,
            nonconforming: nonconforming(spec, evidence),
        }
    }
}

/// Readings compare best in the unit of their limits.
pub fn shown_unit<'a>(spec: &'a Spec, evidence: &'a Evidence) -> &'a Unit {
    spec.unit().unwrap_or(&evidence.value_unit)
}

/// How far a mean lies inside a limit; negative outside it.
pub struct Margin<'a> {
    pub limit: &'a Quantity,
    pub distance: f64,
}

impl<'a> Margin<'a> {
    pub fn nearest(spec: &'a Spec, mean: f64) -> Option<Self> {
        let above_lower = spec.lower_limit.as_ref().map(|limit| Self {
            limit,
            distance: mean - limit.base(),
        });
        let below_upper = spec.upper_limit.as_ref().map(|limit| Self {
            limit,
            distance: limit.base() - mean,
        });

        above_lower
            .into_iter()
            .chain(below_upper)
            .min_by(|a, b| a.distance.total_cmp(&b.distance))
    }
}

pub fn readings(evidence: &Evidence) -> impl Iterator<Item = &Reading> {
    evidence.samples().flat_map(Sample::readings)
}

/// What criteria may take `min` and `max` to be, where readings lie beyond the meter's range.
pub fn leeway(spec: &Spec, evidence: &Evidence) -> Leeway {
    if readings(evidence).all(|reading| reading.beyond.is_none()) {
        return Leeway::default();
    }

    let unit = shown_unit(spec, evidence);
    let extremes = |end: fn(Extent) -> f64| {
        let ends = extent(readings(evidence).map(|reading| end(reading.extent())));
        record!(
            min = Quantity::of_base(ends.low, unit),
            max = Quantity::of_base(ends.high, unit)
        )
    };
    Leeway {
        least: extremes(|values| values.low),
        most: extremes(|values| values.high),
        ..Leeway::default()
    }
}
