//! The statistics. Nothing here knows of plans, units or files; `docs/methods.md` derives the formulas.
//!
//! Elementary functions come from `libm`, so that a seeded result has the same digits on every machine.

pub mod attributes;
pub mod bounds;
mod calibration;
pub mod censoring;
pub mod checks;
pub mod claim;
pub mod existence;
pub mod exposure;
pub mod family;
pub mod fit;
pub mod information;
mod jet;
mod likelihood;
pub mod model;
mod newton;
pub mod nonparametric;
pub mod numeric;
pub mod regression;
pub mod sample;
pub mod summary;
#[cfg(test)]
mod tests;
