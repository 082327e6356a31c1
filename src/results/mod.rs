//! Reading results files as laboratories save them.
//!
//! Bytes become a grid of cells, a header row gives the columns their roles, and each row below becomes an
//! observation or is left out with a reason. Whatever could be read in two ways is an error.

mod audit;
mod cells;
mod columns;
mod dates;
mod delimited;
mod evidence;
mod grid;
mod header;
mod layout;
mod numbers;
mod provenance;
mod rows;
mod screen;
mod vocabulary;
mod workbook;

pub use evidence::{Evidence, Reading, Sample};
pub use layout::{Layout, Shape};
pub use provenance::Provenance;
pub use vocabulary::{Role, folded};

use crate::diagnostic::{Code, Diagnostics};
use crate::model::Node;
use crate::source::Span;
use crate::units::Units;

/// What a test asks of its results file.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub layout: &'a Layout,
    /// The test's block, for `columns` and `where`.
    pub test: &'a Node,
    pub units: Units,
}

impl Request<'_> {
    /// A key of the test's `columns` block.
    fn option(&self, key: &str) -> Option<&str> {
        self.test.node("columns")?.text(key)
    }
}

/// Reads one test's results; `None` after any error.
pub fn read(file: &str, bytes: &[u8], request: Request, out: &mut Diagnostics) -> Option<Evidence> {
    let score = |grid: &grid::Grid| header::find(grid, request).map_or(0, |found| found.1);
    let grid = if workbook::is_workbook(bytes) {
        workbook::read(file, bytes, request.option("sheet"), &score, out)?
    } else {
        delimited::read(file, bytes, request.option("encoding"), &score, out)?
    };
    if grid.is_empty() {
        let hint = format!(
            "start it with a header row such as `{}`",
            request.layout.headers().join(",")
        );
        return out.error(
            Code::MissingColumn,
            &Span::file(file),
            "the results file is empty",
            hint,
        );
    }
    let columns = out.clean(|out| columns::Columns::assign(&grid, request, out))?;
    out.clean(|out| rows::read(&grid, &columns, request, out))
}

/// Checks the keys of `columns` without a file.
pub fn check_options(request: Request, out: &mut Diagnostics) {
    columns::check_options(request, out);
}
