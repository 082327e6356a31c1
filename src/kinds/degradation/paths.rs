//! Paths of a drifting value, and when each reaches its limit. All is in coherent units.

use libm::{exp, log};

use crate::results::{Evidence, Reading, Sample};
use crate::stats::numeric::extent;
use crate::stats::regression::{StraightLine, straight_line};
use crate::units::compare;

/// The form of a path, by which of its axes are logarithmic once it is straightened.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PathForm {
    Linear,
    Exponential,
    Power,
}

impl PathForm {
    const ALL: [Self; 3] = [Self::Linear, Self::Exponential, Self::Power];
    pub const NAMES: [&'static str; 3] = ["linear", "exponential", "power"];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|form| form.name() == name)
    }

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// A time on the axis that makes the path straight.
    fn x(self, time: f64) -> f64 {
        match self {
            Self::Linear | Self::Exponential => time,
            Self::Power => log(time),
        }
    }

    /// A value on the axis that makes the path straight.
    fn y(self, value: f64) -> f64 {
        match self {
            Self::Linear => value,
            Self::Exponential | Self::Power => log(value),
        }
    }

    /// A power path is zero at the start by its form, so a reading there tells nothing.
    fn uses(self, reading: &Reading) -> bool {
        self != Self::Power || reading.time > 0.0
    }

    /// The first reading in the file that no path of this form can pass through.
    pub fn first_unusable(self, evidence: &Evidence) -> Option<&Reading> {
        let readings = evidence.samples().flat_map(Sample::readings);
        readings
            .filter(|reading| self.uses(reading) && !self.y(reading.value).is_finite())
            .min_by_key(|reading| reading.cell)
    }

    fn trend(self, readings: &[Reading]) -> Option<Trend> {
        let used = readings.iter().filter(|reading| self.uses(reading));
        let points: Vec<_> = used
            .map(|reading| (self.x(reading.time), self.y(reading.value)))
            .collect();

        let StraightLine { intercept, slope } = straight_line(&points)?;
        Some(Trend {
            form: self,
            intercept,
            slope,
        })
    }
}

/// The way in which a value gets worse.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Drift {
    Rising,
    Falling,
}

impl Drift {
    const ALL: [Self; 2] = [Self::Rising, Self::Falling];
    pub const NAMES: [&'static str; 2] = ["rising", "falling"];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|drift| drift.name() == name)
    }

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// Times this, a worse value is a greater one.
    fn sign(self) -> f64 {
        match self {
            Self::Rising => 1.0,
            Self::Falling => -1.0,
        }
    }
}

/// The least-squares line through a straightened path.
#[derive(Debug, Clone, Copy)]
pub struct Trend {
    form: PathForm,
    pub intercept: f64,
    pub slope: f64,
}

impl Trend {
    pub fn value_at(self, time: f64) -> f64 {
        let y = self.intercept + self.slope * self.form.x(time);
        match self.form {
            PathForm::Linear => y,
            PathForm::Exponential | PathForm::Power => exp(y),
        }
    }

    fn worsens(self, drift: Drift) -> bool {
        drift.sign() * self.slope > 0.0
    }

    /// Infinite for a line that never gets there, and zero for one that starts beyond the limit.
    fn time_to(self, limit: f64, drift: Drift) -> f64 {
        if !self.worsens(drift) {
            return f64::INFINITY;
        }

        let x = (self.form.y(limit) - self.intercept) / self.slope;
        match self.form {
            PathForm::Linear | PathForm::Exponential => x.max(0.0),
            PathForm::Power => exp(x),
        }
    }
}

/// One sample's readings, and the line through them.
pub struct Path<'a> {
    pub sample: Sample<'a>,
    /// `None` with readings at fewer than two times.
    pub trend: Option<Trend>,
    /// Infinite for a path that never gets there; `None` if the readings cannot say.
    pub time_to_limit: Option<f64>,
}

impl Path<'_> {
    pub fn last_time(&self) -> f64 {
        self.sample.run().end
    }

    /// The time from its last reading to the limit.
    pub fn remaining(&self) -> Option<f64> {
        Some((self.time_to_limit? - self.last_time()).max(0.0))
    }

    fn time_to(&self, limit: f64, drift: Drift) -> Option<f64> {
        let by_trend = self.trend.map(|trend| trend.time_to(limit, drift));

        // A reading at or past the limit settles the matter, however late the line gets there.
        let sign = drift.sign();
        let is_past = |reading: &&Reading| compare(sign * reading.value, sign * limit).is_ge();
        let first_past = self.sample.readings().iter().find(is_past);
        let by_reading = first_past.map(|reading| reading.time);

        by_trend.into_iter().chain(by_reading).reduce(f64::min)
    }
}

/// All samples' paths.
pub struct Paths<'a> {
    pub evidence: &'a Evidence,
    pub limit: f64,
    /// `None` if neither the plan nor the readings say.
    pub drift: Option<Drift>,
    pub all: Vec<Path<'a>>,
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
            time_to_limit: None,
        };
        let mut all: Vec<_> = evidence.samples().map(path).collect();

        let drift = stated.or_else(|| evident_drift(&all, limit));
        if let Some(drift) = drift {
            for path in &mut all {
                path.time_to_limit = path.time_to(limit, drift);
            }
        }

        Self {
            evidence,
            limit,
            drift,
            all,
        }
    }

    pub fn worst(&self) -> Option<Worst<'_>> {
        let timed = self.all.iter().filter_map(|path| {
            Some(Worst {
                path,
                time_to_limit: path.time_to_limit?,
            })
        });
        timed.min_by(|a, b| a.time_to_limit.total_cmp(&b.time_to_limit))
    }

    /// The time of the latest reading.
    pub fn last_time(&self) -> f64 {
        extent(self.all.iter().map(Path::last_time)).high
    }
}

/// The way is clear if every sample starts on one side of the limit and some sample moves toward
/// it. Otherwise the samples may be past the limit from the start.
fn evident_drift(paths: &[Path], limit: f64) -> Option<Drift> {
    let toward_limit = |path: &Path| {
        if path.sample.readings().first()?.value < limit {
            Some(Drift::Rising)
        } else {
            Some(Drift::Falling)
        }
    };
    let drift = toward_limit(paths.first()?)?;

    let start_alike = paths.iter().all(|path| toward_limit(path) == Some(drift));
    let mut trends = paths.iter().filter_map(|path| path.trend);
    let one_approaches = trends.any(|trend| trend.worsens(drift));
    (start_alike && one_approaches).then_some(drift)
}
