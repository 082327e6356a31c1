//! Finding the unit of each column.

use crate::diagnostic::{Code, Diagnostics};
use crate::results::columns::{Column, Columns};
use crate::results::grid::Grid;
use crate::results::header::Header;
use crate::results::layout::Shape;
use crate::results::request::Request;
use crate::results::vocabulary::{Role, is_blank};
use crate::units::{Fault, Unit};

/// Reads a row of units under the names, if there is one, as part of the header.
pub fn take_unit_row(columns: &mut Columns, grid: &Grid, request: Request) {
    let row = columns.body.start;
    if columns.body.is_empty() || grid.width(row) > columns.headers.len() {
        return;
    }

    for (cell, header) in grid.cells(row).zip(&columns.headers) {
        if note_under(header, cell).is_some_and(|note| !can_be_unit(note, header, request)) {
            return;
        }
    }

    for (cell, header) in grid.cells(row).zip(&mut columns.headers) {
        if let Some(note) = note_under(header, cell) {
            header.note.get_or_insert_with(|| note.to_owned());
        }
    }
    columns.body.start += 1;
}

/// What the cell under a header adds to it. A header merged over both rows adds nothing.
fn note_under<'a>(header: &Header, cell: &'a str) -> Option<&'a str> {
    let note = cell.trim_matches(['(', ')', '[', ']']);
    (!is_blank(note) && cell != header.text).then_some(note)
}

/// `A` under `sample` and `F` under `status` are data, though they are units too.
fn can_be_unit(note: &str, header: &Header, request: Request) -> bool {
    let role = header.claim(request).map(|claim| claim.role);
    let holds_words = matches!(role, Some(Role::Sample | Role::Status | Role::Mode));
    !holds_words && request.units.parse(note).is_ok()
}

/// Gives each column the unit of its cells, where the file or the plan says it.
pub fn assign(columns: &mut Columns, grid: &Grid, request: Request, out: &mut Diagnostics) {
    for column in &mut columns.used {
        if !column.role.has_unit() {
            continue;
        }

        let header = &columns.headers[column.index];
        column.unit = match note(column, header, request) {
            Some(note) => {
                let span = grid.span(columns.header_row, column.index);
                let unit = noted_unit(&note, column.role, request);
                out.place(Code::UnknownUnit, &span, unit)
            }
            None => implied_unit(column.role, header, request),
        };
    }

    // `from` and `to` are one scale, and exports name it once.
    let unit_of = |role| columns.get(role)?.unit.clone();
    let shared = unit_of(Role::To).or_else(|| unit_of(Role::From));
    for column in &mut columns.used {
        if matches!(column.role, Role::From | Role::To) && column.unit.is_none() {
            column.unit = shared.clone();
        }
    }
}

/// What stands for a column's unit in its header, or else in the plan's name for that header.
fn note(column: &Column, header: &Header, request: Request) -> Option<String> {
    if let Some(note) = &header.note {
        // In `85 (°C)` the note is the level's unit, and says nothing of the cells.
        let heading = column.heading.as_ref();
        if !heading.is_some_and(|heading| heading.text.ends_with(note.as_str())) {
            return Some(note.clone());
        }
    }

    Header::new(request.header_for(column.role)?, request).note
}

fn noted_unit(note: &str, role: Role, request: Request) -> Result<Unit, Fault> {
    if note == "-" || note == "1" {
        return Ok(Unit::one());
    }

    // `hh:mm` and its like.
    if note.to_lowercase().starts_with('h') && note.contains(':') {
        return Ok(Unit::hour());
    }

    let expected = request.expected_unit(role).unwrap_or_else(Unit::hour);
    request.units.parse_like(note, &expected)
}

/// The unit of a column whose header has no note: the header's own word, or the plan's `unit`.
fn implied_unit(role: Role, header: &Header, request: Request) -> Option<Unit> {
    if matches!(role, Role::Stress(_)) {
        return None;
    }

    let symbol = request.option("unit");
    let planned = symbol.and_then(|symbol| request.units.parse(symbol).ok());

    // A path has times and readings, and one `unit` serves only the columns that it fits.
    if request.layout.shape == Shape::Paths {
        let unit = header.own_unit(request).or(planned)?;
        let fits = match request.expected_unit(role) {
            Some(expected) => expected.matches(&unit),
            None => unit.dimension().is_life(),
        };
        return fits.then_some(unit);
    }

    if role == Role::Time {
        header.own_unit(request).or(planned)
    } else {
        planned
    }
}
