//! The public Rust API.

use std::collections::BTreeMap;

use crate::diagnostic::Diagnostics;
use crate::pipeline::{self, Outcome, Overrides, envelope};
use crate::present::{Verdict, record};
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

    /// Adds a results file or a standard, under a `/`-separated path from where the plan's `name` starts.
    #[must_use]
    pub fn with_file(mut self, name: &str, content: impl Into<Vec<u8>>) -> Self {
        self.files
            .insert(path::beside("", name), content.into().into());
        self
    }

    /// Sample sizes, durations and factors, as `relplan plan` gives them.
    pub fn plan(&self) -> Evaluation {
        self.evaluate(false)
    }

    /// Reads the results and judges them, as `relplan assess` does.
    pub fn assess(&self) -> Evaluation {
        self.evaluate(true)
    }

    fn evaluate(&self, assess: bool) -> Evaluation {
        let (mut inputs, mut out) = (Inputs::new(&self.files), Diagnostics::default());
        let found =
            pipeline::LoadedPlan::load(&self.entry, &mut inputs, &mut out).and_then(|loaded| {
                let outcome = if assess {
                    Outcome::assess(&loaded, &Overrides::new(), &mut inputs, &mut out)
                } else {
                    Outcome::plan(&loaded, &mut out)
                }?;
                Some((outcome.verdict, outcome.record(&loaded)))
            });
        let (verdict, body) = found.unzip();
        let json = envelope(
            body.unwrap_or_else(|| record!(verdict = None::<&str>)),
            &out.all,
        );
        Evaluation {
            verdict,
            json: serde_json::to_string_pretty(&json).unwrap_or_default(),
        }
    }
}

impl Evaluation {
    /// The plan's verdict; `None` if the input is invalid, in which case the JSON's `diagnostics` say why.
    pub fn verdict(&self) -> Option<Verdict> {
        self.verdict
    }

    /// The object that `--format json` prints.
    pub fn json(&self) -> &str {
        &self.json
    }
}
