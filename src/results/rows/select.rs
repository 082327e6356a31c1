//! Choosing the rows of data that are results of this test.

use super::filters::passes_filters;
use super::row::Row;
use crate::results::cells::CellError;
use crate::results::columns::Column;
use crate::results::grid::shown;
use crate::results::layout::Shape;
use crate::results::request::Request;
use crate::results::vocabulary::{Role, flag, is_blank, is_one_of};

/// What a row of data is to this test.
pub enum Selected<'a> {
    /// It holds a result.
    Counted,
    /// `where` gives it to another test.
    Filtered,
    Excluded {
        reason: &'a str,
    },
    /// It lists a sample whose result is still to come.
    Pending,
}

pub fn select<'a>(
    row: &Row<'a>,
    decimal_sign: Option<char>,
    request: Request,
) -> Result<Selected<'a>, CellError> {
    // A stray separator shifts every cell after it. A workbook has none, but may have side notes.
    let width = row.columns.headers.len();
    if row.grid.width(row.index) > width && !row.grid.is_workbook() {
        return Err(CellError::bad(
            width,
            "the row has more cells than the header",
            "a number or text that holds the separator must stand in double quotes; \
             give every column a header",
        ));
    }

    if !passes_filters(row, decimal_sign, request.units)? {
        return Ok(Selected::Filtered);
    }

    if let Some(field) = row.own_field(Role::Exclude)
        && gives_reason(field.text)
    {
        let reason = shown(field.text);
        return Ok(Selected::Excluded { reason });
    }

    if is_pending(row, request.layout.shape) {
        return Ok(Selected::Pending);
    }
    Ok(Selected::Counted)
}

/// Whether an `exclude` cell says anything but no.
pub fn gives_reason(cell: &str) -> bool {
    !is_blank(cell) && !is_one_of(cell, &["none", "n/a", "na", "없음"]) && flag(cell) != Some(false)
}

fn is_pending(row: &Row, shape: Shape) -> bool {
    // The times of a path are known beforehand, so a record sheet may have them filled in.
    let holds_results = |column: &&Column| match column.role {
        Role::Time => shape != Shape::Paths,
        role => role.is_result() || role == Role::Status,
    };

    let mut results = row.columns.used.iter().filter(holds_results);
    results.all(|column| is_blank(row.written(column.index)))
}
