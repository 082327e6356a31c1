//! Holding rows to what a spreadsheet shows: errors, formulas without a result, and strokes.

use std::collections::BTreeSet;

use super::row::Row;
use super::select::Selected;
use crate::diagnostic::{Code, Diagnostics};
use crate::present::say;
use crate::results::cells::CellError;
use crate::results::evidence::Evidence;
use crate::results::grid::{Flaw, Grid, UNCOMPUTED, shown};
use crate::results::vocabulary::{Role, is_one_of};

/// The errors that end in neither `!` nor `?`, in the languages of spreadsheets.
const PLAIN_ERRORS: [&str; 12] = [
    "#N/A",
    "#NA",
    "#NV",
    "#N/D",
    "#N/B",
    "#I/T",
    "#YOK",
    "#Н/Д",
    "#NAME",
    "#REF",
    "#ERROR",
    "#GETTING_DATA",
];

/// Refuses a row that was left out, or would count, because of a cell that cannot be trusted.
pub fn check(row: &Row, selected: &Selected) -> Result<(), CellError> {
    match selected {
        Selected::Filtered => {
            let mut filters = row.columns.filters.iter();
            filters.try_for_each(|filter| refuse_error(row, filter.column))
        }
        Selected::Excluded { .. } => check_reason(row),
        Selected::Counted if row.grid.has_flaws() => check_results(row),
        Selected::Counted | Selected::Pending => Ok(()),
    }
}

fn check_reason(row: &Row) -> Result<(), CellError> {
    let Some(reason) = row.columns.get(Role::Exclude) else {
        return Ok(());
    };
    refuse_error(row, reason.index)?;

    // A stroke through the whole row agrees with the reason. One through the reason takes it back.
    let flaws = row
        .grid
        .flaws(row.index)
        .filter(|(_, flaw)| *flaw != Flaw::Merged);
    if flaws.map(|(column, _)| column).eq([reason.index]) {
        return Err(CellError::ambiguous(
            reason.index,
            "the reason to leave this row out is struck out",
            "empty the cell if the row counts; if not, remove the stroke",
        ));
    }
    Ok(())
}

fn check_results(row: &Row) -> Result<(), CellError> {
    for (column, flaw) in row.grid.flaws(row.index) {
        let role = row.columns.at(column).map(|column| column.role);
        let mut filters = row.columns.filters.iter();
        let is_read = role.is_some() || filters.any(|filter| filter.column == column);
        let is_number = role.is_some_and(|role| role.has_unit() || role == Role::Count);
        let is_count = matches!(role, Some(Role::Count | Role::Tested));

        match flaw {
            Flaw::UncomputedStatus => return Err(uncomputed(column)),
            Flaw::Uncomputed if is_read => return Err(uncomputed(column)),
            Flaw::StruckOut if is_read => return Err(struck_out(column)),
            Flaw::Disguised if is_number => return Err(disguised(column, row.written(column))),
            Flaw::Merged if is_count => return Err(merged(column)),
            _ => {}
        }
    }

    let is_merged = |index| {
        row.grid
            .flaws(row.index)
            .any(|flaw| flaw == (index, Flaw::Merged))
    };
    if let Some(first) = row.columns.used.first()
        && row
            .columns
            .used
            .iter()
            .all(|column| is_merged(column.index))
    {
        return Err(merged(first.index));
    }

    // A column whose header is unknown may be the one that says which samples failed.
    let mut header = row.grid.flaws(row.columns.header_row);
    match header.find(|(_, flaw)| *flaw == Flaw::Uncomputed) {
        Some((column, _)) if !row.written(column).is_empty() => {
            let mut error = uncomputed(column);
            error.fault.message = "its header is a formula that was never computed".to_owned();
            Err(error)
        }
        _ => Ok(()),
    }
}

fn refuse_error(row: &Row, column: usize) -> Result<(), CellError> {
    let cell = row.cell(column);
    if cell == UNCOMPUTED {
        return Err(uncomputed(column));
    }
    if is_error(cell) {
        return Err(CellError::bad(
            column,
            format!("`{cell}` is a spreadsheet error, and no reason to leave the row out"),
            "correct the formula, or type what the cell should say",
        ));
    }
    Ok(())
}

/// Whether a cell is `#N/A` or its like. `#12` and `#3 dropped!` are not.
fn is_error(cell: &str) -> bool {
    let Some(name) = cell.strip_prefix('#') else {
        let code = cell.strip_prefix("Err:");
        return code.is_some_and(|code| code.parse::<u16>().is_ok());
    };

    let is_exclaimed = name.ends_with(['!', '?'])
        && name.starts_with(|c: char| c.is_alphabetic() || c == '¡' || c == '¿')
        && !name.contains(' ');
    let is_too_wide = name.len() > 1 && name.bytes().all(|byte| byte == b'#');
    is_exclaimed || is_too_wide || is_one_of(cell, &PLAIN_ERRORS)
}

fn merged(column: usize) -> CellError {
    CellError::ambiguous(
        column,
        "it is merged with the row above, so the same samples could count twice",
        "keep one row for them; if the rows are of different samples, give each its own cells",
    )
}

fn uncomputed(column: usize) -> CellError {
    CellError::ambiguous(
        column,
        "the formula was never computed, so the file does not hold its result",
        "open the workbook in a spreadsheet, recalculate all of it, and save it",
    )
}

fn struck_out(column: usize) -> CellError {
    CellError::ambiguous(
        column,
        "it is struck out, but its row would count",
        "remove the stroke, or give a reason to leave the row out in an `exclude` column",
    )
}

fn disguised(column: usize, cell: &str) -> CellError {
    let stored = shown(cell);
    CellError::ambiguous(
        column,
        format!("it holds {stored}, but its number format shows another number"),
        "give the cell a plain number format, and check the unit in its header",
    )
}

/// Warns of the hidden rows that gave evidence, before readings are gathered into paths.
pub fn warn_of_hidden_rows(grid: &Grid, evidence: &Evidence, out: &mut Diagnostics) {
    if !grid.has_hidden_rows() {
        return;
    }

    let lines = evidence.samples().map(|sample| sample.cell().line);
    let hidden: BTreeSet<u32> = lines.filter(|line| grid.is_hidden(*line)).collect();

    if let Some(&line) = hidden.first()
        && let Some(row) = grid.row_on(line)
    {
        let line = line.to_string();
        let note = say!("warning.hidden_rows", count = hidden.len(), line = &line);
        out.warn(Code::Reading, &grid.span(row, 0), note);
    }
}
