//! Turning the rows under the header into observations.

use indexmap::{IndexMap, IndexSet};

use super::audit::Audit;
use super::cells::{CORRECT, CellError, Cells, refuse};
use super::columns::{Column, Columns};
use super::evidence::{Cell, Observation, Reading, Run, Status};
use super::grid::{Grid, shown};
use super::provenance::LeftOut;
use super::screen::Screened;
use super::vocabulary::is_blank;
use super::{Evidence, Request, Role, Shape, screen};
use crate::diagnostic::{Code, Diagnostics};
use crate::limits;
use crate::model::law::Domain;
use crate::present::number::rounded;
use crate::present::{Message, record, say};
use crate::units::{Unit, compare};

struct Reader<'a> {
    grid: &'a Grid,
    columns: &'a Columns,
    request: Request<'a>,
    cells: Cells<'a>,
    data: Evidence,
    /// For each column that is carried down: the last cell that it had.
    carried: Vec<Option<&'a str>>,
    /// The index of each level, by the cells that gave it and by its value.
    spelt: IndexMap<String, u32>,
    levels: IndexSet<Vec<u64>>,
    modes: IndexSet<String>,
    key: String,
    filtered: u64,
    marked: bool,
}

pub fn read(
    grid: &Grid,
    columns: &Columns,
    request: Request,
    out: &mut Diagnostics,
) -> Option<Evidence> {
    let mut reader = Reader {
        grid,
        columns,
        request,
        cells: Cells::new(grid, columns, request),
        data: Evidence::new(&grid.file, &Unit::hour()),
        carried: carried(grid, columns, request, out),
        spelt: IndexMap::new(),
        levels: IndexSet::new(),
        modes: IndexSet::from([String::new()]),
        key: String::new(),
        filtered: 0,
        marked: false,
    };
    reader.data.reserve(grid.len());
    let mut reported = Vec::new();
    for row in columns.first_row..grid.len() {
        let Err(CellError(column, code, fault)) = reader.row(row) else {
            continue;
        };
        // What is wrong with a whole column is said once.
        if code == Code::BadValue || !reported.contains(&(column, code)) {
            out.error::<()>(
                code,
                &grid.span(row, column),
                format!("cell {}: {}", grid.reference(row, column), fault.message),
                fault.hint,
            );
            reported.push((column, code));
        }
        if reported.len() >= limits::ERRORS_SHOWN || code == Code::Limit {
            break;
        }
    }
    let audit = Audit {
        grid,
        columns,
        data: &reader.data,
    };
    audit.duplicates(request.layout.shape == Shape::Paths, out);
    audit.unlabelled_total(out);
    reported.is_empty().then(|| reader.finish(out))?
}

/// Marks the columns in which a blank cell repeats the one above, and warns of each.
fn carried<'a>(
    grid: &Grid,
    columns: &Columns,
    request: Request,
    out: &mut Diagnostics,
) -> Vec<Option<&'a str>> {
    let groups = |role| {
        matches!(role, Role::Stress(_))
            || (role == Role::Sample && request.layout.shape == Shape::Paths)
    };
    let mut carried = vec![None; columns.headers.len()];
    for index in columns
        .used
        .iter()
        .filter(|c| groups(c.role))
        .map(|c| c.index)
        .chain(columns.filters.iter().map(|f| f.0))
    {
        let blank = || {
            (columns.first_row..grid.len()).any(|row| {
                grid.cell(row, index).is_empty() && screen::may_be_data(grid, columns, row)
            })
        };
        if carried[index].is_none() && screen::is_grouped(grid, columns, index) && blank() {
            carried[index] = Some("");
            out.warn(
                Code::Reading,
                &grid.span(columns.header_row, index),
                say!("warning.carried", column = &columns.headers[index].text),
            );
        }
    }
    carried
}

impl<'a> Reader<'a> {
    fn cell(&self, row: usize, index: usize) -> &'a str {
        self.carried[index].unwrap_or_else(|| self.grid.cell(row, index))
    }

    /// A role's column and its cell in this row.
    fn of(&self, row: usize, role: Role) -> Option<(&'a Column, &'a str)> {
        self.columns
            .get(role)
            .map(|column| (column, self.cell(row, column.index)))
    }

    fn leave(&mut self, row: usize, reason: Message, excluded: bool) -> Result<(), CellError> {
        if self.data.provenance.left_out.len() >= limits::LEFT_OUT {
            return refuse(
                0,
                Code::Limit,
                format!("more than {} rows are left out", limits::LEFT_OUT),
                "remove the rows that are not data",
            );
        }
        self.data.provenance.left_out.push(LeftOut {
            line: self.grid.line(row),
            text: self.grid.text(row),
            reason,
            excluded,
        });
        Ok(())
    }

    fn row(&mut self, row: usize) -> Result<(), CellError> {
        let (grid, columns) = (self.grid, self.columns);
        let screened = screen::screen(grid, columns, row);
        if let Screened::NotData(reason) = screened {
            return self.leave(row, reason, false);
        }
        for (index, last) in self
            .carried
            .iter_mut()
            .enumerate()
            .filter(|(_, last)| last.is_some())
        {
            *last = Some(grid.cell(row, index))
                .filter(|cell| !cell.is_empty())
                .or(*last);
        }
        if grid.width(row) > columns.headers.len() && !grid.is_workbook {
            let hint = "a number or text that holds the separator must stand in double quotes; give every column a header";
            return refuse(
                columns.headers.len(),
                Code::BadValue,
                "the row has more cells than the header",
                hint,
            );
        }
        for (index, wanted) in &columns.filters {
            let cell = self.cell(row, *index);
            if cell.is_empty() {
                return refuse(
                    *index,
                    Code::BadValue,
                    "`where` cannot tell whether this row belongs to the test",
                    "fill in the cell",
                );
            } else if !screen::is_wanted(
                cell,
                wanted,
                columns.headers[*index].note.as_deref(),
                self.cells.decimal,
                self.request,
            ) {
                self.filtered += 1;
                return Ok(());
            }
        }
        if let Some(reason) = self
            .of(row, Role::Exclude)
            .and_then(|(_, cell)| screen::exclusion(cell))
        {
            return self.leave(row, say!("left_out.excluded", reason = reason), true);
        }
        let results = [
            Role::Time,
            Role::Value,
            Role::From,
            Role::To,
            Role::End,
            Role::Status,
        ];
        let is_result = |column: &&Column| {
            results.contains(&column.role)
                && (column.role != Role::Time || self.request.layout.shape != Shape::Paths)
        };
        let wide = columns
            .used
            .first()
            .is_some_and(|column| column.level.is_some());
        if columns
            .used
            .iter()
            .filter(is_result)
            .all(|column| is_blank(grid.cell(row, column.index)))
        {
            self.data.pending += 1;
            return self.leave(row, say!("left_out.pending"), false);
        } else if let Screened::Doubtful(index) = screened {
            let hint = "remove the row if it is a summary; if it is a result, reword the cell";
            return refuse(
                index,
                Code::AmbiguousValue,
                "this could mark a total or an average",
                hint,
            );
        } else if !wide {
            return self.observe(row, None);
        }
        let mut filled = columns
            .used
            .iter()
            .filter(|column| column.level.is_some() && !is_blank(grid.cell(row, column.index)));
        filled.try_for_each(|column| self.observe(row, Some(column)))
    }

    /// Reads one observation: the row's, or that in one column of a wide table.
    fn observe(&mut self, row: usize, wide: Option<&'a Column>) -> Result<(), CellError> {
        let count = self
            .of(row, Role::Count)
            .map_or(Ok(1), |(column, cell)| self.cells.count(cell, column.index))?;
        if count == 0 {
            return self.leave(row, say!("left_out.zero"), false);
        } else if self.data.samples().len() >= limits::ROWS {
            return Err(CellError(0, Code::Limit, super::grid::too_large()));
        }
        let (line, level) = (self.grid.line(row), self.level(row, wide)?);
        let mut new = Observation {
            count,
            level,
            cell: Cell { line, column: 0 },
            ..Observation::default()
        };
        match self.request.layout.shape {
            Shape::Readings | Shape::Paths => self.reading(row, wide, &mut new)?,
            _ => self.life(row, wide, &mut new)?,
        }
        if let Some((column, cell)) = self
            .of(row, Role::Mode)
            .filter(|_| new.status == Status::Failed)
        {
            if is_blank(cell) && self.request.layout.modes {
                return refuse(
                    column.index,
                    Code::BadValue,
                    "the failure names no mode",
                    "with `by_mode`, every failure needs one",
                );
            }
            let name = if is_blank(cell) { "" } else { shown(cell) };
            new.mode = self
                .modes
                .get_index_of(name)
                .unwrap_or_else(|| self.modes.insert_full(name.to_owned()).0)
                as u32;
        }
        // In a column for each level, a row's label is an order and no sample.
        let named = wide.is_none() || self.request.layout.shape == Shape::Paths;
        let follows_a_name = || {
            self.data
                .samples()
                .next_back()
                .is_some_and(|last| !last.name().is_empty())
        };
        let name = match self.of(row, Role::Sample).filter(|_| named) {
            Some((column, "")) if follows_a_name() && count == 1 => {
                return refuse(
                    column.index,
                    Code::BadValue,
                    "the row names no sample, though the others do",
                    "name the sample; if it is a total, write `Total`",
                );
            }
            Some((_, cell)) => shown(cell),
            None if wide.is_some() && named && self.is_label(0) => shown(self.grid.cell(row, 0)),
            None => "",
        };
        if name.is_empty() && wide.is_some() && named {
            self.data.push(&Observation {
                name: &line.to_string(),
                ..new
            });
        } else {
            self.data.push(&Observation { name, ..new });
        }
        Ok(())
    }

    fn is_label(&self, index: usize) -> bool {
        self.columns.used.iter().all(|column| column.index != index)
            && self.columns.filters.iter().all(|filter| filter.0 != index)
    }

    /// The text that gives `role` for this observation, and the column that it stands in.
    fn source(
        &self,
        row: usize,
        wide: Option<&'a Column>,
        role: Role,
    ) -> Option<(&'a Column, &'a str)> {
        match wide {
            Some(column) if column.role == role => {
                Some((column, self.grid.cell(row, column.index)))
            }
            Some(
                column @ Column {
                    level: Some((heads, text)),
                    ..
                },
            ) if *heads == role => Some((column, text)),
            _ => self.of(row, role),
        }
    }

    fn level(&mut self, row: usize, wide: Option<&'a Column>) -> Result<u32, CellError> {
        let stresses = &self.request.layout.stresses.0;
        self.key.clear();
        for index in 0..stresses.len() {
            self.key.extend([
                self.source(row, wide, Role::Stress(index))
                    .map_or("", |found| found.1),
                "\n",
            ]);
        }
        // A few levels are found faster by looking than by hashing.
        let few = self
            .spelt
            .iter()
            .take(8)
            .find(|spelt| *spelt.0 == self.key)
            .map(|spelt| spelt.1);
        if let Some(level) = few.or_else(|| self.spelt.get(&self.key)) {
            return Ok(*level);
        }
        let mut settings = Vec::new();
        for (index, stress) in stresses.iter().enumerate() {
            let Some((column, cell)) = self.source(row, wide, Role::Stress(index)) else {
                settings.push(rounded(stress.setting().unwrap_or(f64::NAN), 13).to_bits());
                continue;
            };
            let (level, marked) = self.cells.measured(cell, column, Role::Stress(index))?;
            if marked
                || (level <= 0.0
                    && (stress.law.kind.domain != Domain::Any || stress.ramp.is_some()))
            {
                return refuse(
                    column.index,
                    Code::BadValue,
                    format!("`{}` is not a level of this stress", shown(cell)),
                    CORRECT,
                );
            }
            // One level typed in two units must stay one level.
            settings.push(rounded(level + 0.0, 13).to_bits());
        }
        let level = self.levels.insert_full(settings).0 as u32;
        if self.levels.len() > limits::LEVELS {
            return refuse(
                0,
                Code::Limit,
                format!(
                    "there are more than {} different stress levels",
                    limits::LEVELS
                ),
                "record the set level, or round the measured one",
            );
        }
        self.spelt.insert(self.key.clone(), level);
        Ok(level)
    }

    /// A time or a strength, with its mark; `None` for a blank cell.
    fn amount(
        &mut self,
        found: Option<(&Column, &str)>,
        role: Role,
    ) -> Result<Option<(f64, bool)>, CellError> {
        let Some((column, cell)) = found.filter(|found| !is_blank(found.1)) else {
            return Ok(None);
        };
        match self.cells.measured(cell, column, role)? {
            (time, _) if time < 0.0 => refuse(
                column.index,
                Code::BadValue,
                format!("`{}` is negative", shown(cell)),
                "correct it; mark a survivor in a `status` column or with a trailing `+`",
            ),
            found => Ok(Some(found)),
        }
    }

    /// The time between `start` and `end`, if the file has dates.
    fn elapsed(&mut self, row: usize) -> Result<Option<(f64, bool)>, CellError> {
        let Some(((first, start), (last, end))) =
            self.of(row, Role::Start).zip(self.of(row, Role::End))
        else {
            return Ok(None);
        };
        let time = self.cells.date(end, last.index)? - self.cells.date(start, first.index)?;
        let planned = self
            .request
            .layout
            .time
            .clone()
            .filter(|unit| unit.matches(&Unit::day()));
        self.cells
            .admit(&planned.unwrap_or(Unit::day()), last.index, Role::Time)?;
        if time < 0.0 {
            refuse(
                last.index,
                Code::BadValue,
                "the end lies before the start",
                CORRECT,
            )
        } else {
            Ok(Some((time, false)))
        }
    }

    fn life(
        &mut self,
        row: usize,
        wide: Option<&'a Column>,
        new: &mut Observation,
    ) -> Result<(), CellError> {
        let layout = self.request.layout;
        let main = if layout.shape == Shape::Strengths {
            Role::Value
        } else {
            Role::Time
        };
        let (source, to) = (self.source(row, wide, main), self.of(row, Role::To));
        let at = source
            .or(to)
            .or(self.of(row, Role::End))
            .map_or(0, |found| found.0.index);
        let status = self.of(row, Role::Status).filter(|_| wide.is_none());
        let (from, time, marked) = match (source, to) {
            (None, Some((_, cell))) => {
                let endless = ["inf", "∞", "infinity"].contains(&cell.to_lowercase().as_str());
                match (
                    self.amount(self.of(row, Role::From), Role::From)?,
                    self.amount(to.filter(|_| !endless), Role::To)?,
                ) {
                    (from, Some((to, marked))) => (from.map_or(0.0, |from| from.0), to, marked),
                    (Some((from, _)), None) => (from, from, true),
                    (None, None) => {
                        return refuse(at, Code::BadValue, "the time is missing", CORRECT);
                    }
                }
            }
            _ => match self
                .amount(source, main)?
                .map_or_else(|| self.elapsed(row), |found| Ok(Some(found)))?
            {
                Some((time, marked)) => (time, time, marked),
                None => {
                    return refuse(
                        at,
                        Code::BadValue,
                        format!("the {} is missing", main.name()),
                        CORRECT,
                    );
                }
            },
        };
        self.marked |= marked || to.is_some();
        let failed = match status.filter(|(_, cell)| !(marked && cell.is_empty())) {
            // Weibull++ writes I and L for failures between and before inspections.
            Some((_, "I" | "L")) if to.is_some() => true,
            Some((column, cell)) => self.cells.failed(cell, column.index)?,
            None => !marked,
        };
        let end = layout.stresses.end();
        if failed && marked {
            return refuse(
                at,
                Code::AmbiguousValue,
                "the time is a survivor's, but the status says failed",
                "correct one of them",
            );
        } else if compare(from, time).is_gt() {
            return refuse(at, Code::BadValue, "`to` lies before `from`", CORRECT);
        } else if failed && time == 0.0 && layout.shape != Shape::Runs {
            return refuse(
                at,
                Code::BadValue,
                "a failure at zero cannot be fitted",
                "give the first inspection as `to`, or a reason in an `exclude` column",
            );
        } else if compare(time, end).is_gt() {
            return refuse(
                at,
                Code::BadValue,
                "this time lies after the end of the last step",
                "correct it, or add the step that the sample ran in to `steps`",
            );
        }
        new.status = Status::of(failed);
        new.cell.column = at as u32;
        new.run = if failed && compare(from, time).is_lt() {
            Run {
                last_good: from,
                end: time,
            }
        } else {
            Run::to(time)
        };
        if new.run.is_interval() && layout.modes {
            return refuse(
                at,
                Code::BadValue,
                "`by_mode` needs exact failure times",
                "give exact times, or remove `by_mode`",
            );
        }
        if let Some(cycle) = self.of(row, Role::Cycle).filter(|_| !failed) {
            let length = self
                .amount(Some(cycle), Role::Cycle)?
                .filter(|length| length.0 > 0.0);
            let length = length
                .map_or_else(
                    || {
                        refuse(
                            cycle.0.index,
                            Code::BadValue,
                            "the survivor has no ageing cycle",
                            CORRECT,
                        )
                    },
                    Ok,
                )?
                .0;
            new.ageing_cycle = Some(length);
        }
        Ok(())
    }

    fn reading(
        &mut self,
        row: usize,
        wide: Option<&'a Column>,
        new: &mut Observation,
    ) -> Result<(), CellError> {
        let status = self
            .of(row, Role::Status)
            .map(|(column, cell)| self.cells.failed(cell, column.index))
            .transpose()?;
        let failed = status == Some(true);
        new.status = Status::of(failed);
        new.cell.column = self
            .source(row, wide, Role::Value)
            .or(self.of(row, Role::Status))
            .map_or(0, |found| found.0.index as u32);
        // An item that failed outright, or one without limits, may have no reading.
        let optional = failed || (status.is_some() && self.request.layout.value.is_none());
        if let Some((column, cell)) = self
            .source(row, wide, Role::Value)
            .filter(|found| !(optional && is_blank(found.1)))
        {
            let (value, marked) = self.cells.measured(cell, column, Role::Value)?;
            if marked {
                return refuse(
                    column.index,
                    Code::BadValue,
                    format!("`{}` is not a definite reading", shown(cell)),
                    "write the number alone; for one off the scale, the end of the scale",
                );
            }
            new.reading = Some(Reading {
                time: 0.0,
                value,
                cell: new.cell,
            });
        }
        if self.request.layout.shape == Shape::Paths {
            let source = self.source(row, wide, Role::Time);
            let bare =
                source.filter(|found| found.0.role != Role::Time && found.1.parse::<f64>().is_ok());
            let headed = bare
                .zip(self.request.option("unit"))
                .map(|(found, unit)| format!("{} {unit}", found.1));
            let source = source.map(|(column, cell)| (column, headed.as_deref().unwrap_or(cell)));
            let time = self
                .amount(source, Role::Time)?
                .map_or_else(|| self.elapsed(row), |found| Ok(Some(found)))?;
            let time = time
                .map_or_else(
                    || {
                        refuse(
                            source.map_or(0, |s| s.0.index),
                            Code::BadValue,
                            "the time is missing",
                            CORRECT,
                        )
                    },
                    Ok,
                )?
                .0;
            new.run = Run::to(time);
            if let Some(reading) = &mut new.reading {
                reading.time = time;
            }
        }
        Ok(())
    }

    fn finish(mut self, out: &mut Diagnostics) -> Option<Evidence> {
        let (layout, columns) = (self.request.layout, self.columns);
        self.data.has_status = columns.get(Role::Status).is_some() || self.marked;
        if layout.shape == Shape::Runs && !self.data.has_status && !self.data.is_empty() {
            let hint = "add a `status` column with `failed` or `survived`";
            return out.error(
                Code::MissingColumn,
                &self.grid.span(columns.header_row, 0),
                "the file does not say which samples failed",
                hint,
            );
        }
        let mut data = self.data;
        let settings =
            |bits: &Vec<u64>| bits.iter().copied().map(f64::from_bits).collect::<Vec<_>>();
        let mut order: Vec<_> = self.levels.iter().map(settings).enumerate().collect();
        order.sort_by(|a, b| a.1.partial_cmp(&b.1).unwrap_or(std::cmp::Ordering::Equal));
        let mut place = vec![0; order.len()];
        order
            .iter()
            .enumerate()
            .for_each(|(new, (old, _))| place[*old] = new as u32);
        data.renumber_levels(&place);
        data.levels = order.into_iter().map(|level| level.1).collect();
        data.modes = self.modes.into_iter().collect();
        data.time_unit = self
            .cells
            .time_unit
            .or(layout.time.clone())
            .unwrap_or(Unit::hour());
        data.value_unit = self
            .cells
            .value_unit
            .or(layout.value.clone())
            .unwrap_or(Unit::one());
        let rows_left_out = data.provenance.left_out.len();
        let rows_used = data.samples().len();
        data.provenance.facts = self.grid.about.clone();
        data.provenance.facts.extend(record!(
            decimal_sign = self.cells.decimal.map(|sign| say!(if sign == '.' {
                "reading.point"
            } else {
                "reading.comma"
            })),
            header_line = u64::from(self.grid.line(columns.header_row)),
            rows_used = rows_used,
            rows_left_out = rows_left_out,
            rows_filtered = (!columns.filters.is_empty()).then_some(self.filtered),
        ));
        for (index, header) in columns
            .headers
            .iter()
            .enumerate()
            .filter(|(_, header)| !header.text.is_empty())
        {
            let column = columns.used.iter().find(|column| column.index == index);
            if column.is_some() || columns.filters.iter().all(|filter| filter.0 != index) {
                data.provenance.columns.push((
                    header.text.clone(),
                    column.map(|column| column.role),
                    column.and_then(|column| column.unit.clone()),
                ));
            }
        }
        if layout.shape == Shape::Paths {
            data.gather_paths();
        }
        Some(data)
    }
}
