//! Input files: how they are fetched, decoded and pointed into.
//!
//! Every phase gets its files through [`Files`], so the same code runs on a disk, a git revision or
//! a PDF.

mod decode;
mod files;
pub mod path;
mod span;

pub use decode::decode;
pub use files::{Bytes, Files, Inputs, unreadable};
pub use span::{Source, Span};
