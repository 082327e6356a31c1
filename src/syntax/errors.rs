//! Saying why text does not parse. pest knows only where it stopped, so the likely slip is read off
//! the text.

use pest::error::{Error, ErrorVariant, InputLocation};

use super::grammar::{Locate, Rule};
use crate::diagnostic::{Code, Diagnostic};
use crate::limits;
use crate::source::Span;
use crate::units::Fault;

/// What word processors and input methods put in the place of a straight quote.
const CURLY_QUOTES: [char; 5] = ['“', '”', '‘', '’', '＂'];

pub fn too_deep(span: &Span) -> Diagnostic {
    Diagnostic::error(
        Code::Limit,
        span,
        format!("brackets are nested more than {} deep", limits::NESTING),
        "close them, or name parts of the value in `params`",
    )
}

/// Where and why `text` stops being a value or an entry.
pub fn misread(text: &str, error: &Error<Rule>, locate: Locate) -> Diagnostic {
    let (InputLocation::Pos(stop) | InputLocation::Span((stop, _))) = error.location;

    // pest's only error of its own is that it has run out of stack.
    if matches!(error.variant, ErrorVariant::CustomError { .. }) {
        return too_deep(&locate(stop..stop));
    }

    // An earlier curly quote is the cause, wherever the parser gave up.
    let at = text
        .find(CURLY_QUOTES)
        .map_or(stop, |quote| quote.min(stop));
    let (before, rest) = text.split_at_checked(at).unwrap_or((text, ""));

    let width = rest.chars().next().map_or(0, char::len_utf8);
    let fault = likely_slip(text, before, rest);
    Diagnostic::error(
        Code::Syntax,
        &locate(at..at + width),
        fault.message,
        fault.hint,
    )
}

/// `text` parses as far as `before`, and `rest` is what is left.
fn likely_slip(text: &str, before: &str, rest: &str) -> Fault {
    let is_digit = |c: char| c.is_ascii_digit();
    let is_unclosed = |open, close| text.matches(open).count() > text.matches(close).count();

    match rest.chars().next() {
        Some(quote) if quote == '\'' || CURLY_QUOTES.contains(&quote) => Fault::new(
            format!("`{quote}` does not start text"),
            "write text in straight double quotes: \"…\"",
        ),
        Some('"') if !text.matches('"').count().is_multiple_of(2) => Fault::new(
            "this text is never closed",
            "end it with `\"`; text of several lines stands in `\"\"\"`",
        ),
        Some(',') if before.ends_with(is_digit) && rest[1..].starts_with(is_digit) => Fault::new(
            "a number has no commas",
            "write a decimal point, and thousands as 20000 or 20_000",
        ),
        _ if is_unclosed('(', ')') => Fault::new("a `(` is never closed", "add the `)`"),
        _ if is_unclosed('[', ']') => Fault::new("a `[` is never closed", "add the `]`"),
        None => Fault::new(
            "a value is missing here",
            "write a value such as `90 %`, `B10 >= 20 y` or \"text\"",
        ),
        Some(other) => Fault::new(
            format!("unexpected `{}`", other.escape_debug()),
            "end an entry with a newline or `;`, put text in quotes, \
             and write a unit without spaces",
        ),
    }
}

/// For what stands before a `{` and is not a block's head.
pub fn not_a_head(span: &Span) -> Diagnostic {
    curly_quotes(span).unwrap_or_else(|| {
        Diagnostic::error(
            Code::Syntax,
            span,
            "this is not the head of a block",
            "write `block name \"Title\" {`, without `=`",
        )
    })
}

/// For a line that does not even start like `key = value`.
pub fn not_an_entry(span: &Span) -> Diagnostic {
    if let Some(error) = curly_quotes(span) {
        return error;
    }

    let fault = match span.text().chars().next() {
        Some('|') => Fault::new("this table row is not closed", "end the row with `|`"),
        Some('[') => Fault::new(
            "this looks like TOML",
            "give a TOML plan the extension `.toml`",
        ),
        _ => Fault::new(
            "this is not an entry",
            "write `key = value`, or start a comment with `#`",
        ),
    };
    Diagnostic::error(Code::Syntax, span, fault.message, fault.hint)
}

fn curly_quotes(span: &Span) -> Option<Diagnostic> {
    if !span.text().contains(['“', '”']) {
        return None;
    }

    Some(Diagnostic::error(
        Code::Syntax,
        span,
        "curly quotes do not make text",
        "use straight quotes: \"…\"",
    ))
}
