//! What the readers of text share: lines, their errors, and R's row names.

use crate::diagnostic::Code;
use crate::results::grid::{Format, Grid};
use crate::results::numbers::{parts, plain};
use crate::results::vocabulary::{Role, folded};
use crate::units::Fault;

/// So many lines show how a file is laid out.
pub const TRIAL_LINES: usize = 200;

/// How well the best header of a grid reads.
pub type Score<'a> = &'a dyn Fn(&Grid) -> usize;

/// A decoded file.
#[derive(Clone, Copy)]
pub struct TextFile<'a> {
    pub name: &'a str,
    pub text: &'a str,
    pub encoding: &'static str,
}

/// A line that is not blank.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
}

/// A line that cannot be split into cells.
pub struct LineError {
    pub line: usize,
    pub code: Code,
    pub fault: Fault,
}

impl<'a> TextFile<'a> {
    pub fn lines(self) -> impl Iterator<Item = Line<'a>> {
        let numbered = self.text.lines().zip(1..);
        let lines = numbered.map(|(text, number)| Line { number, text });
        lines.filter(|line| !line.text.trim().is_empty())
    }

    pub fn grid(self, separator: Option<char>) -> Grid {
        let encoding = self.encoding;
        Grid::new(
            self.name,
            Format::Text {
                separator,
                encoding,
            },
        )
    }
}

impl Line<'_> {
    /// Adds cells to a grid as the row on this line.
    pub fn push<'c>(
        self,
        cells: impl Iterator<Item = &'c str>,
        grid: &mut Grid,
    ) -> Result<(), LineError> {
        grid.push(self.number, cells).map_err(|fault| LineError {
            line: self.number,
            code: Code::Limit,
            fault,
        })
    }

    pub fn ambiguous(self, message: impl Into<String>, hint: &str) -> LineError {
        LineError {
            line: self.number,
            code: Code::AmbiguousValue,
            fault: Fault::new(message, hint),
        }
    }

    /// `#3` may be a sample's name, and is no comment.
    pub fn is_comment(self) -> bool {
        let rest = self.text.trim_start().strip_prefix('#');
        rest.is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()))
    }

    /// Whether it is typed to set the header off.
    pub fn is_rule(self) -> bool {
        self.text.contains("--") && self.text.chars().all(|c| "-+ \t".contains(c))
            || self.text.contains("==") && self.text.chars().all(|c| "= \t".contains(c))
    }
}

pub fn is_quoted(cell: &str) -> bool {
    cell.len() > 1 && cell.starts_with('"') && cell.ends_with('"')
}

pub fn unquoted(cell: &str) -> &str {
    if is_quoted(cell) {
        &cell[1..cell.len() - 1]
    } else {
        cell
    }
}

/// Whether a cell starts as a number does.
pub fn is_number(cell: &str) -> bool {
    parts(&plain(unquoted(cell))).is_some()
}

pub fn names_samples(header: &str) -> bool {
    Role::Sample.sureness(&folded(header)).is_some()
}

/// Whether each row starts with a name that has no header, as R's `write.table` leaves it.
pub fn have_row_names(header: &[&str], rows: &[Vec<&str>]) -> bool {
    let has_one_more = |row: &Vec<&str>| row.len() == header.len() + 1;
    if header.is_empty() || rows.is_empty() || !rows.iter().all(has_one_more) {
        return false;
    }

    // R quotes the headers and the row names. A writer that quotes all cells shows nothing by it.
    let all_quoted = |cells: &[&str]| cells.iter().all(|cell| is_quoted(cell));
    let is_counter = |column: usize| {
        let is_at = |(row, place): (&Vec<&str>, usize)| unquoted(row[column]).parse() == Ok(place);
        rows.iter().zip(1..).all(is_at)
    };
    if all_quoted(header) && rows.iter().all(|row| is_quoted(row[0])) {
        let could_be_first_column = names_samples(unquoted(header[0]))
            && !is_counter(0)
            && rows.iter().all(|row| !is_quoted(row[1]));
        return !could_be_first_column
            && (is_counter(0) || !rows.iter().all(|row| all_quoted(row)));
    }

    // Without quotes, the numbers could be those of the samples, or the thousands of `1 200`.
    let could_be_samples = names_samples(header[0]) && is_number(rows[0][1]) && !is_counter(1);
    let could_be_thousands = rows.len() < 5 && rows.iter().all(|row| is_digit_group(row[1]));
    rows.len() > 1 && is_counter(0) && !could_be_samples && !could_be_thousands
}

/// Whether a word could be what follows a space between thousands.
pub fn is_digit_group(word: &str) -> bool {
    word.bytes().take_while(u8::is_ascii_digit).count() == 3
}
