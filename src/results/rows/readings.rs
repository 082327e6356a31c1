//! Reading a row as a measurement: a value, a pass or fail, or a point on a sample's path.

use super::row::Row;
use super::times::amount_or_elapsed;
use crate::results::cells::{Amount, CellError, CellReader, RoleText};
use crate::results::columns::Column;
use crate::results::evidence::{Observation, Reading, Run, Status};
use crate::results::grid::shown;
use crate::results::layout::Shape;
use crate::results::numbers::Beyond;
use crate::results::request::Request;
use crate::results::vocabulary::{Role, is_blank};

/// The status, reading, run and cell of a row's observation.
pub fn read(
    row: &Row,
    request: Request,
    cells: &mut CellReader,
) -> Result<Observation<'static>, CellError> {
    let status_field = row.own_field(Role::Status);
    let status = match status_field {
        Some(field) if request.layout.shape == Shape::Paths => status_on_path(row, field, cells)?,
        Some(field) => cells.status(field)?,
        None => Status::Survived,
    };

    // An item that failed outright, or one without limits, may have no reading.
    let has_limits = request.layout.value.is_some();
    let may_be_blank = status == Status::Failed || (status_field.is_some() && !has_limits);
    let value_field = row.field(Role::Value);
    let value = match value_field {
        Some(field) if may_be_blank && is_blank(field.text) => None,
        Some(field) => Some(read_value(field, cells)?),
        None => None,
    };

    let time = if request.layout.shape == Shape::Paths {
        time_on_path(row, request, cells)?
    } else {
        0.0
    };

    let cell = row.place(value_field.or(status_field).map_or(0, RoleText::index));
    Ok(Observation {
        status,
        run: Run::to(time),
        reading: value.map(|Amount { value, beyond, .. }| Reading {
            time,
            value,
            beyond,
            cell,
        }),
        cell,
        ..Observation::default()
    })
}

/// Along a path only a failure needs saying.
pub fn status_on_path(
    row: &Row,
    field: RoleText,
    cells: &mut CellReader,
) -> Result<Status, CellError> {
    if is_blank(field.text) {
        return Ok(Status::Survived);
    }

    // With a column for each time, a row's status is that at its last reading.
    let is_filled =
        |column: &&Column| column.heading.is_some() && !is_blank(row.written(column.index));
    let last = row.columns.used.iter().rfind(is_filled);
    match (row.wide, last) {
        (Some(own), Some(last)) if own.index != last.index => Ok(Status::Survived),
        _ => cells.status(field),
    }
}

/// A number, or one beyond the meter's range such as `>1000`.
fn read_value(field: RoleText, cells: &mut CellReader) -> Result<Amount, CellError> {
    let measured = cells.measured(field)?;
    if measured.marked && measured.beyond.is_none() {
        return Err(CellError::bad(
            field.index(),
            format!("`{}` is not a definite reading", shown(field.text)),
            "write the number alone; for one off the scale, `>` or `<` and the end of the scale",
        ));
    }
    Ok(measured)
}

pub fn time_on_path(row: &Row, request: Request, cells: &mut CellReader) -> Result<f64, CellError> {
    let mut field = row.field(Role::Time);

    // A bare number that heads a column of readings is in the plan's `unit`.
    let with_unit;
    if let Some(field) = &mut field
        && field.column.role != Role::Time
        && field.text.parse::<f64>().is_ok()
        && let Some(unit) = request.option("unit")
    {
        with_unit = format!("{} {unit}", field.text);
        field.text = &with_unit;
    }

    match amount_or_elapsed(field, row, request.layout, cells)? {
        Some(time) if time.beyond == Some(Beyond::Below) => Err(CellError::to_correct(
            field.map_or(0, RoleText::index),
            "the time of a reading must be definite",
        )),
        Some(time) => Ok(time.value),
        None => {
            let column = field.map_or(0, RoleText::index);
            Err(CellError::to_correct(column, "the time is missing"))
        }
    }
}
