//! Dimensions, units and quantities. Nothing here knows of plans or of places in files.

mod catalogue;
mod dimension;
mod quantity;
mod unit;

pub use catalogue::Units;
pub use dimension::Dimension;
pub use quantity::{Quantity, compare};
pub use unit::Unit;

/// What is wrong, and the remedy. The caller that knows the place attaches it.
#[derive(Debug, Clone, PartialEq)]
pub struct Fault {
    pub message: String,
    pub hint: String,
}

impl Fault {
    pub fn new(message: impl Into<String>, hint: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            hint: hint.into(),
        }
    }
}
