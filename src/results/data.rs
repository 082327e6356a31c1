//! What a test needs from a file, and what it gets.

use std::ops::Range;

use super::Role;
use crate::model::{Stress, Stresses};
use crate::present::{Message, Part, Record, Value, record, say};
use crate::source::{Source, Span};
use crate::stats::sample::Life;
use crate::units::{Quantity, Unit};

/// What a row is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// A sample's life; a failure unless it says otherwise.
    Lives,
    /// A sample's running time, which must say whether it failed.
    Runs,
    /// As lives, of a `value` at breakdown.
    Strengths,
    /// A reading, a pass or fail, or both.
    Readings,
    /// A sample's reading at a time.
    Paths,
}

/// The columns that a test reads.
#[derive(Debug, Clone)]
pub struct Layout {
    pub shape: Shape,
    /// A unit that times (or strengths) must fit, where the plan fixes one.
    pub time: Option<Unit>,
    /// The same for readings.
    pub value: Option<Unit>,
    pub stresses: Stresses,
    /// Whether each failure must name its mode.
    pub modes: bool,
    /// Whether each survivor must give the length of its ageing cycle.
    pub cycles: bool,
    /// Whether failures are found at inspections, for blank record sheets.
    pub inspected: bool,
}

impl Layout {
    pub fn new(shape: Shape, time: Option<&Unit>, value: Option<&Unit>) -> Self {
        let (time, value) = (time.cloned(), value.cloned());
        Self {
            shape,
            time,
            value,
            stresses: Stresses::default(),
            modes: false,
            cycles: false,
            inspected: false,
        }
    }

    /// The stresses that can have a column, each with its index.
    pub fn columned(&self) -> impl Iterator<Item = (usize, &Stress)> {
        self.stresses
            .0
            .iter()
            .enumerate()
            .filter(|(_, stress)| stress.steps.is_empty() && !stress.law.is_factor())
    }

    /// The columns of a blank record sheet, each with its unit.
    pub fn sheet(&self) -> Vec<(Role, Option<Unit>)> {
        let time = || {
            self.time
                .clone()
                .or((self.shape != Shape::Strengths).then(Unit::hour))
        };
        let mut columns = vec![(Role::Sample, None)];
        columns.extend(
            self.columned()
                .map(|(index, stress)| (Role::Stress(index), Some(stress.quantity(1.0).unit))),
        );
        columns.extend(match self.shape {
            Shape::Lives if self.inspected => vec![(Role::From, time()), (Role::To, time())],
            Shape::Lives | Shape::Runs => vec![(Role::Time, time()), (Role::Status, None)],
            Shape::Strengths => vec![(Role::Value, time()), (Role::Status, None)],
            Shape::Readings if self.value.is_some() => vec![(Role::Value, self.value.clone())],
            Shape::Readings => vec![(Role::Status, None)],
            Shape::Paths => vec![(Role::Time, time()), (Role::Value, self.value.clone())],
        });
        columns.extend(self.cycles.then(|| (Role::Cycle, time())));
        columns.extend(self.modes.then_some((Role::Mode, None)));
        columns.push((Role::Exclude, None));
        columns
    }

    /// The headers of a blank results file.
    pub fn headers(&self) -> Vec<String> {
        let header = |(role, unit): (Role, Option<Unit>)| match unit
            .filter(|unit| !unit.symbol().is_empty())
        {
            Some(unit) => format!("{} ({})", self.name(role), unit.symbol()),
            None => self.name(role).to_owned(),
        };
        self.sheet().into_iter().map(header).collect()
    }

    /// A column's name in plans and files.
    pub fn name(&self, role: Role) -> &str {
        if let Role::Stress(index) = role {
            &self.stresses.0[index].id
        } else {
            role.name()
        }
    }

    /// A column's name in documents.
    pub fn label(&self, role: Role) -> Value {
        match role {
            Role::Stress(index) => (&self.stresses.0[index].title).into(),
            _ => say!(format!("column.{}", role.name())).into(),
        }
    }
}

/// One observation, in coherent units.
#[derive(Debug, Clone)]
pub struct Row {
    pub line: u32,
    pub count: u32,
    /// An index into [`Data::levels`].
    pub level: u32,
    /// An index into [`Data::modes`].
    pub mode: u32,
    pub(super) name: Range<u32>,
    pub failed: bool,
    /// When it failed or was last seen; the value, for a strength.
    pub time: f64,
    /// When it was last seen working; below `time` for a failure between inspections.
    pub from: f64,
    /// The reading, or a survivor's ageing cycle; NaN if there is none.
    pub value: f64,
}

/// A row that is not data.
#[derive(Debug, Clone)]
pub struct LeftOut {
    pub line: u32,
    pub text: String,
    pub reason: Message,
    /// Whether someone chose to exclude it, which bears on the claim.
    pub excluded: bool,
}

/// One test's results.
#[derive(Debug, Clone)]
pub struct Data {
    pub file: String,
    pub rows: Vec<Row>,
    pub(super) names: String,
    /// Each distinct list of stress settings, from the lowest up.
    pub levels: Vec<Vec<f64>>,
    /// The failure modes as the file spells them; the first is empty, for rows that name none.
    pub modes: Vec<String>,
    pub time_unit: Unit,
    pub value_unit: Unit,
    /// Whether the file says pass or fail, failed or survived.
    pub has_status: bool,
    /// Samples that are listed without a result.
    pub pending: u64,
    pub left_out: Vec<LeftOut>,
    /// How the file was read: format, encoding, decimal sign and counts.
    pub reading: Record,
    /// Each header, the role that it was given and its unit.
    pub columns: Vec<(String, Option<Role>, Option<Unit>)>,
}

impl Data {
    /// Data that no file holds, such as a simulated test's.
    pub fn new(file: &str, time_unit: &Unit) -> Self {
        Self {
            file: file.to_owned(),
            rows: Vec::new(),
            names: String::new(),
            levels: Vec::new(),
            modes: vec![String::new()],
            time_unit: time_unit.clone(),
            value_unit: Unit::one(),
            has_status: true,
            pending: 0,
            left_out: Vec::new(),
            reading: Record::new(),
            columns: Vec::new(),
        }
    }

    /// Adds a life that lies between two log times.
    pub fn push_life(&mut self, name: &str, life: &Life, level: usize, mode: u32) {
        let (time, from, count) = (
            libm::exp(life.last_seen()),
            libm::exp(life.low),
            life.count as u32,
        );
        let name_range = self.names.len() as u32..(self.names.len() + name.len()) as u32;
        self.names.push_str(name);
        let (level, failed) = (level as u32, life.failed());
        self.rows.push(Row {
            line: 1,
            count,
            level,
            mode,
            name: name_range,
            failed,
            time,
            from,
            value: f64::NAN,
        });
    }

    /// The sample's identifier; empty if the file gives none.
    pub fn name(&self, row: &Row) -> &str {
        &self.names[row.name.start as usize..row.name.end as usize]
    }

    /// The sample's identifier, or else its line.
    pub fn label(&self, row: &Row) -> Value {
        if row.name.is_empty() {
            say!("reading.line", line = u64::from(row.line)).into()
        } else {
            self.name(row).into()
        }
    }

    /// A row's place, for a warning.
    pub fn span(&self, row: &Row) -> Span {
        Source::excerpt(&self.file, String::new(), row.line as usize).span(0..0)
    }

    pub fn samples(&self) -> u64 {
        self.rows.iter().map(|row| u64::from(row.count)).sum()
    }

    pub fn failures(&self) -> u64 {
        self.rows
            .iter()
            .filter(|row| row.failed)
            .map(|row| u64::from(row.count))
            .sum()
    }

    pub fn time(&self, base: f64) -> Quantity {
        Quantity::of_base(base, &self.time_unit)
    }

    pub fn value(&self, base: f64) -> Quantity {
        Quantity::of_base(base, &self.value_unit)
    }

    /// How the file was read, as JSON has it.
    pub fn record(&self, layout: &Layout) -> Record {
        let column = |(header, role, unit): &(String, Option<Role>, Option<Unit>)| {
            record!(
                header = header,
                read_as = role.map(|role| layout.name(role)),
                unit = unit.as_ref().map(Unit::symbol)
            )
        };
        let mut all = record!(file = &self.file);
        all.extend(self.reading.clone());
        all.extend(record!(
            columns = Value::list(self.columns.iter().map(column)),
            left_out = Value::list(self.omissions(false))
        ));
        all
    }

    /// The rows that were left out, or only those that someone excluded.
    pub fn omissions(&self, only_excluded: bool) -> Vec<Record> {
        let rows = self
            .left_out
            .iter()
            .filter(|row| row.excluded || !only_excluded);
        rows.map(|row| {
            record!(
                line = u64::from(row.line),
                content = &row.text,
                reason = row.reason.clone()
            )
        })
        .collect()
    }

    /// How the file was read, for people.
    pub fn understood(&self, layout: &Layout) -> Vec<Part> {
        let column =
            |(header, role, unit): &(String, Option<Role>, Option<Unit>)| match (role, unit) {
                (None, _) => say!("reading.ignored", header = header),
                (Some(role), Some(unit)) if !unit.symbol().is_empty() => {
                    say!(
                        "reading.column_in",
                        header = header,
                        role = layout.label(*role),
                        unit = Value::Unit(unit.clone())
                    )
                }
                (Some(role), _) => say!(
                    "reading.column",
                    header = header,
                    role = layout.label(*role)
                ),
            };
        let mut facts = record!(file = &self.file);
        facts.extend(self.reading.clone());
        facts.extend(record!(
            columns = Value::list(self.columns.iter().take(40).map(column))
        ));
        let names: Vec<&str> = facts.keys().map(String::as_str).collect();
        let mut parts = vec![Part::facts(say!("caption.reading"), &facts, &names)];
        parts.extend(
            (!self.left_out.is_empty())
                .then(|| Part::table(say!("caption.left_out"), &self.omissions(false))),
        );
        parts
    }
}
