//! Applying the conditions of `where` to the rows.

use super::row::Row;
use super::screen::may_be_data;
use crate::diagnostic::Diagnostics;
use crate::results::cells::CellError;
use crate::results::columns::Columns;
use crate::results::filter::{Filter, Notation};
use crate::results::grid::Grid;
use crate::units::Units;

/// Whether a row has each value that `where` asks for.
pub fn passes_filters(
    row: &Row,
    decimal_sign: Option<char>,
    units: Units,
) -> Result<bool, CellError> {
    // A cell that cannot be compared does not matter if another condition rules its row out.
    let mut answer = Ok(true);
    for filter in &row.columns.filters {
        let cell = row.cell(filter.column);
        if cell.is_empty() {
            return Err(CellError::bad(
                filter.column,
                "`where` cannot tell whether this row belongs to the test",
                "fill in the cell",
            ));
        }

        match filter.admits(cell, notation(filter, row.columns, decimal_sign, units)) {
            Ok(true) => {}
            Ok(false) => return Ok(false),
            Err(fault) => answer = Err(CellError::bad(filter.column, fault.message, fault.hint)),
        }
    }
    answer
}

/// Warns of whatever `where` asks for that no row has.
pub fn warn_unmatched(
    grid: &Grid,
    columns: &Columns,
    decimal_sign: Option<char>,
    units: Units,
    out: &mut Diagnostics,
) {
    for filter in &columns.filters {
        let rows = columns.body.clone();
        let data = rows.filter(|row| may_be_data(grid, columns, *row));
        let cells = data.map(|row| grid.cell(row, filter.column));

        let header = &columns.headers[filter.column].text;
        let notation = notation(filter, columns, decimal_sign, units);
        filter.warn_unmatched(header, cells, notation, out);
    }
}

fn notation<'a>(
    filter: &Filter,
    columns: &'a Columns,
    decimal_sign: Option<char>,
    units: Units,
) -> Notation<'a> {
    let column = columns.at(filter.column);
    Notation {
        decimal_sign,
        units,
        unit: column.and_then(|column| column.unit.as_ref()),
    }
}
