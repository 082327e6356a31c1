//! Telling rows of data from the rows around them.

use crate::present::{Message, say};
use crate::results::columns::{Column, Columns};
use crate::results::filter::Filter;
use crate::results::grid::{Grid, shown};
use crate::results::numbers::{parts, plain};
use crate::results::vocabulary::{Role, is_blank, is_failure, is_total};

/// What a row is, as far as that shows without reading its numbers.
#[derive(Clone, Copy)]
pub enum Screened {
    Data,
    /// The word in this column could be a summary's label, or a remark on a result.
    Doubtful {
        column: usize,
    },
    NotData(NotData),
}

/// What a row is in place of data.
#[derive(Clone, Copy)]
pub enum NotData {
    Header,
    Note,
    Total,
}

impl NotData {
    pub fn reason(self) -> Message {
        match self {
            Self::Header => say!("left_out.header"),
            Self::Note => say!("left_out.note"),
            Self::Total => say!("left_out.total"),
        }
    }
}

/// A row that is being screened.
struct Line<'a> {
    grid: &'a Grid,
    columns: &'a Columns,
    row: usize,
    /// The first cell that is not empty.
    first: &'a str,
    first_column: usize,
}

pub fn screen(grid: &Grid, columns: &Columns, row: usize) -> Screened {
    let mut cells = grid.cells(row).enumerate();
    let Some((first_column, first)) = cells.find(|(_, cell)| !cell.is_empty()) else {
        return Screened::Data;
    };
    let line = Line {
        grid,
        columns,
        row,
        first,
        first_column,
    };

    if line.is_rule() {
        return Screened::NotData(NotData::Note);
    }
    if line.is_header() {
        return Screened::NotData(NotData::Header);
    }

    // `Total: 12 samples` would pass for a note too, but is listed as what it is.
    match line.summary() {
        total @ Screened::NotData(_) => total,
        _ if line.is_note() => Screened::NotData(NotData::Note),
        other => other,
    }
}

/// Whether a row is, or may be, data.
pub fn may_be_data(grid: &Grid, columns: &Columns, row: usize) -> bool {
    !matches!(screen(grid, columns, row), Screened::NotData(_))
}

impl Line<'_> {
    fn cell(&self, column: usize) -> &str {
        self.grid.cell(self.row, column)
    }

    fn has_status(&self) -> bool {
        let column = self.columns.get(Role::Status);
        column.is_some_and(|column| is_failure(self.cell(column.index)).is_some())
    }

    fn has_number(&self) -> bool {
        let is_number = |column: &Column| parts(&plain(self.cell(column.index))).is_some();
        let mut used = self.columns.used.iter();
        used.any(|column| column.role.is_result() && is_number(column))
    }

    fn starts_with_words(&self) -> bool {
        self.first
            .starts_with(|c: char| c.is_alphabetic() || "#※*".contains(c))
    }

    /// Whether it is a typed line or a Markdown fence.
    fn is_rule(&self) -> bool {
        let is_drawn =
            |cell: &str| cell.len() >= 3 && cell.bytes().all(|byte| b"-=`:".contains(&byte));

        // Dashes in one cell may be a result that is still to come.
        self.grid.cells(self.row).all(is_drawn)
            && (self.grid.width(self.row) > 1 || !self.first.contains('-'))
    }

    /// Whether it repeats the header, as pasted tables and printed pages do.
    fn is_header(&self) -> bool {
        let header = self.columns.headers.get(self.first_column);
        let header_cells = self.grid.cells(self.columns.header_row);

        self.starts_with_words()
            && self.columns.has_headers()
            && header.is_some_and(|header| header.text == self.first)
            && self.grid.cells(self.row).eq(header_cells)
    }

    fn is_note(&self) -> bool {
        self.starts_with_words() && (self.is_comment() || self.is_lone_sentence())
    }

    /// `# 3` may be a sample's name, so a comment must hold no result.
    fn is_comment(&self) -> bool {
        self.first.starts_with("# ") && !self.has_status() && !self.has_number()
    }

    /// A lone sentence is a note, unless it stands where a result should.
    fn is_lone_sentence(&self) -> bool {
        if self.grid.width(self.row) != self.first_column + 1 {
            return false;
        }

        // `Operator: Kim` at the margin is a note, whatever column lies there.
        let has_colon = self.first.contains(':');
        if has_colon && self.first_column == 0 {
            return true;
        }

        let is_sentence = has_colon || self.first.split(' ').count() > 2;
        let holds_results =
            |column: &Column| column.role.is_result() || column.role == Role::Status;
        is_sentence
            && !self
                .columns
                .at(self.first_column)
                .is_some_and(holds_results)
    }

    /// What a word such as "Total" makes of the row.
    fn summary(&self) -> Screened {
        let sample = self.columns.get(Role::Sample);
        let name = sample.map_or("", |column| self.cell(column.index));
        if sample.is_some_and(|column| self.labels_summary(column.index, name)) {
            return Screened::NotData(NotData::Total);
        }

        if self.first != name && self.labels_summary(self.first_column, self.first) {
            // A total may give the number of samples in their column.
            if is_blank(name) || shown(name).bytes().all(|byte| byte.is_ascii_digit()) {
                return Screened::NotData(NotData::Total);
            }
            let column = self.first_column;
            return Screened::Doubtful { column };
        }

        if is_blank(name) {
            for column in self.first_column + 1..self.grid.width(self.row) {
                let is_unread = self
                    .columns
                    .at(column)
                    .is_none_or(|own| own.role == Role::Lot);
                if is_unread && self.labels_summary(column, self.cell(column)) {
                    return Screened::Doubtful { column };
                }
            }
        }
        Screened::Data
    }

    /// `Max` is no label where `where` asks for it, nor in a row that has a status.
    fn labels_summary(&self, column: usize, text: &str) -> bool {
        let asks_for_it = |filter: &Filter| filter.column == column && filter.names(text);

        text.starts_with(char::is_alphabetic)
            && is_total(text)
            && !self.columns.filters.iter().any(asks_for_it)
            && !self.has_status()
    }
}
