//! How a file writes its numbers and dates: as the plan says, or else as the file itself proves.

use crate::results::columns::Columns;
use crate::results::dates::{DateOrder, proven_order};
use crate::results::grid::Grid;
use crate::results::numbers::{parts, plain};
use crate::results::request::Request;
use crate::results::vocabulary::Role;

/// `None` if `01/02/2026` could be in either month.
pub fn date_order(grid: &Grid, columns: &Columns, request: Request) -> Option<DateOrder> {
    match request.option("dates") {
        Some("day_first") => return Some(DateOrder::DayFirst),
        Some(_) => return Some(DateOrder::MonthFirst),
        None => {}
    }

    let used = columns.used.iter();
    used.filter(|column| matches!(column.role, Role::Start | Role::End))
        .flat_map(|column| columns.cells(grid, column.index))
        .find_map(proven_order)
}

/// `None` if `1,234` could be a thousand or about one.
pub fn decimal_sign(grid: &Grid, columns: &Columns, request: Request) -> Option<char> {
    match request.option("decimal") {
        Some("point") => Some('.'),
        Some(_) => Some(','),
        None => shown_decimal_sign(grid, columns),
    }
}

/// The file's decimal sign, from its numbers and then from its separator.
fn shown_decimal_sign(grid: &Grid, columns: &Columns) -> Option<char> {
    let holds_numbers = |index: &usize| {
        let column = columns.at(*index);
        column.is_some_and(|column| column.role.has_unit() || column.role == Role::Count)
    };
    let (numeric, others): (Vec<_>, Vec<_>) = (0..columns.headers.len()).partition(holds_numbers);
    let numbers = || cells_by_row(grid, columns, &numeric);
    let separator = grid.separator();

    // Between commas, a decimal comma is credible only where no number has a point.
    let occurs = |sign: char| numbers().any(|cell| cell.contains(sign));
    if separator == Some(',') && (!occurs(',') || occurs('.')) {
        return Some('.');
    }

    if let Some(sign) = numbers().find_map(proven_sign) {
        return Some(sign);
    }

    match separator {
        Some(',') => Some('.'),
        // Other columns may hold version or section numbers, so only a comma there proves anything.
        Some(';') => {
            let sign = cells_by_row(grid, columns, &others).find_map(proven_sign)?;
            (sign == ',').then_some(sign)
        }
        Some(_) => None,
        // Numbers that all have a point, and are not all round, are no thousands.
        None => {
            let all_pointed = numbers().all(|cell| cell.contains('.'));
            let are_decimals = all_pointed && !numbers().all(|cell| cell.ends_with("00"));
            are_decimals.then_some('.')
        }
    }
}

/// The cells of some columns, in the order in which a person reads them.
fn cells_by_row<'a>(
    grid: &'a Grid,
    columns: &Columns,
    indices: &'a [usize],
) -> impl Iterator<Item = &'a str> {
    let in_row = move |row| indices.iter().map(move |index| grid.cell(row, *index));
    columns.body.clone().flat_map(in_row)
}

fn proven_sign(cell: &str) -> Option<char> {
    if !cell.contains(['.', ',', '．', '，']) {
        return None;
    }
    parts(&plain(cell))?.proven_decimal()
}
