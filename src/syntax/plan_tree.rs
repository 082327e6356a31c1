//! From the lines of a `.plan` file to the shared tree.

use std::collections::HashSet;
use std::mem;

use super::expr::{Expr, ExprKind};
use super::lines::{Head, LineKind, PlanLine, is_rule};
use super::spelling::unquoted;
use super::tree::{Block, Entry, Item};
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::source::Span;

/// The block whose body is `lines` and whose name stands at `span`.
pub fn build(lines: &[PlanLine], span: Span, out: &mut Diagnostics) -> Block {
    let mut block = Block::new(span);
    let mut header = None;
    let mut comments = Vec::new();

    for (at, line) in lines.iter().enumerate() {
        let mut entry = match &line.kind {
            LineKind::Comment => {
                // A comment beside an entry has already gone with that entry.
                if at == 0 || !is_comment_beside(line, &lines[at - 1]) {
                    comments.push(line.span.text().to_owned());
                }
                continue;
            }
            LineKind::Pair { key, value } => Entry::new(key, Item::Value(value.clone())),
            LineKind::Block { head, body } => block_entry(head, body, out),
            LineKind::Row(cells) if is_rule(cells) => continue,
            LineKind::Row(cells) => {
                let Some(columns) = header else {
                    check_header(cells, out);
                    header = Some(cells);
                    continue;
                };
                row_entry(columns, cells, &line.span, out)
            }
        };

        if let Some(next) = lines.get(at + 1)
            && is_comment_beside(next, line)
        {
            comments.push(next.span.text().to_owned());
        }
        entry.comments = mem::take(&mut comments);

        match &line.kind {
            LineKind::Block { head, .. } if head.id.is_some() => {
                insert_member(&mut block, &head.key, entry, out);
            }
            _ => insert(&mut block, entry, out),
        }
    }

    block.closing = comments;
    block
}

fn is_comment_beside(line: &PlanLine, earlier: &PlanLine) -> bool {
    line.is_comment() && line.breaks_since(&earlier.span) == 0
}

/// A block's entry, named by its identifier if it has one.
fn block_entry(head: &Head, body: &[PlanLine], out: &mut Diagnostics) -> Entry {
    let name = head.id.as_ref().unwrap_or(&head.key);
    let mut block = build(body, name.clone(), out);

    // A title in the head is short for a first entry `title = "…"`, which is how TOML writes it.
    if let Some(title) = &head.title {
        let text = Expr {
            span: title.clone(),
            kind: ExprKind::Text(unquoted(title.text())),
        };
        let entry = Entry::new(title, Item::Value(text));

        if let Some(second) = block.entries.shift_insert(0, "title".to_owned(), entry) {
            out.push(duplicate(&second.span, "the block already has a title"));
        }
    }

    Entry::new(name, Item::Block(block))
}

fn check_header(cells: &[Span], out: &mut Diagnostics) {
    // The first cell heads the names of the rows, and is no column.
    let mut seen = HashSet::new();
    if let Some(twice) = cells.iter().skip(1).find(|cell| !seen.insert(cell.text())) {
        out.push(duplicate(twice, "this column is given twice"));
    }
}

/// A row as a block that its first cell names, with an entry for each further column.
fn row_entry(header: &[Span], cells: &[Span], span: &Span, out: &mut Diagnostics) -> Entry {
    if cells.len() != header.len() {
        let message = format!(
            "this row has {} cells and the header {}",
            cells.len(),
            header.len()
        );
        let hint = "write `-` in a cell without a mark";
        out.push(Diagnostic::error(Code::Syntax, span, message, hint));
    }

    let name = cells.first().unwrap_or(span);
    let mut row = Block::new(name.clone());
    for (column, cell) in header.iter().zip(cells).skip(1) {
        let mark = Expr {
            span: cell.clone(),
            kind: ExprKind::Loose(cell.text().to_owned()),
        };
        let entry = Entry::new(column, Item::Value(mark));
        row.entries.insert(unquoted(column.text()), entry);
    }

    Entry::new(name, Item::Block(row))
}

/// Puts `test t { … }` into the block `test`, which the first such member creates.
fn insert_member(block: &mut Block, group: &Span, member: Entry, out: &mut Diagnostics) {
    let empty_group = || Entry::new(group, Item::Block(Block::new(group.clone())));
    let key = unquoted(group.text());

    match &mut block.entries.entry(key).or_insert_with(empty_group).item {
        Item::Block(members) => insert(members, member, out),
        // A value has the group's key, so this reports the key as given twice.
        Item::Value(_) => insert(block, empty_group(), out),
    }
}

/// Adds an entry, unless its key is taken.
fn insert(block: &mut Block, entry: Entry, out: &mut Diagnostics) {
    let key = unquoted(entry.span.text());
    if let Some(first) = block.entries.get(&key) {
        let error = duplicate(&entry.span, &format!("`{key}` is given twice"));
        out.push(error.with_related(&first.span, "first given here"));
        return;
    }

    block.entries.insert(key, entry);
}

fn duplicate(span: &Span, message: &str) -> Diagnostic {
    Diagnostic::error(Code::Duplicate, span, message, "keep one of them")
}
