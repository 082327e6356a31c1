//! `diff --base`: which plans a work tree changes against a revision.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::compare::Compared;
use super::disk::{Disk, is_plan, shown};
use super::git::Revision;
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::limits;
use crate::pipeline::{Side, revise};
use crate::source::{Files, path};

/// The given paths as prefixes from the repository's top; the whole repository if there are none.
fn selection(revision: &Revision, paths: &[PathBuf]) -> Result<Vec<String>, Box<Diagnostic>> {
    let top = revision.top.canonicalize().unwrap_or(revision.top.clone());
    let prefix = |given: &PathBuf| {
        // A deleted file has no real path, but some folder above it has.
        let real = given.ancestors().find_map(|above| {
            Some(
                Path::new(".")
                    .join(above)
                    .canonicalize()
                    .ok()?
                    .join(given.strip_prefix(above).ok()?),
            )
        });
        let prefix =
            real.and_then(|real| Some(path::beside("", &shown(real.strip_prefix(&top).ok()?))));
        let known = prefix.filter(|prefix| {
            given.exists() || revision.tree.keys().any(|file| is_under(file, prefix))
        });
        known.ok_or_else(|| {
            Diagnostic::unplaced(
                Code::File,
                format!(
                    "`{}` is in neither the work tree nor the revision",
                    shown(given)
                ),
                "check the path",
            )
            .into()
        })
    };
    if paths.is_empty() {
        Ok(vec![String::new()])
    } else {
        paths.iter().map(prefix).collect()
    }
}

fn is_under(file: &str, prefix: &str) -> bool {
    prefix.is_empty() || Path::new(file).starts_with(prefix)
}

/// Compares every plan that is selected, or that extends or reads a selected file, and of which some input changed.
pub fn compare(
    base: &str,
    paths: &[PathBuf],
    out: &mut Diagnostics,
) -> Result<Vec<Compared>, Box<Diagnostic>> {
    let folder = paths
        .first()
        .and_then(|first| first.ancestors().find(|above| above.is_dir()))
        .unwrap_or(Path::new("."));
    let revision = Revision::open(folder, base)?;
    let (selected, (changed, moved)) = (selection(&revision, paths)?, revision.changes()?);
    let disk = Disk::around(&revision.top.join("work tree"));
    let plans = |files: &dyn Files, names: Vec<String>| -> Vec<String> {
        names
            .into_iter()
            .filter(|name| is_plan(name, || files.read(name, limits::PLAN_BYTES).ok()))
            .collect()
    };
    let (old_plans, new_plans) = (
        plans(&revision, revision.tree.keys().cloned().collect()),
        plans(&disk, revision.present()?),
    );
    let (before, after): (HashSet<_>, HashSet<_>) =
        (old_plans.iter().collect(), new_plans.iter().collect());
    let mut deleted: Vec<&String> = old_plans
        .iter()
        .filter(|plan| !after.contains(plan))
        .collect();
    let real = |file: &String| {
        revision
            .top
            .join(file)
            .canonicalize()
            .ok()
            .and_then(|real| {
                Some(shown(
                    real.strip_prefix(revision.top.canonicalize().ok()?).ok()?,
                ))
            })
    };
    let concerns = |side: &Side| {
        side.files.iter().any(|file| {
            changed.contains(file) || real(file).is_some_and(|real| changed.contains(&real))
        })
    };
    let chosen = |side: &Side| {
        side.files
            .iter()
            .any(|file| selected.iter().any(|prefix| is_under(file, prefix)))
    };
    let mut sides = Vec::new();
    for name in &new_plans {
        let new = Side::load(name, &disk);
        let stem = |file: &str| Path::new(file).file_stem().map(ToOwned::to_owned);
        let by_git = || deleted.iter().position(|old| moved.get(name) == Some(old));
        let by_title = || {
            deleted.iter().position(|old| {
                new.title().is_some() && Side::load(old, &revision).title() == new.title()
            })
        };
        let by_stem = || deleted.iter().position(|old| stem(old) == stem(name));
        let old = match before.get(name) {
            Some(_) if !concerns(&new) => continue,
            Some(old) => Some(*old),
            None => by_git()
                .or_else(by_title)
                .or_else(by_stem)
                .map(|at| deleted.remove(at)),
        };
        sides.push((old.map(|old| Side::load(old, &revision)), Some(new)));
    }
    sides.extend(
        deleted
            .into_iter()
            .map(|old| (Some(Side::load(old, &revision)), None)),
    );
    let mut compared = Vec::new();
    for (mut old, mut new) in sides
        .into_iter()
        .filter(|(old, new)| old.iter().chain(new).any(chosen))
    {
        for (side, prefix) in [(&mut old, format!("{base}:")), (&mut new, String::new())] {
            side.iter_mut().for_each(|side| {
                super::compare::report_errors(
                    side,
                    !prefix.is_empty(),
                    &|file| format!("{prefix}{file}"),
                    out,
                )
            });
        }
        let Some(changes) = revise(old.as_ref(), new.as_ref()) else {
            continue;
        };
        let (old_name, new_name) = (
            old.map(|side| side.entry),
            new.as_ref().map(|side| side.entry.clone()),
        );
        let through = new
            .iter()
            .flat_map(|side| side.standards())
            .filter(|file| changed.contains(file))
            .collect();
        let edited = new_name.as_ref().is_none_or(|name| changed.contains(name));
        compared.push(Compared {
            old: old_name,
            new: new_name,
            edited,
            through,
            changes,
        });
    }
    Ok(compared)
}
