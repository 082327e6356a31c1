//! The phases in order: from a plan's file to its verdict.

mod criteria;
mod inherit;
mod load;
mod outcome;
mod revision;
mod rewrite;
mod simulation;
mod summary;

pub use criteria::Criterion;
pub use load::LoadedPlan;
pub use outcome::{Derived, Outcome, Overrides, TestOutcome};
pub use revision::{Side, revise};
pub use rewrite::convert;
pub use simulation::{Simulation, simulate};
pub use summary::{FORMAT, envelope, matrix_tables};
