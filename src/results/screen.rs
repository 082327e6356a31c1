//! Telling rows of data from the rows around them, and filling in what merged cells leave blank.

use super::columns::{Column, Columns};
use super::grid::{Grid, shown};
use super::numbers::{parts, plain};
use super::vocabulary::{flag, is_blank, is_failure, is_total};
use super::{Request, Role};
use crate::present::{Message, say};
use crate::units::{Unit, compare};

/// What a row is, as far as that shows without reading its numbers.
pub enum Screened {
    Data,
    /// The word in this column could be a summary's label, or a remark on a result.
    Doubtful(usize),
    NotData(Message),
}

/// A row that is being screened.
struct Line<'a> {
    grid: &'a Grid,
    columns: &'a Columns,
    row: usize,
    /// The first cell that is not empty, and its column.
    first: &'a str,
    index: usize,
}

pub fn screen(grid: &Grid, columns: &Columns, row: usize) -> Screened {
    let Some((index, first)) = grid
        .cells(row)
        .enumerate()
        .find(|(_, cell)| !cell.is_empty())
    else {
        return Screened::Data;
    };
    if is_rule(grid, row) {
        return Screened::NotData(say!("left_out.note"));
    }
    let line = Line {
        grid,
        columns,
        row,
        first,
        index,
    };
    if line.is_header() {
        return Screened::NotData(say!("left_out.header"));
    }
    match line.summary() {
        total @ Screened::NotData(_) => total,
        _ if line.is_note() => Screened::NotData(say!("left_out.note")),
        other => other,
    }
}

/// Whether a row is, or may be, data.
pub fn may_be_data(grid: &Grid, columns: &Columns, row: usize) -> bool {
    !matches!(screen(grid, columns, row), Screened::NotData(_))
}

impl Line<'_> {
    fn cell(&self, role: Role) -> &str {
        self.columns
            .get(role)
            .map_or("", |column| self.grid.cell(self.row, column.index))
    }

    fn has_status(&self) -> bool {
        is_failure(self.cell(Role::Status)).is_some()
    }

    fn starts_with_words(&self) -> bool {
        self.first
            .starts_with(|c: char| c.is_alphabetic() || "#※*".contains(c))
    }

    fn is_header(&self) -> bool {
        self.starts_with_words()
            && self
                .columns
                .headers
                .get(self.index)
                .is_some_and(|header| header.text == self.first)
            && self
                .grid
                .cells(self.row)
                .eq(self.grid.cells(self.columns.header_row))
    }

    fn is_note(&self) -> bool {
        let Self {
            grid,
            columns,
            row,
            first,
            index,
        } = *self;
        let is_main = |column: &Column| {
            matches!(
                column.role,
                Role::Time | Role::Value | Role::From | Role::To | Role::End
            )
        };
        let has_number = |column: &Column| {
            is_main(column) && parts(&plain(grid.cell(row, column.index))).is_some()
        };
        let is_comment = || {
            first.starts_with("# ") && !self.has_status() && !columns.used.iter().any(has_number)
        };
        // A lone sentence is a note, unless it stands where a result should.
        let is_sentence = || {
            grid.width(row) == index + 1 && (first.contains(':') || first.split(' ').count() > 2)
        };
        let in_result = |c: &Column| {
            c.index == index
                && (is_main(c) || c.role == Role::Status)
                && (index > 0 || !first.contains(':'))
        };
        self.starts_with_words()
            && (is_comment() || (is_sentence() && !columns.used.iter().any(in_result)))
    }

    /// What a word such as "Total" makes of a row that has no status.
    fn summary(&self) -> Screened {
        let Self {
            grid,
            columns,
            row,
            first,
            index,
        } = *self;
        let is_label = |index: usize, text: &str| {
            text.starts_with(char::is_alphabetic)
                && is_total(text)
                && !columns
                    .filters
                    .iter()
                    .any(|f| f.0 == index && f.1.eq_ignore_ascii_case(text))
                && !self.has_status()
        };
        let (name, total) = (self.cell(Role::Sample), || {
            Screened::NotData(say!("left_out.total"))
        });
        if columns
            .get(Role::Sample)
            .is_some_and(|column| is_label(column.index, name))
        {
            total()
        } else if first != name && is_label(index, first) {
            // A total may give the number of samples in their column.
            let unnamed = is_blank(name) || shown(name).bytes().all(|byte| byte.is_ascii_digit());
            if unnamed {
                total()
            } else {
                Screened::Doubtful(index)
            }
        } else if is_blank(name) {
            let unread = |index| columns.used.iter().all(|column| column.index != index);
            let mut rest = grid.cells(row).enumerate().skip(index + 1);
            rest.find(|(index, text)| unread(*index) && is_label(*index, text))
                .map_or(Screened::Data, |found| Screened::Doubtful(found.0))
        } else {
            Screened::Data
        }
    }
}

/// Whether a row is a typed line or a Markdown fence. Dashes in one cell may be a result that is still to come.
fn is_rule(grid: &Grid, row: usize) -> bool {
    let drawn = |cell: &str| cell.len() >= 3 && cell.bytes().all(|byte| b"-=`:".contains(&byte));
    grid.cells(row).all(drawn) && (grid.width(row) > 1 || !grid.cell(row, 0).contains('-'))
}

/// The reason in an `exclude` cell, if it gives one.
pub fn exclusion(cell: &str) -> Option<&str> {
    let says_no = || {
        flag(cell) == Some(false)
            || ["none", "n/a", "na", "없음"].contains(&cell.to_lowercase().as_str())
    };
    (!is_blank(cell) && !says_no()).then(|| shown(cell))
}

/// Whether a cell is the value that `where` asks for: the same text in any case, or the same quantity.
pub fn is_wanted(
    cell: &str,
    wanted: &str,
    header_unit: Option<&str>,
    decimal: Option<char>,
    request: Request,
) -> bool {
    let quantity = |text: &str, decimal| {
        let text = plain(text);
        let parts = parts(&text)?;
        let symbol = Some(parts.unit)
            .filter(|unit| !unit.is_empty())
            .or(header_unit);
        let unit = symbol
            .map_or(Ok(Unit::one()), |symbol| request.units.parse(symbol))
            .ok()?;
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
    let rows = (columns.first_row..grid.len()).filter(|row| may_be_data(grid, columns, *row));
    let (mut seen, mut blanks) = (std::collections::HashSet::new(), 0);
    for cell in rows.map(|row| grid.cell(row, index)) {
        blanks += usize::from(cell.is_empty());
        if (cell.is_empty() && seen.is_empty()) || (!cell.is_empty() && !seen.insert(cell)) {
            return false;
        }
    }
    blanks >= seen.len()
}
