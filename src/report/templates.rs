//! The built-in templates, a laboratory's replacements for them, and rendering.

use std::sync::Arc;

use minijinja::value::{Kwargs, Serde, Value};
use minijinja::{Environment, UndefinedBehavior};

use super::{Document, literal};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, nearest};
use crate::limits;
use crate::present::{LANGUAGES, Wording};
use crate::source::{Inputs, Source, Span, decode};

macro_rules! built_in {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../../templates/", $name)))),*] };
}

const LAYOUT: &[(&str, &str)] = built_in!(
    "style.typ",
    "plot.typ",
    "base.typ.j2",
    "clauses.typ.j2",
    "front.typ.j2",
    "report.typ.j2",
    "certificate.typ.j2",
    "protocol.typ.j2",
    "standard.typ.j2"
);

/// Every file that a laboratory can replace, by name.
pub fn defaults() -> Vec<(String, &'static str)> {
    let wording = LANGUAGES
        .iter()
        .map(|(code, table)| (format!("{code}.toml"), *table))
        .chain([("formulas.toml".to_owned(), Wording::FORMULAS)]);
    LAYOUT
        .iter()
        .map(|(name, text)| ((*name).to_owned(), *text))
        .chain(wording)
        .collect()
}

pub struct Templates {
    layout: Vec<(&'static str, Arc<Source>)>,
    pub wording: Arc<Wording>,
    /// The names of the files that replace built-in ones.
    pub own: Vec<String>,
}

impl Templates {
    /// The built-in templates, with those in `folder` in their place. No other file is ever read.
    pub fn load(
        folder: Option<&str>,
        language: &str,
        named_at: &Span,
        inputs: &mut Inputs,
        out: &mut Diagnostics,
    ) -> Option<Self> {
        let (mut own, errors) = (Vec::new(), out.errors());
        let mut replacement = |name: &str, out: &mut Diagnostics| {
            let file = [folder?, name].join("/").trim_start_matches('/').to_owned();
            let bytes = out.place(
                Code::File,
                named_at,
                inputs.optional(&file, limits::PLAN_BYTES),
            )??;
            own.push(name.to_owned());
            let source = Source::new(
                &file,
                out.place(Code::Template, &Span::file(&file), decode(&bytes, None))?
                    .text
                    .into_owned(),
            );
            match source.text.find("@preview/") {
                Some(at) => out.error(
                    Code::Template,
                    &source.span(at..at + 8),
                    "a template cannot use Typst packages",
                    "copy what you need into `style.typ`",
                ),
                None => Some(source),
            }
        };
        let layout = LAYOUT
            .iter()
            .map(|(name, text)| {
                (
                    *name,
                    replacement(name, out).unwrap_or_else(|| Source::new(name, (*text).to_owned())),
                )
            })
            .collect();
        let mut wording = Wording::built_in(language);
        let tables: Vec<_> = [format!("{language}.toml"), "formulas.toml".to_owned()]
            .iter()
            .filter_map(|name| replacement(name, out))
            .collect();
        for source in tables {
            match wording.overlay(&source.text) {
                Err(error) => drop(out.error::<()>(
                    Code::Template,
                    &source.span(error.span().unwrap_or(0..0)),
                    error.message(),
                    "write phrases as `key = \"text\"`",
                )),
                Ok(new) => {
                    for key in new.iter().filter(|key| {
                        !["own.", "unit.", "large."]
                            .iter()
                            .any(|prefix| key.starts_with(prefix))
                    }) {
                        let section = key.split('.').next().unwrap_or_default();
                        let near = nearest(
                            key,
                            Wording::english()
                                .keys()
                                .filter(|known| known.starts_with(section)),
                        );
                        let hint = near
                            .map_or("put phrases of your own under `[own]`".to_owned(), |near| {
                                format!("did you mean `{near}`?")
                            });
                        out.error::<()>(
                            Code::Template,
                            &Span::file(&source.path),
                            format!("there is no phrase `{key}`"),
                            hint,
                        );
                    }
                }
            }
        }
        let other_language = |inputs: &mut Inputs, folder| {
            LANGUAGES.iter().any(|(code, _)| {
                inputs
                    .optional(&format!("{folder}/{code}.toml"), limits::PLAN_BYTES)
                    .is_ok_and(|found| found.is_some())
            })
        };
        if let Some(folder) = folder.filter(|folder| {
            own.is_empty() && out.errors() == errors && !other_language(inputs, *folder)
        }) {
            return out.error(
                Code::File,
                named_at,
                format!("the folder `{folder}` holds no template"),
                "`relplan templates DIR` writes the files that can be replaced",
            );
        }
        (out.errors() == errors).then(|| Self {
            layout,
            wording: Arc::new(wording),
            own,
        })
    }

    /// The document's Typst source.
    pub fn render(
        &self,
        document: Document,
        context: &serde_json::Value,
        out: &mut Diagnostics,
    ) -> Option<String> {
        let mut environment = Environment::new();
        environment.set_fuel(Some(limits::TEMPLATE_FUEL));
        environment.set_undefined_behavior(UndefinedBehavior::SemiStrict);
        environment.set_auto_escape_callback(|_| minijinja::AutoEscape::Custom("typst".into()));
        let written = std::sync::atomic::AtomicU64::new(0);
        environment.set_formatter(move |output, _, value| {
            let mut text = String::new();
            // Only what a template itself rendered, such as a macro's output, is safe.
            if value.is_safe() {
                text = value.to_string()
            } else {
                literal::write(&mut text, value)?
            }
            if written.fetch_add(text.len() as u64, std::sync::atomic::Ordering::Relaxed)
                > limits::UNPACKED_BYTES
            {
                return Err(minijinja::ErrorKind::OutOfFuel.into());
            }
            Ok(output.write_str(&text)?)
        });
        let wording = self.wording.clone();
        environment.add_function("say", move |key: &str, values: Kwargs| {
            match wording.get(key) {
                Some(_) => Ok(wording.voice(&[]).fill(key, |name| {
                    values
                        .get::<Value>(name)
                        .ok()
                        .map(|value| value.to_string())
                })),
                None => Err(minijinja::Error::new(
                    minijinja::ErrorKind::UndefinedError,
                    format!("there is no phrase `{key}`"),
                )),
            }
        });
        let result =
            self.layout
                .iter()
                .try_for_each(|(name, source)| match name.strip_suffix(".typ") {
                    // Plain Typst files are put in as they are.
                    Some(stem) => {
                        environment.add_global(stem, Value::from_safe_string(source.text.clone()));
                        Ok(())
                    }
                    None => environment.add_template(name, &source.text),
                });
        let rendered = result.and_then(|()| {
            environment
                .get_template(&format!("{}.typ.j2", document.name()))?
                .render(Value::from(Serde(context)))
        });
        rendered
            .map_err(|error| out.push(self.diagnostic(&error)))
            .ok()
    }

    fn diagnostic(&self, error: &minijinja::Error) -> Diagnostic {
        let causes = std::iter::successors(Some(error), |error| {
            std::error::Error::source(*error)?.downcast_ref()
        });
        let error = causes.last().unwrap_or(error);
        let source = self
            .layout
            .iter()
            .find(|(name, _)| Some(*name) == error.name())
            .map(|found| &found.1);
        let code = if error.kind() == minijinja::ErrorKind::OutOfFuel {
            Code::Limit
        } else {
            Code::Template
        };
        let message = format!(
            "template: {}{}",
            error.kind(),
            error
                .detail()
                .map(|detail| format!(": {detail}"))
                .unwrap_or_default()
        );
        let hint = "compare it with the default from `relplan templates DIR`; a template can include only those files";
        Diagnostic {
            span: source.map(|source| source.span(error.range().unwrap_or(0..0))),
            ..Diagnostic::unplaced(code, message, hint)
        }
    }
}
