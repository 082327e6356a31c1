//! The forms that a path can take, and the line of one form through a sample's readings.

use libm::{exp, log};

use crate::results::{Evidence, Reading, Sample};
use crate::stats::regression::{StraightLine, straight_line};

/// The form of a path, by which of its axes are logarithmic once it is straightened.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PathForm {
    Linear,
    Exponential,
    Power,
}

impl PathForm {
    pub const ALL: [Self; 3] = [Self::Linear, Self::Exponential, Self::Power];
    pub const NAMES: [&'static str; 3] = ["linear", "exponential", "power"];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|form| form.name() == name)
    }

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// A time on the axis that makes the path straight.
    pub fn x(self, time: f64) -> f64 {
        match self {
            Self::Linear | Self::Exponential => time,
            Self::Power => log(time),
        }
    }

    /// The inverse of [`Self::x`].
    pub fn time(self, x: f64) -> f64 {
        match self {
            Self::Linear | Self::Exponential => x,
            Self::Power => exp(x),
        }
    }

    /// A value on the axis that makes the path straight.
    pub fn y(self, value: f64) -> f64 {
        match self {
            Self::Linear => value,
            Self::Exponential | Self::Power => log(value),
        }
    }

    /// A power path is zero at the start by its form, so a reading there tells nothing. Nor does
    /// one beyond the meter's range give a point.
    pub fn uses(self, reading: &Reading) -> bool {
        reading.beyond.is_none() && (self != Self::Power || reading.time > 0.0)
    }

    /// The first reading in the file that no path of this form can pass through.
    pub fn first_unusable(self, evidence: &Evidence) -> Option<&Reading> {
        let readings = evidence.samples().flat_map(Sample::readings);
        readings
            .filter(|reading| self.uses(reading) && !self.y(reading.value).is_finite())
            .min_by_key(|reading| reading.cell)
    }

    /// Whether a path of this form can pass through each of the readings.
    pub fn can_hold(self, readings: &[Reading]) -> bool {
        self.straightened(readings)
            .iter()
            .all(|(_, y)| y.is_finite())
    }

    pub fn straightened(self, readings: &[Reading]) -> Vec<(f64, f64)> {
        let used = readings.iter().filter(|reading| self.uses(reading));
        used.map(|reading| (self.x(reading.time), self.y(reading.value)))
            .collect()
    }

    pub fn trend(self, readings: &[Reading]) -> Option<Trend> {
        let StraightLine { intercept, slope } = straight_line(&self.straightened(readings))?;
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
    pub fn sign(self) -> f64 {
        match self {
            Self::Rising => 1.0,
            Self::Falling => -1.0,
        }
    }
}

/// The least-squares line through a straightened path.
#[derive(Debug, Clone, Copy)]
pub struct Trend {
    pub form: PathForm,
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

    /// The line of the same slope that goes through `reading`.
    pub fn through(self, reading: &Reading) -> Self {
        Self {
            intercept: self.form.y(reading.value) - self.slope * self.form.x(reading.time),
            ..self
        }
    }

    pub fn worsens(self, drift: Drift) -> bool {
        drift.sign() * self.slope > 0.0
    }

    /// Infinite for a line that never gets there, and zero for one that starts beyond the limit.
    pub fn time_to(self, limit: f64, drift: Drift) -> f64 {
        if !self.worsens(drift) {
            return f64::INFINITY;
        }

        let x = (self.form.y(limit) - self.intercept) / self.slope;
        self.form.time(x).max(0.0)
    }
}
