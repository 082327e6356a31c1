//! All samples' paths. All is in coherent units.

use std::collections::HashMap;

use super::crossing::{Crossing, Limit};
use super::form::{Drift, PathForm, Trend};
use super::form_check;
use crate::assess::rules::SIGNIFICANCE;
use crate::results::{BlankReading, Evidence, Sample};
use crate::stats::numeric::extent;

/// One sample's readings, and the line through them.
pub struct Path<'a> {
    pub sample: Sample<'a>,
    /// `None` with readings at fewer than two times.
    pub trend: Option<Trend>,
    /// `None` if nothing says which way is worse.
    pub crossing: Option<Crossing>,
    /// Where the readings reject the form: the soonest that a predicted crossing may come.
    pub cautious_time: Option<f64>,
    /// When the line would get there if it went on from the last reading.
    from_last_reading: f64,
}

impl Path<'_> {
    /// The time of its last reading, or of its failure if it has none.
    pub fn last_time(&self) -> f64 {
        let last = self.sample.readings().last();
        last.map_or(self.sample.run().end, |reading| reading.time)
    }

    /// Infinite for a path that never gets there; `None` if the readings cannot say.
    pub fn time_to_limit(&self) -> Option<f64> {
        match self.crossing? {
            Crossing::Beyond { .. } if self.trend.is_none() => None,
            crossing => Some(crossing.estimate()),
        }
    }

    /// The time up to which the sample is shown to be good.
    pub fn good_until(&self) -> Option<f64> {
        Some(match self.crossing? {
            Crossing::Seen { after, .. } => after,
            // A line cannot give a sample back the margin that it was seen to have used.
            Crossing::Predicted(time) => self
                .cautious_time
                .unwrap_or(time)
                .min(self.from_last_reading),
            Crossing::Beyond { last } => last,
        })
    }

    /// When it was first found at the limit, or failed.
    pub fn failed_by(&self) -> Option<f64> {
        match self.crossing? {
            Crossing::Seen { by, .. } => Some(by),
            Crossing::Predicted(_) | Crossing::Beyond { .. } => None,
        }
    }
}

pub struct Paths<'a> {
    pub evidence: &'a Evidence,
    pub limit: f64,
    /// `None` if neither the plan nor the readings say.
    pub drift: Option<Drift>,
    pub all: Vec<Path<'a>>,
    /// The p-value with which the readings reject the form of the path, if they do.
    pub form_rejected: Option<f64>,
}

/// The path that reaches the limit first.
pub struct Worst<'a> {
    pub path: &'a Path<'a>,
    pub time_to_limit: f64,
}

impl<'a> Paths<'a> {
    /// `stated` is the way that the plan calls worse.
    pub fn fit(evidence: &'a Evidence, form: PathForm, limit: f64, stated: Option<Drift>) -> Self {
        let path = |sample: Sample<'a>| Path {
            sample,
            trend: form.trend(sample.readings()),
            crossing: None,
            cautious_time: None,
            from_last_reading: f64::INFINITY,
        };
        let all: Vec<_> = evidence.samples().map(path).collect();
        let drift = stated.or_else(|| evident_drift(&all, limit));

        let mut paths = Self {
            evidence,
            limit,
            drift,
            all,
            form_rejected: None,
        };
        match drift {
            Some(drift) => paths.cross(
                form,
                Limit {
                    value: limit,
                    drift,
                },
            ),
            None => paths.take_certain_failures(),
        }
        paths
    }

    fn cross(&mut self, form: PathForm, limit: Limit) {
        let p_value =
            form_check::p_value(self.evidence.samples().map(Sample::readings), form, limit);
        self.form_rejected = (p_value < SIGNIFICANCE).then_some(p_value);

        for path in &mut self.all {
            let crossing = Crossing::of(path.sample, form, path.trend, limit);
            path.crossing = Some(crossing);

            let readings = path.sample.readings();
            if let (Crossing::Predicted(_), Some(trend), Some(last)) =
                (crossing, path.trend, readings.last())
            {
                path.from_last_reading = trend.through(last).time_to(limit.value, limit.drift);
                path.cautious_time = self
                    .form_rejected
                    .map(|_| form_check::cautious_time(readings, trend, limit));
            }
        }
    }

    /// A sample that is marked failed, or was read on both sides of the limit, has failed whichever
    /// way is worse.
    fn take_certain_failures(&mut self) {
        for path in &mut self.all {
            let first_bad = |drift| {
                let limit = Limit {
                    value: self.limit,
                    drift,
                };
                let mut readings = path.sample.readings().iter();
                readings
                    .find(|reading| limit.is_reached_by(reading))
                    .map_or(f64::INFINITY, |reading| reading.time)
            };
            let marked = if path.sample.failed() {
                path.sample.run().end
            } else {
                f64::INFINITY
            };

            let by = first_bad(Drift::Rising)
                .max(first_bad(Drift::Falling))
                .min(marked);
            if by.is_finite() {
                path.crossing = Some(Crossing::Seen {
                    after: 0.0,
                    by,
                    estimate: by,
                    is_on_line: false,
                });
            }
        }
    }

    pub fn worst(&self) -> Option<Worst<'_>> {
        let timed = self.all.iter().filter_map(|path| {
            Some(Worst {
                path,
                time_to_limit: path.time_to_limit()?,
            })
        });
        timed.min_by(|a, b| a.time_to_limit.total_cmp(&b.time_to_limit))
    }

    /// The time of the latest reading.
    pub fn last_time(&self) -> f64 {
        extent(self.all.iter().map(Path::last_time)).high
    }

    /// The readings that are listed and missing. None is owed for a sample that had failed before.
    pub fn missing_readings(&self) -> u64 {
        let mut failed_by = HashMap::<&str, f64>::new();
        for path in &self.all {
            // Plain numbers may name a sample at each level, and then all of them must have failed.
            let by = path.failed_by().unwrap_or(f64::INFINITY);
            let latest = failed_by.entry(path.sample.name()).or_insert(by);
            *latest = latest.max(by);
        }

        let is_excused = |blank: &&BlankReading| {
            failed_by
                .get(blank.sample.as_str())
                .is_some_and(|by| *by < blank.time)
        };
        let excused = self
            .evidence
            .blank_readings
            .iter()
            .filter(is_excused)
            .count();
        self.evidence.pending.saturating_sub(excused as u64)
    }
}

/// The way is clear if every sample starts on one side of the limit and some sample moves toward
/// it. Otherwise the samples may be past the limit from the start.
fn evident_drift(paths: &[Path], limit: f64) -> Option<Drift> {
    let firsts = paths
        .iter()
        .filter_map(|path| path.sample.readings().first());
    let mut toward_limit = firsts.map(|first| {
        if first.value < limit {
            Drift::Rising
        } else {
            Drift::Falling
        }
    });
    let drift = toward_limit.next()?;

    let start_alike = toward_limit.all(|other| other == drift);
    let mut trends = paths.iter().filter_map(|path| path.trend);
    let one_approaches = trends.any(|trend| trend.worsens(drift));
    (start_alike && one_approaches).then_some(drift)
}
