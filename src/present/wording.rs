//! The language tables, and putting values into words with them.

use std::collections::HashMap;
use std::sync::LazyLock;

use toml::de::{DeTable, DeValue};

use super::number::{exact_digits, exponent, grouped, rounded, safe_digits, written};
use super::{Message, Value};
use crate::units::{Quantity, Unit};

/// Each language's code and table.
pub const LANGUAGES: &[(&str, &str)] = &[
    ("en", include_str!("../../templates/en.toml")),
    ("ko", include_str!("../../templates/ko.toml")),
];

const FORMULAS: &str = include_str!("../../templates/formulas.toml");

/// Phrases by dotted key.
#[derive(Debug, Clone, Default)]
pub struct Wording(HashMap<String, String>);

impl Wording {
    /// The built-in formulas, which are the same in every language.
    pub const FORMULAS: &'static str = FORMULAS;

    /// The wording of the terminal and of JSON.
    pub fn english() -> &'static Self {
        static ENGLISH: LazyLock<Wording> = LazyLock::new(|| Wording::built_in("en"));
        &ENGLISH
    }

    pub fn built_in(language: &str) -> Self {
        let mut wording = Self::default();
        for (_, table) in LANGUAGES
            .iter()
            .filter(|(code, _)| *code == language)
            .chain(&[("", FORMULAS)])
        {
            // A test parses the built-in tables, so there is no error to pass on.
            wording.overlay(table).ok();
        }
        wording
    }

    /// Adds or replaces the phrases of a TOML table, and returns the keys that are new.
    pub fn overlay(&mut self, table: &str) -> Result<Vec<String>, toml::de::Error> {
        let (mut open, mut new) = (
            vec![(String::new(), DeTable::parse(table)?.into_inner())],
            Vec::new(),
        );
        while let Some((prefix, table)) = open.pop() {
            for (key, value) in table {
                let key = [prefix.as_str(), key.get_ref()].concat();
                match value.into_inner() {
                    DeValue::Table(inner) => open.push((key + ".", inner)),
                    DeValue::String(phrase) => new.extend(
                        self.0
                            .insert(key.clone(), phrase.into_owned())
                            .is_none()
                            .then_some(key),
                    ),
                    _ => new.push(key),
                }
            }
        }
        Ok(new)
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.0.get(key).map(String::as_str)
    }

    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// A voice that never rounds a figure across one of `limits`.
    pub fn voice<'a>(&'a self, limits: &'a [Quantity]) -> Voice<'a> {
        Voice {
            wording: self,
            limits,
        }
    }
}

/// Puts values and messages into one language.
#[derive(Clone, Copy)]
pub struct Voice<'a> {
    wording: &'a Wording,
    limits: &'a [Quantity],
}

impl Voice<'_> {
    pub fn say(&self, message: &Message) -> String {
        self.fill(&message.key, |name| {
            message.args.get(name).map(|value| self.show(value))
        })
    }

    /// What a formula computes.
    pub fn step(&self, formula: &Message) -> String {
        // The formulas of one step for several families or models share their label.
        let keys = [
            formula.key.as_str(),
            formula.key.split('_').next().unwrap_or_default(),
        ]
        .map(|key| format!("step.{key}"));
        let key = keys
            .into_iter()
            .find(|key| self.wording.get(key).is_some())
            .unwrap_or_default();
        self.say(&Message {
            key,
            args: formula.args.clone(),
        })
    }

    /// The phrase at `key` with each `{name}` replaced. What is put in is never searched again.
    pub fn fill(&self, key: &str, value: impl Fn(&str) -> Option<String>) -> String {
        let mut pieces = self.wording.get(key).unwrap_or(key).split('{');
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            match piece
                .split_once('}')
                .and_then(|(name, rest)| Some((value(name)?, rest)))
            {
                Some((value, rest)) => text.extend([&value, rest]),
                None => text.extend(["{", piece]),
            }
        }
        text
    }

    pub fn show(&self, value: &Value) -> String {
        match value {
            Value::Missing => "–".to_owned(),
            Value::Flag(flag) => self.fill(if *flag { "word.yes" } else { "word.no" }, |_| None),
            Value::Count(count) => grouped(&count.to_string()),
            Value::Quantity(quantity) => self.quantity(quantity, false),
            Value::Exact(quantity) => self.quantity(quantity, true),
            Value::Text(text) => text.clone(),
            Value::Unit(unit) => self.unit(unit),
            Value::List(items) => items
                .iter()
                .map(|item| self.show(item))
                .collect::<Vec<_>>()
                .join(", "),
            Value::Record(record) => record
                .values()
                .map(|item| self.show(item))
                .collect::<Vec<_>>()
                .join(", "),
            Value::Phrase(parts) => parts.iter().map(|part| self.show(part)).collect(),
            Value::Message(message) => self.say(message),
        }
    }

    /// A unit's symbol in this language.
    pub fn unit(&self, unit: &Unit) -> String {
        let word = |symbol| {
            self.wording
                .get(&format!("unit.{symbol}"))
                .unwrap_or(symbol)
                .trim()
        };
        unit.symbol()
            .split('/')
            .map(word)
            .collect::<Vec<_>>()
            .join("/")
    }

    fn quantity(&self, quantity: &Quantity, exact: bool) -> String {
        let Quantity { value, unit } = quantity;
        if !value.is_finite() {
            return self.fill("word.unbounded", |_| None);
        }
        // No test gives certainty, so a chance is never rounded up to it.
        if unit.symbol() == "%"
            && !exact
            && (99.995..100.0).contains(value)
            && exact_digits(*value, 7).is_none()
            && self
                .limits
                .iter()
                .all(|limit| limit.unit != *unit || limit.value < 99.99)
        {
            return ">\u{a0}99.99\u{a0}%".to_owned();
        }
        let alike = self.limits.iter().filter(|limit| limit.unit.matches(unit));
        let limits: Vec<f64> = alike.map(|limit| unit.of_base(limit.base())).collect();
        // Large figures are estimates that are rarely good to more than three digits.
        let usual = if value.abs() >= 1e6 { 3 } else { 4 };
        let digits = exact_digits(*value, if exact { 12 } else { 7 }).unwrap_or(if exact {
            10
        } else {
            usual
        });
        let digits = safe_digits(*value, digits, &limits);
        let (power, symbol) = (exponent(rounded(*value, digits)), self.unit(unit));
        let myriad = (4..=power)
            .rev()
            .take(4)
            .find(|step| self.wording.get(&format!("large.e{step}")).is_some());
        let number = match myriad.filter(|_| !exact && digits <= 4 && (6..12).contains(&power)) {
            Some(step) => {
                let scaled = written(
                    rounded(*value, digits) / libm::pow(10.0, step.into()),
                    digits,
                );
                self.fill(&format!("large.e{step}"), |_| Some(scaled.clone()))
            }
            None => written(*value, digits),
        };
        // Korean joins a counting word to its digits.
        let joined = symbol.starts_with(|c| ('가'..='힣').contains(&c))
            && number.ends_with(|c: char| c.is_ascii_digit());
        if symbol.is_empty() || joined {
            number + &symbol
        } else {
            format!("{number}\u{a0}{symbol}")
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn placeholders(phrase: &str) -> std::collections::BTreeSet<&str> {
        phrase
            .split('{')
            .skip(1)
            .filter_map(|piece| piece.split('}').next())
            .collect()
    }

    #[test]
    fn every_language_has_every_phrase_with_the_same_placeholders() {
        let english = Wording::english();
        let own = |key: &&str| !key.starts_with("unit.") && !key.starts_with("large.");
        Wording::default().overlay(FORMULAS).unwrap();
        for (code, table) in LANGUAGES {
            Wording::default().overlay(table).unwrap();
            let other = Wording::built_in(code);
            for key in english.keys().chain(other.keys()).filter(own) {
                assert_eq!(
                    english.get(key).map(placeholders),
                    other.get(key).map(placeholders),
                    "{code}: {key}"
                );
            }
        }
    }
}
