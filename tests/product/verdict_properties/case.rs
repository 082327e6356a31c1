//! A test's plan and what happened to its samples, apart from how a file puts it.

/// Readings from here up are bad in a degradation, and those above it in a measurement.
pub const LIMIT: f64 = 10.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Kind {
    Demonstration,
    Endurance,
    Measurement,
    Degradation,
    Life,
    Strength,
}

#[derive(Debug, Clone)]
pub struct Case {
    pub plan: Plan,
    pub samples: Vec<Sample>,
}

#[derive(Debug, Clone)]
pub struct Plan {
    pub kind: Kind,
    /// The keys of the test `t`, apart from `results` and `samples_from`.
    pub keys: Vec<String>,
    /// The number of samples that a complete test has.
    pub samples: usize,
    /// How far a sample must run: in hours, or in volts for a strength.
    pub end: f64,
    /// The voltages at which the samples run in turn; empty without a stress.
    pub levels: Vec<f64>,
    /// Whether an earlier test supplies the samples.
    pub is_sequel: bool,
    /// Whether worse readings are lower. The file then holds each reading's mirror image in the
    /// limit.
    pub is_falling: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Sample {
    pub number: usize,
    /// Whether the earlier test, if there is one, did not have it.
    pub is_stranger: bool,
    pub volts: Option<f64>,
    pub record: Record,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Record {
    /// Listed without a result.
    Pending,
    Survived(f64),
    Failed(f64),
    FailedBetween {
        from: f64,
        to: f64,
    },
    Item {
        value: f64,
        is_marked_failed: bool,
    },
    Path(Vec<Reading>),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Reading {
    pub hours: f64,
    pub value: Option<f64>,
    pub is_marked_failed: bool,
}

impl Case {
    pub fn failures(&self) -> usize {
        let records = self.samples.iter().map(|sample| &sample.record);
        records.filter(|record| record.has_failed()).count()
    }

    pub fn has(&self, which: impl Fn(&Record) -> bool) -> bool {
        self.samples.iter().any(|sample| which(&sample.record))
    }
}

impl Record {
    pub fn has_failed(&self) -> bool {
        match self {
            Self::Pending | Self::Survived(_) => false,
            Self::Failed(_) | Self::FailedBetween { .. } => true,
            Self::Item {
                value,
                is_marked_failed,
            } => *is_marked_failed || *value > LIMIT,
            Self::Path(readings) => readings.iter().any(Reading::is_bad),
        }
    }

    pub fn readings(&self) -> &[Reading] {
        match self {
            Self::Path(readings) => readings,
            _ => &[],
        }
    }
}

impl Reading {
    pub fn is_bad(&self) -> bool {
        self.is_marked_failed || self.value.is_some_and(|value| value >= LIMIT)
    }
}
