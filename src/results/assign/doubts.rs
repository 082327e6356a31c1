//! Doubts about the columns that are ignored. One that was meant to be read would change the result
//! without a word.

use strsim::osa_distance;

use crate::diagnostic::{Code, Diagnostics};
use crate::results::columns::Columns;
use crate::results::grid::Grid;
use crate::results::request::Request;
use crate::results::vocabulary::{Role, is_blank, is_failure};

/// So many rows show what a column holds.
const SAMPLED_ROWS: usize = 1000;

/// Refuses each ignored column that looks like one that the file lacks.
pub fn check_ignored(columns: &Columns, grid: &Grid, request: Request, out: &mut Diagnostics) {
    let layout = request.layout;
    let is_lacking = |role: &Role| layout.shape.allows(*role) && columns.get(*role).is_none();

    for (index, header) in columns.headers.iter().enumerate() {
        if !columns.is_ignored(index) {
            continue;
        }

        let text = &header.text;
        let is_lost_level = columns.is_wide() && text.starts_with(|c: char| c.is_ascii_digit());
        let resembled = resembled_roles(index, columns, grid, request);
        let name = match resembled.into_iter().find(is_lacking) {
            Some(role) => layout.name(role),
            None if is_lost_level => "level",
            None => continue,
        };

        let hint = if is_lost_level {
            "give it a unit as the other levels have, or remove the column".to_owned()
        } else {
            format!(
                "if it is, write `columns {{ {name} = \"{text}\" }}`; if not, add a `{name}` column"
            )
        };
        out.error::<()>(
            Code::AmbiguousValue,
            &columns.span(grid, index),
            format!("`{text}` looks like a `{name}` column, but is not read as one"),
            hint,
        );
    }
}

/// The roles that a column could have by its cells, its unit or its spelling, in that order.
fn resembled_roles(index: usize, columns: &Columns, grid: &Grid, request: Request) -> Vec<Role> {
    let header = &columns.headers[index];
    let mut roles = Vec::new();

    if holds_statuses(columns.cells(grid, index)) {
        roles.push(Role::Status);
    }

    // A wide table has its levels in the headers.
    if !columns.is_wide()
        && let Some(unit) = header.noted_unit(request)
    {
        for (stress_index, stress) in request.layout.columned() {
            if stress.quantity(1.0).unit.matches(&unit) {
                roles.push(Role::Stress(stress_index));
            }
        }
    }

    // These columns are optional, so nothing else would show a slip in their names.
    for role in [Role::Status, Role::Count, Role::Exclude] {
        if osa_distance(&header.name, role.name()) == 1 {
            roles.push(role);
        }
    }
    roles
}

fn holds_statuses<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let sampled = cells.take(SAMPLED_ROWS);
    let mut filled = sampled.filter(|cell| !is_blank(cell)).peekable();
    filled.peek().is_some() && filled.all(|cell| is_failure(cell).is_some())
}
