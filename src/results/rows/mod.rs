//! Turning the rows under the header into evidence.
//!
//! `screen` tells data from notes and totals, and `select` keeps the data that are this test's
//! results. `lives`, `readings`, `levels` and `labels` read each into an observation. `assemble`
//! runs them all, and `audit` checks the rows against each other. `remarks`, `settings` and
//! `totals` hold what is not read against what is, and `aside` finds the
//! failures that do not count.

mod aside;
mod assemble;
mod audit;
mod carried;
mod filters;
mod groups;
mod labels;
mod levels;
mod lives;
mod other_readings;
mod readings;
mod refusals;
mod remarks;
mod row;
mod screen;
mod select;
mod settings;
mod sheet_marks;
mod times;
mod totals;

pub use assemble::read;
pub use screen::may_be_data;
