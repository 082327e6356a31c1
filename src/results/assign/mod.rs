//! Giving each column its role and unit.

mod doubts;
mod required;
mod roles;
mod units;

use super::columns::Columns;
use super::filter::Filter;
use super::grid::Grid;
use super::header::{self, Header};
use super::request::Request;
use super::vocabulary::names_lot;
use crate::diagnostic::{Code, Diagnostics, suggest};

/// What each column of a grid means. Errors may be reported even where this is `Some`.
pub fn columns(grid: &Grid, request: Request, out: &mut Diagnostics) -> Option<Columns> {
    let header_row = match header::find(grid, request) {
        Some(header) => header.row,
        None => widest_early_row(grid),
    };
    let headers = grid.cells(header_row);
    let mut columns = Columns {
        header_row,
        body: header_row + 1..grid.len(),
        headers: headers.map(|cell| Header::new(cell, request)).collect(),
        used: Vec::new(),
        filters: Vec::new(),
        lot: None,
    };

    units::take_unit_row(&mut columns, grid, request);
    roles::assign(&mut columns, grid, request, out);
    columns.filters = filters(&columns, grid, request, out);
    columns.lot = lot(&columns);

    // With a column missing, complaints about the others would only distract.
    out.clean(|out| required::check(&columns, grid, request, out))?;
    units::assign(&mut columns, grid, request, out);
    doubts::check_ignored(&columns, grid, request, out);
    Some(columns)
}

/// Without a header that will do, this is the row to complain about.
fn widest_early_row(grid: &Grid) -> usize {
    // Among equals the last wins, so go through them backward.
    let early = (0..grid.len().min(5)).rev();
    early.max_by_key(|row| grid.width(*row)).unwrap_or(0)
}

/// Finds the column of each `where` condition, by its header or else by its role.
fn filters(columns: &Columns, grid: &Grid, request: Request, out: &mut Diagnostics) -> Vec<Filter> {
    let Some(block) = request.test.node("where") else {
        return Vec::new();
    };

    let mut filters = Vec::new();
    for (name, field) in &block.fields {
        let headers = &columns.headers;
        let by_header = headers.iter().position(|header| header.is(name, request));
        let mut used = columns.used.iter();
        let by_role = used.find(|column| request.layout.name(column.role) == name);

        if let Some(column) = by_header.or(by_role.map(|column| column.index)) {
            filters.push(Filter::new(column, field, headers[column].note.as_deref()));
        } else {
            out.error::<()>(
                Code::MissingColumn,
                &columns.span(grid, 0),
                format!("there is no column `{name}` for `where`"),
                suggest(name, headers.iter().map(|header| header.text.as_str())),
            );
        }
    }
    filters
}

/// The first column that is headed as the lots, unless the plan gives it a role.
fn lot(columns: &Columns) -> Option<usize> {
    (0..columns.headers.len())
        .find(|index| names_lot(&columns.headers[*index].name) && columns.at(*index).is_none())
}
