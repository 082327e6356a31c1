//! Holding the units of a file's cells to the plan and to each other.

use std::slice;

use super::error::CellError;
use crate::diagnostic::Code;
use crate::results::columns::Columns;
use crate::results::hints::naming;
use crate::results::layout::Shape;
use crate::results::request::Request;
use crate::results::vocabulary::Role;
use crate::units::{Dimension, Kelvin, Quantity, Unit};

/// The units that a file has shown so far.
pub struct FileUnits<'a> {
    request: Request<'a>,
    /// By column: how a plan names it, unless it is one of many in a wide table.
    labels: Vec<Option<String>>,
    /// The first unit met for times or strengths, which the others must fit.
    first_time: Option<Unit>,
    /// The same for readings.
    first_value: Option<Unit>,
}

impl<'a> FileUnits<'a> {
    pub fn new(columns: &Columns, request: Request<'a>) -> Self {
        let mut labels = vec![None; columns.headers.len()];
        for column in columns
            .used
            .iter()
            .filter(|column| column.heading.is_none())
        {
            labels[column.index] = Some(columns.headers[column.index].label().to_owned());
        }

        Self {
            request,
            labels,
            first_time: None,
            first_value: None,
        }
    }

    /// The unit in which to show times or strengths.
    pub fn time(&self) -> Unit {
        let planned = self.request.layout.time.as_ref();
        let unit = self.first_time.as_ref().or(planned);
        unit.cloned().unwrap_or_else(Unit::hour)
    }

    /// The unit in which to show readings.
    pub fn value(&self) -> Unit {
        let planned = self.request.layout.value.as_ref();
        let unit = self.first_value.as_ref().or(planned);
        unit.cloned().unwrap_or_else(Unit::one)
    }

    fn is_reading(&self, role: Role) -> bool {
        role == Role::Value && self.request.layout.shape != Shape::Strengths
    }

    /// The unit that `symbol` is in a cell, if it suits the unit of the cell's column.
    pub fn named(&self, symbol: &str, column_unit: Option<&Unit>, role: Role) -> Option<Unit> {
        let planned = self.request.expected_unit(role);

        // `120 S` is more likely a suspension than 120 seconds.
        let unit = match planned.as_ref().or(column_unit) {
            Some(expected) if symbol != "S" => self.request.units.parse_like(symbol, expected),
            _ => self.request.units.parse(symbol),
        };
        let unit = unit.ok()?;

        // So is `120 s` in a column of hours.
        let suits =
            |own: &Unit| own.matches(&unit) && (unit.symbol() != "s" || own.symbol() == "s");
        column_unit.is_none_or(suits).then_some(unit)
    }

    /// The unit of a bare number in a column without one. Only a pure number may do without.
    pub fn unnamed(&self, column: usize, role: Role) -> Result<Unit, CellError> {
        let expected = self.request.expected_unit(role);
        let example = match expected.as_ref().map(Unit::symbol) {
            Some("") => return Ok(Unit::one()),
            Some(symbol) => symbol,
            None if self.is_reading(role) => return Ok(Unit::one()),
            None if role == Role::Value => "kV",
            None => "h",
        };

        let name = self.request.layout.name(role);
        let hint = match &self.labels[column] {
            Some(label) => format!(
                "put the unit in the header, or in the plan, as in {}",
                naming(name, &format!("{label} ({example})"))
            ),
            None => format!(
                "put the unit in brackets after each header, or in the plan, as in {}",
                naming("unit", example)
            ),
        };
        let message = format!("the `{name}` column has no unit");
        Err(CellError::new(column, Code::MissingUnit, message, hint))
    }

    /// Checks a unit against the plan, and against the first one met.
    pub fn admit(&mut self, unit: &Unit, column: usize, role: Role) -> Result<(), CellError> {
        let layout = self.request.layout;
        if let Some(needed) = self.needed_instead(unit, role) {
            let name = layout.name(role);
            return Err(CellError::new(
                column,
                Code::Dimension,
                format!("`{name}` is {}, but {needed} is needed", unit.describe()),
                "correct the unit in the file or in the plan",
            ));
        }

        // The column of a ramp holds rates, of which its model says nothing.
        if let Role::Stress(index) = role
            && layout.stress(index).ramp.is_none()
        {
            let admits = layout.stress(index).law.kind.admits;
            admits(&Quantity::new(1.0, unit.clone())).map_err(|fault| CellError {
                column,
                code: Code::Dimension,
                fault,
            })?;
        }
        Ok(())
    }

    /// Refuses a figure that may not mean what the plan's figure for its role means: kelvin beside
    /// °C, or per cent beside a bare limit.
    pub fn doubt(
        &self,
        figure: &Quantity,
        column: usize,
        role: Role,
        names_a_rise: bool,
    ) -> Result<(), CellError> {
        let layout = self.request.layout;
        let (planned, usual) = match role {
            Role::Stress(index) if layout.stress(index).ramp.is_none() => {
                let stress = layout.stress(index);
                (
                    slice::from_ref(&stress.service[0].level),
                    stress.law.kind.domain.kelvin(),
                )
            }
            Role::Value => (&layout.limits[..], Kelvin::Either),
            _ => return Ok(()),
        };
        let meant = if names_a_rise { Kelvin::Rise } else { usual };

        // The lower limit comes first, and is the one that shows how cold a real reading can be.
        let of_temperature = planned.first().map_or(Ok(()), |first| {
            figure.require_one_kind_of_temperature(first, meant)
        });
        let of_share = planned
            .iter()
            .try_for_each(|limit| limit.require_unit_of_share(figure));

        of_temperature.and(of_share).map_err(|fault| CellError {
            column,
            code: Code::Dimension,
            fault,
        })
    }

    /// What a role needs, in words, if `unit` is not that.
    fn needed_instead(&mut self, unit: &Unit, role: Role) -> Option<String> {
        let planned = self.request.expected_unit(role);
        let is_strength = self.request.layout.shape == Shape::Strengths;
        let first = self.first_met(unit, role);

        for expected in [planned.as_ref(), first].into_iter().flatten() {
            if !expected.matches(unit) {
                return Some(expected.describe());
            }
        }

        match role {
            Role::Time | Role::From | Role::To if !is_strength && !unit.dimension().is_life() => {
                Some("a time, cycles or a distance".to_owned())
            }
            // A strength is fitted by its logarithm, so its scale must start at zero.
            Role::Value if is_strength && unit.is_point() => {
                Some(Unit::base(Dimension::TEMPERATURE).describe())
            }
            _ => None,
        }
    }

    /// The first unit met on the scale of `role`, which may be this one.
    fn first_met(&mut self, unit: &Unit, role: Role) -> Option<&Unit> {
        let first = match role {
            Role::Stress(_) => return None,
            _ if self.is_reading(role) => &mut self.first_value,
            _ => &mut self.first_time,
        };
        Some(first.get_or_insert_with(|| unit.clone()))
    }
}
