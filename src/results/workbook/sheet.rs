//! One sheet's cells as text.

use std::collections::BTreeMap;

use calamine::{Data, Dimensions, ExcelDateTime};
use jiff::SignedDuration;
use unicode_normalization::UnicodeNormalization;

use super::error::BookError;
use crate::limits;
use crate::results::grid::{Grid, TYPED, too_large};
use crate::units::{Fault, Quantity};

/// Merged areas may cover so many cells in all, where they overlap.
const MERGED_CELLS: usize = 10 * limits::WORKBOOK_CELLS;
/// A day number just past the year 9999, where spreadsheets' dates end.
const LAST_DAY: f64 = 3e6;

/// Where a cell is, from 0. Places sort in the order in which they are read.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub row: u32,
    pub column: u32,
}

/// What a cell's format makes of its number.
#[derive(Clone, Copy)]
pub enum Shown {
    AsStored,
    AsPercentage,
}

impl Shown {
    pub fn by(format_code: &str) -> Self {
        // Only an unquoted per cent sign makes the spreadsheet show a hundred times the number.
        let code = format_code.replace("\\%", "");
        let mut unquoted = code.split('"').step_by(2);
        if unquoted.any(|part| part.contains('%')) {
            Self::AsPercentage
        } else {
            Self::AsStored
        }
    }
}

/// The cells that are not empty.
#[derive(Default)]
pub struct Sheet {
    cells: BTreeMap<Place, String>,
    bytes: u64,
}

impl Sheet {
    pub fn put(&mut self, place: Place, value: &Data, shown: Shown) -> Result<(), BookError> {
        self.put_text(place, text(value, shown))
    }

    fn put_text(&mut self, place: Place, text: String) -> Result<(), BookError> {
        self.bytes += text.len() as u64;
        if !text.is_empty() {
            self.cells.insert(place, text);
        }

        if self.cells.len() > limits::WORKBOOK_CELLS || self.bytes > limits::UNPACKED_BYTES {
            return Err(BookError::too_many_cells());
        }
        Ok(())
    }

    /// Carries the value of each cell that is merged downward into the rows that it covers.
    pub fn fill_merged(&mut self, areas: &[Dimensions]) -> Result<(), BookError> {
        let mut visited = 0;
        for area in areas {
            let (top, column) = area.start;
            let (bottom, last_column) = area.end;
            if column != last_column || top >= bottom {
                continue;
            }
            let Some(text) = self.cells.get(&Place { row: top, column }).cloned() else {
                continue;
            };

            // A row that holds nothing else stays empty, or it would become a sample.
            let mut rows = self.row_of_each_cell(top + 1, bottom);
            visited += rows.len();
            if visited > MERGED_CELLS {
                return Err(BookError::too_many_cells());
            }

            rows.dedup();
            for row in rows {
                self.put_text(Place { row, column }, text.clone())?;
            }
        }
        Ok(())
    }

    fn row_of_each_cell(&self, first_row: u32, last_row: u32) -> Vec<u32> {
        let first = Place {
            row: first_row,
            column: 0,
        };
        let last = Place {
            row: last_row,
            column: u32::MAX,
        };
        let cells = self.cells.range(first..=last);
        cells.map(|(place, _)| place.row).collect()
    }

    pub fn move_into(self, grid: &mut Grid) -> Result<(), Fault> {
        let mut cells = self.cells.into_iter().peekable();
        let mut texts = Vec::new();
        while let Some(row) = cells.peek().map(|(place, _)| place.row) {
            texts.clear();
            while let Some((place, text)) = cells.next_if(|(place, _)| place.row == row) {
                if place.column as usize >= limits::COLUMNS {
                    return Err(too_large());
                }
                texts.resize(place.column as usize, String::new());
                texts.push(text);
            }
            grid.push(row as usize + 1, texts.iter().map(String::as_str))?;
        }
        Ok(())
    }
}

/// A value as a text file would have it, so that one reader serves both.
fn text(value: &Data, shown: Shown) -> String {
    match value {
        Data::Int(number) => number_text(*number as f64, shown),
        Data::Float(number) => number_text(*number, shown),
        Data::String(text) => text.replace(TYPED, " ").nfc().collect(),
        Data::DateTime(moment) => moment_text(moment),
        Data::DurationIso(iso) => match iso.parse::<SignedDuration>() {
            Ok(duration) => clock_text(duration.as_secs_f64()),
            Err(_) => iso.clone(),
        },
        other => other.to_string(),
    }
}

fn number_text(number: f64, shown: Shown) -> String {
    match shown {
        Shown::AsStored => format!("{TYPED}{number}"),
        Shown::AsPercentage => format!("{TYPED}{} %", Quantity::number(100.0 * number)),
    }
}

fn moment_text(moment: &ExcelDateTime) -> String {
    let days = moment.as_f64();

    // A time of day without a date is a duration of under a day.
    if moment.is_duration() || days < 1.0 {
        let milliseconds = (days * 86_400_000.0).round();
        clock_text(milliseconds / 1000.0)
    } else if days < LAST_DAY {
        let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
        format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
    } else {
        "#NUM!".to_owned()
    }
}

fn clock_text(seconds: f64) -> String {
    let hours = (seconds / 3600.0).floor();
    let minutes = (seconds / 60.0).floor() % 60.0;
    format!("{hours}:{minutes:02}:{}", seconds % 60.0)
}
