//! Filling in what merged cells leave blank when they are saved.

use std::collections::HashSet;

use super::screen::may_be_data;
use crate::diagnostic::{Code, Diagnostics};
use crate::present::say;
use crate::results::columns::Columns;
use crate::results::grid::Grid;
use crate::results::layout::Shape;
use crate::results::vocabulary::Role;

/// The columns in which a blank cell repeats the one above.
pub struct Carried<'a> {
    /// By column: the last cell that was filled, if the column is carried down.
    last: Vec<Option<&'a str>>,
}

impl<'a> Carried<'a> {
    /// Finds those columns, and warns of each.
    pub fn find(grid: &Grid, columns: &Columns, shape: Shape, out: &mut Diagnostics) -> Self {
        // Only what several rows have in common can be written once for them all.
        let mut shared = Vec::new();
        for column in &columns.used {
            let names_paths = column.role == Role::Sample && shape == Shape::Paths;
            if names_paths || matches!(column.role, Role::Stress(_)) {
                shared.push(column.index);
            }
        }
        shared.extend(columns.filters.iter().map(|filter| filter.column));

        let mut last = vec![None; columns.headers.len()];
        for index in shared {
            if last[index].is_none() && is_grouped(grid, columns, index) {
                last[index] = Some("");
                let note = say!("warning.carried", column = &columns.headers[index].text);
                out.warn(Code::Reading, &columns.span(grid, index), note);
            }
        }
        Self { last }
    }

    /// Moves on to a row of data.
    pub fn advance(&mut self, grid: &'a Grid, row: usize) {
        for (index, last) in self.last.iter_mut().enumerate() {
            let Some(last) = last else {
                continue;
            };

            let cell = grid.cell(row, index);
            if !cell.is_empty() {
                *last = cell;
            }
        }
    }

    /// What a column holds in the current row, if it is carried down.
    pub fn get(&self, index: usize) -> Option<&'a str> {
        self.last[index]
    }
}

/// Whether a column names each group once and leaves the cells below blank.
fn is_grouped(grid: &Grid, columns: &Columns, index: usize) -> bool {
    let mut groups = HashSet::new();
    let mut blanks = 0;
    for row in columns.body.clone() {
        if !may_be_data(grid, columns, row) {
            continue;
        }

        let cell = grid.cell(row, index);
        if cell.is_empty() && !groups.is_empty() {
            blanks += 1;
        } else if cell.is_empty() || !groups.insert(cell) {
            return false;
        }
    }

    // Fewer blanks than groups are more likely cells that someone forgot.
    blanks > 0 && blanks >= groups.len()
}
