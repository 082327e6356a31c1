//! One sheet's cells as text.

use std::collections::BTreeMap;

use calamine::{Data, Dimensions, ExcelDateTime};
use jiff::SignedDuration;
use unicode_normalization::UnicodeNormalization;

use super::error::BookError;
use super::markup::{Markup, Place};
use super::number_format::{NumberFormat, stored};
use crate::limits;
use crate::results::grid::{Flaw, Grid, TYPED, UNCOMPUTED, too_large};
use crate::units::Fault;

/// Merged areas may cover so many cells in all, where they overlap.
const MERGED_CELLS: usize = 10 * limits::WORKBOOK_CELLS;
/// A day number just past the year 9999, where spreadsheets' dates end.
const LAST_DAY: f64 = 3e6;

/// The cells that are not empty.
#[derive(Default)]
pub struct Sheet {
    cells: BTreeMap<Place, String>,
    flaws: BTreeMap<Place, Flaw>,
    bytes: u64,
}

impl Sheet {
    pub fn put(
        &mut self,
        place: Place,
        value: &Data,
        format: Option<&NumberFormat>,
    ) -> Result<(), BookError> {
        let plain = NumberFormat::default();
        let format = format.unwrap_or(&plain);

        let text = match value {
            Data::Int(number) => self.number_text(place, *number as f64, format),
            Data::Float(number) => self.number_text(place, *number, format),
            Data::String(text) => format.around_text(text.replace(TYPED, " ").nfc().collect()),
            Data::DateTime(moment) => moment_text(moment, format),
            Data::DurationIso(iso) => match iso.parse::<SignedDuration>() {
                Ok(duration) => format.duration(clock_text(duration.as_secs_f64())),
                Err(_) => iso.clone(),
            },
            other => other.to_string(),
        };
        self.put_text(place, text)
    }

    fn number_text(&mut self, place: Place, number: f64, format: &NumberFormat) -> String {
        format.number(number).unwrap_or_else(|| {
            self.flaws.insert(place, Flaw::Disguised);
            stored(number)
        })
    }

    /// Marks the cells that are struck out or were never computed, and fills those that are merged.
    pub fn apply(&mut self, markup: &Markup) -> Result<(), BookError> {
        for place in &markup.struck {
            let text = self.cells.get(place);
            if text.is_some_and(|text| !text.trim().is_empty()) {
                self.flaws.insert(*place, Flaw::StruckOut);
            }
        }

        // Without a text, a row of such formulas would be skipped as empty.
        for place in &markup.uncomputed {
            self.put_text(*place, UNCOMPUTED.to_owned())?;
            let flaw = if markup.statuses.contains(place) {
                Flaw::UncomputedStatus
            } else {
                Flaw::Uncomputed
            };
            self.flaws.insert(*place, flaw);
        }
        self.fill_merged(&markup.merged)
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
    fn fill_merged(&mut self, areas: &[Dimensions]) -> Result<(), BookError> {
        let mut visited = 0;
        for area in areas {
            let (top, column) = area.start;
            let (bottom, _) = area.end;
            if top >= bottom {
                continue;
            }
            let first = Place { row: top, column };
            let Some(text) = self.cells.get(&first).cloned() else {
                continue;
            };
            let flaw = self.flaws.get(&first).copied();

            // A row that holds nothing else stays empty, or it would become a sample.
            let mut rows = self.row_of_each_cell(top + 1, bottom);
            visited += rows.len();
            if visited > MERGED_CELLS {
                return Err(BookError::too_many_cells());
            }

            rows.dedup();
            for row in rows {
                let place = Place { row, column };
                self.put_text(place, text.clone())?;
                self.flaws.insert(place, flaw.unwrap_or(Flaw::Merged));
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
        for (place, flaw) in self.flaws {
            grid.add_flaw(place.row.saturating_add(1), place.column, flaw);
        }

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

fn moment_text(moment: &ExcelDateTime, format: &NumberFormat) -> String {
    let days = moment.as_f64();

    // A time of day without a date is a duration of under a day.
    if moment.is_duration() || days < 1.0 {
        let milliseconds = (days * 86_400_000.0).round();
        format.duration(clock_text(milliseconds / 1000.0))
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
