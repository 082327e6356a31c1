//! The two spellings of a plan. Both become one [`Block`] tree with spans, and both can be printed from it.

mod entries;
mod expr;
mod layout;
mod parser;
mod print;
mod toml_layout;
mod toml_tree;
mod tree;

use std::sync::Arc;

pub use expr::{Expr, ExprKind, Operator, path_text};
pub use layout::{padded, widths};
pub use parser::{is_word, parse_value};
pub use print::{print_plan, print_toml};
pub use tree::{Block, Entry, Item};

use crate::diagnostic::{Code, Diagnostics};
use crate::source::{Source, Span, decode, path};

/// Whether a file is in the TOML spelling.
pub fn is_toml(file: &str) -> bool {
    path::extension(file) == "toml"
}

/// Decodes a plan's bytes.
pub fn source(file: &str, bytes: &[u8], out: &mut Diagnostics) -> Option<Arc<Source>> {
    let decoded = out.place(Code::Syntax, &Span::file(file), decode(bytes, None))?;
    Some(Source::new(file, decoded.text.into_owned()))
}

/// Parses a plan. After an error in one value the tree still comes back, so that the checker can go on.
pub fn parse(source: &Arc<Source>, out: &mut Diagnostics) -> Option<Block> {
    if is_toml(&source.path) {
        return toml_tree::parse(source, out);
    }
    Some(entries::lower(
        &entries::parse(source, out)?,
        source.span(0..0),
        out,
    ))
}

/// The plan's text in the standard layout, with its comments; `None` if it does not parse.
pub fn format(source: &Arc<Source>, out: &mut Diagnostics) -> Option<String> {
    let tree = out.clean(|out| parse(source, out))?;
    if is_toml(&source.path) {
        return Some(toml_layout::format(source, &tree));
    }
    Some(layout::format(&entries::parse(source, out)?))
}
