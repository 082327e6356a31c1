//! The markup of an xlsx file: formulas, hidden rows, and text that is struck out within a cell.

use std::collections::{HashMap, HashSet};

use quick_xml::events::BytesStart;

use super::archive::Archive;
use super::error::BookError;
use super::markup::{Markup, Place, Stored};
use super::xml::{Step, attribute, flag, number, owned_attribute};

/// What holds for all sheets of an xlsx file.
pub struct XlsxParts<'a> {
    archive: Archive<'a>,
    /// By the sheet's name.
    sheet_paths: HashMap<String, String>,
    asks_for_recalculation: bool,
    /// The indices of shared strings.
    struck_strings: HashSet<usize>,
}

impl<'a> XlsxParts<'a> {
    pub fn read(mut archive: Archive<'a>) -> Result<Self, BookError> {
        let workbook = workbook_path(&mut archive)?;
        let (folder, file) = workbook.rsplit_once('/').unwrap_or(("", &workbook));
        let targets = targets(&mut archive, folder, file)?;

        let mut sheet_paths = HashMap::new();
        let mut asks_for_recalculation = false;
        archive.walk(&workbook, |step| match step {
            Step::Open("sheet", sheet) => {
                let path = attribute(sheet, "id").and_then(|id| targets.get(&*id));
                if let (Some(name), Some(path)) = (owned_attribute(sheet, "name"), path) {
                    sheet_paths.entry(name).or_insert_with(|| path.clone());
                }
            }
            Step::Open("calcPr", settings) => asks_for_recalculation |= is_stale(settings),
            _ => {}
        })?;

        let struck_strings = struck_strings(&mut archive, &format!("{folder}/sharedStrings.xml"))?;
        Ok(Self {
            archive,
            sheet_paths,
            asks_for_recalculation,
            struck_strings,
        })
    }

    pub fn markup(&mut self, sheet: &str) -> Result<Markup, BookError> {
        let Some(path) = self.sheet_paths.get(sheet) else {
            return Err(BookError::damaged(format!("sheet `{sheet}` is missing")));
        };
        if !self.archive.may_have_markup(path) && self.struck_strings.is_empty() {
            return Ok(Markup::default());
        }

        let mut scan = SheetScan {
            struck_strings: &self.struck_strings,
            asks_for_recalculation: self.asks_for_recalculation,
            markup: Markup::default(),
            place: Place::default(),
            cell: CellScan::default(),
        };
        self.archive.walk(path, |step| scan.visit(step))?;

        if scan.asks_for_recalculation {
            scan.markup.distrust_fillers();
        }
        Ok(scan.markup)
    }
}

fn workbook_path(archive: &mut Archive) -> Result<String, BookError> {
    let mut path = None;
    archive.walk("_rels/.rels", |step| {
        if let Step::Open("Relationship", link) = step
            && attribute(link, "Type").is_some_and(|kind| kind.ends_with("/officeDocument"))
        {
            path = owned_attribute(link, "Target");
        }
    })?;
    Ok(path.unwrap_or_else(|| "xl/workbook.xml".to_owned()))
}

/// The paths that a workbook links to, by the link's identifier.
fn targets(
    archive: &mut Archive,
    folder: &str,
    file: &str,
) -> Result<HashMap<String, String>, BookError> {
    let mut targets = HashMap::new();
    archive.walk(&format!("{folder}/_rels/{file}.rels"), |step| {
        if let Step::Open("Relationship", link) = step
            && let Some(id) = owned_attribute(link, "Id")
            && let Some(mut path) = owned_attribute(link, "Target")
        {
            if !path.starts_with('/') {
                path = format!("{folder}/{path}");
            }
            targets.insert(id, path);
        }
    })?;
    Ok(targets)
}

fn struck_strings(archive: &mut Archive, path: &str) -> Result<HashSet<usize>, BookError> {
    let mut struck = HashSet::new();
    if !archive.may_have_markup(path) {
        return Ok(struck);
    }

    let mut index = 0;
    archive.walk(path, |step| match step {
        Step::Open("strike", strike) if is_on(strike) => drop(struck.insert(index)),
        Step::Close("si") => index += 1,
        _ => {}
    })?;
    Ok(struck)
}

fn is_on(property: &BytesStart) -> bool {
    flag(property, "val").unwrap_or(true)
}

fn is_stale(settings: &BytesStart) -> bool {
    flag(settings, "fullCalcOnLoad") == Some(true) || flag(settings, "calcCompleted") == Some(false)
}

struct SheetScan<'a> {
    struck_strings: &'a HashSet<usize>,
    asks_for_recalculation: bool,
    markup: Markup,
    /// Rows and cells need not say where they are.
    place: Place,
    cell: CellScan,
}

#[derive(Default)]
struct CellScan {
    is_shared_string: bool,
    is_text: bool,
    has_formula: bool,
    in_formula: bool,
    formula: String,
    is_struck: bool,
    has_value: bool,
    in_value: bool,
    value: String,
}

impl SheetScan<'_> {
    fn visit(&mut self, step: Step) {
        match step {
            Step::Open("row", row) => self.open_row(row),
            Step::Close("row") => self.place.row = self.place.row.saturating_add(1),
            Step::Open("c", cell) => self.open_cell(cell),
            Step::Close("c") => self.close_cell(),
            Step::Open("f", _) => {
                self.cell.has_formula = true;
                self.cell.in_formula = true;
            }
            Step::Close("f") => self.cell.in_formula = false,
            Step::Text(text) if self.cell.in_formula => self.cell.formula.push_str(text),
            Step::Open("strike", strike) => self.cell.is_struck |= is_on(strike),
            Step::Open("v" | "t", _) => {
                self.cell.has_value = true;
                self.cell.in_value = true;
            }
            Step::Close("v" | "t") => self.cell.in_value = false,
            Step::Text(text) if self.cell.in_value => self.cell.value.push_str(text),
            Step::Open("sheetCalcPr", settings) => {
                self.asks_for_recalculation |= is_stale(settings);
            }
            _ => {}
        }
    }

    fn open_row(&mut self, row: &BytesStart) {
        if let Some(line) = number(row, "r") {
            self.place.row = (line as u32).saturating_sub(1);
        }
        self.place.column = 0;

        if flag(row, "hidden") == Some(true) || number(row, "ht") == Some(0.0) {
            self.markup.hide_rows(self.place.row, 1);
        }
    }

    fn open_cell(&mut self, cell: &BytesStart) {
        if let Some(place) = attribute(cell, "r").and_then(|reference| place_of(&reference)) {
            self.place = place;
        }

        let kind = attribute(cell, "t").unwrap_or_default();
        self.cell = CellScan {
            is_shared_string: kind == "s",
            is_text: kind == "str" || kind == "inlineStr",
            ..CellScan::default()
        };
    }

    fn close_cell(&mut self) {
        let cell = &self.cell;
        if cell.has_formula {
            self.markup.add_formula(self.place, cell.stored());
            self.markup.add_formula_text(self.place, &cell.formula);
        }

        let index = cell.value.trim().parse::<usize>();
        let holds_struck_string =
            cell.is_shared_string && index.is_ok_and(|index| self.struck_strings.contains(&index));
        if cell.is_struck || holds_struck_string {
            self.markup.struck.insert(self.place);
        }
        self.place.column = self.place.column.saturating_add(1);
    }
}

impl CellScan {
    fn stored(&self) -> Stored {
        match self.value.trim() {
            "" if self.is_text && self.has_value => Stored::Filler,
            "" => Stored::Nothing,
            value if !self.is_shared_string && value.parse() == Ok(0.0) => Stored::Filler,
            _ => Stored::Result,
        }
    }
}

/// The place of a reference such as `C7`.
fn place_of(reference: &str) -> Option<Place> {
    let (letters, line) = reference.split_at(reference.find(|c: char| c.is_ascii_digit())?);

    let mut column: u32 = 0;
    for letter in letters.chars().filter(char::is_ascii_alphabetic) {
        let value = letter.to_digit(36)? - 9;
        column = column.checked_mul(26)?.checked_add(value)?;
    }
    Some(Place {
        row: line.parse::<u32>().ok()?.checked_sub(1)?,
        column: column.checked_sub(1)?,
    })
}
