//! Finding the plans that the command line names.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use toml::de::DeTable;

use super::disk::{self, file_name, read_error, shown};
use crate::diagnostic::{Code, Diagnostic};
use crate::limits;
use crate::source::{Bytes, decode, path};

/// Another tool's `plan` table is unlikely to have these keys in it, or these tables beside it.
const PLAN_KEYS: [&str; 2] = ["title", "extends"];
const PLAN_TABLES: [&str; 3] = ["test", "product", "params"];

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

/// The paths without the files that a search would not take for plans, if `only_plans` is set.
pub fn sift(mut paths: Vec<PathBuf>, only_plans: bool) -> Vec<PathBuf> {
    if only_plans {
        paths.retain(|path| match disk::read(path, limits::PLAN_BYTES) {
            Ok(content) => is_plan(&file_name(path), || Some(Bytes::new(content))),
            Err(error) if error.kind() == io::ErrorKind::FileTooLarge => {
                is_plan(&file_name(path), || None)
            }
            // A folder is still searched, and a file that cannot be opened still reported.
            Err(_) => true,
        });
    }
    paths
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

fn has_plan_table(bytes: &[u8]) -> bool {
    let text = match decode(bytes, None) {
        Ok(decoded) => decoded.text.to_string(),
        Err(_) => return opens_plan_table(&String::from_utf8_lossy(bytes)),
    };
    let Ok(document) = DeTable::parse(&text) else {
        return opens_plan_table(&text);
    };

    let table = |name: &str| document.get_ref().get(name)?.get_ref().as_table();
    table("plan").is_some_and(|plan| {
        PLAN_KEYS.iter().any(|key| plan.contains_key(*key))
            || PLAN_TABLES.iter().any(|name| table(name).is_some())
    })
}

/// For a file that does not parse, so that a plan with a syntax error is still found.
fn opens_plan_table(text: &str) -> bool {
    let mut is_top_level = true;
    for line in text.lines() {
        let bare = line.replace([' ', '\t', '"', '\''], "");
        let key = bare.split_once('=').map_or("", |(key, _)| key);
        let is_entry = bare.starts_with("plan={") || key.starts_with("plan.");
        if bare.starts_with("[plan]") || bare == "[plan" || (is_top_level && is_entry) {
            return true;
        }
        is_top_level &= !bare.starts_with('[');
    }
    false
}
