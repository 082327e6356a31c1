//! Computed values, and the language-free form in which phases describe them.
//!
//! The terminal, JSON and the documents all show these same values; none computes its own.

pub mod number;
mod part;
mod plot;
mod results;
mod value;
mod wording;

pub use part::{Part, Table};
pub use plot::{Axis, Mark, Plot, Scale};
pub(crate) use results::results;
pub use results::{ById, Meaning, Reported, ResultName, Results, WhenMissing, add_field};
pub use value::{Message, Record, Step, Value, Verdict, percent};
pub(crate) use value::{record, say};
pub use wording::{LANGUAGES, Voice, Wording};
