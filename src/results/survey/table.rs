//! Where a file's table stands, whatever its headers are called.

use std::ops::Range;

use super::words::figure;
use crate::results::dates::is_date;
use crate::results::grid::Grid;
use crate::results::header::Header;
use crate::results::header_row::{self, SEARCHED_ROWS};
use crate::results::layout::{Layout, Shape};
use crate::results::request::Request;
use crate::results::vocabulary::{Role, is_blank, is_failure};

/// Cells under a header count so much more, or `1,5` under one header would pass for two numbers.
const HEADED_WEIGHT: usize = 3;

pub struct Table {
    pub header_row: Option<usize>,
    /// A row of units under the headers.
    pub unit_row: Option<usize>,
    pub body: Range<usize>,
    pub width: usize,
}

impl Table {
    pub fn find(grid: &Grid, request: Request) -> Option<Self> {
        let width = usual_width(grid)?;
        if let Some(row) = known_header(grid, width, request) {
            return Some(Self::under(row, grid, request));
        }

        // A lone line such as `Chamber, 3` above the table is no result.
        let holds_results = |row: usize| grid.width(row) * 2 > width && is_data(grid, row, request);
        let goes_on = |row: usize| row + 1 == grid.len() || is_data(grid, row + 1, request);
        let first = early_rows(grid).find(|row| holds_results(*row) && goes_on(*row))?;

        // Rules and units may stand between the header and the results.
        let mut above = (0..first).rev().filter(|row| {
            let mut cells = grid.cells(*row);
            grid.width(*row) >= width && cells.any(|cell| cell.contains(char::is_alphanumeric))
        });
        let header_row = match above.next() {
            Some(row) if holds_units(grid, row, request) => above.next().or(Some(row)),
            nearest => nearest,
        };

        Some(match header_row {
            Some(row) => Self::under(row, grid, request),
            None => Self {
                header_row: None,
                unit_row: None,
                body: first..grid.len(),
                width,
            },
        })
    }

    fn under(header_row: usize, grid: &Grid, request: Request) -> Self {
        let next = header_row + 1;
        let has_units = next + 1 < grid.len()
            && holds_units(grid, next, request)
            && is_data(grid, next + 1, request);

        Self {
            header_row: Some(header_row),
            unit_row: has_units.then_some(next),
            body: next + usize::from(has_units)..grid.len(),
            width: grid.width(header_row),
        }
    }
}

/// How much of a table a grid shows, by which a separator or a sheet is chosen.
pub fn merit(grid: &Grid, request: Request) -> usize {
    let Some(table) = Table::find(grid, request) else {
        return 0;
    };

    let mut results = 0;
    for row in table.body.take(SEARCHED_ROWS) {
        if grid.width(row) <= table.width {
            let is_result = |cell: &&str| is_figure(cell, request) || is_failure(cell).is_some();
            results += grid.cells(row).filter(is_result).count();
        }
    }

    match table.header_row {
        Some(_) => results * HEADED_WEIGHT,
        None => results,
    }
}

fn early_rows(grid: &Grid) -> Range<usize> {
    0..grid.len().min(SEARCHED_ROWS)
}

/// The width that most early rows have; the greater of two that are as common.
fn usual_width(grid: &Grid) -> Option<usize> {
    let widths = || early_rows(grid).map(|row| grid.width(row));
    widths().max_by_key(|width| (widths().filter(|other| other == width).count(), *width))
}

/// The header that the reader finds by itself, for any shape of file.
fn known_header(grid: &Grid, width: usize, request: Request) -> Option<usize> {
    let found = [Shape::Lives, Shape::Paths, Shape::Readings].map(|shape| {
        let layout = &Layout::new(shape, None, None);
        header_row::find(grid, Request { layout, ..request })
    });

    // A title such as `Life` is narrower than its table.
    let headers = found.into_iter().flatten();
    let wide_enough = headers.filter(|header| grid.width(header.row) >= width);
    Some(wide_enough.max_by_key(|header| header.score)?.row)
}

fn is_figure(cell: &str, request: Request) -> bool {
    figure(cell, request).is_some() || is_date(cell)
}

fn is_data(grid: &Grid, row: usize, request: Request) -> bool {
    grid.cells(row).any(|cell| is_figure(cell, request)) && !heads_wide_table(grid, row, request)
}

/// Whether a row's numbers are levels or times: it starts as `sample` does, or it has units where
/// the next row has none.
fn heads_wide_table(grid: &Grid, row: usize, request: Request) -> bool {
    if row + 1 == grid.len() {
        return false;
    }

    let first = Header::new(grid.cell(row, 0), request);
    if Role::Sample.sureness(&first.name).is_some() {
        return true;
    }

    let has_unit = |row, column| Some(figure(grid.cell(row, column), request)?.unit.is_some());
    let is_heading = |column: &usize| {
        has_unit(row, *column) == Some(true) && has_unit(row + 1, *column) == Some(false)
    };
    (0..grid.width(row)).filter(is_heading).count() > 1
}

fn holds_units(grid: &Grid, row: usize, request: Request) -> bool {
    let notes = grid.cells(row).map(unbracketed);
    let mut filled = notes.filter(|note| !is_blank(note));
    !is_data(grid, row, request) && filled.all(|note| request.units.parse(note).is_ok())
}

pub fn unbracketed(cell: &str) -> &str {
    cell.trim_matches(['(', ')', '[', ']'])
}
