//! The cells of a file, whatever held them.

use unicode_width::UnicodeWidthStr;

use crate::limits;
use crate::present::Record;
use crate::source::{Source, Span};
use crate::units::Fault;

/// Starts a cell that a workbook stored as a number, to which no decimal convention applies.
pub const TYPED: char = '\u{1}';

/// A cell as a person sees it.
pub fn shown(cell: &str) -> &str {
    cell.trim_start_matches(TYPED)
}

/// Trimmed cells in one buffer. Empty rows, and empty cells at the end of a row, are not kept.
#[derive(Default)]
pub struct Grid {
    pub file: String,
    /// What stood between the cells; nothing for a workbook or a single column.
    pub separator: Option<char>,
    /// The container and its encoding or sheet.
    pub about: Record,
    pub is_workbook: bool,
    text: String,
    ends: Vec<u32>,
    /// Each row's line in the file, and the index after its last cell.
    rows: Vec<(u32, u32)>,
}

impl Grid {
    pub fn new(file: &str) -> Self {
        Self {
            file: file.to_owned(),
            ..Self::default()
        }
    }

    /// Makes room at once, since growing step by step would briefly need twice the memory.
    pub fn reserve(&mut self, bytes: usize, cells: usize, rows: usize) {
        self.text.reserve_exact(bytes);
        self.ends.reserve_exact(cells.min(limits::CELLS));
        self.rows.reserve_exact(rows.min(limits::ROWS));
    }

    pub fn push<'a>(
        &mut self,
        line: usize,
        cells: impl Iterator<Item = &'a str>,
    ) -> Result<(), Fault> {
        let (start, mut kept) = (self.ends.len(), self.ends.len());
        for cell in cells {
            if cell.len() > limits::CELL_BYTES {
                let message = format!(
                    "a cell is longer than the limit of {} KiB",
                    limits::CELL_BYTES >> 10
                );
                return Err(Fault::new(
                    message,
                    "shorten it, and check that this file is a table of results",
                ));
            }
            let bare = cell
                .bytes()
                .next()
                .into_iter()
                .chain(cell.bytes().next_back())
                .all(|byte| byte.is_ascii_graphic());
            let cell = if bare {
                cell
            } else {
                cell.trim_matches(|c: char| c.is_whitespace() || c == '\u{200b}' || c == '\u{feff}')
            };
            // Spreadsheets keep a cell as text with ="…" or a leading apostrophe.
            let text = cell
                .strip_prefix("=\"")
                .and_then(|rest| rest.strip_suffix('"'))
                .or(cell.strip_prefix('\''));
            self.text.push_str(text.unwrap_or(cell));
            self.ends.push(self.text.len() as u32);
            kept = if text.unwrap_or(cell).is_empty() {
                kept
            } else {
                self.ends.len()
            };
            if self.ends.len() > limits::CELLS
                || self.text.len() as u64 > limits::UNPACKED_BYTES
                || self.ends.len() - start > limits::COLUMNS
            {
                return Err(too_large());
            }
        }
        self.ends.truncate(kept);
        self.rows
            .extend((kept > start).then_some((line as u32, kept as u32)));
        if self.rows.len() > limits::ROWS {
            Err(too_large())
        } else {
            Ok(())
        }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn line(&self, row: usize) -> u32 {
        self.rows[row].0
    }

    fn first(&self, row: usize) -> usize {
        row.checked_sub(1)
            .map_or(0, |before| self.rows[before].1 as usize)
    }

    pub fn width(&self, row: usize) -> usize {
        self.rows[row].1 as usize - self.first(row)
    }

    pub fn cell(&self, row: usize, column: usize) -> &str {
        let index = self.first(row) + column;
        if index >= self.rows[row].1 as usize {
            return "";
        }
        &self.text[index
            .checked_sub(1)
            .map_or(0, |before| self.ends[before] as usize)
            ..self.ends[index] as usize]
    }

    pub fn cells(&self, row: usize) -> impl Iterator<Item = &str> + Clone {
        (0..self.width(row)).map(move |column| self.cell(row, column))
    }

    /// A row's cells on one line.
    pub fn text(&self, row: usize) -> String {
        let text = self
            .cells(row)
            .filter(|cell| !cell.is_empty())
            .map(shown)
            .collect::<Vec<_>>()
            .join(", ");
        if text.width() > 120 {
            text.chars().take(100).chain(['…']).collect()
        } else {
            text
        }
        .replace('\n', " ")
    }

    /// A cell's place, in an excerpt of its row.
    pub fn span(&self, row: usize, column: usize) -> Span {
        let separator = self
            .separator
            .filter(|c| *c != '\t')
            .map_or(" | ".to_owned(), String::from);
        let cells: Vec<_> = (0..self.width(row).max(column + 1))
            .map(|c| shown(self.cell(row, c)).replace('\n', " "))
            .collect();
        let start = cells[..column]
            .iter()
            .map(|cell| cell.len() + separator.len())
            .sum();
        Source::excerpt(&self.file, cells.join(&separator), self.line(row) as usize)
            .span(start..start + cells[column].len())
    }

    /// A cell's name in a spreadsheet, such as `C7`.
    pub fn reference(&self, row: usize, column: usize) -> String {
        let places = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1));
        let letters: Vec<char> = places
            .map(|place| char::from(b'A' + (place % 26) as u8))
            .collect();
        format!(
            "{}{}",
            letters.iter().rev().collect::<String>(),
            self.line(row)
        )
    }
}

pub fn too_large() -> Fault {
    let message = format!(
        "the file is past the limit of {} rows, {} columns or {} cells",
        limits::ROWS,
        limits::COLUMNS,
        limits::CELLS
    );
    Fault::new(
        message,
        "merge equal rows with a `count` column, and remove what is not data",
    )
}
