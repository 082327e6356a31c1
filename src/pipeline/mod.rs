//! The phases in order: from a plan's file to its verdict.

mod criteria;
mod deviation;
mod examine;
mod inherit;
mod json;
mod known;
mod lineage;
mod load;
mod matrices;
mod outcome;
mod phrasing;
mod requirements;
mod revision;
mod rewrite;
mod sheets;
mod simulation;
mod yardstick;

pub use criteria::Criterion;
pub use deviation::{Departure, Deviation};
pub use examine::TestOutcome;
pub use json::{FORMAT, envelope};
pub use load::LoadedPlan;
pub use matrices::matrix_tables;
pub use outcome::{Derived, Outcome, Overrides};
pub use revision::{PlanVersion, revise};
pub use rewrite::convert;
pub use sheets::BlankRow;
pub use simulation::{Shares, Simulation, simulate};
