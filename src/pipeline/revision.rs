//! Comparing two versions of a plan, with their results and verdicts.

use super::{LoadedPlan, Outcome, Overrides};
use crate::diagnostic::Diagnostics;
use crate::diff::{self, Change};
use crate::limits;
use crate::model::schema::Effect;
use crate::source::{Files, Inputs};

/// One version of a plan.
pub struct Side<'a> {
    pub entry: String,
    /// `None` if it is invalid.
    pub loaded: Option<LoadedPlan>,
    pub diagnostics: Diagnostics,
    /// The plan, the standards that it names, and its results files.
    pub files: Vec<String>,
    plans: usize,
    source: &'a dyn Files,
}

impl<'a> Side<'a> {
    pub fn load(entry: &str, source: &'a dyn Files) -> Self {
        let (mut inputs, mut diagnostics) = (Inputs::new(source), Diagnostics::default());
        let loaded = LoadedPlan::load(entry, &mut inputs, &mut diagnostics);
        let results = loaded
            .iter()
            .flat_map(|loaded| loaded.compiled.plan.tests.values())
            .filter_map(|test| test.node.text("results"));
        let files = inputs
            .asked
            .iter()
            .cloned()
            .chain(results.map(str::to_owned))
            .collect();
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

    /// A test's results file and its content.
    fn results(&self, test: &str) -> Option<(&str, crate::source::Bytes)> {
        let file = self
            .loaded
            .as_ref()?
            .compiled
            .plan
            .tests
            .get(test)?
            .node
            .text("results")?;
        Some((file, self.source.read(file, limits::FILE_BYTES).ok()?))
    }
}

/// What changes from `old` to `new`; a side that is absent is a plan that is added or deleted. `None` if one is invalid.
pub fn revise(old: Option<&Side>, new: Option<&Side>) -> Option<Vec<Change>> {
    let title = |side: &Side| side.title().map(str::to_owned);
    let (old, new) = match (old, new) {
        (Some(old), Some(new)) => (old, new),
        (Some(old), None) => {
            return Some(vec![Change::new(
                &["plan"],
                Some(title(old)?),
                None,
                (
                    Effect::Weakened,
                    "The plan is deleted, and its tests with it.",
                ),
            )]);
        }
        (None, new) => {
            return Some(vec![Change::new(
                &["plan"],
                None,
                Some(title(new?)?),
                (Effect::Strengthened, "The plan is new."),
            )]);
        }
    };
    let (before, after) = (old.loaded.as_ref()?, new.loaded.as_ref()?);
    let mut changes = diff::compare(&before.compiled, &after.compiled);
    // A plan that moves names the same files by other paths.
    changes.retain(
        |change| match &change.path.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            ["test", id, "results"] => old
                .results(id)
                .zip(new.results(id))
                .is_none_or(|(old, new)| old.1 != new.1),
            _ => true,
        },
    );
    diff::add_consequences(&before.compiled, &after.compiled, &mut changes);
    let pairs: Vec<(String, &String)> = after
        .compiled
        .plan
        .tests
        .keys()
        .map(|id| (diff::old_id(&changes, id), id))
        .collect();
    let rewritten: Vec<_> = pairs
        .iter()
        .filter(|(was, is)| {
            old.results(was).map(|found| found.1) != new.results(is).map(|found| found.1)
        })
        .collect();
    if changes.is_empty() && rewritten.is_empty() {
        return Some(changes);
    }
    let (was, is) = (old.outcome(), new.outcome());
    for (old_id, id) in rewritten {
        let [before, after] = [(&was, old_id), (&is, *id)].map(|(outcome, id)| {
            outcome
                .as_ref()
                .and_then(|outcome| outcome.tests.get(id)?.data.as_ref())
        });
        let excluded = |data: Option<&crate::results::Evidence>| {
            data.map_or(0, |data| data.provenance.omissions(true).len())
        };
        let ruling = match before.is_some() && excluded(after) > excluded(before) {
            true => (
                Effect::Weakened,
                "The results file changed, and more of its rows are excluded.",
            ),
            false => (Effect::Neutral, "The results file changed."),
        };
        let described = |side: &Side, id: &str, data: Option<&crate::results::Evidence>| {
            side.results(id).map(|(file, _)| {
                data.map_or(file.to_owned(), |data| {
                    format!(
                        "{file}: {} samples, {} failed",
                        data.listed(),
                        data.failures()
                    )
                })
            })
        };
        changes.push(Change::new(
            &["results", id],
            described(old, old_id, before),
            described(new, id, after),
            ruling,
        ));
    }
    let word = |outcome: &Option<Outcome>, id: Option<&String>| match outcome {
        Some(outcome) => id
            .map_or(Some(outcome.verdict), |id| {
                outcome.tests.get(id).map(|test| test.verdict)
            })
            .map(|verdict| verdict.name().to_owned()),
        None => id.is_none().then(|| "invalid".to_owned()),
    };
    let verdicts = pairs.iter().map(|(old_id, id)| {
        (
            vec!["verdict", id.as_str()],
            word(&was, Some(old_id)),
            word(&is, Some(id)),
        )
    });
    for (path, old, new) in verdicts
        .chain([(vec!["verdict"], word(&was, None), word(&is, None))])
        .filter(|(_, old, new)| old.is_some() && new.is_some() && old != new)
    {
        changes.push(Change::new(
            &path,
            old,
            new,
            (Effect::Neutral, "The verdict flips."),
        ));
    }
    Some(changes)
}
