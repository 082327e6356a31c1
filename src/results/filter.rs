//! The conditions of `where`.

use super::grid::shown;
use super::numbers::{parts, plain};
use crate::model::Field;
use crate::units::{Quantity, Unit, Units, compare};

/// One condition of `where`.
pub struct Filter {
    pub column: usize,
    wanted: String,
    /// The unit of cells that name none.
    header_unit: Option<String>,
}

impl Filter {
    pub fn new(column: usize, condition: &Field, header_unit: Option<&str>) -> Self {
        Self {
            column,
            wanted: condition.value.to_string(),
            header_unit: header_unit.map(str::to_owned),
        }
    }

    /// Whether it asks for this very text.
    pub fn names(&self, text: &str) -> bool {
        self.wanted.eq_ignore_ascii_case(text)
    }

    /// Whether a cell has what it asks for: the same text, or the same quantity.
    pub fn admits(&self, cell: &str, decimal_sign: Option<char>, units: Units) -> bool {
        if is_same_text(shown(cell), &self.wanted) {
            return true;
        }

        // A plan always writes a decimal point.
        let header_unit = self.header_unit.as_deref();
        let found = quantity(cell, header_unit, decimal_sign, units);
        let wanted = quantity(&self.wanted, header_unit, Some('.'), units);
        let (Some(found), Some(wanted)) = (found, wanted) else {
            return false;
        };

        found.unit.dimension() == wanted.unit.dimension()
            && compare(found.base(), wanted.base()).is_eq()
    }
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

fn quantity(
    text: &str,
    header_unit: Option<&str>,
    decimal_sign: Option<char>,
    units: Units,
) -> Option<Quantity> {
    let text = plain(text);
    let parts = parts(&text)?;

    let unit = match (parts.unit, header_unit) {
        ("", None) => Unit::one(),
        ("", Some(symbol)) | (symbol, _) => units.parse(symbol).ok()?,
    };
    Some(Quantity::new(parts.number(decimal_sign).ok()?, unit))
}
