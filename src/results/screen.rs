//! Telling rows of data from the rows around them, and filling in what merged cells leave blank.

use super::columns::Columns;
use super::grid::{Grid, shown};
use super::numbers::{parts, plain};
use super::vocabulary::{flag, is_blank, is_failure, is_total};
use super::{Request, Role};
use crate::present::{Message, say};
use crate::units::{Unit, compare};

/// Why a row holds no data, if that shows without reading its numbers.
pub fn not_data(grid: &Grid, columns: &Columns, row: usize) -> Option<Message> {
    let (index, first) = grid.cells(row).enumerate().find(|(_, cell)| !cell.is_empty())?;
    if is_rule(grid, row) {
        return Some(say!("left_out.note"));
    } else if let Some(Summary::Certain) = summary(grid, columns, row) {
        return Some(say!("left_out.total"));
    } else if !first.starts_with(|c: char| c.is_alphabetic() || "#※*".contains(c)) {
        return None;
    }
    let role = |role| columns.get(role).map_or("", |column| grid.cell(row, column.index));
    let numeric = |cell: &str| parts(&plain(cell)).is_some();
    let is_main = |column: &&super::columns::Column| {
        matches!(column.role, Role::Time | Role::Value | Role::From | Role::To | Role::End)
    };
    let has_result = || {
        is_failure(role(Role::Status)).is_some()
            || columns.used.iter().filter(is_main).any(|c| numeric(grid.cell(row, c.index)))
    };
    if first == columns.headers.get(index).map_or("", |header| &header.text)
        && grid.cells(row).eq(grid.cells(columns.header_row))
    {
        Some(say!("left_out.header"))
    } else if first.starts_with("# ") && !has_result() {
        Some(say!("left_out.note"))
    } else {
        // A lone sentence is a note, unless it stands where a result should.
        let in_result = columns.used.iter().any(|c| {
            c.index == index && (is_main(&c) || c.role == Role::Status) && (index > 0 || !first.contains(':'))
        });
        (grid.width(row) == index + 1 && !in_result && (first.contains(':') || first.split(' ').count() > 2))
            .then(|| say!("left_out.note"))
    }
}

/// How surely a word such as "Total" makes its row a summary.
pub enum Summary {
    Certain,
    /// The word in this column may as well be a remark on a result.
    Doubtful(usize),
}

/// Looks for such a word in a row that has no status.
pub fn summary(grid: &Grid, columns: &Columns, row: usize) -> Option<Summary> {
    let cell = |role| columns.get(role).map_or("", |column| grid.cell(row, column.index));
    let is_label = |index: usize, text: &str| {
        text.starts_with(char::is_alphabetic)
            && is_total(text)
            && !columns.filters.iter().any(|f| f.0 == index && f.1.eq_ignore_ascii_case(text))
            && is_failure(cell(Role::Status)).is_none()
    };
    let (name, mut cells) = (cell(Role::Sample), grid.cells(row).enumerate());
    let (index, first) = cells.find(|(_, text)| !text.is_empty())?;
    if columns.get(Role::Sample).is_some_and(|column| is_label(column.index, name)) {
        Some(Summary::Certain)
    } else if first != name && is_label(index, first) {
        // A total may give the number of samples in their column.
        let unnamed = is_blank(name) || shown(name).bytes().all(|byte| byte.is_ascii_digit());
        Some(if unnamed { Summary::Certain } else { Summary::Doubtful(index) })
    } else if is_blank(name) {
        let unread = |index| columns.used.iter().all(|column| column.index != index);
        cells.find(|(index, text)| unread(*index) && is_label(*index, text)).map(|found| Summary::Doubtful(found.0))
    } else {
        None
    }
}

/// Whether a row is a typed line or a Markdown fence. Dashes in one cell may be a result that is still to come.
fn is_rule(grid: &Grid, row: usize) -> bool {
    let drawn = |cell: &str| cell.len() >= 3 && cell.bytes().all(|byte| b"-=`:".contains(&byte));
    grid.cells(row).all(drawn) && (grid.width(row) > 1 || !grid.cell(row, 0).contains('-'))
}

/// The reason in an `exclude` cell, if it gives one.
pub fn exclusion(cell: &str) -> Option<&str> {
    let says_no = || flag(cell) == Some(false) || ["none", "n/a", "na", "없음"].contains(&cell.to_lowercase().as_str());
    (!is_blank(cell) && !says_no()).then(|| shown(cell))
}

/// Whether a cell is the value that `where` asks for: the same text in any case, or the same quantity.
pub fn is_wanted(cell: &str, wanted: &str, header_unit: Option<&str>, decimal: Option<char>, request: Request) -> bool {
    let quantity = |text: &str, decimal| {
        let text = plain(text);
        let parts = parts(&text)?;
        let symbol = Some(parts.unit).filter(|unit| !unit.is_empty()).or(header_unit);
        let unit = symbol.map_or(Ok(Unit::one()), |symbol| request.units.parse(symbol)).ok()?;
        Some((unit.to_base(parts.number(decimal).ok()?), unit.dimension()))
    };
    let same = || {
        quantity(cell, decimal)
            .zip(quantity(wanted, Some('.')))
            .is_some_and(|(a, b)| a.1 == b.1 && compare(a.0, b.0).is_eq())
    };
    plain(shown(cell)).to_lowercase() == plain(wanted).to_lowercase() || same()
}

/// Whether a column names each group once and leaves the cells below blank, as saved merged cells do.
pub fn is_grouped(grid: &Grid, columns: &Columns, index: usize) -> bool {
    let rows = (columns.first_row..grid.len()).filter(|row| not_data(grid, columns, *row).is_none());
    let (mut seen, mut blanks) = (std::collections::HashSet::new(), 0);
    for cell in rows.map(|row| grid.cell(row, index)) {
        blanks += usize::from(cell.is_empty());
        if (cell.is_empty() && seen.is_empty()) || (!cell.is_empty() && !seen.insert(cell)) {
            return false;
        }
    }
    blanks >= seen.len()
}
