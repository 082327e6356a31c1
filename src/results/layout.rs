//! What a test needs from a file.

use super::Role;
use crate::model::{Stress, Stresses};
use crate::present::{Value, say};
use crate::units::Unit;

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
