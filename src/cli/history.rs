//! `diff --base`: which plans a work tree changes against a revision.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

use super::compared::{Age, Compared, report_errors};
use super::find::is_plan;
use super::git::{Repository, Sides, Unavailable};
use super::selection::Selection;
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::limits;
use crate::pipeline::{PlanVersion, revise};
use crate::source::{Files, unreadable};

/// Compares every plan that is selected, or that extends or reads a selected file, and of which
/// some input changed.
pub fn compare(
    base: &str,
    paths: &[PathBuf],
    out: &mut Diagnostics,
) -> Result<Vec<Compared>, Box<Diagnostic>> {
    let repository = Repository::find(folder_in_repository(paths))?;
    let sides = Sides::open(repository, base)?;
    let history = History {
        base,
        selection: Selection::new(&sides, paths)?,
        sides,
    };

    // Plans may have been weakened in a submodule that cannot be listed.
    for (folder, unavailable) in history.sides.unavailable_submodules() {
        if history.selection.reaches(folder) {
            out.push(unavailable.diagnostic(folder));
        }
    }

    let mut compared = Vec::new();
    for pair in history.pairs(out) {
        if history.is_selected(&pair) {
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
    sides: Sides,
    selection: Selection,
}

impl History<'_> {
    fn files(&self, age: Age) -> &dyn Files {
        match age {
            Age::Old => &self.sides.old,
            Age::New => &*self.sides.new,
        }
    }

    /// A file's name in messages.
    fn label(&self, age: Age, file: &str) -> String {
        match age {
            Age::Old => format!("{}:{file}", self.base),
            Age::New => file.to_owned(),
        }
    }

    /// The files of one side. A selected link that leads elsewhere now adds those behind it.
    fn names(&self, age: Age) -> Vec<String> {
        let mut names: Vec<String> = match age {
            Age::Old => self.sides.old.files().cloned().collect(),
            Age::New => self.sides.new.files().cloned().collect(),
        };

        let mut linked = Vec::new();
        for prefix in &self.selection.prefixes {
            if let Ok(old) = self.sides.old.real_path(prefix)
                && let Ok(new) = self.sides.new.real_path(prefix)
                && old != new
            {
                let folder = format!("{}/", if age == Age::Old { old } else { new });
                let below = names.iter().filter_map(|name| name.strip_prefix(&folder));
                linked.extend(below.map(|rest| format!("{prefix}/{rest}")));
            }
        }

        names.extend(linked);
        names.sort();
        names.dedup();
        names
    }

    /// The plans of one side. A file that cannot be read may be one, and is not passed over unsaid.
    fn plans(&self, age: Age, out: &mut Diagnostics) -> Vec<String> {
        let mut plans = Vec::new();
        for name in self.names(age) {
            let read = || self.files(age).read(&name, limits::PLAN_BYTES);
            let mut was_asked = false;
            let is_found = is_plan(&name, || {
                was_asked = true;
                read().ok()
            });

            if (is_found || was_asked)
                && let Err(error) = read()
                && let Some(unavailable) = Unavailable::behind(&error)
            {
                out.push(Diagnostic {
                    is_error: self.selection.includes(&self.sides, &name),
                    ..unavailable.diagnostic(&self.label(age, &name))
                });

                // It is still paired, or its other side would seem added or deleted.
                plans.push(name);
            } else if is_found {
                plans.push(name);
            }
        }
        plans
    }

    /// Every plan that is added, deleted or moved, or of which some input changed.
    fn pairs(&self, out: &mut Diagnostics) -> Vec<Pair<'_>> {
        let old_plans = self.plans(Age::Old, out);
        let new_plans = self.plans(Age::New, out);
        let before: HashSet<_> = old_plans.iter().collect();
        let after: HashSet<_> = new_plans.iter().collect();

        // A plan that is gone counts as deleted until a new one turns out to be the same, moved.
        let mut gone: Vec<_> = old_plans
            .iter()
            .filter(|old| !after.contains(old))
            .collect();

        let mut pairs = Vec::new();
        for name in &new_plans {
            let new = PlanVersion::load(name, self.files(Age::New));
            let old_name = if !before.contains(name) {
                self.predecessor(&new, &gone).map(|at| gone.remove(at))
            } else if new.files.iter().any(|file| self.sides.has_changed(file)) {
                Some(name)
            } else {
                continue;
            };
            pairs.push(Pair {
                old: old_name.map(|old| PlanVersion::load(old, self.files(Age::Old))),
                new: Some(new),
            });
        }

        for name in gone {
            pairs.push(Pair {
                old: Some(PlanVersion::load(name, self.files(Age::Old))),
                new: None,
            });
        }
        pairs
    }

    /// Which of the plans that are gone this one was. Git misses a move where much was edited, or
    /// the spelling changed, so the title and then the file's stem are tried too.
    fn predecessor(&self, new: &PlanVersion, gone: &[&String]) -> Option<usize> {
        if gone.is_empty() {
            return None;
        }

        let moved_from = self.sides.moved_from(&new.entry);
        if let Some(at) = gone.iter().position(|old| Some(*old) == moved_from) {
            return Some(at);
        }

        let same_title =
            |old: &&String| PlanVersion::load(old, self.files(Age::Old)).title() == new.title();
        if new.title().is_some()
            && let Some(at) = gone.iter().position(same_title)
        {
            return Some(at);
        }

        let stem = Path::new(&new.entry).file_stem();
        gone.iter()
            .position(|old| Path::new(old).file_stem() == stem)
    }

    fn is_selected(&self, pair: &Pair) -> bool {
        let sides = pair.old.iter().chain(&pair.new);
        sides
            .flat_map(|side| &side.files)
            .any(|file| self.selection.includes(&self.sides, file))
    }

    /// Reports each file of a plan that is there but cannot be read. Such results would otherwise
    /// count as none, and any change to them as harmless.
    fn can_read(&self, side: &PlanVersion, age: Age, out: &mut Diagnostics) -> bool {
        let mut can_read = true;
        for file in &side.files {
            let Err(error) = self.files(age).read(file, limits::FILE_BYTES) else {
                continue;
            };

            let name = self.label(age, file);
            if let Some(unavailable) = Unavailable::behind(&error) {
                out.push(unavailable.diagnostic(&name));
                can_read = false;
            } else if age == Age::Old && error.kind() != io::ErrorKind::NotFound {
                let fault = unreadable(&name, &error, limits::FILE_BYTES);
                out.push(Diagnostic::unplaced(Code::File, fault.message, fault.hint));
                can_read = false;
            }
        }
        can_read
    }

    /// `None` if a side is invalid, or cannot be read.
    fn compare(&self, mut pair: Pair, out: &mut Diagnostics) -> Option<Compared> {
        for (side, age) in [(&mut pair.old, Age::Old), (&mut pair.new, Age::New)] {
            let Some(side) = side else { continue };
            if !self.can_read(side, age, out) {
                return None;
            }
            report_errors(side, age, &|file| self.label(age, file), out);
        }
        let changes = revise(pair.old.as_ref(), pair.new.as_ref())?;

        let mut through = pair
            .new
            .as_ref()
            .map(PlanVersion::standards)
            .unwrap_or_default();
        through.retain(|standard| self.sides.has_changed(standard));

        let new = pair.new.map(|side| side.entry);
        Some(Compared {
            old: pair.old.map(|side| side.entry),
            edited: new.as_ref().is_none_or(|name| self.sides.has_changed(name)),
            new,
            through,
            changes,
        })
    }
}
