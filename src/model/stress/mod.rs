//! A test's stresses, and their translation into the conditions that the statistics work with.

mod combined;
mod read;
mod single;

pub use combined::Stresses;
pub use single::Stress;
