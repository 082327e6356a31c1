//! Values as Typst literals. Everything that a template prints goes through here, so text is never markup.

use std::fmt::Write;

use minijinja::value::{Value, ValueKind};

pub fn string(text: &str) -> String {
    let mut literal = String::with_capacity(text.len() + 2);
    literal.push('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => literal.extend(['\\', c]),
            '\n' => literal.push_str("\\n"),
            c if c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{feff}') => {
                literal.extend(c.escape_unicode())
            }
            c => literal.push(c),
        }
    }
    literal + "\""
}

pub fn bytes(bytes: &[u8]) -> String {
    match std::str::from_utf8(bytes) {
        Ok(text) => format!("bytes({})", string(text)),
        Err(_) => format!(
            "bytes(({}))",
            bytes
                .iter()
                .map(|byte| format!("{byte},"))
                .collect::<String>()
        ),
    }
}

/// Writes a template's value for Typst's code mode.
pub fn write(out: &mut dyn Write, value: &Value) -> std::fmt::Result {
    match value.kind() {
        ValueKind::Undefined | ValueKind::None => out.write_str("none"),
        ValueKind::Bool => out.write_str(if value.is_true() { "true" } else { "false" }),
        ValueKind::Number => write!(out, "{value}"),
        kind @ (ValueKind::Seq | ValueKind::Iterable | ValueKind::Map) => {
            out.write_str(if kind == ValueKind::Map { "(:" } else { "(" })?;
            for item in value.try_iter().into_iter().flatten() {
                if kind == ValueKind::Map {
                    write!(out, "{}: ", string(&item.to_string()))?;
                    write(out, &value.get_item(&item).unwrap_or_default())?;
                } else {
                    write(out, &item)?;
                }
                out.write_str(", ")?;
            }
            out.write_str(")")
        }
        // Control characters have no glyph, and a tab is a space in running text.
        _ => out.write_str(&string(
            &value
                .to_string()
                .replace(|c: char| c.is_control() && c != '\n', " "),
        )),
    }
}
