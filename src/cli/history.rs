//! `diff --base`: which plans a work tree changes against a revision.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::compared::{Age, Compared, report_errors};
use super::disk::{Disk, shown};
use super::find::is_plan;
use super::git::{Differences, Revision};
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::limits;
use crate::pipeline::{PlanVersion, revise};
use crate::source::{Files, path};

/// Compares every plan that is selected, or that extends or reads a selected file, and of which
/// some input changed.
pub fn compare(
    base: &str,
    paths: &[PathBuf],
    out: &mut Diagnostics,
) -> Result<Vec<Compared>, Box<Diagnostic>> {
    let revision = Revision::open(folder_in_repository(paths), base)?;
    let selection = Selection::new(&revision, paths)?;
    let history = History {
        base,
        differences: revision.differences()?,
        // Any name at the top will do. It makes paths start there, as the revision's do.
        work_tree: Disk::around(&revision.top.join("work tree")),
        revision,
    };

    let mut compared = Vec::new();
    for pair in history.pairs()? {
        if selection.includes(&pair) {
            compared.extend(history.compare(pair, out));
        }
    }
    Ok(compared)
}

/// The first path decides which repository is meant, though it may have been deleted.
fn folder_in_repository(paths: &[PathBuf]) -> &Path {
    paths
        .first()
        .and_then(|first| first.ancestors().find(|above| above.is_dir()))
        .unwrap_or(Path::new("."))
}

/// A plan in the revision and in the work tree. One that is added or deleted has only one side.
struct Pair<'a> {
    old: Option<PlanVersion<'a>>,
    new: Option<PlanVersion<'a>>,
}

/// A revision and the work tree beside it.
struct History<'a> {
    /// The revision as the user named it.
    base: &'a str,
    revision: Revision,
    work_tree: Disk,
    differences: Differences,
}

impl History<'_> {
    /// Every plan that is added, deleted or moved, or of which some input changed.
    fn pairs(&self) -> Result<Vec<Pair<'_>>, Box<Diagnostic>> {
        let old_plans = plans_among(self.revision.files(), &self.revision);
        let new_plans = plans_among(self.revision.work_tree_files()?, &self.work_tree);
        let before: HashSet<_> = old_plans.iter().collect();
        let after: HashSet<_> = new_plans.iter().collect();

        // A plan that is gone counts as deleted until a new one turns out to be the same, moved.
        let mut gone: Vec<_> = old_plans
            .iter()
            .filter(|old| !after.contains(old))
            .collect();

        let mut pairs = Vec::new();
        for name in &new_plans {
            let new = PlanVersion::load(name, &self.work_tree);
            let old_name = if !before.contains(name) {
                self.predecessor(&new, &gone).map(|at| gone.remove(at))
            } else if new.files.iter().any(|file| self.has_changed(file)) {
                Some(name)
            } else {
                continue;
            };
            pairs.push(Pair {
                old: old_name.map(|old| PlanVersion::load(old, &self.revision)),
                new: Some(new),
            });
        }

        for name in gone {
            pairs.push(Pair {
                old: Some(PlanVersion::load(name, &self.revision)),
                new: None,
            });
        }
        Ok(pairs)
    }

    /// Which of the plans that are gone this one was. Git misses a move where much was edited, or
    /// the spelling changed, so the title and then the file's stem are tried too.
    fn predecessor(&self, new: &PlanVersion, gone: &[&String]) -> Option<usize> {
        let moved_from = self.differences.moved.get(&new.entry);
        if let Some(at) = gone.iter().position(|old| Some(*old) == moved_from) {
            return Some(at);
        }

        let same_title =
            |old: &&String| PlanVersion::load(old, &self.revision).title() == new.title();
        if new.title().is_some()
            && let Some(at) = gone.iter().position(same_title)
        {
            return Some(at);
        }

        let stem = Path::new(&new.entry).file_stem();
        gone.iter()
            .position(|old| Path::new(old).file_stem() == stem)
    }

    /// Whether a file differs from the revision, or is a link to one that does.
    fn has_changed(&self, file: &str) -> bool {
        let changed = &self.differences.changed;
        changed.contains(file)
            || self
                .real_path(file)
                .is_some_and(|real| changed.contains(&real))
    }

    fn real_path(&self, file: &str) -> Option<String> {
        let top = self.revision.top.canonicalize().ok()?;
        let real = self.revision.top.join(file).canonicalize().ok()?;
        Some(shown(real.strip_prefix(top).ok()?))
    }

    /// `None` if a side is invalid.
    fn compare(&self, mut pair: Pair, out: &mut Diagnostics) -> Option<Compared> {
        if let Some(old) = &mut pair.old {
            report_errors(old, Age::Old, &|file| format!("{}:{file}", self.base), out);
        }
        if let Some(new) = &mut pair.new {
            report_errors(new, Age::New, &str::to_owned, out);
        }
        let changes = revise(pair.old.as_ref(), pair.new.as_ref())?;

        let changed = &self.differences.changed;
        let mut through = pair
            .new
            .as_ref()
            .map(PlanVersion::standards)
            .unwrap_or_default();
        through.retain(|standard| changed.contains(standard));

        let new = pair.new.map(|side| side.entry);
        Some(Compared {
            old: pair.old.map(|side| side.entry),
            edited: new.as_ref().is_none_or(|name| changed.contains(name)),
            new,
            through,
            changes,
        })
    }
}

fn plans_among(mut names: Vec<String>, files: &dyn Files) -> Vec<String> {
    names.retain(|name| is_plan(name, || files.read(name, limits::PLAN_BYTES).ok()));
    names
}

/// The paths on the command line, as prefixes from the repository's top.
struct Selection {
    prefixes: Vec<String>,
}

impl Selection {
    /// No paths select the whole repository.
    fn new(revision: &Revision, paths: &[PathBuf]) -> Result<Self, Box<Diagnostic>> {
        let mut prefixes = Vec::new();
        if paths.is_empty() {
            prefixes.push(String::new());
        }

        // A misspelt path would select nothing, and so pass for a change that weakens nothing.
        for given in paths {
            let Some(prefix) = known_prefix(revision, given) else {
                let name = shown(given);
                let message = format!("`{name}` is in neither the work tree nor the revision");
                return Err(Diagnostic::unplaced(Code::File, message, "check the path").into());
            };
            prefixes.push(prefix);
        }
        Ok(Self { prefixes })
    }

    fn includes(&self, pair: &Pair) -> bool {
        let sides = pair.old.iter().chain(&pair.new);
        sides
            .flat_map(|side| &side.files)
            .any(|file| self.prefixes.iter().any(|prefix| is_under(file, prefix)))
    }
}

/// A path from the repository's top, if it is in the work tree or in the revision.
fn known_prefix(revision: &Revision, given: &Path) -> Option<String> {
    // A deleted file has no real path, but some folder above it has.
    let real = given.ancestors().find_map(|above| {
        let folder = Path::new(".").join(above).canonicalize().ok()?;
        Some(folder.join(given.strip_prefix(above).ok()?))
    })?;

    let top = revision.top.canonicalize().unwrap_or(revision.top.clone());
    let prefix = path::beside("", &shown(real.strip_prefix(top).ok()?));

    let is_known = given.exists() || revision.files().iter().any(|file| is_under(file, &prefix));
    is_known.then_some(prefix)
}

fn is_under(file: &str, prefix: &str) -> bool {
    prefix.is_empty() || Path::new(file).starts_with(prefix)
}
