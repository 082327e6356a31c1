//! Giving each column its role and unit.

use super::grid::Grid;
use super::header::{self, Header, applies};
use super::vocabulary::{folded, is_blank, is_failure, one_means_failed};
use super::{Request, Role, Shape, dates};
use crate::diagnostic::{Code, Diagnostics, nearest, suggest};
use crate::units::Unit;

/// The keys of `columns` that name no column.
const OPTIONS: [&str; 7] = [
    "unit", "sheet", "encoding", "decimal", "dates", "failed", "survived",
];

/// A column with a role.
#[derive(Debug, Clone)]
pub struct Column {
    pub index: usize,
    pub role: Role,
    /// The unit of cells that name none.
    pub unit: Option<Unit>,
    /// In a wide table: the role and the text of the level that its header gives.
    pub level: Option<(Role, String)>,
}

/// The meaning of a file's columns.
pub struct Columns {
    pub header_row: usize,
    pub first_row: usize,
    pub headers: Vec<Header>,
    pub used: Vec<Column>,
    /// Each `where` condition's column and wanted value.
    pub filters: Vec<(usize, String)>,
    /// What 1 means in the status column, if its header says.
    pub one_failed: Option<bool>,
}

pub fn check_options(request: Request, out: &mut Diagnostics) {
    let Some(block) = request.test.node("columns") else {
        return;
    };
    let layout = request.layout;
    let roles = Role::all()
        .filter(|role| applies(*role, layout.shape))
        .map(|role| layout.name(role));
    let names: Vec<&str> = roles
        .chain(layout.columned().map(|(_, stress)| stress.id.as_str()))
        .chain(OPTIONS)
        .collect();
    for (key, field) in block
        .fields
        .iter()
        .filter(|(key, _)| !names.contains(&key.as_str()))
    {
        out.error::<()>(
            Code::UnknownKey,
            &field.key_span,
            format!("this test has no column `{key}`"),
            suggest(key, names.iter().copied()),
        );
    }
    if let Some(unit) = request.option("unit") {
        out.place(
            Code::UnknownUnit,
            block.at("unit"),
            request.units.parse(unit),
        );
    }
    if request.option("failed").is_some() && request.option("failed") == request.option("survived")
    {
        out.error::<()>(
            Code::Conflict,
            block.at("survived"),
            "`failed` and `survived` are the same",
            "give each its own value",
        );
    }
}

/// The unit that values of a role must fit, where the plan fixes one.
pub fn like(role: Role, request: Request) -> Option<Unit> {
    match role {
        Role::Stress(index) => Some(request.layout.stresses.0[index].quantity(1.0).unit),
        Role::Value if request.layout.shape != Shape::Strengths => request.layout.value.clone(),
        _ => request.layout.time.clone(),
    }
}

impl Columns {
    pub fn get(&self, role: Role) -> Option<&Column> {
        self.used
            .iter()
            .find(|column| column.role == role && column.level.is_none())
    }

    pub fn assign(grid: &Grid, request: Request, out: &mut Diagnostics) -> Option<Self> {
        // Without a header that will do, the widest of the first rows is the one to complain about.
        let widest = || {
            (0..grid.len().min(5))
                .rev()
                .max_by_key(|row| grid.width(*row))
                .unwrap_or(0)
        };
        let header_row = header::find(grid, request).map_or_else(widest, |found| found.0);
        let headers = grid
            .cells(header_row)
            .map(|cell| Header::new(cell, request))
            .collect();
        let mut columns = Self {
            header_row,
            first_row: header_row + 1,
            headers,
            used: Vec::new(),
            filters: Vec::new(),
            one_failed: None,
        };
        columns.take_unit_row(grid, request);
        columns.take_roles(grid, request, out);
        columns.take_filters(request, grid, out);
        out.clean(|out| columns.require(grid, request, out))?;
        columns.take_units(grid, request, out);
        columns.suspect(grid, request, out);
        Some(columns)
    }

    /// A row of units may stand under the names.
    fn take_unit_row(&mut self, grid: &Grid, request: Request) {
        let row = self.first_row;
        let bare = |cell: &str| cell.trim_matches(['(', ')', '[', ']']).to_owned();
        let fits = |(cell, header): (&str, &Header)| {
            let measured = header
                .role(request)
                .is_none_or(|found| !matches!(found.0, Role::Sample | Role::Status | Role::Mode));
            is_blank(&bare(cell))
                || cell == header.text
                || (measured && request.units.parse(&bare(cell)).is_ok())
        };
        if row < grid.len()
            && grid.width(row) <= self.headers.len()
            && grid.cells(row).zip(&self.headers).all(fits)
        {
            for (cell, header) in grid
                .cells(row)
                .zip(&mut self.headers)
                .filter(|(cell, h)| !is_blank(&bare(cell)) && *cell != h.text)
            {
                header.note.get_or_insert(bare(cell));
            }
            self.first_row += 1;
        }
    }

    fn take_roles(&mut self, grid: &Grid, request: Request, out: &mut Diagnostics) {
        let levels: Vec<_> = self
            .headers
            .iter()
            .map(|header| header.level(request))
            .collect();
        let mut found: Vec<_> = self
            .headers
            .iter()
            .map(|header| header.role(request))
            .collect();
        let main = if matches!(request.layout.shape, Shape::Lives | Shape::Runs) {
            Role::Time
        } else {
            Role::Value
        };
        let long = found
            .iter()
            .zip(&levels)
            .any(|(found, level)| level.is_none() && found.is_some_and(|f| f.0 == main && f.1 > 1));
        if levels.iter().flatten().count() > 1 && !long {
            for (index, level) in levels
                .into_iter()
                .enumerate()
                .filter(|(_, level)| level.is_some())
            {
                self.used.push(Column {
                    index,
                    role: main,
                    unit: None,
                    level,
                });
                found[index] = None;
            }
            found
                .iter_mut()
                .for_each(|found| *found = found.filter(|found| found.0 != main));
        }
        for (index, &(role, sureness)) in found
            .iter()
            .enumerate()
            .filter_map(|(index, found)| Some((index, found.as_ref()?)))
        {
            if found
                .iter()
                .flatten()
                .any(|other| other.0 == role && other.1 > sureness)
            {
                continue;
            }
            match self.get(role) {
                Some(first) => {
                    let (first, name) =
                        (&self.headers[first.index].text, request.layout.name(role));
                    let message = format!(
                        "`{first}` and `{}` could both be the `{name}` column",
                        self.headers[index].text
                    );
                    let hint =
                        format!("rename one, or choose with `columns {{ {name} = \"{first}\" }}`");
                    out.error::<()>(
                        Code::AmbiguousValue,
                        &grid.span(self.header_row, index),
                        message,
                        hint,
                    );
                }
                None => self.used.push(Column {
                    index,
                    role,
                    unit: None,
                    level: None,
                }),
            }
        }
        self.settle_times(grid, request);
        self.one_failed = self
            .get(Role::Status)
            .and_then(|status| polarity(&self.headers[status.index]));
    }

    /// Tells dates from running times, and reads Minitab's and Weibull++'s interval columns as `from` and `to`.
    fn settle_times(&mut self, grid: &Grid, request: Request) {
        let dated = |index: usize| {
            (self.first_row..grid.len())
                .take(200)
                .any(|row| dates::is_date(grid.cell(row, index)))
        };
        let has_time =
            self.get(Role::Time).is_some() || self.used.iter().any(|column| column.level.is_some());
        let has_from = self.get(Role::From).is_some_and(|from| !dated(from.index));
        let has_to = self.get(Role::To).is_some();
        let settled = |column: &Column| {
            let role = match column.role {
                Role::Time if has_from && !has_to => Role::To,
                Role::Start | Role::End if has_time => return None,
                Role::From | Role::To if dated(column.index) && has_time => return None,
                Role::From if dated(column.index) => Role::Start,
                Role::To if dated(column.index) => Role::End,
                Role::Start if !dated(column.index) && request.option("start").is_none() => {
                    Role::From
                }
                Role::End
                    if !self
                        .get(Role::Start)
                        .is_some_and(|start| dated(start.index))
                        && request.option("end").is_none() =>
                {
                    Role::To
                }
                Role::Cycle if !request.layout.cycles => return None,
                role => role,
            };
            Some(Column {
                role,
                ..column.clone()
            })
        };
        self.used = self.used.iter().filter_map(settled).collect();
    }

    fn take_filters(&mut self, request: Request, grid: &Grid, out: &mut Diagnostics) {
        for (name, field) in request
            .test
            .node("where")
            .into_iter()
            .flat_map(|block| &block.fields)
        {
            let by_role = self
                .used
                .iter()
                .find(|column| request.layout.name(column.role) == name)
                .map(|column| column.index);
            match self
                .headers
                .iter()
                .position(|header| header.is(name, request))
                .or(by_role)
            {
                Some(index) => self.filters.push((index, field.value.to_string())),
                None => {
                    let hint =
                        suggest(name, self.headers.iter().map(|header| header.text.as_str()));
                    out.error::<()>(
                        Code::MissingColumn,
                        &grid.span(self.header_row, 0),
                        format!("there is no column `{name}` for `where`"),
                        hint,
                    );
                }
            }
        }
    }

    fn require(&self, grid: &Grid, request: Request, out: &mut Diagnostics) -> Option<()> {
        let layout = request.layout;
        let has = |role| {
            self.used.iter().any(|column| {
                column.role == role || column.level.as_ref().is_some_and(|level| level.0 == role)
            })
        };
        let timed = has(Role::Time)
            || (has(Role::From) && has(Role::To))
            || (has(Role::Start) && has(Role::End));
        let needed = |role: &Role| match role {
            _ if request
                .option(layout.name(*role))
                .is_some_and(|wanted| !self.headers.iter().any(|h| h.is(wanted, request))) =>
            {
                true
            }
            _ if has(*role) => false,
            Role::Time => !timed,
            Role::Value if layout.shape == Shape::Readings => {
                layout.value.is_some() || !has(Role::Status)
            }
            Role::Value => layout.shape == Shape::Paths || !timed,
            Role::Mode => layout.modes,
            Role::Cycle => layout.cycles,
            Role::Stress(index) => layout.stresses.0[*index].setting().is_none(),
            _ => false,
        };
        let roles = Role::all()
            .filter(|role| applies(*role, layout.shape))
            .chain(layout.columned().map(|s| Role::Stress(s.0)));
        for name in roles.filter(needed).map(|role| layout.name(role)) {
            let wanted = request.option(name).unwrap_or(name);
            let near = nearest(
                wanted,
                self.headers.iter().map(|header| header.name.as_str()),
            )
            .unwrap_or("Header");
            let hint = format!(
                "give a column that header, or say which it is with `columns {{ {name} = \"{near}\" }}`"
            );
            out.error::<()>(
                Code::MissingColumn,
                &grid.span(self.header_row, 0),
                format!("there is no column `{wanted}`"),
                hint,
            );
        }
        if has(Role::Time) && has(Role::To) {
            let hint = "keep one form; an exact failure has the same `from` and `to`";
            return out.error(
                Code::AmbiguousValue,
                &grid.span(self.header_row, 0),
                "the file has both `time` and `to`",
                hint,
            );
        }
        Some(())
    }

    fn take_units(&mut self, grid: &Grid, request: Request, out: &mut Diagnostics) {
        let measured = |role| {
            matches!(
                role,
                Role::Time | Role::From | Role::To | Role::Value | Role::Cycle | Role::Stress(_)
            )
        };
        let default = request
            .option("unit")
            .and_then(|unit| request.units.parse(unit).ok());
        for column in self.used.iter_mut().filter(|column| measured(column.role)) {
            let (header, like) = (&self.headers[column.index], like(column.role, request));
            let mapped = request
                .option(request.layout.name(column.role))
                .and_then(|wanted| Header::new(wanted, request).note);
            let is_level = |note: &&String| {
                column
                    .level
                    .as_ref()
                    .is_some_and(|level| level.1.ends_with(note.as_str()))
            };
            column.unit = match header
                .note
                .as_ref()
                .filter(|note| !is_level(note))
                .or(mapped.as_ref())
                .map(String::as_str)
            {
                Some("-" | "1") => Some(Unit::one()),
                Some(note) if note.to_lowercase().starts_with('h') && note.contains(':') => {
                    Some(Unit::hour())
                }
                Some(note) => {
                    let unit = request
                        .units
                        .parse_like(note, like.as_ref().unwrap_or(&Unit::hour()));
                    out.place(
                        Code::UnknownUnit,
                        &grid.span(self.header_row, column.index),
                        unit,
                    )
                }
                None if matches!(column.role, Role::Stress(_)) => None,
                None if request.layout.shape == Shape::Paths => {
                    let is_time = |unit: &Unit| {
                        like.as_ref()
                            .map_or(unit.dimension().is_life(), |like| like.matches(unit))
                    };
                    header.own_unit(request).or(default.clone()).filter(is_time)
                }
                None => header
                    .own_unit(request)
                    .filter(|_| column.role == Role::Time)
                    .or(default.clone()),
            };
        }
        // `from` and `to` are one scale, and exports name it once.
        let shared = [Role::To, Role::From]
            .into_iter()
            .find_map(|role| self.get(role)?.unit.clone());
        for column in self
            .used
            .iter_mut()
            .filter(|column| matches!(column.role, Role::From | Role::To))
        {
            column.unit = column.unit.take().or(shared.clone());
        }
    }

    /// An ignored column that looks like a missing one would change the result without a word.
    fn suspect(&self, grid: &Grid, request: Request, out: &mut Diagnostics) {
        let layout = request.layout;
        let ignored = |index: &usize| {
            self.used.iter().all(|c| c.index != *index)
                && self.filters.iter().all(|f| f.0 != *index)
        };
        let absent = |role: &Role| applies(*role, layout.shape) && self.get(*role).is_none();
        for (index, header) in self
            .headers
            .iter()
            .enumerate()
            .filter(|(index, _)| ignored(index))
        {
            let mut cells = (self.first_row..grid.len())
                .take(1000)
                .map(|row| grid.cell(row, index))
                .filter(|cell| !is_blank(cell))
                .peekable();
            let statuses = cells.peek().is_some() && cells.all(|cell| is_failure(cell).is_some());
            let unit = header
                .note
                .as_deref()
                .and_then(|note| request.units.parse(note).ok());
            let is_stress = |role: &Role| {
                like(*role, request)
                    .zip(unit.as_ref())
                    .is_some_and(|(like, unit)| like.matches(unit))
            };
            let wide = self.used.iter().any(|column| column.level.is_some());
            let stresses = layout
                .columned()
                .map(|found| Role::Stress(found.0))
                .filter(|role| !wide && is_stress(role));
            let slips = [Role::Status, Role::Count, Role::Exclude]
                .into_iter()
                .filter(|role| strsim::osa_distance(&header.name, role.name()) == 1);
            let lost_level = wide && header.text.starts_with(|c: char| c.is_ascii_digit());
            let suspects = statuses
                .then_some(Role::Status)
                .into_iter()
                .chain(stresses)
                .chain(slips)
                .find(absent);
            if let Some(name) = suspects
                .map(|role| layout.name(role))
                .or(lost_level.then_some("level"))
            {
                let message = format!(
                    "`{}` looks like a `{name}` column, but is not read as one",
                    header.text
                );
                let hint = match lost_level {
                    true => {
                        "give it a unit as the other levels have, or remove the column".to_owned()
                    }
                    false => format!(
                        "if it is, write `columns {{ {name} = \"{}\" }}`; if not, add a `{name}` column",
                        header.text
                    ),
                };
                out.error::<()>(
                    Code::AmbiguousValue,
                    &grid.span(self.header_row, index),
                    message,
                    hint,
                );
            }
        }
    }
}

/// What a header such as `censored` or `status (1 = failed)` says that 1 means.
fn polarity(header: &Header) -> Option<bool> {
    let stated = header
        .note
        .iter()
        .flat_map(|note| note.split([',', ';', '/']))
        .find_map(|part| {
            let (left, right) = part.split_once(['=', ':'])?;
            let (digit, word) = if ["0", "1"].contains(&left.trim()) {
                (left, right)
            } else {
                (right, left)
            };
            Some(
                is_failure(word)?
                    == (["0", "1"].iter().position(|known| *known == digit.trim())? == 1),
            )
        });
    stated.or_else(|| one_means_failed(&folded(&header.name)))
}
