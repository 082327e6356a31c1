//! Finding the plans that the command line names.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::disk::{self, file_name, read_error, shown};
use crate::diagnostic::{Code, Diagnostic};
use crate::limits;
use crate::source::{Bytes, decode, path};

/// The ways in which a line of TOML opens the `plan` table, after any bracket or quote.
const PLAN_OPENINGS: [&str; 6] = ["plan]", "plan\"]", "plan ]", "plan.", "plan = {", "plan={"];

/// A plan to work on.
pub struct Found {
    pub path: PathBuf,
    /// Its path below the folder in which it was found; `None` if it was named directly.
    pub below: Option<PathBuf>,
}

/// Whether there is just one plan, and it was named directly.
pub fn is_single(found: &[Found]) -> bool {
    matches!(found, [Found { below: None, .. }])
}

/// The plans that were named, and those in the folders that were named, in order of name.
pub fn find(paths: &[PathBuf]) -> Result<Vec<Found>, Box<Diagnostic>> {
    let mut found = Vec::new();
    for start in paths {
        if !start.is_dir() {
            found.push(Found {
                path: start.clone(),
                below: None,
            });
            continue;
        }

        for path in search(start)? {
            let below = path.strip_prefix(start).ok().map(Path::to_owned);
            found.push(Found { path, below });
        }
    }

    // A plan may be named both directly and through its folder.
    let mut seen = HashSet::new();
    found.retain(|plan| seen.insert(path::beside("", &shown(&plan.path))));
    Ok(found)
}

/// The plans at any depth below a folder. It is an error if there are none.
fn search(start: &Path) -> Result<Vec<PathBuf>, Box<Diagnostic>> {
    let mut plans = Vec::new();
    let mut folders = vec![start.to_owned()];
    while let Some(folder) = folders.pop() {
        let entries = fs::read_dir(&folder).map_err(|error| read_error(&folder, &error, 0))?;
        for entry in entries.flatten() {
            let path = entry.path();
            let name = file_name(&path);
            if name.starts_with('.') {
                continue;
            }

            // Links to folders are not followed, so the search cannot go in a circle.
            let is_folder = entry.file_type().is_ok_and(|kind| kind.is_dir());
            let content = || disk::read(&path, limits::PLAN_BYTES).ok().map(Bytes::new);
            if is_folder && !is_cache(&path) {
                folders.push(path);
            } else if !is_folder && is_plan(&name, content) {
                plans.push(path);
            }
        }
    }

    if plans.is_empty() {
        let message = format!("there is no plan in `{}`", shown(start));
        let hint = "`relplan init` writes one to start from";
        return Err(Diagnostic::unplaced(Code::File, message, hint).into());
    }
    plans.sort();
    Ok(plans)
}

/// Build tools mark their output folders with this file.
fn is_cache(folder: &Path) -> bool {
    folder.join("CACHEDIR.TAG").exists()
}

/// Whether a file with this name and content is a plan. Other TOML files have no `plan` table.
pub fn is_plan(name: &str, content: impl FnOnce() -> Option<Bytes>) -> bool {
    match path::extension(name).as_str() {
        "plan" => true,
        "toml" => content().is_some_and(|bytes| has_plan_table(&bytes)),
        _ => false,
    }
}

/// The file is not parsed, so that a plan with a syntax error is still found.
fn has_plan_table(bytes: &[u8]) -> bool {
    let Ok(decoded) = decode(bytes, None) else {
        return false;
    };

    decoded.text.lines().any(|line| {
        let rest = line.trim_start_matches([' ', '\t', '[', '"']);
        PLAN_OPENINGS.iter().any(|start| rest.starts_with(start))
    })
}
