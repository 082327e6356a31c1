//! The cells that are refused, gathered so that one cause is one message.

use crate::diagnostic::{Code, Diagnostics};
use crate::limits;
use crate::results::cells::CellError;
use crate::results::grid::Grid;

/// So many further lines are named for one cause.
const LINES_NAMED: usize = 5;

/// The first cell that is refused for some cause, and the rows like it.
struct Refusal {
    error: CellError,
    row: usize,
    further_lines: Vec<u32>,
    further: usize,
}

#[derive(Default)]
pub struct Refusals(Vec<Refusal>);

impl Refusals {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether there is no point in reading on.
    pub fn is_full(&self) -> bool {
        let is_at_limit = |refusal: &Refusal| refusal.error.code == Code::Limit;
        self.0.len() >= limits::ERRORS_SHOWN || self.0.last().is_some_and(is_at_limit)
    }

    pub fn add(&mut self, error: CellError, grid: &Grid, row: usize) {
        let Self(refusals) = self;
        let Some(known) = refusals
            .iter_mut()
            .find(|known| has_same_cause(&known.error, &error))
        else {
            refusals.push(Refusal {
                error,
                row,
                further_lines: Vec::new(),
                further: 0,
            });
            return;
        };

        known.further += 1;
        if known.further_lines.len() < LINES_NAMED {
            known.further_lines.push(grid.line(row));
        }
    }

    pub fn report(self, grid: &Grid, out: &mut Diagnostics) {
        for Refusal {
            error,
            row,
            further_lines,
            further,
        } in self.0
        {
            let reference = grid.reference(row, error.column);
            let mut message = format!("cell {reference}: {}", error.fault.message);

            // A unit is wrong for the whole column, and is mended once.
            if matches!(error.code, Code::BadValue | Code::AmbiguousValue) {
                message += &more_rows(further, &further_lines);
            }
            out.error::<()>(
                error.code,
                &grid.span(row, error.column),
                message,
                error.fault.hint,
            );
        }
    }
}

/// What a message adds for `count` more rows, of which the first are on `lines`.
pub fn more_rows(count: usize, lines: &[u32]) -> String {
    let lines: Vec<_> = lines.iter().take(LINES_NAMED).map(u32::to_string).collect();
    let rest = if count > lines.len() { ", …" } else { "" };
    let lines = lines.join(", ");

    match count {
        0 => String::new(),
        1 => format!(" (and 1 more row like it, on line {lines})"),
        _ => format!(" (and {count} more rows like it, on lines {lines}{rest})"),
    }
}

fn has_same_cause(a: &CellError, b: &CellError) -> bool {
    // What stands between backquotes is the cell's own text.
    let is_worded_alike = || {
        let other = b.fault.message.split('`').step_by(2);
        a.fault.message.split('`').step_by(2).eq(other)
    };
    a.column == b.column && a.code == b.code && (a.code != Code::BadValue || is_worded_alike())
}
