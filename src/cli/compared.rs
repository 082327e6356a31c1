//! Two versions of a plan, compared.

use std::mem;

use crate::diagnostic::Diagnostics;
use crate::diff::Change;
use crate::pipeline::PlanVersion;

/// One plan's changes.
pub struct Compared {
    pub old: Option<String>,
    pub new: Option<String>,
    /// Whether the plan's own file changed.
    pub edited: bool,
    /// The changed standards that it extends.
    pub through: Vec<String>,
    pub changes: Vec<Change>,
}

/// Why a plan is listed.
#[derive(Clone, Copy)]
pub enum PlanStatus {
    Added,
    Deleted,
    Moved,
    Changed,
    /// Only a file that it extends or reads has changed.
    Affected,
}

impl PlanStatus {
    pub fn name(self) -> &'static str {
        match self {
            Self::Added => "added",
            Self::Deleted => "deleted",
            Self::Moved => "moved",
            Self::Changed => "changed",
            Self::Affected => "affected",
        }
    }
}

impl Compared {
    pub fn name(&self) -> &str {
        self.new.as_deref().or(self.old.as_deref()).unwrap_or("")
    }

    pub fn status(&self) -> PlanStatus {
        match (&self.old, &self.new) {
            (None, _) => PlanStatus::Added,
            (_, None) => PlanStatus::Deleted,
            (old, new) if old != new => PlanStatus::Moved,
            _ if self.edited => PlanStatus::Changed,
            _ => PlanStatus::Affected,
        }
    }
}

/// Which of the two versions a side is.
#[derive(Clone, Copy, PartialEq)]
pub enum Age {
    Old,
    New,
}

/// Passes on a side's errors. Its warnings are for `check` to give.
pub fn report_errors(
    side: &mut PlanVersion,
    age: Age,
    locate: &dyn Fn(&str) -> String,
    out: &mut Diagnostics,
) {
    let found = mem::take(&mut side.diagnostics).all;
    for mut error in found.into_iter().filter(|found| found.is_error) {
        if age == Age::Old {
            let preface = "the old side is invalid, so nothing can be compared: ";
            error.message.insert_str(0, preface);
        }
        out.push(error.relocated(locate));
    }
}
