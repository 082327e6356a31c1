//! The meaning of a file's columns.

use std::ops::Range;

use super::filter::Filter;
use super::grid::Grid;
use super::header::{Header, Heading};
use super::provenance::ColumnUse;
use super::vocabulary::Role;
use crate::source::Span;
use crate::units::Unit;

/// A column with a role.
#[derive(Debug, Clone)]
pub struct Column {
    pub index: usize,
    pub role: Role,
    /// The unit of cells that name none.
    pub unit: Option<Unit>,
    /// In a wide table, the level or time that all its cells belong to.
    pub heading: Option<Heading>,
}

/// The meaning of a file's columns.
pub struct Columns {
    pub header_row: usize,
    /// The rows below the headers and their units.
    pub body: Range<usize>,
    pub headers: Vec<Header>,
    /// Those of a wide table come first.
    pub used: Vec<Column>,
    pub filters: Vec<Filter>,
    /// The column of the lots. No verdict depends on them, so it has no role and counts as ignored.
    pub lot: Option<usize>,
}

impl Columns {
    /// The one column with this role; never one of those that make a table wide.
    pub fn get(&self, role: Role) -> Option<&Column> {
        self.used
            .iter()
            .find(|column| column.role == role && column.heading.is_none())
    }

    /// The column at `index`, if it has a role.
    pub fn at(&self, index: usize) -> Option<&Column> {
        self.used.iter().find(|column| column.index == index)
    }

    /// Whether the table has a column for each level or time.
    pub fn is_wide(&self) -> bool {
        let first = self.used.first();
        first.is_some_and(|column| column.heading.is_some())
    }

    /// Whether a column has no role, and `where` does not look at it.
    pub fn is_ignored(&self, index: usize) -> bool {
        self.at(index).is_none() && self.filters.iter().all(|filter| filter.column != index)
    }

    /// The cells of one column, from the top down.
    pub fn cells<'a>(&self, grid: &'a Grid, index: usize) -> impl Iterator<Item = &'a str> {
        self.body.clone().map(move |row| grid.cell(row, index))
    }

    /// The place of a column's header.
    pub fn span(&self, grid: &Grid, index: usize) -> Span {
        grid.span(self.header_row, index)
    }

    /// What was made of each column, other than those that have no header or serve only `where`.
    pub fn uses(&self) -> Vec<ColumnUse> {
        let mut uses = Vec::new();
        for (index, header) in self.headers.iter().enumerate() {
            let column = self.at(index);
            if !header.text.is_empty() && (column.is_some() || self.is_ignored(index)) {
                uses.push(ColumnUse {
                    header: header.text.clone(),
                    role: column.map(|column| column.role),
                    unit: column.and_then(|column| column.unit.clone()),
                });
            }
        }
        uses
    }
}
