//! Rows for whole groups, as suppliers report them: so many were tested, and so many failed.

use std::collections::{HashMap, HashSet};

use super::row::Row;
use crate::results::cells::{CellError, CellReader};
use crate::results::evidence::{Observation, Run, Status};
use crate::results::hints::naming;
use crate::results::layout::Layout;
use crate::results::vocabulary::Role;

/// So many rows show whether a column gives each a name of its own.
const SAMPLED_ROWS: usize = 200;

/// What a row said of its group.
#[derive(Clone, Copy)]
struct Group {
    line: u32,
    time: f64,
    tested: u32,
    failures: u32,
}

/// Reads the groups of one file.
pub struct Groups {
    /// The last of each lot and level.
    last: HashMap<(u32, u32), Group>,
    needs_exact_times: bool,
}

impl Groups {
    pub fn new(layout: &Layout) -> Self {
        Self {
            last: HashMap::new(),
            needs_exact_times: layout.modes,
        }
    }

    /// Refuses failures in a row that is about to be left out, for having no samples or no time.
    pub fn require_no_failures(row: &Row, cells: &CellReader) -> Result<(), CellError> {
        match row.own_field(Role::Failures) {
            Some(field) if cells.count(field)? > 0 => Err(CellError::to_correct(
                field.index(),
                "the row has failures, but no samples that ran",
            )),
            _ => Ok(()),
        }
    }

    /// The failures among a row's samples, if the row is a group's and has any.
    pub fn failures<'a>(
        &mut self,
        row: &Row,
        all: &Observation<'a>,
        cells: &CellReader,
    ) -> Result<Option<Observation<'a>>, CellError> {
        let Some(field) = row.own_field(Role::Failures) else {
            return Ok(None);
        };

        let failures = cells.count(field)?;
        if failures > all.count {
            let message = "more samples failed than were tested";
            return Err(CellError::to_correct(field.index(), message));
        }

        let group = Group {
            line: row.line(),
            time: all.run.end,
            tested: all.count,
            failures,
        };
        if all.name.is_empty()
            && let Some(other) = self.last.insert((all.lot, all.level), group)
            && group.may_be_same_as(other, all.lot != 0)
        {
            return Err(CellError::ambiguous(
                field.index(),
                format!(
                    "these may be the samples of line {}, at another time",
                    other.line
                ),
                one_row_each(row),
            ));
        }

        if failures > 0 && self.needs_exact_times {
            return Err(CellError::bad(
                field.index(),
                "`by_mode` needs exact failure times",
                "give each failure a row of its own, or remove `by_mode`",
            ));
        }

        // Nobody says when they failed, only that it was by then.
        Ok((failures > 0).then_some(Observation {
            count: failures,
            status: Status::Failed,
            run: Run {
                last_good: 0.0,
                end: all.run.end,
            },
            ageing_cycle: None,
            ..*all
        }))
    }
}

fn one_row_each(row: &Row) -> String {
    let mut hint = "keep one row for a group, with its last time and all its failures; \
        if the groups differ, name each in a `sample` column"
        .to_owned();

    let names_rows = |index: &usize| {
        let mut names = HashSet::new();
        let cells = row.columns.cells(row.grid, *index);
        cells.take(SAMPLED_ROWS).all(|cell| names.insert(cell))
    };
    if let Some(index) = row.columns.unaccounted().next().filter(names_rows) {
        let block = naming("sample", row.columns.headers[index].label());
        hint += &format!(", as with {block}");
    }
    hint
}

impl Group {
    /// Whether the two could be read points of one group.
    fn may_be_same_as(self, other: Self, is_one_lot: bool) -> bool {
        if self.time == other.time {
            return false;
        }

        let (earlier, later) = if self.time < other.time {
            (self, other)
        } else {
            (other, self)
        };
        let left = earlier.tested - earlier.failures;
        later.tested <= earlier.tested && (is_one_lot || later.tested >= left)
    }
}
