//! The styles of an OpenDocument spreadsheet, with number formats put as Excel's codes.

use std::collections::HashMap;
use std::iter::successors;

use quick_xml::events::BytesStart;

use crate::results::workbook::markup::Style;
use crate::results::workbook::xml::{Step, attribute, number, owned_attribute};

/// A style inherits from so many others at most, which also ends a circle.
const ANCESTORS: usize = 32;
/// A format has so many sections before its last.
const CONDITIONS: usize = 3;
/// Excel's codes end at 255 characters, and each of these may be escaped.
const CODE_BYTES: usize = 2048;

/// The styles that have been declared so far.
#[derive(Default)]
pub struct Styles {
    of_cells: HashMap<String, Declared>,
    of_text: HashMap<String, Declared>,
    formats: HashMap<String, DataStyle>,
    open: Option<Open>,
    resolved: HashMap<String, Style>,
}

/// The style that is being read, and its name.
enum Open {
    Cell(String, Declared),
    Text(String, Declared),
    Format(String, DataStyle),
}

/// What a style says itself. The rest comes from its parent.
#[derive(Default)]
struct Declared {
    parent: Option<String>,
    format: Option<String>,
    is_struck: Option<bool>,
}

#[derive(Default)]
struct DataStyle {
    code: String,
    branches: Vec<Branch>,
    is_percentage: bool,
    in_literal: bool,
}

/// Another format, for the numbers that meet a condition.
struct Branch {
    condition: String,
    format: String,
}

impl Styles {
    pub fn visit(&mut self, step: &Step) {
        match (step, &mut self.open) {
            (Step::Open("style", style), _) => self.open = open_style(style),
            (Step::Open(kind, style), _) if is_data_style(kind) => {
                let format = DataStyle {
                    is_percentage: *kind == "percentage-style",
                    ..DataStyle::default()
                };
                self.open = owned_attribute(style, "name").map(|name| Open::Format(name, format));
            }
            (Step::Close(kind), _) if *kind == "style" || is_data_style(kind) => self.close(),
            (_, Some(Open::Format(_, format))) => format.visit(step),
            (
                Step::Open("text-properties", properties),
                Some(Open::Cell(_, style) | Open::Text(_, style)),
            ) => {
                let line = attribute(properties, "text-line-through-style")
                    .or_else(|| attribute(properties, "text-line-through-type"));
                style.is_struck = line.map(|line| line != "none");
            }
            _ => {}
        }
    }

    fn close(&mut self) {
        match self.open.take() {
            Some(Open::Cell(name, style)) => drop(self.of_cells.insert(name, style)),
            Some(Open::Text(name, style)) => drop(self.of_text.insert(name, style)),
            Some(Open::Format(name, format)) => drop(self.formats.insert(name, format)),
            None => {}
        }
    }

    pub fn strikes_text(&self, name: &str) -> bool {
        lineage(&self.of_text, name).find_map(|style| style.is_struck) == Some(true)
    }

    pub fn of_cell(&mut self, name: &str) -> Style {
        if let Some(style) = self.resolved.get(name) {
            return style.clone();
        }

        let is_struck = lineage(&self.of_cells, name).find_map(|style| style.is_struck);
        let format = lineage(&self.of_cells, name).find_map(|style| style.format.as_ref());
        let format = format.and_then(|format| self.formats.get(format));
        let code = format.map(|format| self.whole_code(format));

        let style = Style::new(&code.unwrap_or_default(), is_struck == Some(true));
        self.resolved.insert(name.to_owned(), style.clone());
        style
    }

    fn whole_code(&self, format: &DataStyle) -> String {
        let mut code = String::new();
        for branch in format.branches.iter().take(CONDITIONS) {
            if let Some(other) = self.formats.get(&branch.format) {
                code.push_str(&format!("[{}]{};", branch.condition, other.code));
            }
        }
        code + &format.code
    }
}

impl DataStyle {
    fn visit(&mut self, step: &Step) {
        if self.code.len() > CODE_BYTES {
            return;
        }

        match step {
            Step::Open("number", digits) => self.add_digits(digits),
            Step::Open("scientific-number" | "fraction", _) => self.code.push('0'),
            Step::Open("text-content", _) => self.code.push('@'),
            Step::Open("text" | "currency-symbol" | "embedded-text", _) => self.in_literal = true,
            Step::Close("text" | "currency-symbol") => self.in_literal = false,
            Step::Close("embedded-text") => {
                self.in_literal = false;
                self.code.push('#');
            }
            Step::Text(text) if self.in_literal => self.add_literal(text),
            Step::Open("map", map) => self.branches.extend(branch(map)),
            _ => {}
        }
    }

    fn add_digits(&mut self, digits: &BytesStart) {
        let width = number(digits, "min-integer-digits").unwrap_or(1.0);
        self.code
            .push_str(&"0".repeat((width as usize).clamp(1, 32)));

        match number(digits, "display-factor").unwrap_or(1.0) {
            1.0 => {}
            1e3 => self.code.push(','),
            1e6 => self.code.push_str(",,"),
            1e9 => self.code.push_str(",,,"),
            // No code scales by another factor. One that splits the digits is not read either.
            _ => self.code.push_str(r"\x0"),
        }
    }

    fn add_literal(&mut self, text: &str) {
        for character in text.chars().take(CODE_BYTES) {
            // A percentage is scaled once, however many signs it shows.
            if character == '%' && self.is_percentage {
                self.is_percentage = false;
            } else {
                self.code.push('\\');
            }
            self.code.push(character);
        }
    }
}

fn is_data_style(element: &str) -> bool {
    let kinds = ["number", "percentage", "currency", "time", "text"];
    let kind = element.strip_suffix("-style");
    kind.is_some_and(|kind| kinds.contains(&kind))
}

fn open_style(element: &BytesStart) -> Option<Open> {
    let name = owned_attribute(element, "name")?;
    let style = Declared {
        parent: owned_attribute(element, "parent-style-name"),
        format: owned_attribute(element, "data-style-name"),
        is_struck: None,
    };

    match &*attribute(element, "family")? {
        "table-cell" => Some(Open::Cell(name, style)),
        "text" | "paragraph" => Some(Open::Text(name, style)),
        _ => None,
    }
}

fn branch(map: &BytesStart) -> Option<Branch> {
    let condition = attribute(map, "condition")?;
    let condition = condition.trim().strip_prefix("value()")?.trim();
    Some(Branch {
        condition: condition.replace("!=", "<>").chars().take(64).collect(),
        format: owned_attribute(map, "apply-style-name")?,
    })
}

/// A style, then its parent, and so on.
fn lineage<'a>(
    styles: &'a HashMap<String, Declared>,
    name: &str,
) -> impl Iterator<Item = &'a Declared> {
    let parent = |style: &&Declared| styles.get(style.parent.as_ref()?);
    successors(styles.get(name), parent).take(ANCESTORS)
}
