//! Text files: CSV and TSV here, and those that are `spaced` or `aligned` with tabs.

mod aligned;
mod lines;
mod spaced;
mod table;
#[cfg(test)]
mod tests;
mod words;

use std::borrow::Cow;

use csv::{ReaderBuilder, StringRecord};
use memchr::memchr_iter;

pub use self::aligned::TAB_RUN;
use self::lines::{LineError, Score, TextFile};
use super::grid::{Grid, TYPED};
use super::header_row::SEARCHED_ROWS;
use crate::diagnostic::{Code, Diagnostics};
use crate::source::{Source, Span, decode};
use crate::units::Fault;

/// No text has this byte, so splitting at it keeps a single column with decimal commas whole.
const NO_SEPARATOR: u8 = 0;
/// In order of preference.
const SEPARATORS: [u8; 5] = [NO_SEPARATOR, b'\t', b';', b',', b'|'];
/// Each separator is tried on so many bytes.
const TRIAL_BYTES: usize = 1 << 18;
/// An error quotes so many characters of its line.
const QUOTED_CHARS: usize = 200;

/// How much of a file is split.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    /// The rows in which the header is looked for.
    Head,
    Whole,
}

/// How well a separator splits a file. The width decides only between equal scores.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    header_score: usize,
    first_row_width: Option<usize>,
}

/// Reads the file with the separator under which `score` finds the best header.
pub fn read(
    file: &str,
    bytes: &[u8],
    encoding: Option<&str>,
    score: &dyn Fn(&Grid) -> usize,
    out: &mut Diagnostics,
) -> Option<Grid> {
    let decoded = out.place(Code::BadValue, &Span::file(file), decode(bytes, encoding))?;

    // No text may pass for a number that a workbook stored.
    let mut text = decoded.text;
    if text.contains(TYPED) {
        text = text.replace(TYPED, " ").into();
    }

    // The line end after a `sep=` line stays, so that the lines keep their numbers.
    let first_line = text.lines().next().unwrap_or_default();
    let declared = declared_separator(first_line);
    let start = declared.map_or(0, |_| first_line.len());
    let file = TextFile {
        name: file,
        text: &text[start..],
        encoding: decoded.encoding,
    };

    let grid = match declared {
        Some(separator) => file.split(separator, Extent::Whole),
        None => file.split_as_it_shows(score),
    };
    match grid {
        Ok(grid) => Some(grid),
        Err(error) => out.place(error.code, &file.span(error.line), Err(error.fault)),
    }
}

/// The separator that a first line such as Excel's `sep=;` declares.
fn declared_separator(first_line: &str) -> Option<u8> {
    let line = first_line.trim_matches('"').to_lowercase();
    let separator = line.strip_prefix("sep=")?.bytes().next()?;
    separator.is_ascii().then_some(separator)
}

impl TextFile<'_> {
    /// Splits a file that does not declare its separator.
    fn split_as_it_shows(self, score: Score) -> Result<Grid, LineError> {
        let separator = self.best_separator(score);
        let head = self.head().split(separator, Extent::Head);
        let header_score = head.map_or(0, |grid| score(&grid));

        if let Some(grid) = spaced::read(self, score, header_score)? {
            return Ok(grid);
        }

        // A comment with commas in it may win while no header is known.
        if separator == b'\t' || header_score == 0 {
            if aligned::lacks_first_tab(self) {
                let text = &format!("\t{}", self.text);
                return TextFile { text, ..self }.split(b'\t', Extent::Whole);
            }
            if let Some(grid) = aligned::read(self, score)? {
                return Ok(grid);
            }
        }
        self.split(separator, Extent::Whole)
    }

    /// The part on which separators are tried.
    fn head(self) -> Self {
        let text = &self.text[..self.text.floor_char_boundary(TRIAL_BYTES)];
        Self { text, ..self }
    }

    fn best_separator(self, score: Score) -> u8 {
        let head = self.head();
        let merit = |separator: &u8| {
            let grid = head.split(*separator, Extent::Head).ok()?;
            Some(Merit {
                header_score: score(&grid),
                first_row_width: (!grid.is_empty()).then(|| grid.width(0)),
            })
        };

        // Among equals the last wins, so go through them backward.
        let best = SEPARATORS.into_iter().rev().max_by_key(merit);
        best.unwrap_or(b',')
    }

    fn split(self, separator: u8, extent: Extent) -> Result<Grid, LineError> {
        let mark = char::from(separator);
        let text = tighten_quotes(self.text, mark);
        let mut grid = self.empty_grid(&text, separator);
        let mut reader = ReaderBuilder::new()
            .delimiter(separator)
            .has_headers(false)
            .flexible(true)
            .from_reader(text.as_bytes());

        let mut record = StringRecord::new();
        while extent == Extent::Whole || grid.len() < SEARCHED_ROWS {
            let start = reader.position().byte() as usize;
            let line = reader.position().line() as usize;
            let has_record = reader.read_record(&mut record).map_err(|error| LineError {
                line,
                code: Code::BadValue,
                fault: Fault::new(error.to_string(), "save the file again as CSV"),
            })?;
            if !has_record {
                break;
            }

            // The reader's position is before the empty lines that it skips.
            let end = reader.position().byte() as usize;
            let raw = text.get(start..end).unwrap_or_default();
            let line = line + raw.bytes().take_while(|byte| *byte == b'\n').count();

            if extent == Extent::Whole && swallows_rows(&record, raw, mark) {
                return Err(stray_quote(line));
            }
            grid.push(line, record.iter()).map_err(|fault| LineError {
                line,
                code: Code::Limit,
                fault,
            })?;
        }
        Ok(grid)
    }

    /// A grid with room for all of `text`.
    fn empty_grid(self, text: &str, separator: u8) -> Grid {
        let pieces = |byte: u8| memchr_iter(byte, text.as_bytes()).count() + 1;
        let lines = pieces(b'\n');

        let mut grid = self.grid((separator != NO_SEPARATOR).then_some(char::from(separator)));
        grid.reserve(text.len(), pieces(separator) + lines, lines);
        grid
    }

    fn span(self, line: usize) -> Span {
        let text = self.text.lines().nth(line - 1).unwrap_or_default();
        let quoted = text.chars().take(QUOTED_CHARS).collect();
        Source::excerpt(self.name, quoted, line).span(0..QUOTED_CHARS)
    }
}

/// People type a space after the separator, but a quote counts only at the very start of a cell.
fn tighten_quotes(text: &str, separator: char) -> Cow<'_, str> {
    let spaced = format!("{separator} \"");
    if text.contains(&spaced) {
        text.replace(&spaced, &format!("{separator}\"")).into()
    } else {
        text.into()
    }
}

/// Whether a stray quote has taken in the rows below it, which would vanish without a trace.
fn swallows_rows(record: &StringRecord, raw: &str, separator: char) -> bool {
    if !record.as_slice().contains('\n') {
        return false;
    }

    let width = record.len();
    let is_row = |line: &str| width > 1 && line.matches(separator).count() + 1 >= width;
    let holds_row = record.iter().any(|cell| cell.lines().skip(1).any(is_row));
    holds_row || raw.matches('"').count() % 2 == 1
}

fn stray_quote(line: usize) -> LineError {
    LineError {
        line,
        code: Code::BadValue,
        fault: Fault::new(
            "a quote opens here and takes in the lines below",
            "close it in the same cell, or remove it",
        ),
    }
}
