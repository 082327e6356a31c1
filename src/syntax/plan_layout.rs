//! The standard layout of a `.plan` file.

use unicode_width::UnicodeWidthStr;

use super::entries::{Kind, Line, is_rule};
use super::{Expr, ExprKind};
use crate::source::Span;

pub fn format(lines: &[Line]) -> String {
    let mut text = String::new();
    body(lines, None, 0, &mut text);
    if text.is_empty() {
        text
    } else {
        format!("{}\n", text.trim_start_matches('\n'))
    }
}

/// `text` followed by the spaces that make it `width` columns wide.
pub fn padded(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}

/// The width of each column's widest cell.
pub fn widths<R: AsRef<[C]>, C: AsRef<str>>(rows: impl IntoIterator<Item = R>) -> Vec<usize> {
    let mut widths = Vec::new();
    for row in rows {
        widths.resize(widths.len().max(row.as_ref().len()), 1);
        widths
            .iter_mut()
            .zip(row.as_ref())
            .for_each(|(width, cell)| *width = cell.as_ref().width().max(*width));
    }
    widths
}

/// Writes each line after a line break; `opened` is the last part of the block's head.
fn body(lines: &[Line], opened: Option<&Span>, depth: usize, text: &mut String) {
    let cells = |line: &Line| match &line.kind {
        Kind::Row(cells) => Some(
            cells
                .iter()
                .map(|c| if is_rule(cells) { "---" } else { c.text() }.to_owned())
                .collect::<Vec<_>>(),
        ),
        _ => None,
    };
    let widths = widths(lines.iter().filter_map(cells));
    let mut before = opened;
    for (at, line) in lines.iter().enumerate() {
        let breaks = before.map_or(1, |span| {
            span.source.text[span.range.end..line.span.range.start]
                .matches('\n')
                .count()
        });
        if breaks == 0 && matches!(line.kind, Kind::Comment) {
            text.push_str("  ");
        } else {
            text.push_str(if breaks > 1 && at > 0 { "\n\n" } else { "\n" });
            text.push_str(&"  ".repeat(depth));
        }
        match &line.kind {
            Kind::Row(cells) => {
                for (cell, width) in cells.iter().zip(&widths) {
                    let cell = if is_rule(cells) {
                        "-".repeat(*width)
                    } else {
                        padded(cell.text(), *width)
                    };
                    text.push_str(&format!("| {cell} "));
                }
                text.push('|');
            }
            _ => entry(line, depth, text),
        }
        before = Some(&line.span);
    }
}

fn entry(line: &Line, depth: usize, text: &mut String) {
    match &line.kind {
        Kind::Pair(key, value) => {
            text.push_str(&format!("{} = {}", key.text(), laid_out(value, depth)))
        }
        Kind::Block(head, lines) => {
            text.extend(head.iter().flat_map(|part| [part.text(), " "]));
            text.push('{');
            if line.span.text().contains('\n')
                || lines.iter().any(|line| matches!(line.kind, Kind::Row(_)))
            {
                body(lines, head.last(), depth + 1, text);
                text.push_str(&format!("\n{}", "  ".repeat(depth)));
            } else {
                for (at, line) in lines.iter().enumerate() {
                    text.push_str(if at == 0 { " " } else { "; " });
                    entry(line, depth, text);
                }
                text.push_str(if lines.is_empty() { "" } else { " " });
            }
            text.push('}');
        }
        _ => text.push_str(line.span.text()),
    }
}

/// A value of several lines may hold comments, so it stays as written unless it is a plain list.
fn laid_out(value: &Expr, depth: usize) -> String {
    let written = value.span.text();
    match &value.kind {
        _ if !written.contains('\n') => value.to_string(),
        ExprKind::List(items) if !written.contains('#') => {
            let indent = "  ".repeat(depth);
            format!(
                "[\n{}{indent}]",
                items
                    .iter()
                    .map(|item| format!("{indent}  {item},\n"))
                    .collect::<String>()
            )
        }
        _ => written.to_owned(),
    }
}
