//! What a sheet says of its cells beside their values, and the workbook reader does not tell.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;
use std::rc::Rc;

use calamine::Dimensions;

use super::number_format::NumberFormat;
use crate::results::vocabulary::{is_failure, is_one_of};

/// Where a cell is, from 0. Places sort in the order in which they are read.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub row: u32,
    pub column: u32,
}

/// What matters of a cell's style.
#[derive(Clone, Default)]
pub struct Style {
    /// A plain format is left out.
    pub format: Option<Rc<NumberFormat>>,
    pub is_struck: bool,
}

impl Style {
    pub fn new(format_code: &str, is_struck: bool) -> Self {
        let format = NumberFormat::parse(format_code);
        let format = (!format.is_plain()).then(|| Rc::new(format));
        Self { format, is_struck }
    }
}

/// What a formula has stored as its result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stored {
    Nothing,
    /// Zero or an empty text, which scripts write in place of a result.
    Filler,
    Result,
}

/// One sheet's markup. A plain sheet has none.
#[derive(Default)]
pub struct Markup {
    pub formats: HashMap<Place, Rc<NumberFormat>>,
    pub struck: BTreeSet<Place>,
    pub merged: Vec<Dimensions>,
    pub hidden_rows: Vec<Range<u32>>,
    /// The formulas that were never computed.
    pub uncomputed: BTreeSet<Place>,
    /// The formulas that may come to a failure.
    pub statuses: BTreeSet<Place>,
    fillers: BTreeSet<Place>,
    /// Whether some formula has a result, which shows that the file's writer computes them.
    pub has_results: bool,
}

impl Markup {
    pub fn set_style(&mut self, place: Place, style: &Style) {
        if let Some(format) = &style.format {
            self.formats.insert(place, Rc::clone(format));
        }
        if style.is_struck {
            self.struck.insert(place);
        }
    }

    pub fn add_formula(&mut self, place: Place, stored: Stored) {
        match stored {
            Stored::Nothing => drop(self.uncomputed.insert(place)),
            Stored::Filler => drop(self.fillers.insert(place)),
            Stored::Result => self.has_results = true,
        }
    }

    pub fn add_formula_text(&mut self, place: Place, formula: &str) {
        let says_failed = |word: &str| {
            is_failure(word) == Some(true) || is_one_of(word, &["NG", "NOK", "불합격"])
        };

        let mut quoted = formula.split('"').skip(1).step_by(2);
        if quoted.any(says_failed) {
            self.statuses.insert(place);
        }
    }

    /// In a file that asks for recalculation, a stored zero is no result.
    pub fn distrust_fillers(&mut self) {
        self.uncomputed.append(&mut self.fillers);
    }

    pub fn hide_rows(&mut self, first: u32, count: u32) {
        let end = first.saturating_add(count);
        match self.hidden_rows.last_mut() {
            Some(last) if last.end == first => last.end = end,
            _ => self.hidden_rows.push(first..end),
        }
    }
}
