//! What to run: samples, durations, levels and their order. Nothing here needs results.

mod demonstration;
mod design;
mod goal;
mod guess;
mod sequence;

pub use demonstration::{
    Alternative, AssumedLife, Demonstration, OperatingPoint, Producer, Sensitivity, Solved, Trial,
    reaches,
};
pub use design::{Design, DesignLevel, Sizing, Strategy};
pub use goal::{Goal, Pace, Variable};
pub use guess::Guess;
pub use sequence::{Schedule, Slot};
