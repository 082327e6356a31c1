//! Rows for whole groups, as suppliers report them: so many were tested, and so many failed.

use std::cmp::Ordering;
use std::collections::HashMap;

use super::row::Row;
use crate::results::cells::{CellError, CellReader};
use crate::results::evidence::{Observation, Run, Status};
use crate::results::layout::Shape;
use crate::results::request::Request;
use crate::results::vocabulary::Role;

/// A group of which this share is left may only have lost some samples to analysis.
const HARDLY_FEWER: f64 = 0.9;

/// What a row said of its group.
#[derive(Clone, Copy)]
struct Group {
    line: u32,
    time: f64,
    tested: u32,
}

/// Reads the groups of one file.
pub struct Groups {
    /// The last of each lot and level.
    last: HashMap<(u32, u32), Group>,
    /// A lot may be written once for the rows below it.
    last_lot: u32,
    needs_exact_times: bool,
    /// Whether each row's running time is credited in full, as in a demonstration.
    credits_runs: bool,
    planned_samples: Option<u64>,
}

impl Groups {
    pub fn new(request: Request) -> Self {
        Self {
            last: HashMap::new(),
            last_lot: 0,
            needs_exact_times: request.layout.modes,
            credits_runs: request.layout.shape == Shape::Runs,
            planned_samples: request.test.count("samples"),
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
            self.doubt_read_points(row, all)?;
            return Ok(None);
        };

        let failures = cells.count(field)?;
        if failures > all.count {
            let message = "more samples failed than were tested";
            return Err(CellError::to_correct(field.index(), message));
        }

        if let Some(other) = self.earlier_of_its_lot(row, all)
            && Group::of(row, all).remainder_beside(other).is_some()
        {
            return Err(same_samples(field.index(), other));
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

    /// Refuses survivors that are counted again at a later time. Counts at several times are
    /// usual, so it takes a lot or the plan's whole sample that hardly shrinks.
    fn doubt_read_points(&mut self, row: &Row, all: &Observation) -> Result<(), CellError> {
        if !self.credits_runs || all.count < 2 || all.status == Status::Failed {
            return Ok(());
        }
        let (Some(field), Some(other)) = (
            row.own_field(Role::Count),
            self.earlier_of_its_lot(row, all),
        ) else {
            return Ok(());
        };

        let larger = u64::from(all.count.max(other.tested));
        let is_whole = self.last_lot != 0 || self.planned_samples == Some(larger);
        let remainder = Group::of(row, all).remainder_beside(other);
        if is_whole && remainder.is_some_and(|share| share >= HARDLY_FEWER) {
            return Err(same_samples(field.index(), other));
        }
        Ok(())
    }

    /// Remembers a group without a name, and gives the one before it at the same lot and level.
    fn earlier_of_its_lot(&mut self, row: &Row, all: &Observation) -> Option<Group> {
        if all.lot != 0 {
            self.last_lot = all.lot;
        }
        if !all.name.is_empty() {
            return None;
        }
        self.last
            .insert((self.last_lot, all.level), Group::of(row, all))
    }
}

/// The hint proposes no column: the dates or numbers of read points would pass for names.
fn same_samples(column: usize, other: Group) -> CellError {
    let line = other.line;
    CellError::ambiguous(
        column,
        format!("these may be the samples of line {line}, at another time"),
        "keep one row for a group, with its last time and all its failures; \
         if the groups differ, name each in a `sample` column",
    )
}

impl Group {
    fn of(row: &Row, all: &Observation) -> Self {
        Self {
            line: row.line(),
            time: all.run.end,
            tested: all.count,
        }
    }

    /// If the two could be read points of one group, the share of it that is left at the later.
    fn remainder_beside(self, other: Self) -> Option<f64> {
        let (earlier, later) = match self.time.total_cmp(&other.time) {
            Ordering::Less => (self, other),
            Ordering::Greater => (other, self),
            Ordering::Equal => return None,
        };
        let share = f64::from(later.tested) / f64::from(earlier.tested);
        (share <= 1.0).then_some(share)
    }
}
