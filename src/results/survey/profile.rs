//! What each column holds.

use std::collections::HashSet;

use indexmap::IndexSet;

use super::table::{Table, unbracketed};
use super::words::{Figure, figure, measures_life, unit_in};
use crate::results::dates::is_date;
use crate::results::grid::{Grid, shown};
use crate::results::header::Header;
use crate::results::request::Request;
use crate::results::vocabulary::{Role, Sureness, flag, is_blank, is_failure, is_total};
use crate::units::Unit;

/// So many different cells of a column are kept, and so many rows are compared with each other.
const SAMPLED: usize = 2000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Nothing,
    Numbers,
    /// 0 and 1, or yes and no.
    Flags,
    /// Words of which at least one is a status.
    Statuses,
    Dates,
    Words,
}

pub struct Profile<'a> {
    pub index: usize,
    pub header: Header,
    pub content: Content,
    /// The first cells, blank ones too.
    pub cells: Vec<&'a str>,
    /// Its different cells, from the whole file: one that is sorted has its survivors last.
    pub distinct: IndexSet<&'a str>,
    /// Those of the different cells that are numbers.
    pub numbers: Vec<f64>,
    /// The unit that the reader finds by itself.
    pub unit: Option<Unit>,
    /// The unit that the header's words suggest.
    pub worded_unit: Option<Unit>,
    /// The level or time that the header is, as in a wide table.
    pub heading: Option<Figure>,
}

/// The columns that have a name and hold something.
pub fn columns<'a>(grid: &'a Grid, table: &Table, request: Request) -> Vec<Profile<'a>> {
    let is_note = |row: usize| {
        table.width > 1 && grid.width(row) == 1 && figure(grid.cell(row, 0), request).is_none()
    };
    let body = table.body.clone();
    let rows: Vec<usize> = body
        .filter(|row| !is_total(grid.cell(*row, 0)) && !is_note(*row))
        .collect();

    let mut columns = Vec::new();
    for index in 0..table.width {
        let header = header(grid, table, index, request);
        let cells = rows.iter().map(|row| grid.cell(*row, index));
        let mut column = Profile::new(index, header, cells, request);

        // The letters that stand in for headers say nothing of their columns.
        if table.header_row.is_none() {
            column.worded_unit = None;
        }
        if column.content != Content::Nothing && !column.header.text.is_empty() {
            columns.push(column);
        }
    }
    columns
}

fn header(grid: &Grid, table: &Table, index: usize, request: Request) -> Header {
    let Some(row) = table.header_row else {
        return Header::lettered(index);
    };

    let mut header = Header::new(grid.cell(row, index), request);
    if let Some(row) = table.unit_row {
        let note = unbracketed(grid.cell(row, index));
        if header.note.is_none() && !is_blank(note) {
            header.note = Some(note.to_owned());
        }
    }
    header
}

impl<'a> Profile<'a> {
    fn new(
        index: usize,
        header: Header,
        cells: impl Iterator<Item = &'a str> + Clone,
        request: Request,
    ) -> Self {
        let mut distinct = IndexSet::new();
        for cell in cells.clone().filter(|cell| !is_blank(cell)) {
            distinct.insert(cell);
            if distinct.len() == SAMPLED {
                break;
            }
        }

        let figures = distinct.iter().filter_map(|cell| figure(cell, request));
        let figures: Vec<Figure> = figures.collect();
        let in_cells = figures.iter().find_map(|figure| figure.unit.clone());
        let in_header = header.noted_unit(request).or(header.own_unit(request));

        // A note that is not understood may be a multiplier, which a unit from the plan would hide.
        let has_note = header.note.as_deref().is_some_and(|note| !is_blank(note));
        let worded_unit = if has_note {
            None
        } else {
            unit_in(&header.text, request)
        };

        Self {
            index,
            content: content(&distinct, figures.len()),
            cells: cells.take(SAMPLED).collect(),
            distinct,
            numbers: figures.iter().map(|figure| figure.number).collect(),
            unit: in_header.or(in_cells),
            worded_unit,
            heading: heading(&header, request),
            header,
        }
    }

    pub fn text(&self) -> &str {
        &self.header.text
    }

    pub fn any_unit(&self) -> Option<&Unit> {
        self.unit.as_ref().or(self.worded_unit.as_ref())
    }

    /// How surely the reader takes it for a role.
    pub fn sureness(&self, role: Role) -> Option<Sureness> {
        role.sureness(&self.header.name)
    }

    pub fn is_named(&self, role: Role) -> bool {
        self.sureness(role).is_some()
    }

    pub fn is_numeric(&self) -> bool {
        self.content == Content::Numbers
    }

    pub fn is_in_life_unit(&self) -> bool {
        self.any_unit().is_some_and(measures_life)
    }

    /// Whether its cells come twice on average.
    pub fn repeats(&self) -> bool {
        let filled = self.cells.iter().filter(|cell| !is_blank(cell));
        let different: HashSet<_> = filled.clone().collect();
        different.len() * 2 <= filled.count()
    }

    pub fn rises(&self) -> bool {
        !self.repeats() && self.numbers.is_sorted()
    }

    /// Whether it runs 1, 2, 3.
    pub fn numbers_the_rows(&self) -> bool {
        let mut steps = self.numbers.windows(2);
        self.numbers.len() == self.cells.len()
            && self.numbers.first() == Some(&1.0)
            && steps.all(|pair| pair[1] - pair[0] == 1.0)
    }

    pub fn holds_whole_numbers(&self) -> bool {
        let is_whole = |number: &f64| *number >= 0.0 && number.fract() == 0.0;
        !self.numbers.is_empty() && self.numbers.iter().all(is_whole)
    }

    /// Whether no two rows agree both in this column and in the other.
    pub fn tells_rows_apart_with(&self, other: &Self) -> bool {
        let mut seen = HashSet::new();
        let mut pairs = self.cells.iter().zip(&other.cells);
        pairs.all(|pair| seen.insert(pair))
    }

    /// Its different cells that are no status word, as a person sees them.
    pub fn unknown_words(&self) -> Vec<String> {
        let cells = self.distinct.iter();
        let unknown = cells.filter(|cell| is_failure(cell).is_none());
        unknown.map(|cell| shown(cell).to_owned()).collect()
    }
}

fn content(distinct: &IndexSet<&str>, numbers: usize) -> Content {
    let count = |test: fn(&str) -> bool| distinct.iter().filter(|cell| test(cell)).count();

    // A stray remark does not change what a column holds.
    let is_most = |count: usize| count * 3 >= distinct.len() * 2;

    // Single letters name samples and lots too, so they are statuses only among their like.
    let statuses = count(|cell| is_failure(cell).is_some());
    let status_words = count(|cell| cell.len() > 1 && is_failure(cell).is_some());

    if distinct.is_empty() {
        Content::Nothing
    } else if count(|cell| flag(cell).is_some()) == distinct.len() {
        Content::Flags
    } else if is_most(count(is_date)) {
        Content::Dates
    } else if is_most(numbers) {
        Content::Numbers
    } else if statuses == distinct.len() || status_words > 0 {
        Content::Statuses
    } else {
        Content::Words
    }
}

/// The figure in a header such as `65 A`, `85 °C (h)` or `500 (h)`.
fn heading(header: &Header, request: Request) -> Option<Figure> {
    let before_note = header.text.split(['(', '[']).next()?;
    let start = before_note.find(|c: char| c.is_ascii_digit() || c == '-')?;
    let mut heading = figure(before_note[start..].trim(), request)?;

    // The digit in `P1` or `Unit 1 (mm)` only numbers the column.
    if heading.unit.is_none() {
        if start > 0 {
            return None;
        }
        heading.unit = header.noted_unit(request);
    }
    Some(heading)
}
