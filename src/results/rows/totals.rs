//! Checking that a row which is labelled as a summary is one.

use super::screen::may_be_data;
use super::select::gives_reason;
use crate::results::cells::CellError;
use crate::results::clues::words;
use crate::results::columns::Columns;
use crate::results::grid::{Grid, shown};
use crate::results::numbers::{parts, plain};
use crate::results::vocabulary::{Role, is_blank, is_total, listed};

/// A summary may be off by this share, having been rounded or worked from unrounded figures.
const SLACK: f64 = 0.005;

/// The numbers of one column over some rows.
#[derive(Clone, Default)]
struct Tally {
    count: f64,
    sum: f64,
    squares: f64,
    /// Each number times its row's count of samples.
    weighted_sum: f64,
    least: Option<f64>,
    most: Option<f64>,
    /// Whether a cell, such as a duration, could not be added.
    is_partial: bool,
}

/// The rows that a summary may be of.
#[derive(Clone, Default)]
struct Tallies {
    /// Since the last summary.
    block: Tally,
    above: Tally,
    not_excluded: Tally,
}

/// Adds up the rows only once a summary is met, so that a file without any pays nothing.
pub struct Totals<'a> {
    grid: &'a Grid,
    columns: &'a Columns,
    decimal_sign: Option<char>,
    /// The first row that has not been added.
    next: usize,
    /// By place among the columns that are used.
    tallies: Vec<Tallies>,
}

impl<'a> Totals<'a> {
    pub fn new(grid: &'a Grid, columns: &'a Columns, decimal_sign: Option<char>) -> Self {
        Self {
            grid,
            columns,
            decimal_sign,
            next: columns.body.start,
            tallies: vec![Tallies::default(); columns.used.len()],
        }
    }

    /// Refuses a row with a summary's label whose results do not follow from the other rows.
    pub fn check(&mut self, row: usize) -> Result<(), CellError> {
        // A summary at the top is of the rows below it.
        self.add_rows_before(row);
        if self
            .tallies
            .iter()
            .all(|tallies| tallies.above.count == 0.0)
        {
            self.add_rows_before(self.columns.body.end);
        }

        let label = self
            .grid
            .cells(row)
            .find(|cell| is_total(cell))
            .unwrap_or_default();
        if self.is_excluded(row) {
            return Ok(());
        }

        for (column, tallies) in self.columns.used.iter().zip(&self.tallies) {
            let cell = self.grid.cell(row, column.index);
            let holds_results = column.role.is_result() || column.role == Role::Failures;
            let Some(figure) = self.number(cell).filter(|_| holds_results) else {
                continue;
            };

            let sets = [&tallies.block, &tallies.above, &tallies.not_excluded];
            if !sets
                .iter()
                .any(|tally| tally.bears_out(label, figure, last_place(cell)))
            {
                return Err(CellError::ambiguous(
                    column.index,
                    format!(
                        "the row is labelled `{label}`, but `{}` is no such summary of the rows \
                         above",
                        shown(cell)
                    ),
                    "if it is a result, give it another name; if it is a summary, remove the row",
                ));
            }
        }
        Ok(())
    }

    fn number(&self, cell: &str) -> Option<f64> {
        parts(&plain(cell))?.number(self.decimal_sign).ok()
    }

    fn is_excluded(&self, row: usize) -> bool {
        let column = self.columns.get(Role::Exclude);
        column.is_some_and(|column| gives_reason(self.grid.cell(row, column.index)))
    }

    fn add_rows_before(&mut self, end: usize) {
        let count = self
            .columns
            .get(Role::Count)
            .or(self.columns.get(Role::Tested));
        let mut starts_block = true;

        for row in self.next..end {
            if !may_be_data(self.grid, self.columns, row) {
                continue;
            }
            let weight = count.and_then(|column| self.number(self.grid.cell(row, column.index)));
            let weight = weight.unwrap_or(1.0);
            let is_excluded = self.is_excluded(row);

            for (place, column) in self.columns.used.iter().enumerate() {
                let cell = self.grid.cell(row, column.index);
                let number = self.number(cell);
                let tallies = &mut self.tallies[place];
                if starts_block {
                    tallies.block = Tally::default();
                }
                if is_blank(cell) {
                    continue;
                }

                tallies.block.add(number, weight);
                tallies.above.add(number, weight);
                if !is_excluded {
                    tallies.not_excluded.add(number, weight);
                }
            }
            starts_block = false;
        }
        self.next = self.next.max(end);
    }
}

impl Tally {
    fn add(&mut self, number: Option<f64>, weight: f64) {
        let Some(number) = number else {
            self.is_partial = true;
            return;
        };

        self.count += 1.0;
        self.sum += number;
        self.squares += number * number;
        self.weighted_sum += weight * number;
        self.least = Some(self.least.map_or(number, |least| least.min(number)));
        self.most = Some(self.most.map_or(number, |most| most.max(number)));
    }

    /// Whether `figure`, written to `last_place`, can be what its label says.
    fn bears_out(&self, label: &str, figure: f64, last_place: f64) -> bool {
        let (Some(least), Some(most)) = (self.least, self.most) else {
            return self.is_partial;
        };
        let is = |value: f64| (figure - value).abs() <= last_place / 2.0 + SLACK * value.abs();

        // An extreme that is beyond every row would be the one result that matters.
        let words = words(label);
        let says = |list: &str| words.iter().any(|word| listed(list, word));
        if says("max maximum 최대 최대값") {
            return is(most) && figure <= most + last_place / 2.0;
        }
        if says("min minimum 최소 최소값") {
            return is(least) && figure >= least - last_place / 2.0;
        }

        if says("sd stdev stddev std 표준편차") {
            let spread = (self.squares - self.sum * self.sum / self.count).max(0.0);
            let is_within_range = words.len() == 1 && (0.0..=most - least).contains(&figure);
            return is_within_range
                || is((spread / (self.count - 1.0).max(1.0)).sqrt())
                || is((spread / self.count).sqrt());
        }

        // A mean may be of the failures alone, or of one lot. `Mean load` must prove itself.
        if says("average avg mean median 평균 평균값 중앙값") {
            let is_bare = words.len() == 1 || says("of for lot all life value time");
            return is(self.sum / self.count) || (is_bare && (least..=most).contains(&figure));
        }
        self.is_partial || is(self.sum) || is(self.weighted_sum) || figure == self.count
    }
}

/// The worth of the last digit that a cell shows.
fn last_place(cell: &str) -> f64 {
    let decimals = cell
        .rsplit_once(['.', ','])
        .map_or("", |(_, decimals)| decimals);
    let digits = decimals.bytes().take_while(u8::is_ascii_digit).count();
    libm::pow(10.0, -(digits as f64))
}
