//! Checking that a PDF agrees with the sources inside it. This shows consistency, never authorship.
//!
//! The attachments are checked against the manifest, the results are computed again from the
//! attached sources, and the pages are set again and compared.

mod attachments;
mod compare;
mod page;
mod pdf;

use std::collections::BTreeMap;

use attachments::Attachments;
use compare::{Edition, MOST_NAMED};
use page::Page;
use pdf::Pdf;
use serde_json::Value as Json;

use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::pipeline::FORMAT;
use crate::present::{Record, Value, record};
use crate::report::manifest::{MANIFEST, Manifest, PAGES, RESULTS, sha256};
use crate::report::{Draft, Job, TypesetError, Typesetter};
use crate::source::{Bytes, Inputs};

/// At most so many errors in the attached sources are named.
const MOST_ERRORS: usize = 5;
/// At most so many texts without a font are replaced. Each costs a run of Typst.
const MOST_REPLACED: usize = 200;

const OTHER_EDITION: &str = "Another release issued this document. Its pages were compared with \
    the Typst source attached to it, and the summary's figures with the recomputed ones.";
const OTHER_SETTING: &str = "The pages were set with other fonts or another Typst, so their \
    numbers were compared but not their drawing.";

/// What verification found.
#[derive(Debug, Default)]
pub struct Verification {
    /// What the document is.
    pub about: Record,
    pub differences: Vec<String>,
    /// What could not be checked in full, and what a reader should know.
    pub remarks: Vec<String>,
}

/// The error is for a file that cannot be verified at all.
pub fn verify(bytes: &[u8], typesetter: &dyn Typesetter) -> Result<Verification, Box<Diagnostic>> {
    let pdf =
        Pdf::open(bytes).map_err(|why| not_ours(&format!("this is not a readable PDF: {why}")))?;
    let attached = attachments::read(&pdf)
        .map_err(|why| Diagnostic::unplaced(Code::Limit, why, "relplan writes no such file"))?;

    let mut found = Verification::default();
    let Some(manifest) = read_manifest(&attached)? else {
        found.differs(format!("the attachment `{MANIFEST}` is missing or damaged"));
        return Ok(found);
    };
    found.check_attachments(&manifest, &attached);

    let Some(draft) = found.recompute(&manifest, &attached) else {
        return Ok(found);
    };
    let edition = Edition::of(&manifest);
    found.about = about(&manifest, &draft);
    found.check_results(&attached, &draft, edition);

    let Some(mut job) = draft.pages.clone() else {
        found.differs(format!(
            "the attached sources give the verdict `{}`, for which there is no certificate",
            draft.outcome.verdict().name()
        ));
        return Ok(found);
    };

    // This release's templates would not give another's pages, so the attached source stands in.
    if edition == Edition::Other {
        job.source = String::from_utf8_lossy(content(&attached, PAGES)).into_owned();
        found.remarks.push(OTHER_EDITION.to_owned());
    }

    let fresh = set_again(job, typesetter).map_err(|error| error.diagnostic())?;
    let shown = page::read_all(&pdf);
    let other_typst = edition == Edition::Other && pdf.typesetter() != fresh.pdf.typesetter();
    found.check_pages(&shown, &fresh, other_typst);
    found.check_annotations(&shown);
    found.check_key_figures(&shown, &draft);
    Ok(found)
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

    fn differs(&mut self, difference: String) {
        self.differences.push(difference);
    }

    fn check_attachments(&mut self, manifest: &Manifest, attached: &Attachments) {
        for entry in &manifest.attachments {
            let name = &entry.name;
            let Some(bytes) = attached.get(name) else {
                self.differs(format!("the attachment `{name}` is missing"));
                continue;
            };
            if sha256(bytes) != entry.sha256 {
                self.differs(format!("the attachment `{name}` was altered"));
            }
        }

        let is_listed = |name: &str| {
            name == MANIFEST || manifest.attachments.iter().any(|entry| entry.name == name)
        };
        let added = attached.keys().filter(|name| !is_listed(name));
        for name in added.take(MOST_NAMED) {
            self.differs(format!("the attachment `{name}` was added"));
        }
    }

    /// Runs the whole pipeline on the attached sources; `None` if they are invalid.
    fn recompute(&mut self, manifest: &Manifest, attached: &Attachments) -> Option<Draft> {
        let mut sources: BTreeMap<String, Bytes> = BTreeMap::new();
        for entry in &manifest.attachments {
            if let Some(path) = &entry.path
                && let Some(bytes) = attached.get(&entry.name)
            {
                sources.insert(path.clone(), bytes.clone());
            }
        }

        let mut out = Diagnostics::default();
        let draft = Draft::new(&manifest.order, &mut Inputs::new(&sources), &mut out);
        if draft.is_none() {
            let errors = out.all.iter().filter(|found| found.is_error);
            for error in errors.take(MOST_ERRORS) {
                self.differs(format!(
                    "the attached sources are invalid: {}",
                    error.message
                ));
            }
        }
        draft
    }

    fn check_results(&mut self, attached: &Attachments, draft: &Draft, edition: Edition) {
        // Stored results that are absent or damaged read as `null`, which differs from any outcome.
        let stored: Json = serde_json::from_slice(content(attached, RESULTS)).unwrap_or_default();
        let fresh: Json = serde_json::from_str(&draft.results).unwrap_or_default();
        self.differences
            .extend(compare::results(&stored, &fresh, edition));
    }

    fn check_pages(&mut self, shown: &[Page], fresh: &SetAgain, other_typst: bool) {
        let expected = page::read_all(&fresh.pdf);
        if fresh.lacked_font || other_typst {
            self.remarks.push(OTHER_SETTING.to_owned());
            self.differences.extend(compare::numbers(shown, &expected));
        } else {
            self.differences.extend(compare::pages(shown, &expected));
        }
    }

    /// An annotation lies over the page's own drawing. Only signing is a reason to add one.
    fn check_annotations(&mut self, shown: &[Page]) {
        for (number, page) in (1..).zip(shown) {
            for kind in &page.annotations {
                if kind == "Sig" {
                    self.remarks.push(format!(
                        "Page {number} has a signature field. \
                         Check it, and what it covers, in a PDF reader."
                    ));
                } else {
                    self.differs(format!(
                        "page {number} has an annotation ({kind}) that may cover its content"
                    ));
                }
            }
        }
    }

    /// The pages may agree with an attached Typst source or template that itself shows other
    /// figures than the recomputed ones.
    fn check_key_figures(&mut self, shown: &[Page], draft: &Draft) {
        let text: String = shown.iter().map(|page| page.text.as_str()).collect();
        let absent = draft
            .key_figures
            .iter()
            .filter(|figure| !compare::shows(&text, figure))
            .map(|figure| format!("the pages do not show `{figure}`"));

        // A laboratory's own template is free to leave a figure out.
        if !draft.own_templates.is_empty() {
            let names = draft.own_templates.join(", ");
            self.remarks.push(format!(
                "The issuer's own templates decide what the pages say: {names}."
            ));
            self.remarks.extend(absent);
        } else if self.differences.is_empty() {
            self.differences.extend(absent.take(MOST_NAMED));
        }
    }
}

/// `None` if the manifest is missing or damaged in a file that is ours by its attachments.
fn read_manifest(attached: &Attachments) -> Result<Option<Manifest>, Box<Diagnostic>> {
    let ours = [MANIFEST, RESULTS, PAGES];
    if !ours.iter().any(|name| attached.contains_key(*name)) {
        return Err(not_ours("this PDF was not issued by relplan").into());
    }

    let Ok(manifest) = serde_json::from_slice::<Manifest>(content(attached, MANIFEST)) else {
        return Ok(None);
    };
    if manifest.format > FORMAT {
        let version = &manifest.version;
        let message = format!("relplan {version} issued this document in a newer format");
        return Err(Diagnostic::unplaced(Code::NotOurs, message, "upgrade relplan").into());
    }
    Ok(Some(manifest))
}

/// An attachment's bytes; empty if there is no such attachment.
fn content<'a>(attached: &'a Attachments, name: &str) -> &'a [u8] {
    attached.get(name).map_or(&[], |bytes| bytes.as_slice())
}

fn about(manifest: &Manifest, draft: &Draft) -> Record {
    let plan = &draft.loaded.compiled.plan;
    record!(
        document = manifest.order.document.name(),
        title = plan.about("title"),
        number = plan.report("number"),
        verdict = draft.outcome.verdict().name(),
        issued_with = &manifest.version,
    )
}

/// The pages as they are set here.
struct SetAgain {
    pdf: Pdf,
    /// Whether some text had to be replaced for want of a font.
    lacked_font: bool,
}

fn set_again(mut job: Job, typesetter: &dyn Typesetter) -> Result<SetAgain, TypesetError> {
    let mut replaced = 0;
    let bytes = loop {
        match typesetter.typeset(&job) {
            // The issuer had a font that is not here. The figures can be compared without it.
            Err(TypesetError::Glyph(text))
                if replaced < MOST_REPLACED && !text.is_empty() && job.source.contains(&text) =>
            {
                job.source = job.source.replace(&text, "?");
                replaced += 1;
            }
            result => break result?,
        }
    };

    Ok(SetAgain {
        pdf: Pdf::open(&bytes).map_err(TypesetError::Other)?,
        lacked_font: replaced > 0,
    })
}

fn not_ours(why: &str) -> Diagnostic {
    let hint = "verify the file as `relplan report` wrote it; \
        printing or converting a PDF drops its attachments";
    Diagnostic::unplaced(Code::NotOurs, why, hint)
}
