//! What the columns hold, as far as the first rows of data show it.

use crate::diagnostic::{Code, Diagnostics};
use crate::results::columns::Columns;
use crate::results::grid::{Grid, shown};
use crate::results::numbers::{parts, plain};
use crate::results::rows::may_be_data;
use crate::results::vocabulary::{Role, is_blank};

/// So many rows show what a column holds.
const SAMPLED_ROWS: usize = 2000;

/// The first rows of data.
pub struct Contents<'a> {
    pub grid: &'a Grid,
    pub rows: Vec<usize>,
}

impl<'a> Contents<'a> {
    pub fn new(grid: &'a Grid, columns: &Columns) -> Self {
        let data = columns
            .body
            .clone()
            .filter(|row| may_be_data(grid, columns, *row));
        let rows = data.take(SAMPLED_ROWS).collect();
        Self { grid, rows }
    }

    pub fn cells(&self, index: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.rows.iter().map(move |row| self.grid.cell(*row, index))
    }

    pub fn filled(&self, index: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.cells(index).filter(|cell| !is_blank(cell))
    }

    /// Whether a column has cells, and `test` holds for each.
    pub fn all(&self, index: usize, test: impl FnMut(&'a str) -> bool) -> bool {
        let mut filled = self.filled(index).peekable();
        filled.peek().is_some() && filled.all(test)
    }

    /// Whether most of a column's cells are numbers, with or without a unit.
    pub fn holds_numbers(&self, index: usize) -> bool {
        let numbers = self.filled(index).filter(|cell| number(cell).is_some());
        2 * numbers.count() > self.filled(index).count()
    }

    /// A column's cells, if it has some and all are whole numbers.
    pub fn whole_numbers(&self, index: usize) -> Option<Vec<u64>> {
        let numbers: Vec<_> = self
            .filled(index)
            .map(whole_number)
            .collect::<Option<_>>()?;
        (!numbers.is_empty()).then_some(numbers)
    }

    /// What sets a row's group apart from others: its levels, and what `where` looks at.
    pub fn group(&self, columns: &Columns, row: usize) -> Vec<&'a str> {
        let used = columns.used.iter();
        let stresses = used.filter(|column| matches!(column.role, Role::Stress(_)));
        let filtered = columns.filters.iter().map(|filter| filter.column);

        let indices = stresses.map(|column| column.index).chain(filtered);
        indices.map(|index| self.grid.cell(row, index)).collect()
    }

    /// Refuses a column that could be read in two ways.
    pub fn refuse(&self, columns: &Columns, doubt: Doubt, out: &mut Diagnostics) {
        let header = columns.headers[doubt.index].label();
        let span = columns.span(self.grid, doubt.index);
        let message = format!("`{header}` {}", doubt.finding);
        out.error::<()>(Code::AmbiguousValue, &span, message, doubt.hint);
    }
}

/// Why a column can be neither read nor ignored.
pub struct Doubt {
    pub index: usize,
    /// What is said of the column, after its header.
    pub finding: String,
    pub hint: String,
}

impl Doubt {
    pub fn new(index: usize, finding: impl Into<String>, hint: String) -> Self {
        let finding = finding.into();
        Self {
            index,
            finding,
            hint,
        }
    }
}

/// The number in a cell, good enough to tell what kind of column it stands in.
pub fn number(cell: &str) -> Option<f64> {
    let text = plain(cell);
    let parts = parts(&text)?;
    parts.number(Some('.')).or(parts.number(Some(','))).ok()
}

/// A whole number without a sign or a unit.
pub fn whole_number(cell: &str) -> Option<u64> {
    let cell = shown(cell);
    let digits = cell.strip_suffix(".0").unwrap_or(cell);
    digits.parse().ok().or_else(|| grouped_number(digits))
}

fn grouped_number(digits: &str) -> Option<u64> {
    let is_grouped = digits.split(',').skip(1).all(|group| group.len() == 3);
    digits.replace(',', "").parse().ok().filter(|_| is_grouped)
}
