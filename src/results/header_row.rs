//! Finding the row of headers.

use std::collections::BTreeSet;

use super::clues::names_one_item;
use super::grid::{Grid, shown};
use super::header::{Header, RoleClaim};
use super::layout::Shape;
use super::numbers::{parts, plain};
use super::request::{HeaderLine, Request};
use super::vocabulary::{Role, Sureness};
use crate::units::{Dimension, Unit};

/// The header is looked for in so many rows.
pub const SEARCHED_ROWS: usize = 50;
/// So many cells of a row count toward its score.
const SCORED_CELLS: usize = 300;
/// A cell of so many bytes is prose.
const PROSE_BYTES: usize = 200;
/// A row that scores more has several known headers, or one that the plan names.
const DOUBTFUL_SCORE: usize = Sureness::Own as usize;

/// The row that reads best as a header.
#[derive(Clone, Copy)]
pub struct HeaderRow {
    pub row: usize,
    pub score: usize,
}

/// The row that the plan names, or else the one that reads best as a header.
pub fn find(grid: &Grid, request: Request) -> Option<HeaderRow> {
    match request.header_line() {
        HeaderLine::Sought => search(grid, request),
        HeaderLine::At(line) => {
            let row = grid.row_on(line)?;
            let score = 1 + Candidate::new(grid, row, request).score();
            Some(HeaderRow { row, score })
        }
        // Without headers to go by, the right separator is the one that shows most numbers.
        HeaderLine::None => {
            let row = first_row_of_numbers(grid, request)?;
            let numbers = grid.cells(row).filter(|cell| is_quantity(cell, request));
            let splits_numbers =
                grid.separator() == Some(',') && request.option("decimal") == Some("comma");
            let score = if splits_numbers { 0 } else { numbers.count() };
            Some(HeaderRow { row, score })
        }
    }
}

pub fn first_row_of_numbers(grid: &Grid, request: Request) -> Option<usize> {
    let mut rows = 0..grid.len().min(SEARCHED_ROWS);
    rows.find(|row| grid.cells(*row).any(|cell| is_quantity(cell, request)))
}

/// The search ends where rows of numbers begin.
fn search(grid: &Grid, request: Request) -> Option<HeaderRow> {
    let mut best: Option<HeaderRow> = None;
    for row in 0..grid.len().min(SEARCHED_ROWS) {
        let candidate = Candidate::new(grid, row, request);
        if candidate.is_wide() && holds_readings(grid, row, request) {
            break;
        }

        // The headers of a wide table are numbers too.
        let is_settled = best.is_some_and(|best| best.score > DOUBTFUL_SCORE);
        let holds_numbers = || grid.cells(row).any(|cell| is_quantity(cell, request));
        if is_settled && !candidate.is_wide() && holds_numbers() {
            break;
        }

        let score = candidate.score();
        let will_do = candidate.is_wide() || candidate.is_long(request);
        if will_do && best.is_none_or(|best| score > best.score) {
            best = Some(HeaderRow { row, score });
        }
    }
    best
}

/// Whether a row's bare numbers are the first results, and not the times of a wide table. They are
/// if each has a name of its own above it, unless they rise as times do and no name is a time's.
fn holds_readings(grid: &Grid, row: usize, request: Request) -> bool {
    let Some(above) = row.checked_sub(1) else {
        return false;
    };

    let mut numbers = Vec::new();
    let mut names = BTreeSet::new();
    for (index, cell) in grid.cells(row).enumerate().take(SCORED_CELLS) {
        let Ok(number) = shown(cell).replace(',', ".").parse::<f64>() else {
            continue;
        };
        let name = grid.cell(above, index);
        if name.is_empty() || is_quantity(name, request) || !names.insert(name) {
            return false;
        }
        numbers.push(number);
    }

    let names_time = names.iter().any(|name| {
        let claim = Header::new(name, request).claim(request);
        claim.is_some_and(|claim| claim.role == Role::Time)
    });
    numbers.len() > 1 && (names_time || !numbers.is_sorted_by(|a, b| a < b))
}

/// Whether a cell is a number, alone or with a unit that has a dimension.
fn is_quantity(cell: &str, request: Request) -> bool {
    let text = plain(cell);
    let Some(parts) = parts(&text) else {
        return false;
    };

    let has_dimension = |unit: Unit| unit.dimension() != Dimension::NONE;
    parts.unit.is_empty() || request.units.parse(parts.unit).is_ok_and(has_dimension)
}

/// A row, read as if it were the header.
#[derive(Default)]
struct Candidate {
    claims: Vec<RoleClaim>,
    /// How many of its cells could head a column of a wide table.
    headings: usize,
    /// Whether any other cell is a number.
    has_number: bool,
}

impl Candidate {
    fn new(grid: &Grid, row: usize, request: Request) -> Self {
        let mut candidate = Self::default();
        for cell in grid.cells(row).take(SCORED_CELLS) {
            if cell.is_empty() || cell.len() >= PROSE_BYTES {
                continue;
            }

            let header = Header::new(cell, request);
            if let Some(claim) = header.claim(request) {
                candidate.claims.push(claim);

                // Samples that have a column each may be known by their numbers.
                if request.headers_for(claim.role).len() > 1 {
                    continue;
                }
            } else if request.layout.shape == Shape::Paths && names_one_item(header.stem()) {
                continue;
            }
            if header.heading(request).is_some() {
                candidate.headings += 1;
            } else if parts(&plain(&header.text)).is_some() {
                candidate.has_number = true;
            }
        }
        candidate
    }

    /// Whether it heads a table with a column for each level or time.
    fn is_wide(&self) -> bool {
        self.headings > 1
    }

    /// Whether it heads a table with a row for each result.
    fn is_long(&self, request: Request) -> bool {
        let heads_results = |claim: &RoleClaim| match claim.role {
            Role::Time | Role::Value | Role::To | Role::End => true,
            Role::Status | Role::Failures => request.layout.shape == Shape::Readings,
            _ => false,
        };
        !self.has_number && self.claims.iter().any(heads_results)
    }

    fn score(&self) -> usize {
        let claims = self.claims.iter();
        let mut score = claims.map(|claim| claim.sureness as usize).sum();
        if self.is_wide() {
            score += self.headings * Sureness::Usual as usize;
        }
        score
    }
}
