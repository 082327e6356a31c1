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
use crate::report::Claim;
use crate::verify::{Status, Verification, verify};

const SCOPE: &str = "The pages and the attached results agree with the attached sources. \
    This proves consistency, not who issued the document.";
const PARTLY: &str = "Rely on what the attached sources give, below, and not on the pages.";

pub fn run(pdf: &Path, options: &TypesetterOptions) -> Reply {
    let found = match verify_file(pdf, options) {
        Ok(found) => found,
        Err(error) => return error.into(),
    };

    let mut reply = Reply::text(describe(pdf, &found));
    reply.json = found.record();
    reply.exit = match found.status() {
        Status::Verified => Exit::Success,
        Status::PartlyVerified => Exit::Incomplete,
        Status::NotVerified => Exit::Failed,
    };

    if let Some(first) = found.differences.first() {
        let hint = "do not rely on this copy; ask the issuer for the original";
        reply
            .diagnostics
            .push(Diagnostic::unplaced(Code::Mismatch, first, hint));
    }
    reply
}

fn verify_file(pdf: &Path, options: &TypesetterOptions) -> Result<Verification, Box<Diagnostic>> {
    let limit = limits::UNPACKED_BYTES;
    let bytes = disk::read(pdf, limit).map_err(|error| read_error(pdf, &error, limit))?;
    verify(&bytes, &ChosenTypesetter::new(options)?)
}

fn describe(pdf: &Path, found: &Verification) -> String {
    let mut lines = found.differences.clone();
    lines.extend_from_slice(&found.unchecked);
    lines.extend_from_slice(&found.remarks);
    match found.status() {
        Status::Verified => lines.push(SCOPE.to_owned()),
        Status::PartlyVerified if found.claim.is_some() => lines.push(PARTLY.to_owned()),
        Status::PartlyVerified | Status::NotVerified => {}
    }

    let mut text = format!("{}: {}\n", harmless(&shown(pdf)), headline(found));
    text += &indented(&lines);
    if let Some(claim) = &found.claim {
        text += "\nThe attached sources give:\n";
        text += &indented(&claim_lines(found, claim));
    }
    text
}

/// Many read no further, so it holds all that the word "verified" could be mistaken to rule out.
fn headline(found: &Verification) -> String {
    let has_passed = matches!(found.verdict, Verdict::Pass | Verdict::None);
    let mut line = match found.status() {
        Status::Verified if has_passed => coloured("verified", Verdict::Pass),
        Status::Verified => coloured("verified", Verdict::None),
        Status::PartlyVerified => coloured("partly verified", Verdict::Incomplete),
        Status::NotVerified => coloured("NOT verified", Verdict::Fail),
    };

    if !found.own_templates.is_empty() {
        line += ", with the issuer's own templates";
    }
    if found.is_stamped {
        line += ", with a signature's stamp";
    }

    if !has_passed {
        line += "; the verdict is ";
        line += &coloured(found.verdict.name(), found.verdict);
    } else if found.verdict == Verdict::None && found.claim.is_some() {
        line += "; it gives no verdict";
    }
    line
}

fn claim_lines(found: &Verification, claim: &Claim) -> Vec<String> {
    let mut lines = Vec::new();
    for (name, value) in &found.about {
        if *value != Value::Missing {
            let label = name.replace('_', " ");
            lines.push(format!("{label}: {}", value.english(&[])));
        }
    }

    if let Some(product) = &claim.product {
        lines.push(format!("product: {product}"));
    }
    for standard in &claim.standards {
        lines.push(format!("standard: {standard}"));
    }

    for row in &claim.requirements {
        let mut line = format!("requirement: {}: {}", row.test, row.required);
        if found.verdict != Verdict::None || row.shown != Value::Missing.english(&[]) {
            line += &format!("; shown: {} ({})", row.shown, row.verdict);
        }
        lines.push(line);
    }
    for note in &claim.notes {
        lines.push(format!("note: {note}"));
    }
    lines
}

fn indented(lines: &[String]) -> String {
    lines
        .iter()
        .map(|line| format!("  {}\n", harmless(line)))
        .collect()
}
