//! Where `report` writes each plan's document.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::args::ReportOptions;
use super::disk::shown;
use super::find::{Found, is_single};
use crate::diagnostic::{Code, Diagnostic};
use crate::report::Document;
use crate::source::path;

/// A file for each plan, in order.
pub fn outputs(options: &ReportOptions, found: &[Found]) -> Result<Vec<PathBuf>, Box<Diagnostic>> {
    if let Some(output) = &options.output {
        let name = shown(output);
        if matches!(path::extension(&name).as_str(), "pdf" | "typ") {
            if found.len() != 1 {
                return Err(usage(
                    "several plans cannot share one file",
                    "give `-o` a folder",
                ));
            }
            return Ok(vec![output.clone()]);
        }

        // With one plan, a name such as `report.docx` is likelier a mistake than a new folder.
        if is_single(found) && !output.is_dir() && !name.ends_with('/') {
            let message = format!("`{name}` is neither a `.pdf` nor a `.typ` file");
            return Err(usage(
                &message,
                "name such a file, or end a folder's name with `/`",
            ));
        }
    }

    let outputs: Vec<_> = found
        .iter()
        .map(|plan| named_after(plan, options))
        .collect();

    let mut seen = HashSet::new();
    if let Some(twice) = outputs.iter().find(|output| !seen.insert(*output)) {
        let message = format!("two plans would both be written to `{}`", shown(twice));
        return Err(usage(&message, "rename one, or write them one at a time"));
    }
    Ok(outputs)
}

/// A PDF beside the plan, or at the plan's place within the output folder.
fn named_after(plan: &Found, options: &ReportOptions) -> PathBuf {
    let own_name = Path::new(plan.path.file_name().unwrap_or_default());
    let place = match &options.output {
        Some(folder) => folder.join(plan.below.as_deref().unwrap_or(own_name)),
        None => plan.path.clone(),
    };

    // One plan's documents and languages must not overwrite each other.
    let stem = place.file_stem().unwrap_or_default();
    let mut name = stem.to_string_lossy().into_owned();
    if options.document != Document::Report {
        name += &format!("-{}", options.document.name());
    }
    if let Some(language) = &options.lang {
        name += &format!("-{language}");
    }
    place.with_file_name(name + ".pdf")
}

fn usage(message: &str, hint: &str) -> Box<Diagnostic> {
    Diagnostic::unplaced(Code::Usage, message, hint).into()
}
