//! Comparing two versions of a plan, with their results and verdicts.

use super::load::LoadedPlan;
use super::outcome::{Outcome, Overrides};
use crate::diagnostic::Diagnostics;
use crate::diff::{self, Change};
use crate::limits;
use crate::model::schema::Weighing;
use crate::present::Verdict;
use crate::results::Evidence;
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
    fn outcome(&self) -> Option<Outcome> {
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

    fn results(&self, test: &str) -> Option<Bytes> {
        self.source
            .read(self.results_file(test)?, limits::FILE_BYTES)
            .ok()
    }

    /// A test's results in a few words; `None` if it has no file that can be opened.
    fn describe_results(&self, test: &str, evidence: Option<&Evidence>) -> Option<String> {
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

/// One test's identifier on each side, which differ if it was renamed.
struct Ids<'a> {
    old: String,
    new: &'a str,
}

/// What changes from `old` to `new`; `None` if one is invalid.
/// A side that is absent is a plan that is added or deleted.
pub fn revise(old: Option<&PlanVersion>, new: Option<&PlanVersion>) -> Option<Vec<Change>> {
    match (old, new) {
        (Some(old), Some(new)) => compare(old, new),
        (Some(old), None) => {
            let title = old.title()?.to_owned();
            let weighing = Weighing::weakened("The plan is deleted, and its tests with it.");
            Some(vec![Change::new(&["plan"], Some(title), None, weighing)])
        }
        (None, new) => {
            let title = new?.title()?.to_owned();
            let weighing = Weighing::strengthened("The plan is new.");
            Some(vec![Change::new(&["plan"], None, Some(title), weighing)])
        }
    }
}

fn compare(old: &PlanVersion, new: &PlanVersion) -> Option<Vec<Change>> {
    let before = &old.loaded.as_ref()?.compiled;
    let after = &new.loaded.as_ref()?.compiled;

    let mut changes = diff::compare(before, after);
    changes.retain(|change| !only_moves_results(change, old, new));
    diff::add_consequences(before, after, &mut changes);

    let tests = after.plan.tests.keys();
    let tests: Vec<_> = tests
        .map(|id| Ids {
            old: diff::old_id(&changes, id),
            new: id,
        })
        .collect();
    let rewritten: Vec<_> = tests
        .iter()
        .filter(|ids| old.results(&ids.old) != new.results(ids.new))
        .collect();

    // Assessing takes time, and with nothing changed it could show nothing.
    if changes.is_empty() && rewritten.is_empty() {
        return Some(changes);
    }
    let was = old.outcome();
    let is = new.outcome();

    for ids in rewritten {
        let old_evidence = evidence(was.as_ref(), &ids.old);
        let new_evidence = evidence(is.as_ref(), ids.new);
        changes.push(Change::new(
            &["results", ids.new],
            old.describe_results(&ids.old, old_evidence),
            new.describe_results(ids.new, new_evidence),
            weigh_results(old_evidence, new_evidence),
        ));
    }

    changes.extend(flips(&tests, was.as_ref(), is.as_ref()));
    Some(changes)
}

/// A plan that moves names the same files by other paths.
fn only_moves_results(change: &Change, old: &PlanVersion, new: &PlanVersion) -> bool {
    match &change.path[..] {
        [group, id, key] if group == "test" && key == "results" => old
            .results(id)
            .is_some_and(|bytes| Some(bytes) == new.results(id)),
        _ => false,
    }
}

fn evidence<'a>(outcome: Option<&'a Outcome>, test: &str) -> Option<&'a Evidence> {
    outcome?.tests.get(test)?.evidence.as_ref()
}

fn weigh_results(old: Option<&Evidence>, new: Option<&Evidence>) -> Weighing {
    let excluded = |evidence: &Evidence| evidence.provenance.exclusions().count();

    match (old, new) {
        (Some(old), Some(new)) if excluded(new) > excluded(old) => {
            Weighing::weakened("The results file changed, and more of its rows are excluded.")
        }
        _ => Weighing::neutral("The results file changed."),
    }
}

/// Each verdict that changes: those of the tests, and then the plan's.
fn flips(tests: &[Ids], was: Option<&Outcome>, is: Option<&Outcome>) -> Vec<Change> {
    let of_test = |outcome: Option<&Outcome>, id: &str| Some(outcome?.tests.get(id)?.verdict());
    let of_plan = |outcome: Option<&Outcome>| {
        outcome
            .map(Outcome::verdict)
            .map_or("invalid", Verdict::name)
    };

    let mut changes = Vec::new();
    for ids in tests {
        if let Some(old) = of_test(was, &ids.old)
            && let Some(new) = of_test(is, ids.new)
        {
            changes.extend(flip(&["verdict", ids.new], old.name(), new.name()));
        }
    }
    changes.extend(flip(&["verdict"], of_plan(was), of_plan(is)));
    changes
}

fn flip(path: &[&str], old: &str, new: &str) -> Option<Change> {
    let weighing = Weighing::neutral("The verdict flips.");
    (old != new).then(|| Change::new(path, Some(old.to_owned()), Some(new.to_owned()), weighing))
}
