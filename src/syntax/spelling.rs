//! Which spelling a file is in, and how `.plan` writes text.

use crate::source::path;

/// Whether a file is in the TOML spelling.
pub fn is_toml(file: &str) -> bool {
    path::extension(file) == "toml"
}

/// Text in the quotes of the `.plan` spelling.
pub fn quoted(text: &str) -> String {
    let escaped = text.replace('\\', "\\\\").replace('"', "\\\"");
    let quote = if text.contains('\n') { "\"\"\"" } else { "\"" };
    format!("{quote}{escaped}{quote}")
}

/// The content of quoted text, or a word as it is.
pub fn unquoted(text: &str) -> String {
    let strip = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    let inner = strip("\"\"\"").or_else(|| strip("\"")).unwrap_or(text);

    // Escaped backslashes are set aside first, so that the second of a pair escapes nothing.
    let pieces: Vec<_> = inner
        .split("\\\\")
        .map(|piece| piece.replace("\\\"", "\""))
        .collect();
    pieces.join("\\")
}
