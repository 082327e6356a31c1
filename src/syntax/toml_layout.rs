//! The standard layout of a TOML plan. Only the spaces between tokens change, so comments stay
//! where they are.

use std::ops::Range;

use super::columns::{padded, widths};
use super::tree::{Block, Entry, Item};
use crate::source::Source;

const BLANKS: [char; 2] = [' ', '\t'];

struct Edit {
    range: Range<usize>,
    replacement: String,
}

/// A row of a matrix that is written as an inline table on one line.
struct InlineRow {
    /// From its name to its closing brace.
    range: Range<usize>,
    /// Its name, and then each `column = mark` with its comma.
    cells: Vec<String>,
}

pub fn format(source: &Source, tree: &Block) -> String {
    let text = &source.text;

    let mut edits = Vec::new();
    for name in ["stresses", "tests"] {
        if let Some(matrix) = tree.block("matrix").and_then(|group| group.block(name)) {
            align_rows(text, matrix, &mut edits);
        }
    }
    space_equals(text, tree, &mut edits);

    format!("{}\n", apply(text, edits).trim_end())
}

fn apply(text: &str, mut edits: Vec<Edit>) -> String {
    edits.sort_by_key(|edit| edit.range.start);

    let mut edited = String::new();
    let mut done = 0;
    for edit in edits {
        // A matrix row is rewritten whole, and the smaller edits inside it are dropped.
        if edit.range.start < done {
            continue;
        }

        edited.push_str(&text[done..edit.range.start]);
        edited.push_str(&edit.replacement);
        done = edit.range.end;
    }

    edited.push_str(&text[done..]);
    edited
}

/// One space on each side of `=`.
fn space_equals(text: &str, block: &Block, edits: &mut Vec<Edit>) {
    for entry in block.entries.values() {
        let key_end = entry.span.range.end;
        if let Some(rest) = text[key_end..].trim_start_matches(BLANKS).strip_prefix('=') {
            let value_start = text.len() - rest.trim_start_matches(BLANKS).len();
            edits.push(Edit {
                range: key_end..value_start,
                replacement: " = ".to_owned(),
            });
        }

        if let Item::Block(inner) = &entry.item {
            space_equals(text, inner, edits);
        }
    }
}

/// Lines up the rows of a matrix, if every one of them is an inline table on one line.
fn align_rows(text: &str, matrix: &Block, edits: &mut Vec<Edit>) {
    let rows = matrix.entries.values().map(|entry| inline_row(text, entry));
    let Some(rows) = rows.collect::<Option<Vec<_>>>() else {
        return;
    };

    let widths = widths(rows.iter().map(|row| &row.cells));
    for row in rows {
        let cells: Vec<_> = row
            .cells
            .iter()
            .zip(&widths)
            .map(|(cell, &width)| padded(cell, width))
            .collect();

        if let Some((name, marks)) = cells.split_first() {
            edits.push(Edit {
                range: row.range,
                replacement: format!("{name} = {{ {} }}", marks.join(" ")),
            });
        }
    }
}

fn inline_row(text: &str, entry: &Entry) -> Option<InlineRow> {
    let Item::Block(row) = &entry.item else {
        return None;
    };

    let mut cells = vec![entry.span.text().to_owned()];
    let mut marks_end = None;
    for (at, (column, cell)) in row.entries.iter().enumerate() {
        let mark = &row.value(column)?.span;
        let comma = if at + 1 < row.entries.len() { "," } else { "" };
        cells.push(format!("{} = {}{comma}", cell.span.text(), mark.text()));
        marks_end = Some(mark.range.end);
    }

    // The tree does not say how a table was written, so the text around it has to.
    let after_brace = text.get(marks_end?..)?.trim_start().strip_prefix('}')?;
    let range = entry.span.range.start..text.len() - after_brace.len();
    let is_inline = text[entry.span.range.end..].trim_start().starts_with('=');
    if !is_inline || text.get(range.clone())?.contains('\n') {
        return None;
    }

    Some(InlineRow { range, cells })
}
