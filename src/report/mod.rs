//! The documents: an outcome is put into words, a template turns that into Typst source, and Typst sets it.

mod annex;
mod axis;
mod figure;
#[cfg(feature = "typst")]
mod linked;
mod literal;
pub mod manifest;
mod parts;
pub mod templates;
mod view;

#[cfg(feature = "typst")]
pub use linked::{Linked, font_has};
use manifest::Manifest;
use templates::Templates;

use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::limits;
use crate::pipeline::{LoadedPlan, Outcome, Overrides, envelope};
use crate::present::Verdict;
use crate::source::{Bytes, Inputs, path};

/// The Korean font, which the stock Typst CLI lacks.
pub fn korean_font() -> &'static [u8] {
    rwml_fonts::noto_sans_kr_subset_with_hanja()
}

/// The four documents.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, serde::Serialize, serde::Deserialize,
)]
#[serde(rename_all = "lowercase")]
pub enum Document {
    /// The whole argument, for the assessor
    Report,
    /// One page for the customer; only for a plan that passed
    Certificate,
    /// What to run, with blank record sheets
    Protocol,
    /// The criteria as numbered clauses
    Standard,
}

impl Document {
    pub fn name(self) -> &'static str {
        ["report", "certificate", "protocol", "standard"][self as usize]
    }

    pub fn has_results(self) -> bool {
        matches!(self, Self::Report | Self::Certificate)
    }
}

/// All that decides a document, besides the files.
#[derive(Debug, Clone, serde::Serialize, serde::Deserialize)]
pub struct Order {
    pub plan: String,
    pub document: Document,
    /// `None` for the plan's own.
    pub language: Option<String>,
    /// The date of issue unless the plan gives one.
    pub date: String,
    pub results: Overrides,
    /// A folder of templates in place of the plan's.
    pub templates: Option<String>,
}

/// Typst source and the files that it reads.
#[derive(Debug, Clone, Default)]
pub struct Job {
    pub source: String,
    pub files: Vec<(String, Bytes)>,
}

/// Why a job gave no PDF.
#[derive(Debug, Clone, PartialEq)]
pub enum TypesetError {
    /// No font has this text.
    Glyph(String),
    /// The Typst CLI cannot be started.
    Unavailable(String),
    Other(String),
}

impl TypesetError {
    /// Sorts one of Typst's error messages.
    pub fn of(message: &str) -> Self {
        let glyph = message
            .split_once("could not be displayed")
            .and_then(|(head, _)| Some(head.split_once('"')?.1.rsplit_once('"')?.0));
        let unescaped = |text: &str| {
            char::from_u32(
                u32::from_str_radix(text.strip_prefix("\\u{")?.split('}').next()?, 16).ok()?,
            )
        };
        glyph.map_or_else(
            || Self::Other(message.to_owned()),
            |text| Self::Glyph(unescaped(text).map_or(text.to_owned(), String::from)),
        )
    }

    pub fn diagnostic(&self) -> Diagnostic {
        match self {
            Self::Glyph(text) => {
                let codes: Vec<_> = text
                    .chars()
                    .map(|c| format!("U+{:04X}", u32::from(c)))
                    .collect();
                let message = format!("no font has the character `{text}` ({})", codes.join(" "));
                Diagnostic::unplaced(
                    Code::Font,
                    message,
                    "pass a folder with a font that has it to `--font-path`, or replace the character",
                )
            }
            Self::Unavailable(message) => Diagnostic::unplaced(
                Code::File,
                message,
                "install Typst 0.15 and name it with `--typst PATH`, or write source with `-o FILE.typ`",
            ),
            Self::Other(message) => Diagnostic::unplaced(
                Code::Template,
                format!("Typst: {message}"),
                "check the logo and your own templates; `-o FILE.typ` shows the source",
            ),
        }
    }
}

/// Turns a job into a PDF/A-3b file.
pub trait Typesetter: Sync {
    fn typeset(&self, job: &Job) -> Result<Vec<u8>, TypesetError>;
}

/// A document before it is typeset.
pub struct Draft {
    pub loaded: LoadedPlan,
    pub outcome: Outcome,
    /// The outcome as JSON, with paths relative to the plan.
    pub results: String,
    /// `None` for a certificate that is refused.
    pub pages: Option<Job>,
    pub language: String,
    /// The figures that the summary shows, as the pages print them.
    pub key_figures: Vec<String>,
    /// The names of the templates that are not the built-in ones.
    pub own_templates: Vec<String>,
}

impl Draft {
    /// Runs the whole pipeline for one document. `out` must start empty, since its warnings are printed.
    pub fn new(order: &Order, inputs: &mut Inputs, out: &mut Diagnostics) -> Option<Self> {
        let loaded = LoadedPlan::load(&order.plan, inputs, out)?;
        let outcome = if order.document.has_results() {
            Outcome::assess(&loaded, &order.results, inputs, out)
        } else {
            Outcome::plan(&loaded, out)
        }?;
        let plan = &loaded.compiled.plan;
        let language = order
            .language
            .as_deref()
            .or(plan.about("language"))?
            .to_owned();
        let results =
            serde_json::to_string_pretty(&envelope(outcome.record(&loaded), &out.all)).ok()?;
        if order.document == Document::Certificate && outcome.verdict != Verdict::Pass {
            return Some(Self {
                loaded,
                outcome,
                results,
                pages: None,
                language,
                key_figures: Vec::new(),
                own_templates: Vec::new(),
            });
        }
        let report = plan.root.node("report").unwrap_or(&plan.root);
        let templates = Templates::load(
            order.templates.as_deref().or(plan.report("templates")),
            &language,
            report.at("templates"),
            inputs,
            out,
        )?;
        let mut files = Vec::new();
        if let Some(logo) = plan.report("logo") {
            if !["png", "jpg", "jpeg", "svg"].contains(&path::extension(logo).as_str()) {
                return out.error(
                    Code::File,
                    report.at("logo"),
                    "a logo is a PNG, JPEG or SVG file",
                    "name such a file",
                );
            }
            files.push((
                "logo".to_owned(),
                out.place(
                    Code::File,
                    report.at("logo"),
                    inputs.get(logo, limits::LOGO_BYTES),
                )?,
            ));
        }
        let view = view::View {
            loaded: &loaded,
            outcome: &outcome,
            wording: &templates.wording,
            warnings: &out.all,
            inputs,
        };
        let (context, key_figures) = (view.context(order, &language, &results), view.key_figures());
        let source = templates.render(order.document, &context, out)?;
        Some(Self {
            loaded,
            outcome,
            results,
            pages: Some(Job { source, files }),
            language,
            key_figures,
            own_templates: templates.own,
        })
    }

    /// The pages with their sources, their results and the manifest attached.
    pub fn job(&self, order: &Order, inputs: &Inputs) -> Option<Job> {
        let mut job = self.pages.clone()?;
        let order = Order {
            language: Some(self.language.clone()),
            ..order.clone()
        };
        for (index, (name, bytes)) in
            Manifest::attachments(order, inputs, &self.results, &job.source)
                .into_iter()
                .enumerate()
        {
            job.source
                .push_str(&manifest::attach(&name, &format!("attached-{index}")));
            job.files.push((format!("attached-{index}"), bytes));
        }
        Some(job)
    }
}

impl Job {
    /// The source with `input(name)` defined to read the job's files from beside it.
    pub fn linked_source(&self) -> String {
        format!(
            "#let input(name) = read(name, encoding: none)\n{}",
            self.source
        )
    }

    /// The source with its files written into it, so that it compiles anywhere.
    pub fn standalone_source(&self) -> String {
        let entry = |(name, bytes): &(String, Bytes)| {
            format!("  {}: {},\n", literal::string(name), literal::bytes(bytes))
        };
        format!(
            "#let inputs = (:\n{})\n#let input(name) = inputs.at(name)\n{}",
            self.files.iter().map(entry).collect::<String>(),
            self.source
        )
    }
}
