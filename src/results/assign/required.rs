//! The columns that a test cannot do without.

use crate::diagnostic::{Code, Diagnostics, nearest};
use crate::results::columns::{Column, Columns};
use crate::results::grid::Grid;
use crate::results::layout::Shape;
use crate::results::request::Request;
use crate::results::vocabulary::Role;

/// Reports each missing column, and a time that is given in two forms.
pub fn check(
    columns: &Columns,
    grid: &Grid,
    request: Request,
    out: &mut Diagnostics,
) -> Option<()> {
    for role in request.layout.roles() {
        if !is_missing(role, columns, request) {
            continue;
        }

        let name = request.layout.name(role);
        let wanted = request.header_for(role).unwrap_or(name);
        let names = columns.headers.iter().map(|header| header.name.as_str());
        let near = nearest(wanted, names).unwrap_or("Header");
        out.error::<()>(
            Code::MissingColumn,
            &columns.span(grid, 0),
            format!("there is no column `{wanted}`"),
            format!(
                "give a column that header, or say which it is with \
                 `columns {{ {name} = \"{near}\" }}`"
            ),
        );
    }

    if gives(columns, Role::Time) && gives(columns, Role::To) {
        return out.error(
            Code::AmbiguousValue,
            &columns.span(grid, 0),
            "the file has both `time` and `to`",
            "keep one form; an exact failure has the same `from` and `to`",
        );
    }
    Some(())
}

/// Whether the file gives a role, in a column or in the headers of a wide table.
fn gives(columns: &Columns, role: Role) -> bool {
    let is_headed = |column: &Column| {
        let heading = column.heading.as_ref();
        heading.is_some_and(|heading| heading.role == role)
    };
    let mut used = columns.used.iter();
    used.any(|column| column.role == role || is_headed(column))
}

fn is_missing(role: Role, columns: &Columns, request: Request) -> bool {
    // A header that the plan names must be there, even for a role that the test could do without.
    if let Some(wanted) = request.header_for(role) {
        let mut headers = columns.headers.iter();
        if !headers.any(|header| header.is(wanted, request)) {
            return true;
        }
    }

    let has = |role| gives(columns, role);
    if has(role) {
        return false;
    }

    let layout = request.layout;
    let is_timed = has(Role::Time)
        || (has(Role::From) && has(Role::To))
        || (has(Role::Start) && has(Role::End));
    match role {
        Role::Time => !is_timed,
        // Without limits to hold a reading to, pass or fail is enough.
        Role::Value if layout.shape == Shape::Readings => {
            layout.value.is_some() || !has(Role::Status)
        }
        Role::Value => layout.shape == Shape::Paths || !is_timed,
        Role::Mode => layout.modes,
        Role::Cycle => layout.cycles,
        Role::Stress(index) => layout.stress(index).setting().is_none(),
        _ => false,
    }
}
