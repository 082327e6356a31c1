//! The conditions of `where`.

use std::slice;
use std::sync::OnceLock;

use super::grid::shown;
use super::numbers::{Parts, Unread, parts, plain};
use crate::diagnostic::{Code, Diagnostics};
use crate::model::{Field, Range, Val};
use crate::present::say;
use crate::source::Span;
use crate::units::{Fault, Quantity, Unit, Units, compare};

/// A warning names so many of a column's values, each with so many characters.
const VALUES_SHOWN: usize = 10;
const CHARACTERS_SHOWN: usize = 40;

/// One condition of `where`.
pub struct Filter {
    pub column: usize,
    /// A cell must match any one.
    wanted: Vec<Wanted>,
    span: Span,
    /// What the header has in the place of a unit.
    note: Option<String>,
    /// The unit of cells that name none, worked out for the first that needs it.
    unit: OnceLock<Option<Unit>>,
}

enum Wanted {
    /// The same text, or the quantity that it reads as.
    Text(String, OnceLock<Option<Quantity>>),
    Range(Range),
}

/// How the numbers of a filter's column are written. It is the same for all its cells.
#[derive(Clone, Copy)]
pub struct Notation<'a> {
    pub decimal_sign: Option<char>,
    pub units: Units,
    /// The column's unit, if it has a role.
    pub unit: Option<&'a Unit>,
}

impl Filter {
    pub fn new(column: usize, condition: &Field, header_unit: Option<&str>) -> Self {
        let value = &condition.value;
        let items = value.list().unwrap_or(slice::from_ref(value));

        Self {
            column,
            wanted: items.iter().map(Wanted::new).collect(),
            span: condition.span.clone(),
            note: header_unit.map(str::to_owned),
            unit: OnceLock::new(),
        }
    }

    /// Whether it asks for this very text.
    pub fn names(&self, text: &str) -> bool {
        self.wanted
            .iter()
            .any(|wanted| matches!(wanted, Wanted::Text(own, _) if own.eq_ignore_ascii_case(text)))
    }

    pub fn keeps_only_zero(&self) -> bool {
        self.wanted.iter().all(|wanted| match wanted {
            Wanted::Text(text, _) => {
                parts(text).is_some_and(|parts| parts.number(Some('.')).is_ok_and(|n| n == 0.0))
            }
            Wanted::Range(_) => false,
        })
    }

    /// Whether a cell has what it asks for. It is an error if that turns on a range with which the
    /// cell cannot be compared.
    pub fn admits(&self, cell: &str, notation: Notation) -> Result<bool, Fault> {
        let mut answer = Ok(false);
        for wanted in &self.wanted {
            match self.matches(wanted, cell, notation) {
                Ok(true) => return Ok(true),
                Ok(false) => {}
                Err(fault) => answer = Err(fault),
            }
        }
        answer
    }

    /// Warns of each text or range that none of the column's `cells` matches.
    pub fn warn_unmatched<'a>(
        &self,
        header: &str,
        cells: impl Iterator<Item = &'a str>,
        notation: Notation,
        out: &mut Diagnostics,
    ) {
        let mut unmatched: Vec<_> = self.wanted.iter().collect();
        let mut values = Vec::new();
        for cell in cells {
            if cell.is_empty() || values.contains(&cell) {
                continue;
            }

            unmatched.retain(|wanted| self.matches(wanted, cell, notation) != Ok(true));
            if unmatched.is_empty() {
                return;
            }
            if values.len() <= VALUES_SHOWN {
                values.push(cell);
            }
        }

        // A record sheet without rows says nothing against the condition.
        if values.is_empty() {
            return;
        }

        let values = listed(&values);
        for wanted in unmatched {
            let wanted = match wanted {
                Wanted::Text(text, _) => format!("“{text}”"),
                Wanted::Range(range) => range.to_string(),
            };
            let note = say!(
                "warning.no_match",
                wanted = &wanted,
                column = header,
                values = &values
            );
            out.warn(Code::NoMatch, &self.span, note);
        }
    }

    fn matches(&self, wanted: &Wanted, cell: &str, notation: Notation) -> Result<bool, Fault> {
        let (text, quantity) = match wanted {
            Wanted::Text(text, quantity) => (text, quantity),
            Wanted::Range(range) => {
                return match self.value_for(range, cell, notation) {
                    Ok(value) => range.contains(&value),
                    // A cell may spell the range itself, as a rating does.
                    Err(_) if spells(cell, range) => Ok(true),
                    Err(fault) => Err(fault),
                };
            }
        };
        if is_same_text(shown(cell), text) {
            return Ok(true);
        }

        // A plan always writes a decimal point.
        let quantity = quantity.get_or_init(|| self.quantity(text, Some('.'), notation));
        let Some(quantity) = quantity else {
            return Ok(false);
        };

        let found = self.quantity(cell, notation.decimal_sign, notation);
        Ok(found.is_some_and(|found| {
            found.dimension() == quantity.dimension()
                && compare(found.base(), quantity.base()).is_eq()
        }))
    }

    /// The unit of cells that name none; `None` if the header has something else in its place.
    fn column_unit(&self, notation: Notation) -> Option<&Unit> {
        let unit = self.unit.get_or_init(|| match (notation.unit, &self.note) {
            (Some(unit), _) => Some(unit.clone()),
            (None, Some(note)) => notation.units.parse(note).ok(),
            (None, None) => Some(Unit::one()),
        });
        unit.as_ref()
    }

    fn quantity(&self, text: &str, sign: Option<char>, notation: Notation) -> Option<Quantity> {
        let text = plain(text);
        let parts = parts(&text)?;

        let unit = match parts.unit {
            "" => self.column_unit(notation)?.clone(),
            symbol => notation.units.parse(symbol).ok()?,
        };
        Some(Quantity::new(parts.number(sign).ok()?, unit))
    }

    /// A cell as a value that `range` can be compared with.
    fn value_for(&self, range: &Range, cell: &str, notation: Notation) -> Result<Quantity, Fault> {
        let text = plain(cell);
        let Some(parts) = parts(&text).filter(|parts| !parts.marked) else {
            return Err(no_number(cell, range));
        };
        let number = number_for(range, cell, &parts, notation)?;

        // Ends without a unit are in that of the column, as a single number is.
        let is_bare = |unit: &Unit| unit.symbol().is_empty();
        if parts.unit.is_empty() && is_bare(range.unit()) {
            return Ok(Quantity::number(number));
        }

        let column_unit = self.column_unit(notation).filter(|unit| !is_bare(unit));
        let unit = match (parts.unit, column_unit) {
            ("", Some(unit)) => unit.clone(),
            ("", None) => {
                let symbol = range.unit().symbol();
                return Err(incomparable(
                    format!("`{}` has no unit", shown(cell)),
                    range,
                    format!("add `({symbol})` to the header, or write the range without units"),
                ));
            }
            (symbol, _) => notation.units.parse_like(symbol, range.unit())?,
        };
        if !is_bare(range.unit()) {
            return Ok(Quantity::new(number, unit));
        }

        match column_unit {
            Some(own) if own.matches(&unit) => {
                Ok(Quantity::number(own.of_base(unit.to_base(number))))
            }
            _ => Err(incomparable(
                format!("`{}` has a unit", shown(cell)),
                range,
                format!("give the range a unit too, such as {}", unit.symbol()),
            )),
        }
    }
}

impl Wanted {
    fn new(value: &Val) -> Self {
        match value.range() {
            Some(range) => Self::Range(range.clone()),
            None => Self::Text(value.to_string(), OnceLock::new()),
        }
    }
}

fn number_for(range: &Range, cell: &str, parts: &Parts, notation: Notation) -> Result<f64, Fault> {
    match parts.number(notation.decimal_sign) {
        Ok(number) => Ok(number),
        Err(Unread::NotANumber) => Err(no_number(cell, range)),
        Err(Unread::Ambiguous | Unread::OtherSign) => Err(incomparable(
            format!("the decimal sign of `{}` is in doubt", shown(cell)),
            range,
            "add `columns { decimal = point }` or `columns { decimal = comma }`",
        )),
    }
}

fn no_number(cell: &str, range: &Range) -> Fault {
    incomparable(
        format!("`{}` is no plain number", shown(cell)),
        range,
        format!(
            "correct the cell, or keep such rows with `[{range}, {:?}]`",
            shown(cell)
        ),
    )
}

fn incomparable(reason: String, range: &Range, hint: impl Into<String>) -> Fault {
    let message = format!("{reason}, so `where` cannot compare it with `{range}`");
    Fault::new(message, hint)
}

/// The first values, and a mark if there are more.
fn listed(values: &[&str]) -> String {
    let mut texts = Vec::new();
    for value in values.iter().take(VALUES_SHOWN) {
        let start: String = shown(value).chars().take(CHARACTERS_SHOWN).collect();
        texts.push(format!("“{}”", start.replace('\n', " ")));
    }
    if values.len() > VALUES_SHOWN {
        texts.push("…".to_owned());
    }
    texts.join(", ")
}

fn spells(cell: &str, range: &Range) -> bool {
    let closed_up = |text: &str| text.replace("+/-", "±").replace(' ', "");
    closed_up(shown(cell)) == closed_up(&range.to_string())
}

fn is_same_text(cell: &str, wanted: &str) -> bool {
    let cell = plain(cell);
    let wanted = plain(wanted);

    // Lower case needs a copy, which plain ASCII can do without.
    if cell.is_ascii() && wanted.is_ascii() {
        cell.eq_ignore_ascii_case(&wanted)
    } else {
        cell.to_lowercase() == wanted.to_lowercase()
    }
}
