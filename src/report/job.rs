//! What a typesetter is given, and why it may give no PDF.

use serde::{Deserialize, Serialize};

use super::literal;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Bytes;

/// The Korean font, which the stock Typst CLI lacks.
pub fn korean_font() -> &'static [u8] {
    rwml_fonts::noto_sans_kr_subset_with_hanja()
}

/// Turns a job into a PDF/A-3b file.
pub trait Typesetter: Sync {
    fn typeset(&self, job: &Job) -> Result<Vec<u8>, TypesetError>;

    /// For Typst code from a stranger, which may never end or may fill the memory.
    fn typeset_within_limits(&self, job: &Job) -> Result<Vec<u8>, TypesetError> {
        self.typeset(job)
    }
}

/// Typst source and the files that it reads.
#[derive(Debug, Clone, Default)]
pub struct Job {
    pub source: String,
    pub files: Vec<NamedFile>,
}

#[derive(Debug, Clone)]
pub struct NamedFile {
    pub name: String,
    pub bytes: Bytes,
}

impl Job {
    /// The source with `input(name)` defined to read the job's files from beside it.
    pub fn linked_source(&self) -> String {
        format!(
            "#let input(name) = read(name, encoding: none)\n{}",
            self.source
        )
    }

    /// The source with its files written into it, so that it compiles anywhere.
    pub fn standalone_source(&self) -> String {
        let mut text = String::from("#let inputs = (:\n");
        for file in &self.files {
            let name = literal::string(&file.name);
            text += &format!("  {name}: {},\n", literal::bytes(&file.bytes));
        }
        text + ")\n#let input(name) = inputs.at(name)\n" + &self.source
    }
}

/// Why a job gave no PDF.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum TypesetError {
    /// No font has this text.
    Glyph(String),
    /// The Typst CLI cannot be started.
    Unavailable(String),
    /// It was stopped for taking this much, such as "more than 20 s".
    Limit(String),
    Other(String),
}

impl TypesetError {
    /// Sorts one of Typst's error messages.
    pub fn of(message: &str) -> Self {
        let Some(text) = undisplayable_text(message) else {
            return Self::Other(message.to_owned());
        };

        // Typst escapes a character that would not print.
        match unescape(text) {
            Some(character) => Self::Glyph(character.into()),
            None => Self::Glyph(text.to_owned()),
        }
    }

    pub fn diagnostic(&self) -> Diagnostic {
        match self {
            Self::Glyph(text) => Diagnostic::unplaced(
                Code::Font,
                format!("no font has the character `{text}` ({})", code_points(text)),
                "pass a folder with a font that has it to `--font-path`, or replace the character",
            ),
            Self::Unavailable(message) => Diagnostic::unplaced(
                Code::File,
                message,
                "install Typst 0.15 and name it with `--typst PATH`, \
                 or write source with `-o FILE.typ`",
            ),
            Self::Limit(excess) => Diagnostic::unplaced(
                Code::Limit,
                format!("the Typst code takes {excess}"),
                "simplify the templates",
            ),
            Self::Other(message) => Diagnostic::unplaced(
                Code::Template,
                format!("Typst: {message}"),
                "check the logo and your own templates; `-o FILE.typ` shows the source",
            ),
        }
    }
}

/// The quoted text in a message such as `the text "x" could not be displayed`.
fn undisplayable_text(message: &str) -> Option<&str> {
    let (head, _) = message.split_once("could not be displayed")?;
    let (_, after_quote) = head.split_once('"')?;
    let (text, _) = after_quote.rsplit_once('"')?;
    Some(text)
}

/// The character of a leading `\u{…}`.
fn unescape(text: &str) -> Option<char> {
    let digits = text.strip_prefix("\\u{")?.split('}').next()?;
    char::from_u32(u32::from_str_radix(digits, 16).ok()?)
}

fn code_points(text: &str) -> String {
    let codes: Vec<_> = text
        .chars()
        .map(|c| format!("U+{:04X}", u32::from(c)))
        .collect();
    codes.join(" ")
}
