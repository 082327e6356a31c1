//! Checking that a PDF agrees with the sources inside it. This shows consistency, never authorship.

mod compare;
mod pdf;

use std::collections::BTreeMap;

use pdf::Pdf;

use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::pipeline::FORMAT;
use crate::present::{Record, Value, record};
use crate::report::manifest::{MANIFEST, Manifest, PAGES, RESULTS, sha256};
use crate::report::{Draft, Job, TypesetError, Typesetter};
use crate::source::{Bytes, Inputs};

/// What verification found.
#[derive(Debug, Default)]
pub struct Verification {
    /// What the document is.
    pub about: Record,
    pub differences: Vec<String>,
    /// What could not be checked in full, and what a reader should know.
    pub remarks: Vec<String>,
}

impl Verification {
    pub fn record(&self) -> Record {
        let mut all = record!(verified = self.differences.is_empty());
        all.extend(self.about.clone());
        all.extend(record!(
            differences = Value::list(&self.differences),
            remarks = Value::list(&self.remarks)
        ));
        all
    }
}

fn not_ours(why: &str) -> Diagnostic {
    Diagnostic::unplaced(
        Code::NotOurs,
        why,
        "verify the file as `relplan report` wrote it; printing or converting a PDF drops its attachments",
    )
}

/// The error is for a file that cannot be verified at all.
pub fn verify(bytes: &[u8], typesetter: &dyn Typesetter) -> Result<Verification, Box<Diagnostic>> {
    let pdf =
        Pdf::open(bytes).map_err(|why| not_ours(&format!("this is not a readable PDF: {why}")))?;
    let attached = pdf
        .attachments()
        .map_err(|why| Diagnostic::unplaced(Code::Limit, why, "relplan writes no such file"))?;
    let mut found = Verification::default();
    let Some(manifest) = attached
        .get(MANIFEST)
        .and_then(|bytes| serde_json::from_slice::<Manifest>(bytes).ok())
    else {
        if [MANIFEST, RESULTS, PAGES]
            .iter()
            .all(|name| !attached.contains_key(*name))
        {
            return Err(not_ours("this PDF was not issued by relplan").into());
        }
        found
            .differences
            .push(format!("the attachment `{MANIFEST}` is missing or damaged"));
        return Ok(found);
    };
    if manifest.format > FORMAT {
        return Err(Diagnostic::unplaced(
            Code::NotOurs,
            format!(
                "relplan {} issued this document in a newer format",
                manifest.version
            ),
            "upgrade relplan",
        )
        .into());
    }
    let files = found.sources(&manifest, &attached);
    let mut out = Diagnostics::default();
    let Some(draft) = Draft::new(&manifest.order, &mut Inputs::new(&files), &mut out) else {
        found.differences.extend(
            out.all
                .iter()
                .filter(|d| d.is_error)
                .take(5)
                .map(|error| format!("the attached sources are invalid: {}", error.message)),
        );
        return Ok(found);
    };
    found.about = record!(
        document = manifest.order.document.name(),
        title = draft.loaded.compiled.plan.about("title"),
        number = draft.loaded.compiled.plan.report("number"),
        verdict = draft.outcome.verdict.name(),
        issued_with = &manifest.version,
    );
    let same_edition = manifest.edition == Manifest::edition();
    let json = |bytes: &[u8]| serde_json::from_slice(bytes).unwrap_or_default();
    let stored = attached
        .get(RESULTS)
        .map(|bytes| json(bytes))
        .unwrap_or_default();
    found.differences.extend(compare::results(
        &stored,
        &json(draft.results.as_bytes()),
        same_edition,
    ));
    let Some(mut job) = draft.pages.clone() else {
        found.differences.push(format!(
            "the attached sources give the verdict `{}`, for which there is no certificate",
            draft.outcome.verdict.name()
        ));
        return Ok(found);
    };
    if !same_edition {
        job.source = attached
            .get(PAGES)
            .map(|bytes| String::from_utf8_lossy(bytes).into_owned())
            .unwrap_or_default();
        found.remarks.push("Another release issued this document. Its pages were compared with the Typst source attached to it, and the summary's figures with the recomputed ones.".to_owned());
    }
    found.pages(&pdf, job, same_edition, typesetter)?;
    let text = pdf
        .pages()
        .into_iter()
        .map(|page| page.text)
        .collect::<String>();
    let absent = draft
        .key_figures
        .iter()
        .filter(|figure| !compare::shows(&text, figure))
        .map(|figure| format!("the pages do not show `{figure}`"));
    if draft.own_templates.is_empty() {
        found
            .differences
            .extend(absent.take(if found.differences.is_empty() { 10 } else { 0 }));
    } else {
        found.remarks.push(format!(
            "The issuer's own templates decide what the pages say: {}.",
            draft.own_templates.join(", ")
        ));
        found.remarks.extend(absent);
    }
    Ok(found)
}

impl Verification {
    /// Checks the attachments against the manifest, and returns the inputs by their paths.
    fn sources(
        &mut self,
        manifest: &Manifest,
        attached: &BTreeMap<String, Bytes>,
    ) -> BTreeMap<String, Bytes> {
        for entry in &manifest.attachments {
            match attached.get(&entry.name) {
                None => self
                    .differences
                    .push(format!("the attachment `{}` is missing", entry.name)),
                Some(bytes) if sha256(bytes) != entry.sha256 => self
                    .differences
                    .push(format!("the attachment `{}` was altered", entry.name)),
                Some(_) => {}
            }
        }
        let extra = attached.keys().filter(|name| {
            *name != MANIFEST
                && manifest
                    .attachments
                    .iter()
                    .all(|entry| entry.name != **name)
        });
        self.differences.extend(
            extra
                .take(10)
                .map(|name| format!("the attachment `{name}` was added")),
        );
        manifest
            .attachments
            .iter()
            .filter_map(|entry| Some((entry.path.clone()?, attached.get(&entry.name)?.clone())))
            .collect()
    }

    /// Sets the pages again and compares them with the file's.
    fn pages(
        &mut self,
        pdf: &Pdf,
        mut job: Job,
        same_edition: bool,
        typesetter: &dyn Typesetter,
    ) -> Result<(), Box<Diagnostic>> {
        let mut replaced = 0;
        let fresh = loop {
            match typesetter.typeset(&job) {
                // The issuer had a font that is not here. The figures can be compared without it.
                Err(TypesetError::Glyph(text))
                    if replaced < 200 && !text.is_empty() && job.source.contains(&text) =>
                {
                    job.source = job.source.replace(&text, "?")
                }
                result => break result.map_err(|refusal| refusal.diagnostic())?,
            }
            replaced += 1;
        };
        let fresh = Pdf::open(&fresh).map_err(|why| TypesetError::Other(why).diagnostic())?;
        let (shown, expected) = (pdf.pages(), fresh.pages());
        if replaced > 0 || (!same_edition && pdf.typesetter() != fresh.typesetter()) {
            self.remarks.push("The pages were set with other fonts or another Typst, so their numbers were compared but not their drawing.".to_owned());
            self.differences.extend(compare::numbers(&shown, &expected));
        } else {
            self.differences.extend(compare::pages(&shown, &expected));
        }
        for (number, page) in (1..).zip(&shown) {
            self.differences
                .extend(page.annotations.iter().filter(|kind| *kind != "Sig").map(
                |kind| {
                    format!("page {number} has an annotation ({kind}) that may cover its content")
                },
            ));
            self.remarks.extend(page.annotations.iter().filter(|kind| *kind == "Sig").map(|_| {
                format!("Page {number} has a signature field. Check it, and what it covers, in a PDF reader.")
            }));
        }
        Ok(())
    }
}
