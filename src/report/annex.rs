//! The tables of observations, filled in for the report and blank for the protocol.

use crate::pipeline::TestOutcome;
use crate::present::{Part, Table, Value, say};
use crate::results::{Evidence, Layout, Reading, Role, Sample, Shape};
use crate::units::{Quantity, Unit};

/// A file with more rows than this is summarised.
const LISTED: usize = 600;
/// The rows of a summarised file that are shown.
const EXCERPT: usize = 40;
/// A record sheet has at most this many lines.
const SHEET_LINES: usize = 90;

fn heading(layout: &Layout, role: Role, unit: Option<&Unit>) -> Value {
    match unit.filter(|unit| !unit.symbol().is_empty()) {
        Some(unit) => say!(
            "column.in",
            name = layout.label(role),
            unit = Value::Unit(unit.clone())
        )
        .into(),
        None => layout.label(role),
    }
}

/// One result of the file: a sample, or along a path one of its readings.
#[derive(Clone, Copy)]
struct Listed<'a> {
    sample: Sample<'a>,
    reading: Option<&'a Reading>,
}

/// The first `most` results in the order of the file.
fn listed(data: &Evidence, shape: Shape, most: usize) -> Vec<Listed<'_>> {
    if shape != Shape::Paths {
        let samples = data.samples().take(most);
        return samples
            .map(|sample| Listed {
                sample,
                reading: sample.readings().first(),
            })
            .collect();
    }

    let mut all = Vec::new();
    for sample in data.samples() {
        all.extend(sample.readings().iter().map(|reading| Listed {
            sample,
            reading: Some(reading),
        }));
    }
    all.sort_by_key(|listed| listed.reading.map(|reading| reading.cell));
    all.truncate(most);
    all
}

/// The rows as they were understood.
pub fn observations(data: &Evidence, layout: &Layout) -> Vec<Part> {
    let total: usize = data
        .samples()
        .map(|sample| sample.readings().len().max(1))
        .sum();
    let rows = listed(
        data,
        layout.shape,
        if total > LISTED { EXCERPT } else { total },
    );
    let any = |test: &dyn Fn(&Listed) -> bool| rows.iter().any(test);
    let between = any(&|row| row.sample.run().is_interval());
    let readings = matches!(layout.shape, Shape::Readings | Shape::Paths);
    let number = |base: f64, unit: &Unit| {
        if base.is_nan() {
            Value::Missing
        } else {
            Value::Exact(Quantity::number(unit.of_base(base)))
        }
    };
    let mut columns: Vec<(Value, Vec<Value>)> = Vec::new();
    let mut add = |shown: bool, role, unit: Option<&Unit>, cell: &dyn Fn(&Listed) -> Value| {
        columns
            .extend(shown.then(|| (heading(layout, role, unit), rows.iter().map(cell).collect())));
    };
    add(
        any(&|row| !row.sample.name().is_empty()),
        Role::Sample,
        None,
        &|row| row.sample.name().into(),
    );
    for (index, stress) in layout.columned() {
        let unit = stress.quantity(1.0).unit;
        add(true, Role::Stress(index), Some(&unit), &|row| {
            number(data.levels[row.sample.level()][index], &unit)
        });
    }
    let (time, main) = (
        &data.time_unit,
        if layout.shape == Shape::Strengths {
            Role::Value
        } else {
            Role::Time
        },
    );
    add(between, Role::From, Some(time), &|row| {
        number(row.sample.run().last_good, time)
    });
    add(
        layout.shape != Shape::Readings,
        if between { Role::To } else { main },
        Some(time),
        &|row| {
            number(
                if between && !row.sample.failed() {
                    f64::NAN
                } else {
                    row.reading
                        .map_or(row.sample.run().end, |reading| reading.time)
                },
                time,
            )
        },
    );
    let value = |row: &Listed| {
        row.reading
            .map(|reading| reading.value)
            .or(row.sample.ageing_cycle())
            .unwrap_or(f64::NAN)
    };
    let (role, unit) = if readings {
        (Role::Value, &data.value_unit)
    } else {
        (Role::Cycle, time)
    };
    add(any(&|row| !value(row).is_nan()), role, Some(unit), &|row| {
        number(value(row), unit)
    });
    let words = if readings {
        ["status.pass", "status.fail"]
    } else {
        ["status.survived", "status.failed"]
    };
    add(!readings || data.has_status, Role::Status, None, &|row| {
        say!(words[usize::from(row.sample.failed())]).into()
    });
    add(
        any(&|row| row.sample.count() > 1),
        Role::Count,
        None,
        &|row| row.sample.count().into(),
    );
    add(
        any(&|row| row.sample.mode() > 0),
        Role::Mode,
        None,
        &|row| (&data.modes[row.sample.mode()]).into(),
    );
    // A long, narrow table is set in two halves side by side.
    let height = if columns.len() <= 4 && rows.len() > 12 {
        rows.len().div_ceil(2)
    } else {
        rows.len()
    };
    let halves = || {
        (0..rows.len())
            .step_by(height.max(1))
            .flat_map(|start| columns.iter().map(move |column| (start, column)))
    };
    let lines = (0..height)
        .map(|line| {
            halves()
                .map(|(start, column)| column.1.get(start + line).into())
                .collect()
        })
        .collect();
    let table = Table {
        caption: say!("caption.observations"),
        columns: halves().map(|(_, column)| column.0.clone()).collect(),
        rows: lines,
    };
    let summary = say!(
        "annex.summary",
        rows = total,
        samples = data.listed(),
        failures = data.failures(),
        shown = rows.len()
    );
    (rows.len() < total)
        .then_some(Part::Text(summary))
        .into_iter()
        .chain([Part::Table(table)])
        .collect()
}

/// A blank sheet with the columns that `assess` reads.
pub fn record_sheet(test: &TestOutcome) -> Table {
    let columns = test
        .layout
        .sheet()
        .iter()
        .map(|(role, unit)| heading(&test.layout, *role, unit.as_ref()))
        .collect();
    let cell = |cell: Option<f64>, first: &String, at: usize| {
        cell.map_or_else(
            || if at == 0 { first.into() } else { "".into() },
            |level| Value::Exact(Quantity::number(level)),
        )
    };
    let rows = test
        .blank_rows(SHEET_LINES)
        .into_iter()
        .map(|(name, cells)| {
            cells
                .into_iter()
                .enumerate()
                .map(|(at, level)| cell(level, &name, at))
                .collect()
        });
    Table {
        caption: say!("caption.record_sheet"),
        columns,
        rows: rows.collect(),
    }
}
