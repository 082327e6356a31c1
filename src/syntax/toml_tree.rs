//! Reading the TOML spelling.

use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{Block, Entry, Expr, ExprKind, Item, parse_value};
use crate::diagnostic::{Code, Diagnostics};
use crate::present::Step;
use crate::source::{Source, Span};

pub fn parse(source: &Arc<Source>, out: &mut Diagnostics) -> Option<Block> {
    let (document, errors) = DeTable::parse_recoverable(&source.text);
    let mut last_line = 0;
    for error in &errors {
        let span = source.span(error.span().unwrap_or(0..0));
        let hint = match span.context().0 {
            line if line.contains(['“', '”', '‘', '’']) => {
                "write text in straight double quotes: \"…\""
            }
            line if line.contains('\u{a0}') => {
                "TOML takes no no-break space here; type an ordinary space"
            }
            _ => {
                "in TOML a value with a unit is a string, as in `confidence = \"90 %\"`, and a key is given once"
            }
        };
        if std::mem::replace(&mut last_line, span.line()) != span.line() {
            out.error::<()>(Code::Syntax, &span, error.message(), hint);
        }
    }
    let mut root = errors
        .is_empty()
        .then(|| table(document.get_ref(), source.span(0..0), out))?;
    root.closing = comments_before(&source.text);
    Some(root)
}

fn table(entries: &DeTable, span: Span, out: &mut Diagnostics) -> Block {
    let mut result = Block::new(span);
    for (key, value) in entries {
        let span = result.span.source.span(key.span());
        let item = match value.get_ref() {
            DeValue::Table(inner) if expression(inner).is_none() => {
                Item::Block(table(inner, span.clone(), out))
            }
            _ => Item::Value(expr(value, &span.source, out)),
        };
        let comments = comments(&span, &item);
        result.entries.insert(
            key.get_ref().to_string(),
            Entry {
                span,
                item,
                comments,
            },
        );
    }
    result
}

/// `{ expression = "…" }` is a value where a plain string would be text.
fn expression<'a>(table: &'a DeTable) -> Option<(&'a str, std::ops::Range<usize>)> {
    let value = table.get("expression").filter(|_| table.len() == 1)?;
    Some((value.get_ref().as_str()?, value.span()))
}

fn expr(value: &Spanned<DeValue>, source: &Arc<Source>, out: &mut Diagnostics) -> Expr {
    let span = source.span(value.span());
    let kind = match value.get_ref() {
        DeValue::String(text) => Some(ExprKind::Loose(text.to_string())),
        DeValue::Integer(number) => match i64::from_str_radix(number.as_str(), number.radix()) {
            Ok(number) => Some(ExprKind::Quantity(number.to_string(), None)),
            Err(_) => out.error(
                Code::OutOfRange,
                &span,
                "this number is too large",
                "write it with an exponent, as in 1e20",
            ),
        },
        DeValue::Float(number) => Some(ExprKind::Quantity(number.as_str().to_owned(), None)),
        DeValue::Boolean(flag) => Some(ExprKind::Path(vec![Step::Field(flag.to_string())])),
        DeValue::Datetime(date) => Some(ExprKind::Text(date.to_string())),
        DeValue::Array(items) => Some(ExprKind::List(
            items.iter().map(|item| expr(item, source, out)).collect(),
        )),
        DeValue::Table(inner) => match expression(inner) {
            Some((text, range)) => {
                parse_value(text, &source.span(range), out).map(|value| value.kind)
            }
            None => out.error(
                Code::WrongType,
                &span,
                "a list cannot hold a block",
                "name each block, as in `[test.energization]`",
            ),
        },
    };
    Expr {
        span,
        kind: kind.unwrap_or(ExprKind::Broken),
    }
}

/// The comments above and beside the line that `key` heads.
fn comments(key: &Span, item: &Item) -> Vec<String> {
    let (line, range) = key.context();
    let (lead, rest) = (
        line[..range.start].trim_start(),
        line[range.end..].trim_start(),
    );
    let header = lead.starts_with('[') && rest.starts_with(']');
    if !header && (!lead.is_empty() || rest.starts_with('.')) {
        return Vec::new();
    }
    let text = &key.source.text;
    let mut comments = comments_before(&text[..key.range.start - range.start]);
    let after = if let Item::Value(value) = item {
        &text[value.span.range.end..]
    } else {
        rest
    };
    let after = after
        .lines()
        .next()
        .unwrap_or_default()
        .trim_start_matches([']', ' ', '\t']);
    comments.extend(after.starts_with('#').then(|| after.trim_end().to_owned()));
    comments
}

fn comments_before(text: &str) -> Vec<String> {
    let lines = text
        .lines()
        .rev()
        .map(str::trim)
        .filter(|line| !line.is_empty());
    let mut comments: Vec<_> = lines
        .take_while(|line| line.starts_with('#'))
        .map(str::to_owned)
        .collect();
    comments.reverse();
    comments
}
