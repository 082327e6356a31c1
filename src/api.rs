//! The public Rust API.

use std::collections::BTreeMap;

use crate::diagnostic::Diagnostics;
use crate::pipeline::{LoadedPlan, Outcome, Overrides, envelope};
use crate::present::{Value, Verdict, record};
use crate::source::{Bytes, Inputs, path};

/// A plan and the files that it names, held in memory.
#[derive(Debug, Clone)]
pub struct Project {
    entry: String,
    files: BTreeMap<String, Bytes>,
}

/// What a plan comes to.
#[derive(Debug, Clone)]
pub struct Evaluation {
    verdict: Option<Verdict>,
    json: String,
}

impl Project {
    /// A project of one plan. A `name` that ends in `.toml` selects the TOML spelling.
    pub fn new(name: &str, plan: impl Into<Vec<u8>>) -> Self {
        Self {
            entry: path::beside("", name),
            files: BTreeMap::new(),
        }
        .with_file(name, plan)
    }

    /// Adds a results file or a standard, under a `/`-separated path from where the plan's `name`
    /// starts.
    #[must_use]
    pub fn with_file(mut self, name: &str, content: impl Into<Vec<u8>>) -> Self {
        self.files
            .insert(path::beside("", name), content.into().into());
        self
    }

    /// Sample sizes, durations and factors, as `relplan plan` gives them.
    pub fn plan(&self) -> Evaluation {
        self.evaluate(|loaded, _, out| Outcome::plan(loaded, out))
    }

    /// Reads the results and judges them, as `relplan assess` does.
    pub fn assess(&self) -> Evaluation {
        self.evaluate(|loaded, inputs, out| Outcome::assess(loaded, &Overrides::new(), inputs, out))
    }

    fn evaluate(
        &self,
        work: fn(&LoadedPlan, &mut Inputs, &mut Diagnostics) -> Option<Outcome>,
    ) -> Evaluation {
        let mut inputs = Inputs::new(&self.files);
        let mut out = Diagnostics::default();

        let loaded = LoadedPlan::load(&self.entry, &mut inputs, &mut out);
        let outcome = loaded
            .as_ref()
            .and_then(|loaded| work(loaded, &mut inputs, &mut out));

        let body = match (&loaded, &outcome) {
            (Some(loaded), Some(outcome)) => outcome.record(loaded),
            _ => record!(verdict = Value::Missing),
        };
        Evaluation {
            verdict: outcome.as_ref().map(Outcome::verdict),
            json: serde_json::to_string_pretty(&envelope(body, &out.all)).unwrap_or_default(),
        }
    }
}

impl Evaluation {
    /// The plan's verdict; `None` if the input is invalid, in which case the JSON's `diagnostics`
    /// say why.
    pub fn verdict(&self) -> Option<Verdict> {
        self.verdict
    }

    /// The object that `--format json` prints.
    pub fn json(&self) -> &str {
        &self.json
    }
}
