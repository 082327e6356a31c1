//! The markup of the sheets of an OpenDocument spreadsheet.

use std::collections::HashMap;
use std::mem;

use calamine::Dimensions;
use quick_xml::events::BytesStart;

use super::styles::Styles;
use crate::limits;
use crate::results::workbook::archive::Archive;
use crate::results::workbook::error::BookError;
use crate::results::workbook::markup::{Markup, Place, Stored, Style};
use crate::results::workbook::xml::{Step, attribute, number, owned_attribute};

/// Part of the name of each program that computes formulas. The files of any other writer are
/// recalculated when they are opened.
const SPREADSHEETS: [&str; 5] = ["office", "excel", "gnumeric", "calligra", "kspread"];

pub fn markup_by_sheet(archive: &mut Archive) -> Result<HashMap<String, Markup>, BookError> {
    let mut scan = Scan::default();
    archive.walk("styles.xml", |step| scan.styles.visit(&step))?;
    archive.walk("content.xml", |step| scan.visit(step))?;
    if scan.filled_cells > limits::WORKBOOK_CELLS as u64 {
        return Err(BookError::too_many_cells());
    }

    if !is_from_spreadsheet(archive) {
        for markup in scan.sheets.values_mut() {
            if !markup.has_results {
                markup.distrust_fillers();
            }
        }
    }
    Ok(scan.sheets)
}

fn is_from_spreadsheet(archive: &mut Archive) -> bool {
    let mut writer = String::new();
    let mut in_generator = false;
    let walked = archive.walk("meta.xml", |step| match step {
        Step::Open(name, _) => in_generator = name == "generator",
        Step::Text(text) if in_generator => writer.push_str(&text.to_lowercase()),
        _ => in_generator = false,
    });
    walked.is_ok() && SPREADSHEETS.iter().any(|name| writer.contains(name))
}

#[derive(Default)]
struct Scan {
    styles: Styles,
    sheets: HashMap<String, Markup>,
    /// A drawing may hold a table of its own.
    table_depth: usize,
    table: Table,
    cell: Option<Cell>,
    in_comment: bool,
    filled_cells: u64,
}

#[derive(Default)]
struct Table {
    name: String,
    markup: Markup,
    columns: Vec<ColumnRun>,
    place: Place,
    row_repeats: u32,
    row_style: Option<Style>,
}

/// Columns with one default style, up to but without `end`.
struct ColumnRun {
    end: u32,
    style: Style,
}

/// A cell, or a run of equal cells.
struct Cell {
    repeats: u32,
    style: Option<Style>,
    is_filled: bool,
    is_percentage: bool,
    has_struck_text: bool,
    formula: Option<Stored>,
    has_number: bool,
}

impl Scan {
    fn visit(&mut self, step: Step) {
        match step {
            Step::Open("table", table) => {
                if self.table_depth == 0 {
                    self.table.name = owned_attribute(table, "name").unwrap_or_default();
                }
                self.table_depth += 1;
            }
            Step::Close("table") => {
                self.table_depth = self.table_depth.saturating_sub(1);
                if self.table_depth == 0 {
                    let table = mem::take(&mut self.table);
                    self.sheets.insert(table.name, table.markup);
                }
            }
            Step::Open("annotation", _) => self.in_comment = true,
            Step::Close("annotation") => self.in_comment = false,
            _ if self.table_depth == 0 => self.styles.visit(&step),
            _ if self.table_depth == 1 && !self.in_comment => self.visit_in_table(step),
            _ => {}
        }
    }

    fn visit_in_table(&mut self, step: Step) {
        match (step, &mut self.cell) {
            (Step::Open("table-column", column), _) => self.add_columns(column),
            (Step::Open("table-row", row), _) => self.open_row(row),
            (Step::Close("table-row"), _) => {
                let table = &mut self.table;
                table.place.row = table.place.row.saturating_add(table.row_repeats);
            }
            (Step::Open("table-cell" | "covered-table-cell", cell), _) => self.open_cell(cell),
            (Step::Close("table-cell" | "covered-table-cell"), _) => self.close_cell(),
            (Step::Open("p" | "span", text), Some(cell)) => {
                let style = attribute(text, "style-name");
                cell.has_struck_text |= style.is_some_and(|name| self.styles.strikes_text(&name));

                // A computed empty text may be stored as no more than an empty paragraph.
                if cell.formula == Some(Stored::Nothing) {
                    cell.formula = Some(Stored::Filler);
                }
            }
            (Step::Text(text), Some(cell))
                if cell.formula.is_some() && !cell.has_number && !text.trim().is_empty() =>
            {
                // The workbook reader takes text only from a cell that says what it holds.
                let stored = if cell.is_filled {
                    Stored::Result
                } else {
                    Stored::Nothing
                };
                cell.formula = Some(stored);
            }
            _ => {}
        }
    }

    fn style(&mut self, element: &BytesStart, key: &str) -> Option<Style> {
        attribute(element, key).map(|name| self.styles.of_cell(&name))
    }

    fn add_columns(&mut self, column: &BytesStart) {
        let start = self.table.columns.last().map_or(0, |run| run.end);
        let style = self.style(column, "default-cell-style-name");
        self.table.columns.push(ColumnRun {
            end: start.saturating_add(count(column, "number-columns-repeated")),
            style: style.unwrap_or_default(),
        });
    }

    fn open_row(&mut self, row: &BytesStart) {
        self.table.row_style = self.style(row, "default-cell-style-name");
        let table = &mut self.table;
        table.row_repeats = count(row, "number-rows-repeated");
        table.place.column = 0;

        if attribute(row, "visibility").is_some_and(|visibility| visibility != "visible") {
            table.markup.hide_rows(table.place.row, table.row_repeats);
        }
    }

    fn open_cell(&mut self, cell: &BytesStart) {
        let kind = attribute(cell, "value-type");
        let has_number = attribute(cell, "value").is_some();
        let formula = attribute(cell, "formula");
        let repeats = count(cell, "number-columns-repeated");
        self.cell = Some(Cell {
            repeats,
            style: self.style(cell, "style-name"),
            is_filled: kind.is_some() || has_number,
            is_percentage: kind.is_some_and(|kind| kind == "percentage"),
            has_struck_text: false,
            formula: formula.is_some().then(|| stored(cell)),
            has_number,
        });

        if let Some(formula) = formula {
            self.table
                .markup
                .add_formula_text(self.table.place, &formula);
        }

        let rows = count(cell, "number-rows-spanned");
        if rows > 1 {
            let Place { row, column } = self.table.place;
            let end = (row.saturating_add(rows - 1), column);
            let area = Dimensions::new((row, column), end);
            self.table.markup.merged.push(area);
        }
    }

    fn close_cell(&mut self) {
        let Some(cell) = self.cell.take() else {
            return;
        };
        let first = self.table.place;
        let end_column = first.column.saturating_add(cell.repeats);
        let end_row = first.row.saturating_add(self.table.row_repeats);
        self.table.place.column = end_column;

        // Sheets end in a million empty rows, which may have a style.
        if (!cell.is_filled && cell.formula.is_none()) || first.row == end_row {
            return;
        }
        let cells = u64::from(cell.repeats) * u64::from(self.table.row_repeats);
        self.filled_cells = self.filled_cells.saturating_add(cells);
        if self.filled_cells > limits::WORKBOOK_CELLS as u64 {
            return;
        }

        for column in first.column..end_column {
            let style = self.table.style_of(&cell, column);
            for row in first.row..end_row {
                let place = Place { row, column };
                self.table.markup.set_style(place, &style);
                if let Some(stored) = cell.formula {
                    self.table.markup.add_formula(place, stored);
                }
            }
        }
    }
}

impl Table {
    fn style_of(&self, cell: &Cell, column: u32) -> Style {
        let run = self.columns.partition_point(|run| run.end <= column);
        let of_column = self.columns.get(run).map(|run| &run.style);
        let style = cell.style.as_ref().or(self.row_style.as_ref());

        let mut style = style.or(of_column).cloned().unwrap_or_default();
        style.is_struck |= cell.has_struck_text;
        if cell.is_percentage && style.format.is_none() {
            style = Style::new("0%", style.is_struck);
        }
        style
    }
}

/// What the attributes of a formula's cell hold.
fn stored(cell: &BytesStart) -> Stored {
    let has = |name| attribute(cell, name).is_some_and(|value| !value.is_empty());
    let others = ["string-value", "boolean-value", "date-value", "time-value"];

    match number(cell, "value") {
        Some(0.0) => Stored::Filler,
        Some(_) => Stored::Result,
        None if others.into_iter().any(has) => Stored::Result,
        None if attribute(cell, "string-value").is_some() => Stored::Filler,
        None => Stored::Nothing,
    }
}

fn count(element: &BytesStart, name: &str) -> u32 {
    number(element, name).map_or(1, |count| count as u32)
}
