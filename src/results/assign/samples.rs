//! Names of samples under another header than their own. Without them, several samples would be
//! one path, or the inspections of one sample would be several samples.

use std::collections::{BTreeMap, BTreeSet};

use super::contents::{Contents, Doubt, number, whole_number};
use crate::results::clues::{names_bystander, names_items};
use crate::results::columns::{Column, Columns};
use crate::results::dates::is_date;
use crate::results::hints::{ignoring, naming, use_or_ignore};
use crate::results::layout::Shape;
use crate::results::request::Request;
use crate::results::vocabulary::{Role, Sureness, flag, is_blank, is_failure};

/// The rows of each name, within each group.
type RowsByName<'a> = BTreeMap<(Vec<&'a str>, &'a str), Vec<usize>>;

/// Where no column is headed as the samples of paths, takes the one that tells them apart.
pub fn adopt(columns: &mut Columns, contents: &Contents, request: Request) {
    if request.layout.shape != Shape::Paths || columns.is_wide() {
        return;
    }
    if columns.get(Role::Sample).is_some() {
        return;
    }

    let splits = |index: &usize| splits_paths(*index, columns, contents, request);
    let mut candidates: Vec<_> = columns.unaccounted().filter(splits).collect();
    let is_headed_so = |index: &usize| names_items(&columns.headers[*index].text);
    if candidates.iter().any(is_headed_so) {
        candidates.retain(is_headed_so);
    } else if !times_repeat(columns, contents) {
        return;
    }

    if let [index] = candidates[..]
        && !names_bystander(&columns.headers[index].text)
    {
        columns.used.push(Column::new(index, Role::Sample));
    }
}

/// Doubts a column whose names repeat as those of samples would.
pub fn doubt(
    index: usize,
    columns: &Columns,
    contents: &Contents,
    request: Request,
) -> Option<Doubt> {
    let header = &columns.headers[index];
    let shape = request.layout.shape;
    let is_headed_so = names_items(&header.text);

    // An `id` may only number the rows.
    if let Some(sample) = columns.get(Role::Sample) {
        let claim = columns.headers[sample.index].claim(request);
        let is_loose = claim.is_some_and(|claim| claim.sureness == Sureness::Loose);
        if !is_loose || !is_headed_so || shape == Shape::Paths {
            return None;
        }
    }
    if columns.is_wide() {
        return None;
    }

    let is_doubtful = if shape == Shape::Paths {
        splits_paths(index, columns, contents, request)
            && (times_repeat(columns, contents) || times_go_back(index, columns, contents))
    } else {
        repeats_samples(index, columns, contents, request)
    };

    let hint = use_or_ignore("sample", header, request);
    let finding = "repeats its names, so several rows may be of one sample";
    is_doubtful.then(|| Doubt::new(index, finding, hint))
}

/// Doubts a row of replicates that names one sample, as it would count once for each.
pub fn doubt_replicates(columns: &Columns, request: Request) -> Option<Doubt> {
    let sample = columns.get(Role::Sample)?;
    let shape = request.layout.shape;
    if !columns.has_replicates() || !matches!(shape, Shape::Readings | Shape::Runs) {
        return None;
    }

    let first = columns.headers[columns.used.first()?.index].label();
    let hint = format!(
        "if each cell is a sample of its own, write {}; if not, give each column a test of its \
         own, as with {}",
        ignoring(&columns.headers[sample.index], request),
        naming(shape.main_role().name(), first)
    );
    let finding = "names one sample for a row, but each of the row's results would count as one";
    Some(Doubt::new(sample.index, finding, hint))
}

/// `None` unless the column holds names, of which one repeats.
fn rows_by_name<'a>(
    index: usize,
    columns: &Columns,
    contents: &Contents<'a>,
    request: Request,
) -> Option<RowsByName<'a>> {
    let header = &columns.headers[index];
    let is_name = |cell: &str| {
        let is_figure = number(cell).is_some() && cell.contains(['.', ',']);
        (whole_number(cell).is_some() || !is_figure) && !is_date(cell)
    };
    let holds_units = header.name.contains("unit")
        && contents.all(index, |cell| {
            cell != "A" && request.units.parse(cell).is_ok()
        });
    if header.noted_unit(request).is_some() || holds_units || !contents.all(index, is_name) {
        return None;
    }

    // A name may be written once for the rows below it.
    let mut rows = RowsByName::new();
    let mut name = "";
    for (row, cell) in contents.rows.iter().zip(contents.cells(index)) {
        if !is_blank(cell) {
            name = cell;
        } else if name.is_empty() {
            return None;
        }
        let key = (contents.group(columns, *row), name);
        rows.entry(key).or_default().push(*row);
    }
    rows.values().any(|rows| rows.len() > 1).then_some(rows)
}

fn time<'a>(columns: &Columns, contents: &Contents<'a>, row: usize) -> &'a str {
    let column = columns.get(Role::Time).or(columns.get(Role::End));
    column.map_or("", |column| contents.grid.cell(row, column.index))
}

fn has_distinct_times(rows: &[usize], columns: &Columns, contents: &Contents) -> bool {
    let mut seen = BTreeSet::new();
    rows.iter()
        .all(|row| seen.insert(time(columns, contents, *row)))
}

fn times_rise(rows: &[usize], columns: &Columns, contents: &Contents) -> bool {
    let times = rows.iter().map(|row| number(time(columns, contents, *row)));
    times.is_sorted_by(|earlier, later| earlier < later)
}

/// Whether two rows of one group have the same time.
fn times_repeat(columns: &Columns, contents: &Contents) -> bool {
    let mut seen = BTreeSet::new();
    let key = |row: usize| (contents.group(columns, row), time(columns, contents, row));
    !contents.rows.iter().all(|row| seen.insert(key(*row)))
}

/// Whether the clock starts again where the name in a column changes, and only there.
fn times_go_back(index: usize, columns: &Columns, contents: &Contents) -> bool {
    let cell = |row: usize| contents.grid.cell(row, index);
    let mut restarts = contents.rows.windows(2).filter(|pair| {
        contents.group(columns, pair[0]) == contents.group(columns, pair[1])
            && !times_rise(pair, columns, contents)
    });
    restarts.clone().next().is_some() && restarts.all(|pair| cell(pair[0]) != cell(pair[1]))
}

/// Whether a column sorts the rows into several paths, each read once at a time.
fn splits_paths(index: usize, columns: &Columns, contents: &Contents, request: Request) -> bool {
    let Some(names) = rows_by_name(index, columns, contents, request) else {
        return false;
    };

    let first = contents.filled(index).next();
    contents.filled(index).any(|cell| Some(cell) != first)
        && 2 * names.len() <= contents.rows.len()
        && names
            .values()
            .all(|rows| has_distinct_times(rows, columns, contents))
}

/// Whether rows that would each count as a sample share a name as if they were of one.
fn repeats_samples(index: usize, columns: &Columns, contents: &Contents, request: Request) -> bool {
    let header = &columns.headers[index].text;
    if names_bystander(header) || contents.cells(index).any(is_blank) {
        return false;
    }
    let Some(names) = rows_by_name(index, columns, contents, request) else {
        return false;
    };

    // Rows with a count are groups, whose names may well repeat.
    if columns.get(Role::Count).is_some() || columns.get(Role::Tested).is_some() {
        return false;
    }
    if names_items(header) {
        return true;
    }

    let first = contents.filled(index).next();
    let is_status = |cell: &str| is_failure(cell).is_some() || flag(cell).is_some();
    if contents.all(index, |cell| Some(cell) == first) || contents.all(index, is_status) {
        return false;
    }

    let is_serial = |cell: &str| {
        cell.starts_with(char::is_alphabetic) && cell.ends_with(|c: char| c.is_ascii_digit())
    };
    let counts_samples = matches!(request.layout.shape, Shape::Runs | Shape::Readings);
    (counts_samples && contents.all(index, is_serial))
        || names.values().all(|rows| is_log(rows, columns, contents))
}

/// Whether rows read as the inspections of one sample: ever later, and none after a failure.
fn is_log(rows: &[usize], columns: &Columns, contents: &Contents) -> bool {
    let Some(status) = columns.get(Role::Status) else {
        return false;
    };

    let header = &columns.headers[status.index];
    let has_survived = |row: &usize| {
        let cell = contents.grid.cell(*row, status.index);
        match flag(cell) {
            Some(is_one) => header.one_means_failed() == Some(!is_one),
            None => is_failure(cell) == Some(false),
        }
    };
    times_rise(rows, columns, contents) && rows.iter().rev().skip(1).all(has_survived)
}
