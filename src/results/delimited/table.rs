//! The rows of a table that is separated by spaces, once its header is known.

use std::iter::once;

use super::lines::{Line, LineError, TextFile, is_number, is_quoted, unquoted};
use super::words::Gap;
use crate::results::grid::Grid;
use crate::results::vocabulary::is_failure;

pub const HINT: &str = "put each cell or header that has spaces in double quotes, \
                    and write an empty cell as \"\"; or separate the cells with commas";

/// One way to split a file.
pub struct Table<'a> {
    pub gap: Gap,
    pub header: Line<'a>,
    pub headers: Vec<String>,
    pub first_row: Line<'a>,
    pub score: usize,
}

/// What a line below the header is.
#[derive(PartialEq, Eq)]
enum Below {
    Row,
    Header,
    Note,
}

impl Table<'_> {
    /// Whether the first line of the table is like its rows.
    pub fn is_headless(&self) -> bool {
        self.header.number == self.first_row.number
    }

    pub fn grid(&self, file: TextFile) -> Result<Grid, LineError> {
        let mut grid = file.grid(Some(' '));
        let lines = file.lines().count();
        grid.reserve(
            file.text.len(),
            lines.saturating_mul(self.headers.len()),
            lines,
        );

        for line in file.lines() {
            let kind = match line.number {
                number if number < self.header.number => Below::Note,
                number if number == self.header.number => Below::Header,
                _ => self.classify(line)?,
            };

            match kind {
                Below::Row => line.push(self.gap.split(line.text).map(unquoted), &mut grid)?,
                Below::Header => {
                    line.push(self.headers.iter().map(|cell| unquoted(cell)), &mut grid)?;
                }
                Below::Note if line.is_rule() => {}
                Below::Note => line.push(once(note(line).as_str()), &mut grid)?,
            }
        }
        Ok(grid)
    }

    /// Whether a line below the header can be read.
    pub fn fits(&self, line: Line) -> bool {
        self.classify(line).is_ok()
    }

    fn classify(&self, line: Line) -> Result<Below, LineError> {
        if line.is_comment() {
            return self.comment(line);
        }
        if line.text == self.header.text && !self.is_headless() {
            return Ok(Below::Header);
        }

        let cells = self.gap.split(line.text);
        let mut width = 0;
        for cell in cells.clone() {
            if cell.starts_with('"') && !is_quoted(cell) {
                return Err(line.ambiguous("a quote is not closed where its cell ends", HINT));
            }
            width += 1;
        }

        // Dashes in each cell may be results that are still to come.
        if line.is_rule() && (width != self.headers.len() || line.text.contains("---")) {
            return Ok(Below::Note);
        }
        if width == self.headers.len() {
            return Ok(Below::Row);
        }

        // `Operator: Kim` or a sentence is a note, unless it could tell of a failure.
        let words: Vec<_> = Gap::Narrow.split(line.text).collect();
        let is_labelled = words.first().is_some_and(|word| word.ends_with(':'));
        let is_sentence =
            words.len() > self.headers.len().max(2) && !words.iter().any(|word| is_number(word));
        if (is_labelled || is_sentence) && !words.iter().any(|word| is_failure(word).is_some()) {
            return Ok(Below::Note);
        }

        let columns = self.headers.len();
        let message =
            format!("the spaces split this row into {width}, but there are {columns} columns");
        Err(line.ambiguous(message, HINT))
    }

    /// A comment that has the form of a row may be a result that someone set aside.
    fn comment(&self, line: Line) -> Result<Below, LineError> {
        let rest = line.text.trim_start().trim_start_matches('#');
        let form = |text| self.gap.split(text).map(is_number);
        if form(rest).eq(form(self.first_row.text)) && form(rest).any(|is_number| is_number) {
            return Err(line.ambiguous(
                "this could be a comment, or a row of results",
                "remove the `#` if it is a result, or else reword the comment",
            ));
        }
        Ok(Below::Note)
    }
}

/// A line that is no row, as one cell that reads as a comment.
fn note(line: Line) -> String {
    let text = line.text.trim();
    if line.is_comment() {
        format!("# {}", text.trim_start_matches(['#', ' ']))
    } else {
        text.to_owned()
    }
}
