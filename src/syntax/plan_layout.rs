//! The standard layout of a `.plan` file.

use super::columns::{padded, widths};
use super::expr::{Expr, ExprKind};
use super::lines::{Head, LineKind, PlanLine, is_rule};
use crate::source::Span;

const INDENT: &str = "  ";

pub fn format(lines: &[PlanLine]) -> String {
    if lines.is_empty() {
        return String::new();
    }

    let mut text = String::new();
    write_body(lines, None, 0, &mut text);
    format!("{}\n", text.trim_start_matches('\n'))
}

/// Writes each line after a line break; `head_end` is the last part of the block's head.
fn write_body(lines: &[PlanLine], head_end: Option<&Span>, depth: usize, text: &mut String) {
    let widths = widths(lines.iter().filter_map(cell_texts));

    let mut previous = head_end;
    for (at, line) in lines.iter().enumerate() {
        // A comment stays beside its entry, and the author's paragraphs keep one blank line between
        // them.
        let breaks = previous.map_or(1, |span| line.breaks_since(span));
        if breaks == 0 && line.is_comment() {
            text.push_str("  ");
        } else {
            text.push_str(if breaks > 1 && at > 0 { "\n\n" } else { "\n" });
            text.push_str(&INDENT.repeat(depth));
        }

        match &line.kind {
            LineKind::Row(cells) => write_row(cells, &widths, text),
            _ => write_entry(line, depth, text),
        }
        previous = Some(&line.span);
    }
}

/// The cells of a row, for measuring. A rule is redrawn to fit, so it counts at its shortest.
fn cell_texts(line: &PlanLine) -> Option<Vec<&str>> {
    match &line.kind {
        LineKind::Row(cells) if is_rule(cells) => Some(vec!["---"; cells.len()]),
        LineKind::Row(cells) => Some(cells.iter().map(Span::text).collect()),
        _ => None,
    }
}

fn write_row(cells: &[Span], widths: &[usize], text: &mut String) {
    let is_rule = is_rule(cells);
    for (cell, &width) in cells.iter().zip(widths) {
        let content = if is_rule {
            "-".repeat(width)
        } else {
            padded(cell.text(), width)
        };
        text.push_str(&format!("| {content} "));
    }
    text.push('|');
}

fn write_entry(line: &PlanLine, depth: usize, text: &mut String) {
    match &line.kind {
        LineKind::Pair { key, value } => {
            text.push_str(&format!("{} = {}", key.text(), laid_out(value, depth)));
        }
        LineKind::Block { head, body } => write_block(&line.span, head, body, depth, text),
        LineKind::Comment | LineKind::Row(_) => text.push_str(line.span.text()),
    }
}

fn write_block(span: &Span, head: &Head, body: &[PlanLine], depth: usize, text: &mut String) {
    for part in head.parts() {
        text.push_str(part.text());
        text.push(' ');
    }
    text.push('{');

    // A block that was written on one line stays on one, unless it holds a table.
    let has_rows = body
        .iter()
        .any(|line| matches!(line.kind, LineKind::Row(_)));
    if has_rows || span.text().contains('\n') {
        write_body(body, head.parts().last(), depth + 1, text);
        text.push('\n');
        text.push_str(&INDENT.repeat(depth));
    } else if !body.is_empty() {
        for (at, line) in body.iter().enumerate() {
            text.push_str(if at == 0 { " " } else { "; " });
            write_entry(line, depth, text);
        }
        text.push(' ');
    }

    text.push('}');
}

fn laid_out(value: &Expr, depth: usize) -> String {
    let written = value.span.text();
    if !written.contains('\n') {
        return value.to_string();
    }

    // A value of several lines may hold comments, so it stays as written unless it is a plain list.
    match &value.kind {
        ExprKind::List(items) if !written.contains('#') => {
            let indent = INDENT.repeat(depth);
            let lines: String = items
                .iter()
                .map(|item| format!("{indent}{INDENT}{item},\n"))
                .collect();
            format!("[\n{lines}{indent}]")
        }
        _ => written.to_owned(),
    }
}
