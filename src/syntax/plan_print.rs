//! Writing the shared tree in either spelling. The caller has settled which strings are text (see `model::respell`).

use indexmap::IndexSet;

use super::expr::quoted;
use super::{Block, Entry, Expr, ExprKind, Item, is_word};

/// The `.plan` spelling. `groups` are the keys whose members carry identifiers, as in `test ID { … }`.
pub fn print_plan(tree: &Block, groups: &[&str]) -> String {
    let mut text = String::new();
    plan_body(tree, &[], groups, &mut text);
    text
}

fn comments(lines: &[String], text: &mut String) {
    text.extend(lines.iter().flat_map(|line| [line, "\n"]));
}

fn plan_key(key: &str) -> String {
    if is_word(key) {
        key.to_owned()
    } else {
        quoted(key)
    }
}

/// Writes without indentation; the formatter lays it out.
fn plan_body(table: &Block, path: &[&str], groups: &[&str], text: &mut String) {
    for (key, entry) in &table.entries {
        let path = [path, &[key.as_str()]].concat();
        match &entry.item {
            Item::Value(value) => {
                comments(&entry.comments, text);
                text.push_str(&format!("{} = {value}\n", plan_key(key)));
            }
            Item::Block(members) if groups.contains(&key.as_str()) && path.len() % 2 == 1 => {
                comments(&entry.comments, text);
                for (id, member) in &members.entries {
                    plan_block(
                        &format!("{key} {id}"),
                        member,
                        &[&path[..], &[id]].concat(),
                        groups,
                        text,
                    );
                }
            }
            Item::Block(_) => plan_block(&plan_key(key), entry, &path, groups, text),
        }
    }
    comments(&table.closing, text);
}

fn plan_block(head: &str, entry: &Entry, path: &[&str], groups: &[&str], text: &mut String) {
    let Item::Block(table) = &entry.item else {
        return;
    };
    let mut table = table.clone();
    let title = table.value("title").filter(|title| {
        head.contains(' ') && matches!(&title.kind, ExprKind::Text(t) if !t.contains('\n'))
    });
    let title = title.map(|title| format!(" {title}")).unwrap_or_default();
    text.push('\n');
    comments(&entry.comments, text);
    if !title.is_empty() {
        comments(
            &table
                .entries
                .shift_remove("title")
                .map(|title| title.comments)
                .unwrap_or_default(),
            text,
        );
    }
    text.push_str(&format!("{head}{title} {{\n"));
    if matches!(path, ["matrix", "stresses" | "tests"]) {
        pipe_table(&table, text)
    } else {
        plan_body(&table, path, groups, text)
    }
    text.push_str("}\n");
}

fn pipe_table(matrix: &Block, text: &mut String) {
    let rows = || {
        matrix
            .entries
            .iter()
            .filter_map(|(name, entry)| Some((name, entry, matrix.block(name)?)))
    };
    let columns: IndexSet<&String> = rows().flat_map(|row| row.2.entries.keys()).collect();
    text.push_str(&format!(
        "| mode |{}\n",
        columns
            .iter()
            .map(|column| format!(" {column} |"))
            .collect::<String>()
    ));
    for (name, entry, row) in rows() {
        let cell = |column: &&String| match row.value(column) {
            Some(Expr {
                kind: ExprKind::Loose(mark) | ExprKind::Text(mark),
                ..
            }) => format!(" {mark} |"),
            Some(number) => format!(" {number} |"),
            None => " - |".to_owned(),
        };
        comments(&entry.comments, text);
        text.push_str(&format!(
            "| {name} |{}\n",
            columns.iter().map(cell).collect::<String>()
        ));
    }
    comments(&matrix.closing, text);
}

/// The TOML spelling.
pub fn print_toml(tree: &Block) -> String {
    let mut text = String::new();
    toml_body(tree, &[], &mut text);
    text.trim_start().to_owned()
}

fn toml_key(key: &str) -> String {
    let bare = !key.is_empty()
        && key
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
    if bare {
        key.to_owned()
    } else {
        toml::Value::from(key).to_string()
    }
}

fn toml_body(table: &Block, path: &[String], text: &mut String) {
    let is_matrix = matches!(path, [group, name] if group == "matrix" && name != "weights");
    let pair = |key: &String, value: &Expr| format!("{} = {}", toml_key(key), toml_value(value));
    for (key, entry) in &table.entries {
        let line = match &entry.item {
            Item::Value(value) => pair(key, value),
            Item::Block(row) if is_matrix => {
                let cells: Vec<_> = row
                    .entries
                    .keys()
                    .filter_map(|column| Some(pair(column, row.value(column)?)))
                    .collect();
                format!("{} = {{ {} }}", toml_key(key), cells.join(", "))
            }
            Item::Block(_) => continue,
        };
        comments(&entry.comments, text);
        text.extend([&line, "\n"]);
    }
    for (key, entry) in table.entries.iter().filter(|_| !is_matrix) {
        let Item::Block(inner) = &entry.item else {
            continue;
        };
        let path = [path, &[toml_key(key)]].concat();
        let only_tables = !inner.entries.is_empty()
            && inner
                .entries
                .values()
                .all(|e| matches!(e.item, Item::Block(_)));
        if !only_tables || !entry.comments.is_empty() || (path.len() == 2 && path[0] == "matrix") {
            text.push('\n');
            comments(&entry.comments, text);
            text.push_str(&format!("[{}]\n", path.join(".")));
        }
        toml_body(inner, &path, text);
    }
    comments(&table.closing, text);
}

/// A `Loose` form becomes a string; any other that TOML has no type for becomes `{ expression = … }`.
fn toml_value(value: &Expr) -> String {
    match &value.kind {
        ExprKind::Loose(text) => toml::Value::from(text.as_str()).to_string(),
        ExprKind::List(items) => format!(
            "[{}]",
            items.iter().map(toml_value).collect::<Vec<_>>().join(", ")
        ),
        ExprKind::Quantity(number, None) if number.parse::<toml::Value>().is_ok() => number.clone(),
        _ if matches!(value.name(), Some("true" | "false")) => value.to_string(),
        _ => format!(
            "{{ expression = {} }}",
            toml::Value::from(value.to_string())
        ),
    }
}
