//! From the TOML spelling to the shared tree.

use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeTable, DeValue, Error};

use super::expr::{Expr, ExprKind};
use super::tree::{Block, Entry, Item};
use super::value::parse_value;
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::present::Step;
use crate::source::{Source, Span};

/// `None` if the text is not TOML.
pub fn parse(source: &Arc<Source>, out: &mut Diagnostics) -> Option<Block> {
    let (document, errors) = DeTable::parse_recoverable(&source.text);
    if !errors.is_empty() {
        report(&errors, source, out);
        return None;
    }

    let mut root = block(document.get_ref(), source.span(0..0), out);
    root.closing = final_comments(&source.text);
    Some(root)
}

fn report(errors: &[Error], source: &Arc<Source>, out: &mut Diagnostics) {
    let mut last_line = 0;
    for error in errors {
        let span = source.span(error.span().unwrap_or(0..0));

        // One slip often causes several errors in its line, and only the first helps.
        if span.line() == last_line {
            continue;
        }
        last_line = span.line();

        let (line, _) = span.context();
        out.push(Diagnostic::error(
            Code::Syntax,
            &span,
            error.message(),
            hint(line),
        ));
    }
}

fn hint(line: &str) -> &'static str {
    if line.contains(['“', '”', '‘', '’']) {
        "write text in straight double quotes: \"…\""
    } else if line.contains('\u{a0}') {
        "TOML takes no no-break space here; type an ordinary space"
    } else {
        "in TOML a value with a unit is a string, as in `confidence = \"90 %\"`, \
         and a key is given once"
    }
}

fn block(table: &DeTable, span: Span, out: &mut Diagnostics) -> Block {
    let mut result = Block::new(span);
    for (key, value) in table {
        let span = result.span.source.span(key.span());
        let item = match value.get_ref() {
            DeValue::Table(inner) if wrapped_expression(inner).is_none() => {
                Item::Block(block(inner, span.clone(), out))
            }
            _ => Item::Value(expr(value, &span.source, out)),
        };

        let entry = Entry {
            comments: comments(&span, &item),
            span,
            item,
        };
        result.entries.insert(key.get_ref().to_string(), entry);
    }
    result
}

/// The string in `{ expression = "…" }`, which is a value where a plain string would be text.
fn wrapped_expression<'a>(table: &'a DeTable) -> Option<Spanned<&'a str>> {
    if table.len() != 1 {
        return None;
    }

    let value = table.get("expression")?;
    Some(Spanned::new(value.span(), value.get_ref().as_str()?))
}

fn expr(value: &Spanned<DeValue>, source: &Arc<Source>, out: &mut Diagnostics) -> Expr {
    let span = source.span(value.span());
    let kind = expr_kind(value.get_ref(), &span, out).unwrap_or(ExprKind::Broken);
    Expr { span, kind }
}

fn expr_kind(value: &DeValue, span: &Span, out: &mut Diagnostics) -> Option<ExprKind> {
    match value {
        DeValue::String(text) => Some(ExprKind::Loose(text.to_string())),
        DeValue::Float(number) => Some(ExprKind::Quantity(number.as_str().to_owned(), None)),
        DeValue::Boolean(flag) => Some(ExprKind::Path(vec![Step::Field(flag.to_string())])),
        DeValue::Datetime(date) => Some(ExprKind::Text(date.to_string())),
        DeValue::Integer(number) => {
            // TOML also has hexadecimal, octal and binary integers, and the tree has only decimal.
            let Ok(number) = i64::from_str_radix(number.as_str(), number.radix()) else {
                let hint = "write it with an exponent, as in 1e20";
                return out.error(Code::OutOfRange, span, "this number is too large", hint);
            };
            Some(ExprKind::Quantity(number.to_string(), None))
        }
        DeValue::Array(items) => {
            let items = items.iter().map(|item| expr(item, &span.source, out));
            Some(ExprKind::List(items.collect()))
        }
        DeValue::Table(table) => {
            let Some(text) = wrapped_expression(table) else {
                let hint = "name each block, as in `[test.energization]`";
                return out.error(Code::WrongType, span, "a list cannot hold a block", hint);
            };
            let value = parse_value(text.get_ref(), &span.source.span(text.span()), out)?;
            Some(value.kind)
        }
    }
}

/// The comments above and beside the line that `key` heads.
fn comments(key: &Span, item: &Item) -> Vec<String> {
    let (line, range) = key.context();
    let before_key = line[..range.start].trim_start();
    let after_key = line[range.end..].trim_start();

    // A line may hold several keys, as `[test.a]` and inline tables do. Only one of them takes its
    // comments.
    let ends_header = before_key.starts_with('[') && after_key.starts_with(']');
    let starts_pair = before_key.is_empty() && !after_key.starts_with('.');
    if !ends_header && !starts_pair {
        return Vec::new();
    }

    let text = &key.source.text;
    let line_start = key.range.start - range.start;
    let mut comments = final_comments(&text[..line_start]);

    // The search starts after the value, because a `#` inside a string is no comment.
    let rest = match item {
        Item::Value(value) => &text[value.span.range.end..],
        Item::Block(_) => after_key,
    };
    let rest_of_line = rest.lines().next().unwrap_or_default();
    let beside = rest_of_line.trim_start_matches([']', ' ', '\t']);
    if beside.starts_with('#') {
        comments.push(beside.trim_end().to_owned());
    }

    comments
}

/// The comment lines that `text` ends with, across any blank lines.
fn final_comments(text: &str) -> Vec<String> {
    let mut comments = Vec::new();
    for line in text.lines().rev().map(str::trim) {
        if line.starts_with('#') {
            comments.push(line.to_owned());
        } else if !line.is_empty() {
            break;
        }
    }

    comments.reverse();
    comments
}
