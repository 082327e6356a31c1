//! Finding the failures among the rows that are filtered out or excluded.

use super::lives::LifeReader;
use super::readings;
use super::row::Row;
use super::select::Selected;
use crate::results::adverse::is_bad_reading;
use crate::results::cells::CellReader;
use crate::results::clues::reports_failure;
use crate::results::evidence::{Evidence, Reading, Status};
use crate::results::grid::{Grid, shown};
use crate::results::provenance::UncountedFailure;
use crate::results::request::Request;
use crate::results::vocabulary::{Role, is_blank};

/// A row that has failed, or that has if its reading is past a limit.
struct Suspect<'a> {
    row: usize,
    line: u32,
    name: &'a str,
    is_filtered: bool,
    /// `None` if the row has failed in any case.
    reading: Option<Reading>,
}

/// Reads the rows that do not count. They may be another test's, so none is refused.
pub struct Aside<'a> {
    grid: &'a Grid,
    request: Request<'a>,
    /// A reader of their own keeps their units from becoming those of the evidence.
    cells: Option<CellReader<'a>>,
    suspects: Vec<Suspect<'a>>,
}

impl<'a> Aside<'a> {
    pub fn new(grid: &'a Grid, request: Request<'a>) -> Self {
        Self {
            grid,
            request,
            cells: None,
            suspects: Vec::new(),
        }
    }

    /// Looks at a row that is filtered out, or else excluded.
    pub fn add(&mut self, row: &Row, selected: &Selected) {
        let request = self.request;
        let grid = self.grid;
        let names = row.columns.get(Role::Sample);
        let name = names.map_or("", |column| grid.cell(row.index, column.index));

        let cells = self
            .cells
            .get_or_insert_with(|| CellReader::new(row.grid, row.columns, request));
        let suspect = |reading| Suspect {
            row: row.index,
            line: row.line(),
            name,
            is_filtered: matches!(selected, Selected::Filtered),
            reading,
        };

        if says_failed(row, cells) {
            self.suspects.push(suspect(None));
            return;
        }

        // A wide table has a result in each of its headed columns.
        let headed = row
            .columns
            .used
            .iter()
            .filter(|column| column.heading.is_some() && !is_blank(row.written(column.index)));
        let whole = (!row.columns.is_wide()).then_some(None);
        for wide in headed.map(Some).chain(whole) {
            let part = Row { wide, ..*row };
            let result = if request.layout.shape.is_life() {
                LifeReader::new(request.layout).read(&part, cells)
            } else {
                readings::read(&part, request, cells)
            };

            let Ok(result) = result else { continue };
            if result.status == Status::Failed {
                self.suspects.push(suspect(None));
            } else if result.reading.is_some() {
                self.suspects.push(suspect(result.reading));
            }
        }
    }

    /// One for each row. Which side of a limit is bad may turn on the rows that count.
    pub fn failures(&self, evidence: &Evidence) -> Vec<UncountedFailure> {
        let mut failures: Vec<UncountedFailure> = Vec::new();
        for suspect in &self.suspects {
            let is_listed = failures
                .last()
                .is_some_and(|last| last.line == suspect.line);
            let is_bad = |reading| is_bad_reading(&reading, evidence, self.request);
            if !is_listed && suspect.reading.is_none_or(is_bad) {
                failures.push(UncountedFailure {
                    line: suspect.line,
                    name: shown(suspect.name).to_owned(),
                    text: self.grid.text(suspect.row),
                    is_filtered: suspect.is_filtered,
                });
            }
        }
        failures
    }
}

/// Whether a row tells of a failure, even if its numbers cannot be read.
fn says_failed(row: &Row, cells: &mut CellReader) -> bool {
    if let Some(field) = row.own_field(Role::Failures)
        && cells.count(field).is_ok_and(|count| count > 0)
    {
        return true;
    }
    if let Some(field) = row.own_field(Role::Status)
        && cells
            .status(field)
            .is_ok_and(|status| status == Status::Failed)
    {
        return true;
    }

    // The column of a `where` may itself be the one that says so.
    let mut unread =
        (0..row.columns.headers.len()).filter(|index| row.columns.at(*index).is_none());
    unread.any(|index| reports_failure(row.written(index)))
}
