//! The pest parser, and building values from what it matches.

use std::sync::LazyLock;

use pest::error::{ErrorVariant, InputLocation};
use pest::iterators::{Pair, Pairs};
use pest::pratt_parser::{Assoc, Op, PrattParser};
use pest::{Parser, Token};

use super::{Expr, ExprKind, Operator};
use crate::diagnostic::{Code, Diagnostics};
use crate::limits;
use crate::present::Step;
use crate::source::Span;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/plan.pest"]
pub(super) struct Grammar;

/// Turns a range of the parsed text into a span of the file.
pub(super) type Locate<'a> = &'a dyn Fn(std::ops::Range<usize>) -> Span;

/// Whether a key or an identifier can be written without quotes.
pub fn is_word(text: &str) -> bool {
    Grammar::parse(Rule::word, text).is_ok_and(|pairs| pairs.as_str() == text)
}

/// Parses a value that a TOML string at `span` holds.
pub fn parse_value(text: &str, span: &Span, out: &mut Diagnostics) -> Option<Expr> {
    // Without escapes the string's content lies in the file as it is, and errors can point inside it.
    let start = span.text().find(text).map(|at| span.range.start + at);
    let locate = |r: std::ops::Range<usize>| {
        start.map_or(span.clone(), |at| {
            span.source.span(at + r.start..at + r.end)
        })
    };
    let pairs = parse(Rule::lone_value, text, &locate, out)?;
    Some(value(
        pairs.flatten().find(|pair| pair.as_rule() == Rule::value)?,
        &locate,
        out,
    ))
}

/// Matches `rule`, and refuses nesting so deep that walking it could overflow the stack.
pub(super) fn parse<'a>(
    rule: Rule,
    text: &'a str,
    locate: Locate,
    out: &mut Diagnostics,
) -> Option<Pairs<'a, Rule>> {
    let pairs =
        Grammar::parse(rule, text).map_or_else(|error| misread(text, &error, locate, out), Some)?;
    let nests = |rule| {
        matches!(
            rule,
            Rule::block | Rule::junk | Rule::list | Rule::group | Rule::call
        )
    };
    let mut depth = 0;
    for token in pairs.clone().tokens() {
        match token {
            Token::Start { rule, pos } if nests(rule) && depth == limits::NESTING => {
                return too_deep(&locate(pos.pos()..pos.pos() + 1), out);
            }
            Token::Start { rule, .. } => depth += usize::from(nests(rule)),
            Token::End { rule, .. } => depth -= usize::from(nests(rule)),
        }
    }
    Some(pairs)
}

fn too_deep<T>(span: &Span, out: &mut Diagnostics) -> Option<T> {
    let message = format!("brackets are nested more than {} deep", limits::NESTING);
    out.error(
        Code::Limit,
        span,
        message,
        "close them, or name parts of the value in `params`",
    )
}

/// Reports where and why `text` stops being a value or an entry.
pub(super) fn misread<T>(
    text: &str,
    error: &pest::error::Error<Rule>,
    locate: Locate,
    out: &mut Diagnostics,
) -> Option<T> {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    // pest's only error of its own is that it has run out of stack.
    if matches!(error.variant, ErrorVariant::CustomError { .. }) {
        return too_deep(&locate(at..at), out);
    }
    let at = text
        .find(['“', '”', '‘', '’', '＂'])
        .filter(|curly| *curly <= at)
        .unwrap_or(at);
    let (before, rest) = text.split_at_checked(at).unwrap_or((text, ""));
    let unbalanced = |open, close| text.matches(open).count() > text.matches(close).count();
    let (message, hint) = match rest.chars().next() {
        Some(c @ ('“' | '”' | '‘' | '’' | '＂' | '\'')) => (
            format!("`{c}` does not start text"),
            "write text in straight double quotes: \"…\"",
        ),
        Some('"') if !text.matches('"').count().is_multiple_of(2) => (
            "this text is never closed".to_owned(),
            "end it with `\"`; text of several lines stands in `\"\"\"`",
        ),
        Some(',')
            if before.ends_with(|c: char| c.is_ascii_digit())
                && rest[1..].starts_with(|c: char| c.is_ascii_digit()) =>
        {
            (
                "a number has no commas".to_owned(),
                "write a decimal point, and thousands as 20000 or 20_000",
            )
        }
        _ if unbalanced('(', ')') => ("a `(` is never closed".to_owned(), "add the `)`"),
        _ if unbalanced('[', ']') => ("a `[` is never closed".to_owned(), "add the `]`"),
        None => (
            "a value is missing here".to_owned(),
            "write a value such as `90 %`, `B10 >= 20 y` or \"text\"",
        ),
        Some(c) => (
            format!("unexpected `{}`", c.escape_debug()),
            "end an entry with a newline or `;`, put text in quotes, and write a unit without spaces",
        ),
    };
    out.error(
        Code::Syntax,
        &locate(at..at + rest.chars().next().map_or(0, char::len_utf8)),
        message,
        hint,
    )
}

pub(super) fn range(pair: &Pair<Rule>) -> std::ops::Range<usize> {
    pair.as_span().start()..pair.as_span().start() + pair.as_str().trim_end().len()
}

/// The content of quoted text, or a word as it is.
pub(super) fn unquoted(text: &str) -> String {
    let strip = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    let inner = strip("\"\"\"").or_else(|| strip("\"")).unwrap_or(text);
    inner
        .split("\\\\")
        .map(|piece| piece.replace("\\\"", "\""))
        .collect::<Vec<_>>()
        .join("\\")
}

/// Builds a `value`, unless it is so long that it would overflow the stack or fill the memory.
pub(super) fn value(pair: Pair<Rule>, locate: Locate, out: &mut Diagnostics) -> Expr {
    let count = |which: fn(Rule) -> bool| {
        pair.clone()
            .into_inner()
            .flatten()
            .filter(|p| which(p.as_rule()))
            .count()
    };
    let message =
        if count(|rule| rule == Rule::negate || operator(rule).is_some()) > limits::OPERATORS {
            format!("a value has more than {} operators", limits::OPERATORS)
        } else if count(|rule| rule == Rule::value) > limits::VALUE_PARTS {
            format!("a value has more than {} parts", limits::VALUE_PARTS)
        } else {
            return build(pair, locate);
        };
    let span = locate(range(&pair));
    out.error::<()>(Code::Limit, &span, message, "name parts of it in `params`");
    Expr {
        span,
        kind: ExprKind::Broken,
    }
}

const OPERATORS: [(Rule, Operator); 11] = [
    (Rule::at_least, Operator::AtLeast),
    (Rule::at_most, Operator::AtMost),
    (Rule::above, Operator::Above),
    (Rule::below, Operator::Below),
    (Rule::equal, Operator::Equal),
    (Rule::unequal, Operator::Unequal),
    (Rule::add, Operator::Add),
    (Rule::subtract, Operator::Subtract),
    (Rule::multiply, Operator::Multiply),
    (Rule::divide, Operator::Divide),
    (Rule::power, Operator::Power),
];

fn operator(rule: Rule) -> Option<Operator> {
    OPERATORS
        .iter()
        .find(|known| known.0 == rule)
        .map(|known| known.1)
}

static PRECEDENCE: LazyLock<PrattParser<Rule>> = LazyLock::new(|| {
    let left = |rule| Op::infix(rule, Assoc::Left);
    let comparisons = OPERATORS[1..6]
        .iter()
        .fold(left(Rule::at_least), |all, known| all | left(known.0));
    (PrattParser::new().op(comparisons))
        .op(left(Rule::add) | left(Rule::subtract))
        .op(left(Rule::multiply) | left(Rule::divide))
        .op(Op::prefix(Rule::negate))
        .op(Op::infix(Rule::power, Assoc::Right))
});

fn build(pair: Pair<Rule>, locate: Locate) -> Expr {
    (PRECEDENCE.map_primary(|operand| primary(operand, locate)))
        .map_prefix(|sign, inner: Expr| Expr {
            span: locate(range(&sign)).to(&inner.span),
            kind: ExprKind::Negate(inner.into()),
        })
        .map_infix(|left: Expr, sign, right: Expr| Expr {
            span: left.span.to(&right.span),
            kind: operator(sign.as_rule()).map_or(ExprKind::Broken, |operator| {
                ExprKind::Binary(operator, left.into(), right.into())
            }),
        })
        .parse(
            pair.into_inner()
                .filter(|inner| inner.as_rule() != Rule::comment),
        )
}

fn primary(pair: Pair<Rule>, locate: Locate) -> Expr {
    let (span, rule, text) = (locate(range(&pair)), pair.as_rule(), pair.as_str());
    let mut inner = pair
        .into_inner()
        .filter(|inner| inner.as_rule() != Rule::comment);
    let word = |pair: Pair<Rule>| pair.as_str().to_owned();
    let kind = match rule {
        Rule::quantity => ExprKind::Quantity(
            inner.next().map(word).unwrap_or_default(),
            inner.next().map(word),
        ),
        Rule::list => ExprKind::List(inner.map(|item| build(item, locate)).collect()),
        Rule::group => inner.next().map_or(ExprKind::Broken, |value| {
            ExprKind::Group(build(value, locate).into())
        }),
        Rule::call => {
            let name = inner.next().map(word).unwrap_or_default();
            let argument = |pair: Pair<Rule>| {
                let mut parts = pair.into_inner().rev();
                let value = build(parts.next()?, locate);
                Some((parts.next().map(word), value))
            };
            ExprKind::Call(name, inner.filter_map(argument).collect())
        }
        Rule::path => ExprKind::Path(
            inner
                .map(|step| match step.as_str().parse() {
                    Ok(index) if step.as_rule() == Rule::index => Step::Index(index),
                    _ => Step::Field(word(step)),
                })
                .collect(),
        ),
        _ => ExprKind::Text(unquoted(text)),
    };
    Expr { span, kind }
}
