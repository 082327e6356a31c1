//! Writing the shared tree in the `.plan` spelling, without indentation: the formatter lays it out.
//!
//! The caller has settled which strings are text (see `model::respell`).

use indexmap::IndexSet;

use super::expr::{Expr, ExprKind};
use super::grammar::is_word;
use super::spelling::quoted;
use super::tree::{Block, Entry, Item};

/// The `.plan` spelling. `groups` are the keys whose members carry identifiers, as in
/// `test ID { … }`.
pub fn print_plan(tree: &Block, groups: &[&str]) -> String {
    let mut printer = Printer {
        groups,
        text: String::new(),
    };
    printer.body(tree, &[]);
    printer.text
}

struct Printer<'a> {
    groups: &'a [&'a str],
    text: String,
}

impl Printer<'_> {
    fn line(&mut self, line: &str) {
        self.text.push_str(line);
        self.text.push('\n');
    }

    fn comments(&mut self, comments: &[String]) {
        for comment in comments {
            self.line(comment);
        }
    }

    fn body(&mut self, block: &Block, path: &[&str]) {
        for (key, entry) in &block.entries {
            let path = [path, &[key.as_str()]].concat();

            // Keys and identifiers alternate along a path, and an identifier may be spelt like a
            // group.
            let is_group = path.len() % 2 == 1 && self.groups.contains(&key.as_str());

            match &entry.item {
                Item::Value(value) => {
                    self.comments(&entry.comments);
                    self.line(&format!("{} = {value}", key_text(key)));
                }
                Item::Block(members) if is_group => {
                    self.comments(&entry.comments);
                    for (id, member) in &members.entries {
                        let path = [&path[..], &[id]].concat();
                        self.block(&format!("{key} {id}"), member, &path);
                    }
                }
                Item::Block(_) => self.block(&key_text(key), entry, &path),
            }
        }

        self.comments(&block.closing);
    }

    fn block(&mut self, head: &str, entry: &Entry, path: &[&str]) {
        let Item::Block(block) = &entry.item else {
            return;
        };
        let mut block = block.clone();
        let mut head = head.to_owned();

        self.line("");
        self.comments(&entry.comments);

        // After an identifier, a title of one line moves into the head. Its comments go above the
        // block.
        if head.contains(' ')
            && let Some(title) = block.value("title")
            && matches!(&title.kind, ExprKind::Text(text) if !text.contains('\n'))
        {
            head = format!("{head} {title}");
            if let Some(title) = block.entries.shift_remove("title") {
                self.comments(&title.comments);
            }
        }

        self.line(&format!("{head} {{"));
        if matches!(path, ["matrix", "stresses" | "tests"]) {
            self.pipe_table(&block);
        } else {
            self.body(&block, path);
        }
        self.line("}");
    }

    fn pipe_table(&mut self, matrix: &Block) {
        // In TOML a row may leave out columns, so the header gathers those of every row.
        let rows = matrix.entries.keys().filter_map(|name| matrix.block(name));
        let columns: IndexSet<&String> = rows.flat_map(|row| row.entries.keys()).collect();
        self.row("mode", columns.iter());

        for (name, entry) in &matrix.entries {
            if let Item::Block(row) = &entry.item {
                self.comments(&entry.comments);
                self.row(name, columns.iter().map(|column| cell(row.value(column))));
            }
        }

        self.comments(&matrix.closing);
    }

    fn row(&mut self, name: &str, cells: impl Iterator<Item = impl AsRef<str>>) {
        let cells: String = cells.map(|cell| format!(" {} |", cell.as_ref())).collect();
        self.line(&format!("| {name} |{cells}"));
    }
}

fn key_text(key: &str) -> String {
    if is_word(key) {
        key.to_owned()
    } else {
        quoted(key)
    }
}

fn cell(value: Option<&Expr>) -> String {
    let Some(value) = value else {
        return "-".to_owned();
    };

    match &value.kind {
        ExprKind::Loose(mark) | ExprKind::Text(mark) => mark.clone(),
        _ => value.to_string(),
    }
}
