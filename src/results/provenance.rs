//! How a file was read, and what was left out of it.

use super::{Layout, Role};
use crate::present::{Message, Part, Record, Value, record, say};
use crate::units::Unit;

/// A row that is not data.
#[derive(Debug, Clone)]
pub struct LeftOut {
    pub line: u32,
    pub text: String,
    pub reason: Message,
    /// Whether someone chose to exclude it, which bears on the claim.
    pub excluded: bool,
}

/// Where evidence came from.
#[derive(Debug, Clone)]
pub struct Provenance {
    pub file: String,
    pub left_out: Vec<LeftOut>,
    /// Format, encoding, decimal sign and counts.
    pub facts: Record,
    /// Each header, the role that it was given and its unit.
    pub columns: Vec<(String, Option<Role>, Option<Unit>)>,
}

impl Provenance {
    pub fn new(file: &str) -> Self {
        Self {
            file: file.to_owned(),
            left_out: Vec::new(),
            facts: Record::new(),
            columns: Vec::new(),
        }
    }

    /// How the file was read, as JSON has it.
    pub fn record(&self, layout: &Layout) -> Record {
        let column = |(header, role, unit): &(String, Option<Role>, Option<Unit>)| {
            record!(
                header = header,
                read_as = role.map(|role| layout.name(role)),
                unit = unit.as_ref().map(Unit::symbol)
            )
        };
        let mut all = record!(file = &self.file);
        all.extend(self.facts.clone());
        all.extend(record!(
            columns = Value::list(self.columns.iter().map(column)),
            left_out = Value::list(self.omissions(false))
        ));
        all
    }

    /// The rows that were left out, or only those that someone excluded.
    pub fn omissions(&self, only_excluded: bool) -> Vec<Record> {
        let rows = self
            .left_out
            .iter()
            .filter(|row| row.excluded || !only_excluded);
        rows.map(|row| {
            record!(
                line = u64::from(row.line),
                content = &row.text,
                reason = row.reason.clone()
            )
        })
        .collect()
    }

    /// How the file was read, for people.
    pub fn understood(&self, layout: &Layout) -> Vec<Part> {
        let column =
            |(header, role, unit): &(String, Option<Role>, Option<Unit>)| match (role, unit) {
                (None, _) => say!("reading.ignored", header = header),
                (Some(role), Some(unit)) if !unit.symbol().is_empty() => {
                    say!(
                        "reading.column_in",
                        header = header,
                        role = layout.label(*role),
                        unit = Value::Unit(unit.clone())
                    )
                }
                (Some(role), _) => say!(
                    "reading.column",
                    header = header,
                    role = layout.label(*role)
                ),
            };
        let mut facts = record!(file = &self.file);
        facts.extend(self.facts.clone());
        facts.extend(record!(
            columns = Value::list(self.columns.iter().take(40).map(column))
        ));
        let mut parts = vec![Part::facts(say!("caption.reading"), facts)];
        parts.extend(
            (!self.left_out.is_empty())
                .then(|| Part::table(say!("caption.left_out"), &self.omissions(false))),
        );
        parts
    }
}
