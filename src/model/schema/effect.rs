//! What a change to a plan comes to.

use std::cmp::Ordering;

/// What a change does to the evidence that a product needs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    None,
    Neutral,
    Strengthened,
    Weakened,
}

impl Effect {
    pub fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Neutral => "neutral",
            Self::Strengthened => "strengthened",
            Self::Weakened => "weakened",
        }
    }

    /// The effect of a change that makes a demand lesser, equal or greater.
    pub fn of(order: Ordering) -> Self {
        match order {
            Ordering::Less => Self::Weakened,
            Ordering::Equal => Self::Neutral,
            Ordering::Greater => Self::Strengthened,
        }
    }
}

/// Why a plan may make a change to its standard, although the change weakens in a diff.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Latitude {
    /// The standard gives it no value. A deviation beside it lists it all the same.
    Open,
    /// The standard leaves it to the product.
    Choice,
    /// More stress makes up for less testing, which documents must say.
    MoreStress,
}

/// A change's effect, and the reason in a sentence.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Weighing {
    pub effect: Effect,
    pub reason: String,
    pub latitude: Option<Latitude>,
}

impl Weighing {
    pub fn new(effect: Effect, reason: impl Into<String>) -> Self {
        Self {
            effect,
            reason: reason.into(),
            latitude: None,
        }
    }

    /// The same weighing, of a change that needs no deviation from a standard.
    pub fn allowed_as(self, latitude: Latitude) -> Self {
        Self {
            latitude: Some(latitude),
            ..self
        }
    }
}
