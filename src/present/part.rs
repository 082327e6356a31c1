//! The pieces of which a test's sections are made.

use super::{Message, Plot, Record, Value, say};

/// A piece of a section.
#[derive(Debug, Clone)]
pub enum Part {
    Text(Message),
    /// Labelled values under a caption.
    Facts(Message, Vec<(Message, Value)>),
    Table(Table),
    /// A key of `formulas.toml`, the numbers to put in, and what they come to.
    Formula(Message, Value),
    Plot(Box<Plot>),
}

/// A captioned table.
#[derive(Debug, Clone)]
pub struct Table {
    pub caption: Message,
    pub columns: Vec<Value>,
    pub rows: Vec<Vec<Value>>,
}

impl Part {
    /// The values that exist, each under the label that has its name.
    pub fn facts(caption: Message, values: Record) -> Self {
        let known = values
            .into_iter()
            .filter(|(_, value)| *value != Value::Missing);
        let labelled = known.map(|(name, value)| (say!(format!("label.{name}")), value));
        Self::Facts(caption, labelled.collect())
    }

    pub fn picked(caption: Message, values: &Record, names: &[&str]) -> Self {
        Self::facts(
            caption,
            names
                .iter()
                .map(|name| ((*name).to_owned(), values.get(*name).into()))
                .collect(),
        )
    }

    /// A row for each record and a column for each field; columns without any value are left out.
    pub fn table(caption: Message, records: &[Record]) -> Self {
        let mut names: Vec<&String> = Vec::new();
        for name in records.iter().flat_map(Record::keys) {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        names.retain(|name| {
            records.iter().any(|record| {
                record
                    .get(*name)
                    .is_some_and(|value| *value != Value::Missing)
            })
        });
        Self::Table(Table {
            caption,
            columns: names
                .iter()
                .map(|name| say!(format!("label.{name}")).into())
                .collect(),
            rows: records
                .iter()
                .map(|record| names.iter().map(|name| record.get(*name).into()).collect())
                .collect(),
        })
    }
}

impl From<Plot> for Part {
    fn from(plot: Plot) -> Self {
        Self::Plot(Box::new(plot))
    }
}
