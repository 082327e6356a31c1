//! One side of a comparison: a plan, and the files that go with it.

use std::borrow::Cow;

use super::examine;
use super::load::LoadedPlan;
use super::outcome::{Outcome, Overrides};
use crate::diagnostic::Diagnostics;
use crate::limits;
use crate::model::{Plan, Test};
use crate::results::{Evidence, Layout};
use crate::source::{Bytes, Files, Inputs};

/// One version of a plan.
pub struct PlanVersion<'a> {
    pub entry: String,
    /// `None` if it is invalid.
    pub loaded: Option<LoadedPlan>,
    pub diagnostics: Diagnostics,
    /// The plan, the standards that it names, and its results files.
    pub files: Vec<String>,
    /// How many of `files` are plans.
    plans: usize,
    source: &'a dyn Files,
}

impl<'a> PlanVersion<'a> {
    pub fn load(entry: &str, source: &'a dyn Files) -> Self {
        let mut inputs = Inputs::new(source);
        let mut diagnostics = Diagnostics::default();
        let loaded = LoadedPlan::load(entry, &mut inputs, &mut diagnostics);

        let tests = loaded
            .iter()
            .flat_map(|loaded| loaded.compiled.plan.tests.values());
        let results = tests.filter_map(|test| test.node.text("results"));
        let mut files: Vec<String> = inputs.asked.to_vec();
        files.extend(results.map(str::to_owned));

        Self {
            entry: entry.to_owned(),
            loaded,
            diagnostics,
            files,
            plans: inputs.asked.len(),
            source,
        }
    }

    pub fn title(&self) -> Option<&str> {
        self.loaded.as_ref()?.compiled.plan.about("title")
    }

    /// The files of the standards that it extends.
    pub fn standards(&self) -> Vec<String> {
        self.files[..self.plans].iter().skip(1).cloned().collect()
    }

    /// `None` for a standard, and for results that cannot be read.
    pub(super) fn outcome(&self) -> Option<Outcome> {
        Outcome::assess(
            self.loaded.as_ref()?,
            &Overrides::new(),
            &mut Inputs::new(self.source),
            &mut Diagnostics::default(),
        )
    }

    fn results_file(&self, test: &str) -> Option<&str> {
        let plan = &self.loaded.as_ref()?.compiled.plan;
        plan.tests.get(test)?.node.text("results")
    }

    pub(super) fn results(&self, test: &str) -> Option<Bytes> {
        self.source
            .read(self.results_file(test)?, limits::FILE_BYTES)
            .ok()
    }

    /// A test, and the columns that it reads.
    pub(super) fn test(&self, id: &str) -> Option<(&Plan, &Test, Layout)> {
        let compiled = &self.loaded.as_ref()?.compiled;
        let layout = compiled.procedures.get(id)?.layout();
        Some((&compiled.plan, compiled.plan.tests.get(id)?, layout))
    }

    /// A test's evidence. It is read by itself if a fault elsewhere has left no `outcome`.
    pub(super) fn evidence<'o>(
        &self,
        id: &str,
        outcome: Option<&'o Outcome>,
    ) -> Option<Cow<'o, Evidence>> {
        if let Some(outcome) = outcome {
            return outcome.tests.get(id)?.evidence.as_ref().map(Cow::Borrowed);
        }

        let (plan, test, layout) = self.test(id)?;
        let file = self.results_file(id)?;
        let inputs = &mut Inputs::new(self.source);
        examine::read(
            plan,
            test,
            &layout,
            file,
            inputs,
            &mut Diagnostics::default(),
        )
        .map(Cow::Owned)
    }

    /// A test's results in a few words; `None` if it has no file that can be opened.
    pub(super) fn describe_results(
        &self,
        test: &str,
        evidence: Option<&Evidence>,
    ) -> Option<String> {
        self.results(test)?;
        let file = self.results_file(test)?;

        Some(match evidence {
            Some(evidence) => format!(
                "{file}: {} samples, {} failed",
                evidence.listed(),
                evidence.failures()
            ),
            None => file.to_owned(),
        })
    }
}
