//! Holding each row's result against what its other cells say of it.

use super::row::Row;
use crate::results::adverse::is_past_limit;
use crate::results::cells::CellError;
use crate::results::clues::{
    denies_mishap, names_bystander, names_mishap, reports_failure, reports_survival,
    yes_means_failed,
};
use crate::results::columns::Columns;
use crate::results::evidence::{Evidence, Sample};
use crate::results::grid::{Grid, shown};
use crate::results::hints::{ignoring, naming};
use crate::results::layout::Shape;
use crate::results::provenance::IgnoredFailures;
use crate::results::request::Request;
use crate::results::vocabulary::{Role, flag, is_blank, is_failure, is_one_of};

/// So many rows show whether a column holds nothing but statuses.
const SAMPLED_ROWS: usize = 200;

/// A column that is not read as the status, and may yet speak of it.
struct Watched<'a> {
    index: usize,
    /// What 1 means, if its header says.
    one_means_failed: Option<bool>,
    /// Whether it is filled in only where something went wrong.
    is_of_mishaps: bool,
    /// Whether it holds nothing but statuses, so that even `F` is one.
    holds_statuses: bool,
    /// Whether it holds circles for the good samples, so that a cross is a bad one.
    holds_circles: bool,
    /// The last cell that reported no failure, which spares most rows the search.
    harmless: &'a str,
    /// The failures that it reports, if the plan ignores it.
    ignored: Option<IgnoredFailures>,
}

/// Watches the cells that have no part in the result.
pub struct Remarks<'a> {
    request: Request<'a>,
    watched: Vec<Watched<'a>>,
    /// The plan's own words for a failure.
    failed: Vec<&'a str>,
    /// Whether a time is taken for a failure only because nothing says otherwise.
    assumes_failure: bool,
}

impl<'a> Remarks<'a> {
    pub fn new(grid: &Grid, columns: &Columns, request: Request<'a>) -> Self {
        let mode = columns.get(Role::Mode).map(|column| column.index);
        let mut watched = Vec::new();
        let unread = (0..columns.headers.len()).filter(|index| columns.is_ignored(*index));
        for index in unread.chain(mode) {
            let header = &columns.headers[index];
            let counts_failures = Role::Failures.sureness(&header.name).is_some()
                || header.planned_as(Role::Failures, request).is_some();
            let mut cells = columns.cells(grid, index).take(SAMPLED_ROWS);

            watched.push(Watched {
                index,
                one_means_failed: header
                    .one_means_failed()
                    .or(counts_failures.then_some(true))
                    .or(yes_means_failed(&header.name)),
                is_of_mishaps: is_of_mishaps(index, grid, columns, request),
                holds_statuses: Some(index) != mode
                    && !names_bystander(&header.text)
                    && cells.all(|cell| is_blank(cell) || is_failure(cell).is_some()),
                holds_circles: !names_bystander(&header.text)
                    && columns
                        .cells(grid, index)
                        .take(SAMPLED_ROWS)
                        .any(|cell| is_one_of(cell, &["o", "○"])),
                harmless: "",
                ignored: columns.dismissed[index].then(|| IgnoredFailures::new(header.label())),
            });
        }

        // A flag or a letter means a failure only in the status column.
        let mut failed = request.options("failed");
        failed.retain(|word| word.chars().count() > 1 && flag(word).is_none());
        Self {
            request,
            watched,
            failed,
            assumes_failure: request.layout.shape.is_life() && columns.get(Role::Status).is_none(),
        }
    }

    /// Refuses a row whose other cells contradict its samples, which are those from `first` on.
    pub fn check(
        &mut self,
        grid: &'a Grid,
        row: &Row,
        evidence: &Evidence,
        first: usize,
    ) -> Result<(), CellError> {
        if self.watched.is_empty() {
            return Ok(());
        }

        let samples = (first..evidence.samples().len()).map(|index| evidence.sample(index));
        let has_failure = samples.clone().any(Sample::failed);
        let has_only_failures = has_failure && samples.clone().all(Sample::failed);

        let is_group = row.columns.get(Role::Failures).is_some();
        for column in &mut self.watched {
            let cell = grid.cell(row.index, column.index);
            let is_assumed = has_only_failures && self.assumes_failure && column.ignored.is_none();
            if is_assumed && reports_survival(cell) {
                return Err(contradiction(row, column.index, "a failure", self.request));
            }
            let is_miscounted = is_group && column.counts_more_failures(cell, samples.clone());
            if !is_miscounted && (has_failure || cell.is_empty() || cell == column.harmless) {
                continue;
            }

            if !is_miscounted && !column.reports_failure(cell) && !is_one_of(cell, &self.failed) {
                column.harmless = cell;
            } else if !samples
                .clone()
                .flat_map(Sample::readings)
                .any(|reading| is_past_limit(reading.value, evidence, self.request))
            {
                let Some(ignored) = &mut column.ignored else {
                    let read_as = if has_failure {
                        "fewer failures"
                    } else {
                        "no failure"
                    };
                    return Err(contradiction(row, column.index, read_as, self.request));
                };
                ignored.add(row.line(), shown(cell));
            }
        }
        Ok(())
    }

    /// What the columns that the plan ignores say against the product.
    pub fn ignored_failures(&self) -> Vec<IgnoredFailures> {
        let ignored = self.watched.iter().flat_map(|column| &column.ignored);
        ignored.filter(|column| column.rows > 0).cloned().collect()
    }
}

impl Watched<'_> {
    /// Whether a cell counts more failures, or fewer survivors, than a group's row has.
    fn counts_more_failures<'s>(
        &self,
        cell: &str,
        group: impl Iterator<Item = Sample<'s>>,
    ) -> bool {
        let Ok(count) = shown(cell).parse::<u64>() else {
            return false;
        };
        let counted = |failed: bool| {
            let alike = group.filter(|sample| sample.failed() == failed);
            alike.map(Sample::count).sum::<u64>()
        };

        match self.one_means_failed {
            // A single 1 may be a flag for the whole group.
            Some(false) => count > 1 && count < counted(false),
            Some(true) => count > counted(true),
            None => self.is_of_mishaps && count > counted(true),
        }
    }

    fn reports_failure(&self, cell: &str) -> bool {
        if self.is_of_mishaps && self.one_means_failed != Some(false) && !denies_mishap(cell) {
            return true;
        }

        if let Some(one_means_failed) = self.one_means_failed {
            if let Some(is_one) = flag(cell) {
                return is_one == one_means_failed;
            }
            let is_several = shown(cell).parse::<u32>().is_ok_and(|count| count > 0);
            if one_means_failed && (is_several || is_one_of(cell, &["x"])) {
                return true;
            }
        }

        if self.holds_circles && is_one_of(cell, &["x", "×"]) {
            return true;
        }

        // `left` is a side as often as a status.
        reports_failure(cell) || (self.holds_statuses && is_one_of(cell, &["f"]))
    }
}

/// Whether a note or a total tells of a failure. A legend, which names both outcomes, does not.
pub fn note_reports_failure(grid: &Grid, row: usize) -> bool {
    let text = grid.cells(row).collect::<Vec<_>>().join(" ");
    let mut words = text.split([' ', ',', ';', '/']);
    let is_legend = text.contains('=')
        || words.any(|word| word.chars().count() > 1 && is_failure(word) == Some(false));
    !is_legend && reports_failure(&text)
}

/// Whether any entry in a column, short of a denial, tells of a failure.
fn is_of_mishaps(index: usize, grid: &Grid, columns: &Columns, request: Request) -> bool {
    let header = &columns.headers[index];
    if !names_mishap(&header.text) {
        return false;
    }

    // Among lives, a survivor's mode may be another than the one that is studied.
    let is_mode = Role::Mode.sureness(&header.name).is_some();
    let may_compete = matches!(request.layout.shape, Shape::Lives | Shape::Strengths);

    // The same words in every row say what is looked for.
    let mut cells = columns.cells(grid, index).take(SAMPLED_ROWS).peekable();
    let first = cells.next().unwrap_or_default();
    let is_standing = first.contains(char::is_alphabetic)
        && cells.peek().is_some()
        && cells.all(|cell| cell == first);
    !(is_standing || is_mode && may_compete)
}

fn contradiction(row: &Row, index: usize, read_as: &str, request: Request) -> CellError {
    let header = &row.columns.headers[index];
    let cell = shown(row.written(index)).replace('\n', " ");
    let message = format!(
        "`{}` says `{cell}`, but the row is read as {read_as}",
        header.label()
    );

    let ignore = ignoring(header, request);
    let mut cells = row.columns.cells(row.grid, index).take(SAMPLED_ROWS);
    let hint = if row.columns.get(Role::Failures).is_none() && cells.all(is_status) {
        let status = naming("status", header.label());
        format!(
            "if this column has the statuses, write {status}; if it has no bearing on the result, \
             {ignore}"
        )
    } else {
        format!(
            "correct the row's status or its number of failures; if `{}` has no bearing on the \
             result, write {ignore}",
            header.label()
        )
    };
    CellError::ambiguous(index, message, hint)
}

fn is_status(cell: &str) -> bool {
    is_failure(cell).is_some()
}
