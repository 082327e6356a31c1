//! Errors and warnings. Each phase words its own; this is the form that they share.

mod code;
mod finding;
mod sink;
mod suggestion;

pub use code::Code;
pub use finding::Diagnostic;
pub use sink::Diagnostics;
pub use suggestion::{nearest, suggest};
