//! Values as Typst literals. Everything that a template prints goes through here, so text is never
//! markup.

use std::fmt::{self, Write};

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

/// Text stays readable; any other content becomes a list of numbers.
pub fn bytes(bytes: &[u8]) -> String {
    if let Ok(text) = str::from_utf8(bytes) {
        return format!("bytes({})", string(text));
    }

    let numbers: String = bytes.iter().map(|byte| format!("{byte},")).collect();
    format!("bytes(({numbers}))")
}

/// Writes a template's value for Typst's code mode.
pub fn write(out: &mut dyn Write, value: &Value) -> fmt::Result {
    match value.kind() {
        ValueKind::Undefined | ValueKind::None => out.write_str("none"),
        ValueKind::Bool => write!(out, "{}", value.is_true()),
        ValueKind::Number => write!(out, "{value}"),
        ValueKind::Seq | ValueKind::Iterable => write_array(out, value),
        ValueKind::Map => write_dictionary(out, value),
        _ => {
            // Control characters have no glyph, and a tab is a space in running text.
            let is_unprintable = |c: char| c.is_control() && c != '\n';
            out.write_str(&string(&value.to_string().replace(is_unprintable, " ")))
        }
    }
}

/// Every item has a comma after it, without which a single one would be no array.
fn write_array(out: &mut dyn Write, array: &Value) -> fmt::Result {
    out.write_str("(")?;
    for item in array.try_iter().into_iter().flatten() {
        write(out, &item)?;
        out.write_str(", ")?;
    }
    out.write_str(")")
}

/// The colon in front tells an empty dictionary from an empty array.
fn write_dictionary(out: &mut dyn Write, map: &Value) -> fmt::Result {
    out.write_str("(:")?;
    for key in map.try_iter().into_iter().flatten() {
        write!(out, "{}: ", string(&key.to_string()))?;
        write(out, &map.get_item(&key).unwrap_or_default())?;
        out.write_str(", ")?;
    }
    out.write_str(")")
}
