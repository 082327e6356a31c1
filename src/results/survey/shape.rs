//! Guessing what a row is, and which columns hold the results.

use super::profile::{Content, Profile};
use super::stress;
use super::words::{LABEL, STRENGTH, TIME, measures_life, mentions};
use crate::results::clues::names_items;
use crate::results::layout::Shape;
use crate::results::vocabulary::{Role, flag, is_failure, is_total};
use crate::units::Dimension;

/// The columns on which the shape of a file depends.
pub struct Landmarks<'a> {
    pub columns: &'a [Profile<'a>],
    /// The columns of a wide table, each headed by a level or a time.
    pub headed: Vec<&'a Profile<'a>>,
    pub time: Option<&'a Profile<'a>>,
    pub status: Option<&'a Profile<'a>>,
    pub sample: Option<&'a Profile<'a>>,
}

impl<'a> Landmarks<'a> {
    pub fn find(columns: &'a [Profile<'a>]) -> Self {
        let mut headed: Vec<_> = columns.iter().filter(|one| one.heading.is_some()).collect();
        if headed.len() < 2 {
            headed.clear();
        }

        let time = if headed.is_empty() {
            time(columns)
        } else {
            None
        };
        Self {
            columns,
            headed,
            time,
            status: status(columns).filter(|_| failure_counts(columns).is_none()),
            sample: sample(columns, time),
        }
    }

    pub fn likely_shape(&self) -> Shape {
        if !self.headed.is_empty() {
            return self.wide_shape();
        }

        if self.has_paths() {
            return Shape::Paths;
        }
        if self.time.is_some() || self.has_ends() {
            // Without a failure there is nothing to fit.
            let counts = failure_counts(self.columns);
            let counts_none = counts.is_some_and(|counts| counts.numbers == [0.0]);
            return if counts_none || self.status.is_some_and(all_survived) {
                Shape::Runs
            } else {
                Shape::Lives
            };
        }

        match self.results().first() {
            None => Shape::Readings,
            Some(value) if is_strength(value) => Shape::Strengths,
            Some(value) if value.is_named(Role::Value) || value.any_unit().is_some() => {
                Shape::Readings
            }
            Some(_) => Shape::Lives,
        }
    }

    fn wide_shape(&self) -> Shape {
        let mut headings = self.headed.iter().flat_map(|column| &column.heading);
        if headings.all(|heading| heading.unit.as_ref().is_none_or(measures_life)) {
            Shape::Paths
        } else {
            Shape::Lives
        }
    }

    /// Whether the times are given as intervals or as dates.
    pub fn has_ends(&self) -> bool {
        let has = |role| self.columns.iter().any(|column| column.is_named(role));
        (has(Role::From) && has(Role::To)) || (has(Role::Start) && has(Role::End))
    }

    /// Whether something was read again and again as time went on.
    fn has_paths(&self) -> bool {
        let Some(time) = self.time else {
            return false;
        };
        let results = self.results();
        let Some(value) = results.first() else {
            return false;
        };

        let is_read_again = self.sample.is_some_and(|sample| {
            sample.distinct.len() < sample.cells.len() && sample.tells_rows_apart_with(time)
        });
        if value.is_named(Role::Value) {
            return is_read_again || (self.sample.is_none() && self.status.is_none());
        }

        // Lives are often sorted too, but then they stand beside a status, a count or a stress.
        let is_one_series = self.sample.is_none() && time.rises() && !value.repeats();
        let is_plain = results.len() > 1 || time.numbers.first() == Some(&0.0);
        self.status.is_none() && (is_read_again || (is_one_series && is_plain))
    }

    /// The likeliest column of results other than `time`, with those that are named alike.
    pub fn results(&self) -> Vec<&'a Profile<'a>> {
        let is_taken = |column: &Profile| {
            let mut landmarks = [self.time, self.status, self.sample].into_iter().flatten();
            landmarks.any(|taken| taken.index == column.index)
        };
        let is_free = |column: &&Profile| {
            let has_role = Role::all().any(|role| role != Role::Value && column.is_named(role));
            let is_spoken_for = has_role && !column.is_named(Role::Status);
            let is_label = column.unit.is_none() && mentions(column.text(), LABEL);
            column.is_numeric() && !is_taken(column) && !is_spoken_for && !is_label
        };
        let free: Vec<_> = self.columns.iter().filter(is_free).collect();

        // Among equals the last wins, and results usually stand after their conditions.
        let best = free.iter().copied().max_by_key(|column| {
            (
                !is_total(column.header.stem()),
                column.sureness(Role::Value),
                !column.numbers_the_rows(),
                mentions(column.text(), STRENGTH) || !stress::is_named(column),
                column.distinct.len(),
            )
        });
        let Some(best) = best else {
            return Vec::new();
        };
        if best.numbers_the_rows() && !best.is_named(Role::Value) && best.any_unit().is_none() {
            return Vec::new();
        }

        let is_alike = |column: &&Profile| {
            let has_stem = !stem(best).is_empty() && stem(column) == stem(best);
            column.index == best.index || (has_stem && column.header.note == best.header.note)
        };
        free.into_iter().filter(is_alike).collect()
    }
}

/// A header without the number or letter that tells `Unit A` from `Unit B`; empty if it has none.
fn stem<'a>(column: &'a Profile) -> &'a str {
    let name = column.text().split(['(', '[']).next().unwrap_or_default();
    let name = name.trim_end();
    if name.ends_with(|c: char| c.is_ascii_digit()) {
        return name.trim_end_matches(|c: char| c.is_ascii_digit());
    }

    match name.rsplit_once([' ', '_', '-', '.']) {
        Some((stem, letter)) if letter.chars().count() == 1 => stem,
        _ => "",
    }
}

fn time<'a>(columns: &'a [Profile<'a>]) -> Option<&'a Profile<'a>> {
    let is_candidate = |column: &&Profile| {
        let mut others = Role::all().filter(|role| ![Role::Time, Role::Cycle].contains(role));
        if others.any(|role| column.is_named(role)) && !column.is_named(Role::Status) {
            return false;
        }

        let says_time = column.is_named(Role::Time) || mentions(column.text(), TIME);
        let has_other_unit = column
            .unit
            .as_ref()
            .is_some_and(|unit| !unit.dimension().is_life());
        let has_numbers = column.is_numeric() || (says_time && !column.numbers.is_empty());
        has_numbers && !has_other_unit && (says_time || column.is_in_life_unit())
    };

    // Among equals the last wins, so go through them backward.
    let candidates = columns.iter().rev().filter(is_candidate);
    candidates.max_by_key(|column| (column.sureness(Role::Time), column.distinct.len()))
}

fn status<'a>(columns: &'a [Profile<'a>]) -> Option<&'a Profile<'a>> {
    let is_candidate = |column: &&Profile| {
        if column.is_named(Role::Status) {
            // Codes such as 1 and 2 are statuses too, but `result (kV)` is none.
            return !column.is_numeric() || (column.unit.is_none() && column.distinct.len() <= 3);
        }

        let has_role = Role::all().any(|role| column.is_named(role));
        let is_two_flags = column.content == Content::Flags && column.distinct.len() > 1;
        let says_status = column.content == Content::Statuses || is_two_flags;
        says_status && !has_role && column.heading.is_none() && column.unit.is_none()
    };

    let candidates = columns.iter().rev().filter(is_candidate);
    candidates.max_by_key(|column| {
        let is_plain = column.unknown_words().is_empty();
        (column.sureness(Role::Status), is_plain)
    })
}

fn sample<'a>(columns: &'a [Profile<'a>], time: Option<&Profile>) -> Option<&'a Profile<'a>> {
    let named = columns.iter().filter(|one| one.is_named(Role::Sample));
    if let Some(named) = named.max_by_key(|column| column.sureness(Role::Sample)) {
        return Some(named);
    }

    let could_name = |column: &&Profile| {
        let has_role = Role::all().any(|role| column.is_named(role));
        let holds_names = column.content == Content::Words || column.holds_whole_numbers();
        let is_time = time.is_some_and(|time| time.index == column.index);
        holds_names && !has_role && !is_time && column.unit.is_none() && !stress::is_named(column)
    };
    let mut candidates = columns.iter().filter(could_name);

    if let Some(worded) = candidates.clone().find(|one| names_items(one.text())) {
        return Some(worded);
    }

    // Where the times come again and again, some column says whose they are.
    let time = time.filter(|time| time.repeats())?;
    candidates.find(|column| column.repeats() && column.tells_rows_apart_with(time))
}

/// How many of each group failed, in a file with a row for each group.
pub fn failure_counts<'a>(columns: &'a [Profile<'a>]) -> Option<&'a Profile<'a>> {
    columns.iter().find(|one| one.is_named(Role::Tested))?;
    columns.iter().find(|column| {
        let says_failed = column.header.one_means_failed() == Some(true);
        column.holds_whole_numbers() && (column.is_named(Role::Failures) || says_failed)
    })
}

fn all_survived(status: &Profile) -> bool {
    let one_means_failed = status.header.one_means_failed();
    let survived = |cell: &&str| match flag(cell).zip(one_means_failed) {
        Some((is_one, one_failed)) => is_one != one_failed,
        None => is_failure(cell) == Some(false),
    };
    status.distinct.iter().all(survived)
}

fn is_strength(column: &Profile) -> bool {
    let is_breaking = column.any_unit().is_some_and(|unit| {
        matches!(unit.dimension(), Dimension::FORCE | Dimension::PRESSURE)
            || unit.symbol().starts_with("kV")
    });

    // A strength is fitted by its logarithm.
    let is_positive = column.numbers.iter().all(|number| *number > 0.0);
    is_positive && (is_breaking || mentions(column.text(), STRENGTH))
}
