//! The wording in a document's Typst source: its string literals, a line for each sentence or row.

use std::str::Chars;

/// What stands before a value that lays a page out, and is no wording.
const LAYOUT_KEYS: [&str; 5] = [
    "\"type\": ",
    "\"mark\": ",
    "\"ticks\": ",
    "font: ",
    "language: ",
];

pub fn of(source: &str) -> String {
    // The inputs stand before the body, and the attachments after it.
    let (_, body) = source.split_once("\n#show: setup").unwrap();
    let (body, _) = body.split_once("\n#pdf.attach").unwrap();

    let mut lines = Vec::new();
    let mut cells = Vec::new();
    let mut rest = body.chars();
    loop {
        for key in LAYOUT_KEYS {
            if let Some(value) = rest.as_str().strip_prefix(key) {
                rest = value.chars();
                skip_value(&mut rest);
            }
        }

        match rest.next() {
            Some('"') => {
                let text = literal(&mut rest);
                let is_key = rest.as_str().starts_with(':');
                if !is_key && !text.trim().is_empty() {
                    cells.push(text);
                }
            }
            Some('\n' | '(' | ')') if !cells.is_empty() => {
                lines.push(cells.join(" | "));
                cells.clear();
            }
            Some(_) => {}
            None => return lines.join("\n"),
        }
    }
}

/// Reads past one string, or one list with all that is in it.
fn skip_value(rest: &mut Chars) {
    let mut depth = 0;
    loop {
        match rest.next().unwrap() {
            '"' => drop(literal(rest)),
            '(' => depth += 1,
            ')' => depth -= 1,
            _ => {}
        }
        if depth == 0 {
            return;
        }
    }
}

/// Reads up to and including the quote that ends a string.
fn literal(rest: &mut Chars) -> String {
    let mut text = String::new();
    loop {
        match rest.next().unwrap() {
            '"' => return text,
            '\\' => match rest.next().unwrap() {
                'n' => text.push('\n'),
                escaped => text.push(escaped),
            },
            character => text.push(character),
        }
    }
}
