//! The paths that `diff --base` is asked about.

use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use super::disk::{as_spelt_on_disk, shown};
use super::git::Sides;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::path;

/// The paths on the command line, as prefixes from the repository's top.
pub struct Selection {
    pub prefixes: Vec<String>,
}

impl Selection {
    /// No paths select the whole repository.
    pub fn new(sides: &Sides, paths: &[PathBuf]) -> Result<Self, Box<Diagnostic>> {
        let mut prefixes = Vec::new();
        if paths.is_empty() {
            prefixes.push(String::new());
        }

        // A misspelt path would select nothing, and so pass for a change that weakens nothing.
        for given in paths {
            let Some(prefix) = known_prefix(sides, given) else {
                let name = shown(given);
                let message = format!("`{name}` is in neither the work tree nor the revision");
                return Err(Diagnostic::unplaced(Code::File, message, "check the path").into());
            };

            prefixes.extend(sides.old.real_path(&prefix));
            prefixes.extend(sides.new.real_path(&prefix));
            prefixes.push(prefix);
        }
        prefixes.dedup();
        Ok(Self { prefixes })
    }

    /// Whether a file is selected, by its name or by where that leads on either side.
    pub fn includes(&self, sides: &Sides, file: &str) -> bool {
        let covers = |file: &str| self.prefixes.iter().any(|prefix| is_under(file, prefix));
        covers(file)
            || sides.old.real_path(file).is_ok_and(|real| covers(&real))
            || sides.new.real_path(file).is_ok_and(|real| covers(&real))
    }

    /// Whether anything in a folder is selected.
    pub fn reaches(&self, folder: &str) -> bool {
        self.prefixes
            .iter()
            .any(|prefix| is_under(folder, prefix) || is_under(prefix, folder))
    }
}

/// A path from the repository's top, if it is in the work tree or in the revision.
fn known_prefix(sides: &Sides, given: &Path) -> Option<String> {
    let top = &sides.repository.top;
    let top = top.canonicalize().unwrap_or(top.clone());
    let given = as_spelt_on_disk(given.to_owned());

    // Links within the repository keep their names, since the revision's may lead elsewhere.
    let mut ancestors: Vec<_> = given.ancestors().collect();
    if !given.iter().any(|part| part == "..") {
        ancestors.reverse();
    }
    let prefix = ancestors.into_iter().find_map(|above| {
        let folder = Path::new(".").join(above).canonicalize().ok()?;
        let inside = folder.strip_prefix(&top).ok()?;
        let rest = given.strip_prefix(above).ok()?;
        Some(path::beside("", &shown(&inside.join(rest))))
    })?;
    if is_under(&prefix, "..") {
        return None;
    }

    let was = sides.old.real_path(&prefix).unwrap_or(prefix.clone());
    let is_known = given.exists()
        || sides.old.files().any(|file| is_under(file, &was))
        || sides.new.files().any(|file| is_under(file, &prefix));
    is_known.then_some(prefix)
}

fn is_under(file: &str, prefix: &str) -> bool {
    let file: String = file.nfc().collect();
    let prefix: String = prefix.nfc().collect();
    prefix.is_empty() || Path::new(&file).starts_with(prefix)
}
