//! Accounting for every column. One that was meant to be read would change the result without a
//! word, and so would one that is read for its header alone.

use strsim::osa_distance;

use super::contents::{Contents, Doubt};
use super::{ages, counts, intervals, samples, statuses};
use crate::diagnostic::Diagnostics;
use crate::results::clues::names_bystander;
use crate::results::columns::Columns;
use crate::results::hints::{ignoring, listing, use_or_ignore};
use crate::results::request::Request;
use crate::results::vocabulary::Role;

/// Refuses each column that could be read in two ways, for the first reason that it gives.
pub fn check(columns: &Columns, contents: &Contents, request: Request, out: &mut Diagnostics) {
    let of_named = [
        counts::doubt_named(columns, contents, request),
        counts::doubt_flags(columns, contents, request),
        statuses::doubt_modes(columns, contents, request),
        samples::doubt_replicates(columns, request),
        intervals::doubt(columns, contents, request),
        ages::doubt_filtered(columns, contents, request),
    ];
    for doubt in of_named.into_iter().flatten() {
        contents.refuse(columns, doubt, out);
    }

    for index in columns.unaccounted() {
        let doubt = lost_level(index, columns, request)
            .or_else(|| lost_sample(index, columns, contents, request))
            .or_else(|| misspelt(index, columns, request))
            .or_else(|| other_units(index, columns, contents, request))
            .or_else(|| ages::doubt(index, columns, contents, request))
            .or_else(|| second_table(index, columns, contents, request))
            .or_else(|| statuses::doubt(index, columns, contents, request))
            .or_else(|| samples::doubt(index, columns, contents, request))
            .or_else(|| counts::doubt(index, columns, contents, request));
        if let Some(doubt) = doubt {
            contents.refuse(columns, doubt, out);
        }
    }
}

fn lost_level(index: usize, columns: &Columns, request: Request) -> Option<Doubt> {
    let header = &columns.headers[index];
    let has_levels = columns.is_wide() && !columns.has_replicates();
    if !has_levels || !header.text.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }

    let hint = format!(
        "give it a unit as the other levels have; if it has no bearing on the result, write {}",
        ignoring(header, request)
    );
    Some(Doubt::new(
        index,
        "looks like a `level` column, but is not read as one",
        hint,
    ))
}

/// Doubts further numbers beside columns that were taken for samples by their headers alone.
fn lost_sample(
    index: usize,
    columns: &Columns,
    contents: &Contents,
    request: Request,
) -> Option<Doubt> {
    let header = &columns.headers[index];
    let is_guessed = columns.has_replicates() && request.header_for(Role::Value).is_none();
    if !is_guessed || request.layout.shape.main_role() != Role::Value {
        return None;
    }
    let is_other = header.noted_unit(request).is_some() || names_bystander(&header.text);
    if is_other || !contents.holds_numbers(index) {
        return None;
    }

    let samples = columns
        .used
        .iter()
        .filter(|column| column.heading.is_some());
    let labels = samples.map(|column| columns.headers[column.index].label());
    let hint = format!(
        "if it is, write {}; if not, {}",
        listing("value", labels.chain([header.label()])),
        ignoring(header, request)
    );
    Some(Doubt::new(index, "could be one more sample", hint))
}

/// Doubts `time 2` beside `time`, as two tables side by side have it.
fn second_table(
    index: usize,
    columns: &Columns,
    contents: &Contents,
    request: Request,
) -> Option<Doubt> {
    let shape = request.layout.shape;
    let main = shape.main_role();
    let header = &columns.headers[index];
    let first = &columns.headers[columns.get(main)?.index];
    if !shape.is_life() || request.header_for(main).is_some() {
        return None;
    }

    let hint = format!(
        "if so, move them under the others; if not, write {}",
        ignoring(header, request)
    );
    let is_doubtful = header.is_numbered_like(first) && contents.holds_numbers(index);
    is_doubtful.then(|| Doubt::new(index, "could hold the results of further samples", hint))
}

/// These columns are optional, so nothing else would show a slip in their names.
fn misspelt(index: usize, columns: &Columns, request: Request) -> Option<Doubt> {
    let header = &columns.headers[index];
    let role = [Role::Status, Role::Count, Role::Exclude]
        .into_iter()
        .find(|role| {
            request.layout.shape.allows(*role)
                && columns.get(*role).is_none()
                && osa_distance(&header.name, role.name()) == 1
        })?;

    let name = role.name();
    let finding = format!("looks like a `{name}` column, but is not read as one");
    Some(Doubt::new(
        index,
        finding,
        use_or_ignore(name, header, request),
    ))
}

/// Doubts a column of units that are not the one in which the results are read.
fn other_units(
    index: usize,
    columns: &Columns,
    contents: &Contents,
    request: Request,
) -> Option<Doubt> {
    let header = &columns.headers[index];
    if !header.name.contains("unit") && !["uom", "단위"].contains(&header.name.as_str()) {
        return None;
    }

    let results = columns.used.iter().filter(|column| column.role.is_result());
    let own = results
        .filter_map(|column| column.unit.as_ref())
        .find(|own| {
            let unit = |cell| request.units.parse_like(cell, own);
            contents.all(index, |cell| unit(cell).is_ok_and(|unit| unit.matches(own)))
                && !contents.all(index, |cell| unit(cell).is_ok_and(|unit| unit == **own))
        })?;

    let hint = format!(
        "write each unit beside its number; if this column has no bearing on the result, write {}",
        ignoring(header, request)
    );
    let finding = format!(
        "names another unit than {}, in which the results are read",
        own.symbol()
    );
    Some(Doubt::new(index, finding, hint))
}
