//! Writing the shared tree as TOML.
//!
//! The caller has settled which values are strings (see `model::respell`).

use toml::Value;

use super::expr::{Expr, ExprKind};
use super::tree::{Block, Item};

/// The TOML spelling.
pub fn print_toml(tree: &Block) -> String {
    let mut text = String::new();
    write_body(tree, &[], &mut text);
    text.trim_start().to_owned()
}

fn write_body(block: &Block, path: &[String], text: &mut String) {
    let is_matrix = matches!(path, [group, name] if group == "matrix" && name != "weights");

    // Values come first: after a `[header]` they would belong to that table.
    for (key, entry) in &block.entries {
        let line = match &entry.item {
            Item::Value(value) => pair(key, value),
            Item::Block(row) if is_matrix => inline_row(key, row),
            Item::Block(_) => continue,
        };
        write_comments(&entry.comments, text);
        text.push_str(&line);
        text.push('\n');
    }

    if !is_matrix {
        write_tables(block, path, text);
    }
    write_comments(&block.closing, text);
}

/// Writes each block inside `block` under its `[header]`.
fn write_tables(block: &Block, path: &[String], text: &mut String) {
    for (key, entry) in &block.entries {
        let Item::Block(inner) = &entry.item else {
            continue;
        };
        let path = [path, &[key_text(key)]].concat();

        // `[test.a]` implies `[test]`. The rows of a matrix are inline, so they imply nothing.
        let is_matrix_part = matches!(&path[..], [group, _] if group == "matrix");
        let is_implied = holds_only_blocks(inner) && !is_matrix_part;
        if !is_implied || !entry.comments.is_empty() {
            text.push('\n');
            write_comments(&entry.comments, text);
            text.push_str(&format!("[{}]\n", path.join(".")));
        }

        write_body(inner, &path, text);
    }
}

fn holds_only_blocks(block: &Block) -> bool {
    let mut items = block.entries.values().map(|entry| &entry.item);
    !block.entries.is_empty() && items.all(|item| matches!(item, Item::Block(_)))
}

fn write_comments(comments: &[String], text: &mut String) {
    for comment in comments {
        text.push_str(comment);
        text.push('\n');
    }
}

fn inline_row(name: &str, row: &Block) -> String {
    let cells: Vec<_> = row
        .entries
        .keys()
        .filter_map(|column| Some(pair(column, row.value(column)?)))
        .collect();
    format!("{} = {{ {} }}", key_text(name), cells.join(", "))
}

fn pair(key: &str, value: &Expr) -> String {
    format!("{} = {}", key_text(key), value_text(value))
}

fn key_text(key: &str) -> String {
    let is_bare = |c: char| c.is_ascii_alphanumeric() || "_-".contains(c);
    if !key.is_empty() && key.chars().all(is_bare) {
        key.to_owned()
    } else {
        Value::from(key).to_string()
    }
}

/// A `Loose` form becomes a string; any other that TOML has no type for becomes
/// `{ expression = … }`.
fn value_text(value: &Expr) -> String {
    match &value.kind {
        ExprKind::Loose(text) => Value::from(text.as_str()).to_string(),
        ExprKind::List(items) => {
            let items: Vec<_> = items.iter().map(value_text).collect();
            format!("[{}]", items.join(", "))
        }
        // TOML refuses some numbers that `.plan` takes, such as `.5` and `007`.
        ExprKind::Quantity(digits, None) if digits.parse::<Value>().is_ok() => digits.clone(),
        _ if matches!(value.name(), Some("true" | "false")) => value.to_string(),
        _ => format!("{{ expression = {} }}", Value::from(value.to_string())),
    }
}
