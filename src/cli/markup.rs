//! Output for GitHub: annotations and Markdown. Names stay text in both.

use crate::diagnostic::Diagnostic;

/// An annotation for each diagnostic, then the text.
pub fn github(diagnostics: &[Diagnostic], text: &str) -> String {
    let annotations: String = diagnostics.iter().map(annotation).collect();

    // The runner would take such a line of a plan's text for a workflow command.
    annotations + &text.replace("\n::", "\n ::").replace("##[", "## [")
}

/// A workflow command that marks the diagnostic's line in a pull request.
fn annotation(diagnostic: &Diagnostic) -> String {
    let mut place = String::new();
    if let Some(span) = &diagnostic.span {
        let file = escape_property(&span.source.path);
        place = format!("file={file},line={},col={},", span.line(), span.column());
    }

    let severity = diagnostic.severity();
    let title = escape_property(&format!("relplan::{}", diagnostic.code.name()));
    let message = escape_data(&format!("{}\n{}", diagnostic.message, diagnostic.hint));
    format!("::{severity} {place}title={title}::{message}\n")
}

fn escape_data(text: &str) -> String {
    text.replace('%', "%25")
        .replace('\r', "%0D")
        .replace('\n', "%0A")
}

fn escape_property(text: &str) -> String {
    escape_data(text).replace(':', "%3A").replace(',', "%2C")
}

/// Text for a Markdown table's cell. A code span keeps mentions, links and issue numbers inert.
pub fn code(text: &str) -> String {
    let text = text.replace(char::is_control, " ");
    if text.trim().is_empty() {
        return String::new();
    }

    // The fence must be longer than any run of backticks inside, and must not touch one.
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest + 1);
    let pad = if longest > 0 || text.ends_with('\\') {
        " "
    } else {
        ""
    };

    // A bar ends the cell even inside a code span, and a backslash before it would undo its escape.
    let text = text.replace("\\|", "\\ |").replace('|', "\\|");
    format!("{fence}{pad}{text}{pad}{fence}")
}

/// A sentence of ours, in which only a few words are the user's.
pub fn prose(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        match c {
            // A zero-width space keeps a mention or an issue number from becoming a link.
            '@' | '#' => escaped.extend([c, '\u{200b}']),
            '<' | '>' | '&' => escaped += &format!("&#{};", u32::from(c)),
            '`' => {}
            c if "\\*_[]|~$!:".contains(c) => escaped.extend(['\\', c]),
            c if c.is_control() => escaped.push(' '),
            c => escaped.push(c),
        }
    }
    escaped
}
