//! Reading single cells under the conventions of the whole file.

use std::collections::HashMap;

use super::columns::{Column, Columns, like};
use super::grid::{Grid, TYPED, shown};
use super::numbers::{Unread, parts, plain};
use super::vocabulary::{flag, folded, is_failure};
use super::{Request, Role, Shape, dates};
use crate::diagnostic::Code;
use crate::units::{Dimension, Fault, Unit};

/// A cell that cannot be read: its column, and why.
pub struct CellError(pub usize, pub Code, pub Fault);

pub fn refuse<T>(
    column: usize,
    code: Code,
    message: impl Into<String>,
    hint: impl Into<String>,
) -> Result<T, CellError> {
    Err(CellError(column, code, Fault::new(message, hint)))
}

pub const CORRECT: &str =
    "correct the cell, or give a reason to leave the row out in an `exclude` column";

/// A number in coherent units, and whether it bears a survivor's mark.
pub type Measured = (f64, bool);

pub struct Cells<'a> {
    request: Request<'a>,
    one_failed: Option<bool>,
    is_workbook: bool,
    pub decimal: Option<char>,
    day_first: Option<bool>,
    /// The first unit met for times and for values, which the others must fit.
    pub time_unit: Option<Unit>,
    pub value_unit: Option<Unit>,
    /// Columns whose own unit has been checked.
    checked: Vec<bool>,
    units: HashMap<(usize, String), Unit>,
    statuses: Vec<(String, bool)>,
}

impl<'a> Cells<'a> {
    pub fn new(grid: &Grid, columns: &Columns, request: Request<'a>) -> Self {
        let dated = columns
            .used
            .iter()
            .filter(|column| matches!(column.role, Role::Start | Role::End));
        let mut cells = dated.flat_map(|column| {
            (columns.first_row..grid.len()).map(|row| grid.cell(row, column.index))
        });
        Self {
            request,
            one_failed: columns.one_failed,
            is_workbook: grid.is_workbook,
            decimal: request
                .option("decimal")
                .map(|sign| if sign == "point" { '.' } else { ',' })
                .or_else(|| decimal(grid, columns)),
            day_first: request
                .option("dates")
                .map(|order| order == "day_first")
                .or_else(|| cells.find_map(dates::evidence)),
            time_unit: None,
            value_unit: None,
            checked: vec![false; columns.headers.len()],
            units: HashMap::new(),
            statuses: Vec::new(),
        }
    }

    fn unread<T>(&self, column: usize, cell: &str, why: Unread) -> Result<T, CellError> {
        let cell = shown(cell);
        match why {
            Unread::NotANumber if cell.is_empty() => {
                refuse(column, Code::BadValue, "a number is missing", CORRECT)
            }
            Unread::NotANumber if cell.starts_with('#') => refuse(
                column,
                Code::BadValue,
                format!("`{cell}` is a spreadsheet error"),
                CORRECT,
            ),
            Unread::NotANumber => refuse(
                column,
                Code::BadValue,
                format!("`{cell}` is not a number"),
                CORRECT,
            ),
            Unread::OtherSign => refuse(
                column,
                Code::BadValue,
                format!("`{cell}` does not use the decimal sign of the other numbers"),
                "use one decimal sign in the whole file",
            ),
            Unread::Ambiguous => refuse(
                column,
                Code::AmbiguousValue,
                format!("`{cell}` could have a decimal sign or a thousands separator"),
                "say which with `columns { decimal = point }` or `columns { decimal = comma }`",
            ),
        }
    }

    pub fn count(&self, cell: &str, column: usize) -> Result<u32, CellError> {
        let text = plain(cell);
        let number = parts(&text)
            .filter(|p| p.unit.is_empty() && !p.marked)
            .map_or(Err(Unread::NotANumber), |p| p.number(self.decimal));
        match number.or_else(|why| self.unread(column, cell, why))? {
            count
                if count.fract() == 0.0
                    && (0.0..=crate::limits::SAMPLES as f64).contains(&count) =>
            {
                Ok(count as u32)
            }
            _ => refuse(
                column,
                Code::BadValue,
                format!("`{}` is not a count of samples", shown(cell)),
                CORRECT,
            ),
        }
    }

    /// Reads `cell` as a value of `role`, in the unit of `column` unless it names its own.
    pub fn measured(
        &mut self,
        cell: &str,
        column: &Column,
        role: Role,
    ) -> Result<Measured, CellError> {
        let (index, text) = (column.index, plain(cell));
        let Some(parts) = parts(&text) else {
            return self.unread(index, cell, Unread::NotANumber);
        };
        let own = column.unit.as_ref().filter(|_| role == column.role);
        if parts.digits.contains(':') {
            let fields = parts
                .clock()
                .filter(|_| parts.unit.is_empty())
                .map_or_else(|| self.unread(index, cell, Unread::NotANumber), Ok)?;
            let last = match (fields.len(), own.map(Unit::symbol)) {
                (2, Some("h")) => 60.0,
                (3, _) | (2, Some("min")) => 1.0,
                _ => {
                    return refuse(
                        index,
                        Code::AmbiguousValue,
                        format!("`{cell}` could be hours or minutes"),
                        "write it as h:mm:ss, or head the column `time (h)`",
                    );
                }
            };
            self.admit(own.unwrap_or(&Unit::hour()), index, role)?;
            self.admit(&Unit::hour(), index, role)?;
            return Ok((
                last * fields.iter().fold(0.0, |sum, field| 60.0 * sum + field),
                parts.marked,
            ));
        }
        let number = parts
            .number(self.decimal)
            .or_else(|why| self.unread(index, cell, why))?;
        let value = match own {
            Some(unit) if parts.unit.is_empty() => {
                if !self.checked[index] {
                    self.admit(unit, index, role)?;
                    self.checked[index] = true;
                }
                // Only xlsx says whether a cell is shown as a percentage, and nobody tests at under 1 %.
                if self.is_workbook
                    && matches!(role, Role::Stress(_))
                    && number <= 1.0
                    && cell.starts_with(TYPED)
                    && unit.symbol() == "%"
                {
                    return refuse(
                        index,
                        Code::AmbiguousValue,
                        format!("`{}` could be a fraction or a percentage", shown(cell)),
                        "type it as text with its `%`",
                    );
                }
                unit.to_base(number)
            }
            _ => self
                .cell_unit(parts.unit, cell, index, role, own)?
                .to_base(number),
        };
        Ok((value, parts.marked))
    }

    fn cell_unit(
        &mut self,
        symbol: &str,
        cell: &str,
        index: usize,
        role: Role,
        own: Option<&Unit>,
    ) -> Result<Unit, CellError> {
        let key = (
            2 * index + usize::from(matches!(role, Role::Value)),
            symbol.to_owned(),
        );
        if let Some(unit) = self.units.get(&key) {
            return Ok(unit.clone());
        }
        let (like, name) = (like(role, self.request), self.request.layout.name(role));
        let unit = if symbol.is_empty() {
            let free = role == Role::Value && self.request.layout.shape != Shape::Strengths;
            if !like.as_ref().map_or(free, |like| like.symbol().is_empty()) {
                let example = like.map_or(
                    if role == Role::Value { "kV" } else { "h" }.to_owned(),
                    |like| like.symbol().to_owned(),
                );
                let key = if matches!(role, Role::Stress(_)) {
                    format!("{name} = \"{name} ({example})\"")
                } else {
                    format!("unit = \"{example}\"")
                };
                let hint = format!(
                    "put the unit in the header, as in `{name} ({example})`, or in the plan: `columns {{ {key} }}`"
                );
                return refuse(
                    index,
                    Code::MissingUnit,
                    format!("the `{name}` column has no unit"),
                    hint,
                );
            }
            Unit::one()
        } else {
            // `120 S` is more likely a suspension than 120 seconds.
            let expected = like.or(own.cloned()).filter(|_| symbol != "S");
            let unit = expected.as_ref().map_or_else(
                || self.request.units.parse(symbol),
                |like| self.request.units.parse_like(symbol, like),
            );
            let fits = |unit: &Unit| {
                own.is_none_or(|own| {
                    own.matches(unit) && (unit.symbol() != "s" || own.symbol() == "s")
                })
            };
            unit.ok()
                .filter(fits)
                .map_or_else(|| self.unread(index, cell, Unread::NotANumber), Ok)?
        };
        self.admit(&unit, index, role)?;
        self.units.insert(key, unit.clone());
        Ok(unit)
    }

    /// Checks a unit against the plan, or else against the first one met.
    pub fn admit(&mut self, unit: &Unit, index: usize, role: Role) -> Result<(), CellError> {
        let (layout, name) = (self.request.layout, self.request.layout.name(role));
        let first = match role {
            Role::Stress(_) => None,
            Role::Value if layout.shape != Shape::Strengths => {
                Some(self.value_unit.get_or_insert(unit.clone()).clone())
            }
            _ => Some(self.time_unit.get_or_insert(unit.clone()).clone()),
        };
        let wanted = match like(role, self.request)
            .into_iter()
            .chain(first)
            .find(|like| !like.matches(unit))
        {
            Some(like) => like.describe(),
            None if matches!(role, Role::Time | Role::From | Role::To)
                && layout.shape != Shape::Strengths
                && !unit.dimension().is_life() =>
            {
                "a time, cycles or a distance".to_owned()
            }
            None if layout.shape == Shape::Strengths && role == Role::Value && unit.is_point() => {
                Unit::base(Dimension::TEMPERATURE).describe()
            }
            None => match role {
                Role::Stress(stress) if layout.stresses.0[stress].ramp.is_none() => {
                    let level = crate::units::Quantity::new(1.0, unit.clone());
                    return (layout.stresses.0[stress].law.kind.admits)(&level)
                        .map_err(|fault| CellError(index, Code::Dimension, fault));
                }
                _ => return Ok(()),
            },
        };
        refuse(
            index,
            Code::Dimension,
            format!("`{name}` is {}, but {wanted} is needed", unit.describe()),
            "correct the unit in the file or in the plan",
        )
    }

    /// Seconds since 1970.
    pub fn date(&self, cell: &str, column: usize) -> Result<f64, CellError> {
        dates::seconds(cell, self.day_first).or_else(|why| match why {
            Unread::Ambiguous => refuse(
                column,
                Code::AmbiguousValue,
                format!("in `{cell}` the day and the month could be swapped"),
                "say which with `columns { dates = day_first }` or `columns { dates = month_first }`",
            ),
            _ => refuse(
                column,
                Code::BadValue,
                format!("`{}` is not a date", shown(cell)),
                "write it as 2026-03-31 or 2026-03-31 14:30",
            ),
        })
    }

    /// Whether a status cell is a failure.
    pub fn failed(&mut self, cell: &str, column: usize) -> Result<bool, CellError> {
        if let Some(known) = self.statuses.iter().find(|known| known.0 == cell) {
            return Ok(known.1);
        }
        // Where the plan says what one flag means, the other flag means the opposite.
        let stated = [("failed", true), ("survived", false)]
            .map(|(key, failed)| Some((self.request.option(key)?, failed)));
        let same = stated.iter().flatten().find(|(word, _)| {
            word.eq_ignore_ascii_case(shown(cell))
                || (folded(word) == folded(cell) && flag(cell).is_some() && flag(word).is_some())
        });
        let by_flag = || {
            stated
                .iter()
                .flatten()
                .find_map(|(word, failed)| Some((flag(word)? == flag(cell)?) == *failed))
        };
        let by_header = || Some(flag(cell)? == self.one_failed?);
        let Some(failed) = same
            .map(|found| found.1)
            .or_else(by_flag)
            .or_else(by_header)
            .or_else(|| is_failure(cell))
        else {
            let cell = shown(cell);
            return match flag(cell).is_some() || ["x", "o", "2"].contains(&folded(cell).as_str()) {
                true => refuse(
                    column,
                    Code::AmbiguousValue,
                    format!("`{cell}` could mean failed or survived"),
                    format!(
                        "say which with `columns {{ failed = {cell} }}` or `columns {{ survived = {cell} }}`"
                    ),
                ),
                false if cell.is_empty() => refuse(
                    column,
                    Code::BadValue,
                    "the status is missing",
                    "write `failed` or `survived` (`pass` or `fail` for a measurement)",
                ),
                false => refuse(
                    column,
                    Code::BadValue,
                    format!("`{cell}` is not a status"),
                    "write `failed` or `survived`, or name your words with `columns { failed = \"…\"; survived = \"…\" }`",
                ),
            };
        };
        self.statuses
            .extend((self.statuses.len() < 20).then(|| (cell.to_owned(), failed)));
        Ok(failed)
    }
}

/// The file's decimal sign, from its numbers and then its separator; `None` if `1,234` could be either.
fn decimal(grid: &Grid, columns: &Columns) -> Option<char> {
    let numeric = |index: &usize| {
        columns.used.iter().any(|c| {
            c.index == *index
                && !matches!(
                    c.role,
                    Role::Sample
                        | Role::Status
                        | Role::Mode
                        | Role::Exclude
                        | Role::Start
                        | Role::End
                )
        })
    };
    let (read, others): (Vec<usize>, Vec<usize>) = (0..columns.headers.len()).partition(numeric);
    let cells = |indices: Vec<usize>| {
        (columns.first_row..grid.len())
            .flat_map(move |row| indices.clone().into_iter().map(move |i| grid.cell(row, i)))
    };
    let pointed = |sign| {
        (columns.first_row..grid.len()).any(|row| {
            read.iter()
                .any(|index| grid.cell(row, *index).contains(sign))
        })
    };
    if grid.separator == Some(',') && (!pointed(',') || pointed('.')) {
        return Some('.');
    }
    let proof = |cell: &str| {
        cell.contains(['.', ',', '．', '，'])
            .then(|| parts(&plain(cell))?.evidence())?
    };
    let proven = cells(read.clone()).find_map(proof);
    // Other columns may hold version or section numbers, so only a decimal comma there proves anything.
    let hinted = || {
        cells(others)
            .find_map(proof)
            .filter(|sign| *sign == ',' && grid.separator == Some(';'))
    };
    // A lone column in which every number has a point is not one of thousands.
    let lone = || {
        grid.separator.is_none()
            && cells(read.clone()).all(|cell| cell.contains('.'))
            && !cells(read.clone()).all(|cell| cell.ends_with("00"))
    };
    proven
        .or_else(hinted)
        .or_else(|| (grid.separator == Some(',') || lone()).then_some('.'))
}
