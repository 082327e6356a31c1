//! A result, under the one name that it has in expressions, JSON and templates.

use indexmap::IndexMap;
use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::units::{Quantity, Unit};

/// What a test, a criterion or a whole plan comes to, from the best to the worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub enum Verdict {
    /// Nothing is judged.
    #[default]
    None,
    /// Every claim is shown.
    Pass,
    /// The results neither show nor refute some claim.
    Incomplete,
    /// Some claim is not met.
    Fail,
}

impl Verdict {
    pub(crate) fn name(self) -> &'static str {
        ["none", "pass", "incomplete", "fail"][self as usize]
    }

    pub(crate) fn of(passed: bool) -> Self {
        if passed { Self::Pass } else { Self::Fail }
    }
}

/// Named values, in order.
pub type Record = IndexMap<String, Value>;

/// A computed value.
#[derive(Debug, Clone, PartialEq, Default)]
pub enum Value {
    #[default]
    Missing,
    Flag(bool),
    Count(u64),
    Quantity(Quantity),
    /// A reading, which is printed with all its digits.
    Exact(Quantity),
    Text(String),
    Unit(Unit),
    List(Vec<Value>),
    Record(Record),
    /// Values that are printed with nothing between them.
    Phrase(Vec<Value>),
    /// Words from the language tables.
    Message(Box<Message>),
}

/// A key of the language tables, with values for its placeholders.
#[derive(Debug, Clone, PartialEq)]
pub struct Message {
    pub key: String,
    pub args: Record,
}

impl Message {
    /// The phrase `key.name`, with the same values.
    pub fn part(&self, name: &str) -> Self {
        Self {
            key: format!("{}.{name}", self.key),
            args: self.args.clone(),
        }
    }
}

/// One step of a path such as `levels[0].samples`.
#[derive(Debug, Clone, PartialEq)]
pub enum Step {
    Field(String),
    Index(usize),
}

/// Builds a [`Record`]: `record!(samples = 2, duration = time)`.
macro_rules! record {
    ($($name:ident = $value:expr),* $(,)?) => {
        $crate::present::Record::from_iter([$((stringify!($name).to_owned(), $crate::present::Value::from($value))),*])
    };
}

/// Builds a [`Message`]: `say!("life.stop", time = duration)`.
macro_rules! say {
    ($key:expr $(, $name:ident = $value:expr)* $(,)?) => {
        $crate::present::Message { key: String::from($key), args: $crate::present::record!($($name = $value),*) }
    };
}

pub(crate) use {record, say};

/// A fraction, shown as a percentage.
pub fn percent(fraction: f64) -> Quantity {
    Quantity::of_base(fraction, &Unit::percent())
}

impl Value {
    /// A fraction, shown as a percentage.
    pub fn percent(fraction: f64) -> Self {
        percent(fraction).into()
    }

    pub fn list<T: Into<Self>>(items: impl IntoIterator<Item = T>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }

    /// The value in English, with ordinary spaces, as the terminal and JSON show it.
    pub fn english(&self, limits: &[Quantity]) -> String {
        super::Wording::english()
            .voice(limits)
            .show(self)
            .replace('\u{a0}', " ")
    }

    pub fn at(&self, step: &Step) -> Option<&Self> {
        match (self, step) {
            (Self::Record(record), Step::Field(name)) => record.get(name),
            (Self::List(items), Step::Index(index)) => items.get(*index),
            _ => None,
        }
    }

    pub fn quantity(&self) -> Option<Quantity> {
        match self {
            Self::Quantity(quantity) | Self::Exact(quantity) => Some(quantity.clone()),
            Self::Count(count) => Some(Quantity::number(*count as f64)),
            _ => None,
        }
    }
}

macro_rules! conversions {
    ($($from:ty => $make:expr),* $(,)?) => {
        $(impl From<$from> for Value {
            fn from(value: $from) -> Self {
                $make(value)
            }
        })*
    };
}

conversions! {
    bool => Value::Flag,
    u64 => Value::Count,
    usize => |count| Value::Count(count as u64),
    f64 => |number| Value::from(Quantity::number(number)),
    Quantity => |q: Quantity| if q.value.is_nan() { Value::Missing } else { Value::Quantity(q) },
    &Quantity => |q: &Quantity| Value::from(q.clone()),
    &str => |text: &str| Value::Text(text.to_owned()),
    &String => |text: &String| Value::Text(text.clone()),
    String => Value::Text,
    Record => Value::Record,
    Message => |message| Value::Message(Box::new(message)),
    &Value => Value::clone,
}

impl<T: Into<Self>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Missing, Into::into)
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Missing => out.serialize_none(),
            Self::Flag(flag) => out.serialize_bool(*flag),
            Self::Count(count) => out.serialize_u64(*count),
            Self::Quantity(q) | Self::Exact(q) if !q.value.is_finite() => out.serialize_none(),
            Self::Quantity(q) | Self::Exact(q) => match q.unit.symbol() {
                "" => out.serialize_f64(q.value),
                "%" => out.serialize_f64(q.value / 100.0),
                symbol => {
                    let mut map = out.serialize_map(Some(2))?;
                    map.serialize_entry("value", &q.value)?;
                    map.serialize_entry("unit", symbol)?;
                    map.end()
                }
            },
            Self::Text(text) => out.serialize_str(text),
            Self::Unit(unit) => out.serialize_str(unit.symbol()),
            Self::List(items) => out.collect_seq(items),
            Self::Record(record) => out.collect_map(record),
            Self::Message(_) | Self::Phrase(_) => out.serialize_str(&self.english(&[])),
        }
    }
}
