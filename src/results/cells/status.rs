//! What a status cell says.

use super::error::CellError;
use crate::results::columns::Columns;
use crate::results::evidence::Status;
use crate::results::grid::shown;
use crate::results::hints::{listing, naming};
use crate::results::request::Request;
use crate::results::vocabulary::{Role, flag, folded, is_failure};

/// So many spellings are remembered. A file has two or three, and folding one allocates.
const REMEMBERED: usize = 20;

/// A word for a status.
struct Spelling {
    word: String,
    status: Status,
}

/// The meanings of one file's statuses.
pub struct Statuses {
    /// The words that the plan gives.
    planned: Vec<Spelling>,
    /// What 1 means, if the column's header says.
    one_means_failed: Option<bool>,
    met: Vec<Spelling>,
}

impl Statuses {
    pub fn new(columns: &Columns, request: Request) -> Self {
        let mut planned = Vec::new();
        for (key, status) in [("failed", Status::Failed), ("survived", Status::Survived)] {
            for word in request.options(key) {
                let word = word.to_owned();
                planned.push(Spelling { word, status });
            }
        }

        let column = columns.get(Role::Status);
        let header = column.map(|column| &columns.headers[column.index]);
        Self {
            planned,
            one_means_failed: header.and_then(|header| header.one_means_failed()),
            met: Vec::new(),
        }
    }

    pub fn read(&mut self, cell: &str, column: usize) -> Result<Status, CellError> {
        if let Some(met) = self.met.iter().find(|met| met.word == cell) {
            return Ok(met.status);
        }

        let Some(status) = self.meaning(cell) else {
            return Err(self.unknown(shown(cell), column));
        };
        if self.met.len() < REMEMBERED {
            let word = cell.to_owned();
            self.met.push(Spelling { word, status });
        }
        Ok(status)
    }

    fn unknown(&self, cell: &str, column: usize) -> CellError {
        if cell.is_empty() {
            return CellError::bad(
                column,
                "the status is missing",
                "write `failed` or `survived` (`pass` or `fail` for a measurement)",
            );
        }

        let is_count = |text: &str| text.trim().parse::<u32>().is_ok();
        if cell
            .split_once('/')
            .is_some_and(|(some, all)| is_count(some) && is_count(all))
        {
            return CellError::bad(
                column,
                format!("`{cell}` is not a status"),
                "give the numbers a column each, headed `tested` and `failures`",
            );
        }

        // The words that the plan has already must stay.
        let adding = |key: &str, status: Status| {
            let planned = self.planned.iter().filter(|word| word.status == status);
            let words: Vec<_> = planned.map(|planned| planned.word.as_str()).collect();
            if !words.is_empty() {
                listing(key, words.into_iter().chain([cell]))
            } else if matches!(cell, "0" | "1") {
                format!("`columns {{ {key} = {cell} }}`")
            } else {
                naming(key, cell)
            }
        };
        let choice = format!(
            "say which with {} or {}",
            adding("failed", Status::Failed),
            adding("survived", Status::Survived)
        );

        // Laboratories use each of these for failures, and each for survivors.
        if flag(cell).is_some() || ["x", "o", "2"].contains(&folded(cell).as_str()) {
            let message = format!("`{cell}` could mean failed or survived");
            return CellError::ambiguous(column, message, choice);
        }
        let hint = format!("write `failed` or `survived`, or {choice}");
        CellError::bad(column, format!("`{cell}` is not a status"), hint)
    }

    /// The plan outranks the header, and the header the usual words.
    fn meaning(&self, cell: &str) -> Option<Status> {
        let mut planned = self.planned.iter();
        if let Some(planned) = planned.find(|planned| is_same_word(&planned.word, cell)) {
            return Some(planned.status);
        }

        if let Some(is_one) = flag(cell) {
            // Where the plan says what one flag means, the other flag means the opposite.
            for planned in &self.planned {
                if let Some(planned_is_one) = flag(&planned.word) {
                    let planned_failed = planned.status == Status::Failed;
                    return Some(Status::of((is_one == planned_is_one) == planned_failed));
                }
            }
            if let Some(one_means_failed) = self.one_means_failed {
                return Some(Status::of(is_one == one_means_failed));
            }
        }

        match folded(cell).as_str() {
            "running" | "진행중" => Some(Status::Running),
            "s" | "suspended" | "suspension" | "susp" | "withdrawn" | "중단" | "중도중단" => {
                Some(Status::Withdrawn)
            }
            _ => is_failure(cell).map(Status::of),
        }
    }
}

fn is_same_word(word: &str, cell: &str) -> bool {
    let are_flags = flag(word).is_some() && flag(cell).is_some();
    word.eq_ignore_ascii_case(shown(cell)) || (are_flags && folded(word) == folded(cell))
}
