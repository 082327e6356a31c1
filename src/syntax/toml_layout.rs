//! The standard layout of a TOML plan. Only the spaces between tokens change, so comments stay where they are.

use std::ops::Range;

use super::layout::{padded, widths};
use super::{Block, Item};
use crate::source::Source;

type Edit = (Range<usize>, String);

pub fn format(source: &Source, tree: &Block) -> String {
    let mut edits = Vec::new();
    for matrix in ["stresses", "tests"]
        .iter()
        .filter_map(|name| tree.block("matrix")?.block(name))
    {
        edits.extend(align(&source.text, matrix).into_iter().flatten());
    }
    space(&source.text, tree, &mut edits);
    edits.sort_by_key(|edit| edit.0.start);
    let (mut text, mut done) = (String::new(), 0);
    for (range, replacement) in edits {
        // A matrix row is rewritten whole, and the smaller edits inside it are dropped.
        if range.start >= done {
            text.extend([&source.text[done..range.start], &replacement]);
            done = range.end;
        }
    }
    text.push_str(&source.text[done..]);
    format!("{}\n", text.trim_end())
}

/// One space on each side of `=`.
fn space(text: &str, table: &Block, edits: &mut Vec<Edit>) {
    for entry in table.entries.values() {
        let rest = &text[entry.span.range.end..];
        if let Some(value) = rest.trim_start_matches([' ', '\t']).strip_prefix('=') {
            edits.push((
                entry.span.range.end..text.len() - value.trim_start_matches([' ', '\t']).len(),
                " = ".to_owned(),
            ));
        }
        if let Item::Block(inner) = &entry.item {
            space(text, inner, edits);
        }
    }
}

/// Lines up the rows of a matrix that are inline tables of one line each.
fn align(text: &str, matrix: &Block) -> Option<Vec<Edit>> {
    let (mut ranges, mut rows) = (Vec::new(), Vec::new());
    for (name, entry) in &matrix.entries {
        let row = matrix.block(name)?;
        let values: Vec<_> = row
            .entries
            .keys()
            .map(|column| row.value(column))
            .collect::<Option<_>>()?;
        let end = text.len()
            - text
                .get(values.last()?.span.range.end..)?
                .trim_start()
                .strip_prefix('}')?
                .len();
        let inline = text[entry.span.range.end..].trim_start().starts_with('=');
        if !inline || text.get(entry.span.range.start..end)?.contains('\n') {
            return None;
        }
        let cell = |(at, (key, value)): (usize, (&super::Entry, &&super::Expr))| {
            format!(
                "{} = {}{}",
                key.span.text(),
                value.span.text(),
                if at + 1 < values.len() { "," } else { "" }
            )
        };
        let cells = row.entries.values().zip(&values).enumerate().map(cell);
        rows.push(
            [entry.span.text().to_owned()]
                .into_iter()
                .chain(cells)
                .collect::<Vec<_>>(),
        );
        ranges.push(entry.span.range.start..end);
    }
    let widths = widths(&rows);
    let line = |row: &Vec<String>| {
        let cells: Vec<_> = row
            .iter()
            .zip(&widths)
            .map(|(cell, width)| padded(cell, *width))
            .collect();
        format!("{} = {{ {} }}", cells[0], cells[1..].join(" "))
    };
    Some(ranges.into_iter().zip(rows.iter().map(line)).collect())
}
