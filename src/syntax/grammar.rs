//! The parser that pest generates from `grammar/plan.pest`.

use std::ops::Range;

use pest::Parser;
use pest::iterators::Pair;

use crate::source::Span;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/plan.pest"]
pub struct Grammar;

/// Turns a range of the parsed text into a span of the file.
pub type Locate<'a> = &'a dyn Fn(Range<usize>) -> Span;

/// Whether a key or an identifier can be written without quotes.
pub fn is_word(text: &str) -> bool {
    Grammar::parse(Rule::word, text).is_ok_and(|pairs| pairs.as_str() == text)
}

/// The place of a match, without the spaces that pest skipped in search of an optional last part.
pub fn span_of(pair: &Pair<Rule>, locate: Locate) -> Span {
    let start = pair.as_span().start();
    locate(start..start + pair.as_str().trim_end().len())
}
