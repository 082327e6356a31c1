//! What a document claims, in the built-in English, whatever its templates make of it.

use super::variables::{Printed, Standard};
use crate::present::{Record, Value, record};

#[derive(Debug, Default)]
pub struct Claim {
    pub product: Option<String>,
    pub standards: Vec<String>,
    pub requirements: Vec<Claimed>,
    pub notes: Vec<String>,
}

/// One requirement, and how the product stands under it.
#[derive(Debug)]
pub struct Claimed {
    pub test: String,
    pub required: String,
    pub shown: String,
    pub verdict: &'static str,
}

impl Claim {
    pub(super) fn of(printed: &Printed) -> Self {
        let mut requirements = Vec::new();
        for row in &printed.summary {
            requirements.push(Claimed {
                test: row.test.clone(),
                required: plain(&row.required),
                shown: plain(&row.shown),
                verdict: row.verdict,
            });
        }

        Self {
            product: product(printed),
            standards: printed.standards.iter().map(cited).collect(),
            requirements,
            notes: notes(printed).iter().map(|note| plain(note)).collect(),
        }
    }

    pub fn record(&self) -> Record {
        let requirements = self.requirements.iter().map(|row| {
            record!(
                test = &row.test,
                required = &row.required,
                shown = &row.shown,
                verdict = row.verdict
            )
        });

        record!(
            product = self.product.as_ref(),
            standards = Value::list(&self.standards),
            requirements = Value::list(requirements),
            notes = Value::list(&self.notes)
        )
    }
}

fn product(printed: &Printed) -> Option<String> {
    let mut names = Vec::new();
    for (key, text) in &printed.product.as_ref()?.texts.0 {
        if ["name", "model", "manufacturer", "identifiers"].contains(&key.as_str()) {
            names.extend(text.as_deref());
        }
    }
    Some(names.join(", "))
}

fn cited(standard: &Standard) -> String {
    let mut names = Vec::new();
    names.extend(standard.id.clone());
    names.extend(standard.title.clone());
    if let Some(revision) = &standard.revision {
        names.push(format!("revision {revision}"));
    }
    names.join(", ")
}

/// All that a certificate says below its requirements.
fn notes(printed: &Printed) -> Vec<String> {
    let is_open = |verdict| matches!(verdict, "fail" | "incomplete");

    let mut notes = printed.deviations.clone();
    for warning in &printed.warnings {
        if warning.bears_on_claim {
            notes.push(warning.text.clone());
        }
    }

    for test in &printed.tests {
        let mut own = Vec::new();
        if is_open(test.verdict) {
            own.extend(test.findings.iter().map(String::as_str));
        }
        if test.invented {
            own.push("The results are invented for illustration.");
        }
        own.extend(test.caveats.iter().map(String::as_str));
        for warning in &test.warnings {
            if warning.bears_on_claim && !own.contains(&warning.text.as_str()) {
                own.push(&warning.text);
            }
        }
        own.extend(test.excluded.iter().map(String::as_str));
        notes.extend(own.iter().map(|text| format!("{}: {text}", test.title)));
    }
    notes
}

/// A terminal has no use for spaces that do not break.
fn plain(text: &str) -> String {
    text.replace('\u{a0}', " ")
}
