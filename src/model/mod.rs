//! The checked model. One schema checks both spellings, and later phases accept nothing but a [`Plan`].

mod claims;
mod formula;
mod json_schema;
mod keys;
pub mod law;
mod matrix;
mod node;
mod plan;
mod references;
mod resolve;
mod respell;
pub mod schema;
mod scope;
mod stress;

pub use claims::{Distribution, Measure, Target};
pub use formula::{Formula, Term};
pub use json_schema::json_schema;
pub use keys::{GROUPS, ROOT, STRESS, TEST, life_keys};
pub use matrix::{Cells, Grade, Matrix};
pub use node::{Field, Node, Val};
pub use plan::{Plan, Test, check};
pub use resolve::word;
pub use respell::respell;
pub use scope::Scope;
pub use stress::{Stress, Stresses};
