//! Guessing what a results file holds, for a plan that is not written yet.
//!
//! 1. `table` finds the header and the rows, without a plan to say which headers to look for.
//! 2. `profile` says what each column holds.
//! 3. `shape` guesses what a row is, and `parts` and `stress` what each column is for.
//!
//! No verdict rests on a survey. The plan that is made of it is read like any other.

mod parts;
mod profile;
mod shape;
mod stress;
mod table;
mod words;

use std::cell::RefCell;

use indexmap::IndexMap;

pub use self::parts::{Measure, Survey, UnitSource};
pub use self::stress::StressColumn;
use self::table::Table;
use super::grid::{Format, Grid};
use super::layout::{Layout, Shape};
use super::request::Request;
use super::{delimited, workbook};
use crate::diagnostic::{Code, Diagnostics};
use crate::model::Node;
use crate::source::Span;
use crate::units::Units;

/// Surveys a file as one of the `given` shape, or else of the likeliest.
pub fn survey(
    file: &str,
    bytes: &[u8],
    given: Option<Shape>,
    out: &mut Diagnostics,
) -> Option<Survey> {
    // The reader's code for headers takes a request, so it gets that of a test that says nothing.
    let test = Node {
        span: Span::file(file),
        fields: IndexMap::new(),
        broken: false,
    };
    let request = Request {
        layout: &Layout::new(Shape::Paths, None, None),
        test: &test,
        units: Units::default(),
    };

    let mut sheets = Vec::new();
    let grid = if workbook::is_workbook(bytes) {
        sheets = sheets_with_tables(file, bytes, request);
        let best = sheets.first().map(String::as_str);
        workbook::read(file, bytes, best, &|_| 0, out)?
    } else {
        delimited::read(file, bytes, None, &|grid| table::merit(grid, request), out)?
    };

    let found = Table::find(&grid, request).and_then(|table| {
        let columns = profile::columns(&grid, &table, request);
        let mut survey = parts::guess(&columns, given, request)?;
        survey.has_header = table.header_row.is_some();
        survey.sheets = sheets;
        Some(survey)
    });
    found.or_else(|| {
        out.error(
            Code::MissingColumn,
            &Span::file(file),
            "the file has no column of times, values or statuses that suits the test",
            "name a table with a row for each result, or choose another `--kind`",
        )
    })
}

/// The sheets that hold a table, the likeliest first.
fn sheets_with_tables(file: &str, bytes: &[u8], request: Request) -> Vec<String> {
    let found = RefCell::new(Vec::new());
    let note = |grid: &Grid| {
        let merit = table::merit(grid, request);
        if let Format::Workbook { sheet, .. } = &grid.format
            && merit > 0
        {
            found.borrow_mut().push((sheet.clone(), merit));
        }

        // While no sheet scores, the reader goes on to the next.
        0
    };

    // A damaged workbook is reported when its sheet is read.
    workbook::read(file, bytes, None, &note, &mut Diagnostics::default());

    let mut found = found.into_inner();
    found.sort_by(|(_, first), (_, second)| second.cmp(first));
    found.into_iter().map(|(sheet, _)| sheet).collect()
}
