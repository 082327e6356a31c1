//! Turning the rows under the header into evidence.
//!
//! `screen` tells data from notes and totals, and `select` keeps the data that are this test's
//! results. `lives`, `readings`, `levels` and `labels` read each into an observation. `assemble`
//! runs them all, and `audit` checks the rows against each other.

mod assemble;
mod audit;
mod carried;
mod filters;
mod labels;
mod levels;
mod lives;
mod readings;
mod row;
mod screen;
mod select;
mod sheet_marks;
mod times;

pub use assemble::read;
