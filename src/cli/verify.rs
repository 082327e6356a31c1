//! `verify`.

use std::path::Path;

use super::args::TypesetterOptions;
use super::disk::{self, read_error, shown};
use super::reply::{Exit, Reply};
use super::terminal::{coloured, harmless};
use super::typesetter::ChosenTypesetter;
use crate::diagnostic::{Code, Diagnostic};
use crate::limits;
use crate::present::{Value, Verdict};
use crate::verify::{Verification, verify};

const SCOPE: &str = "The pages and the attached results agree with the attached sources. \
    This proves consistency, not who issued the document.";

pub fn run(pdf: &Path, options: &TypesetterOptions) -> Reply {
    let found = match verify_file(pdf, options) {
        Ok(found) => found,
        Err(error) => return error.into(),
    };

    let mut reply = Reply::text(describe(pdf, &found));
    reply.json = found.record();
    if let Some(first) = found.differences.first() {
        let hint = "do not rely on this copy; ask the issuer for the original";
        reply
            .diagnostics
            .push(Diagnostic::unplaced(Code::Mismatch, first, hint));
        reply.exit = Exit::Failed;
    }
    reply
}

fn verify_file(pdf: &Path, options: &TypesetterOptions) -> Result<Verification, Box<Diagnostic>> {
    let limit = limits::UNPACKED_BYTES;
    let bytes = disk::read(pdf, limit).map_err(|error| read_error(pdf, &error, limit))?;
    verify(&bytes, &ChosenTypesetter::new(options)?)
}

fn describe(pdf: &Path, found: &Verification) -> String {
    // What a document says of itself is repeated only if it can be trusted.
    let mut lines = Vec::new();
    let headline = if found.differences.is_empty() {
        for (name, value) in &found.about {
            if *value != Value::Missing {
                let label = name.replace('_', " ");
                lines.push(format!("{label}: {}", value.english(&[])));
            }
        }
        lines.extend_from_slice(&found.remarks);
        lines.push(SCOPE.to_owned());
        coloured("verified", Verdict::Pass)
    } else {
        lines.extend_from_slice(&found.differences);
        lines.extend_from_slice(&found.remarks);
        coloured("NOT verified", Verdict::Fail)
    };

    let mut text = format!("{}: {headline}\n", harmless(&shown(pdf)));
    for line in lines {
        text += &format!("  {}\n", harmless(&line));
    }
    text
}
