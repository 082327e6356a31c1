//! Errors and warnings. Each phase words its own; this is the form that they share.

mod code;

pub use code::Code;

use crate::limits;
use crate::present::{Message, Value, record};
use crate::source::Span;
use crate::units::{Fault, Quantity};

/// One error or warning.
#[derive(Debug, Clone)]
pub struct Diagnostic {
    pub is_error: bool,
    pub code: Code,
    pub message: String,
    pub hint: String,
    pub span: Option<Span>,
    /// A second place that bears on it, and how.
    pub related: Option<(Span, String)>,
    /// For a warning that documents print: its words in any language.
    pub note: Option<Message>,
    /// The test that it concerns.
    pub test: Option<String>,
}

impl Diagnostic {
    /// An error without a place.
    pub fn unplaced(code: Code, message: impl Into<String>, hint: impl Into<String>) -> Self {
        Self {
            is_error: true,
            code,
            message: abridged(message.into()),
            hint: abridged(hint.into()),
            span: None,
            related: None,
            note: None,
            test: None,
        }
    }

    pub fn error(
        code: Code,
        span: &Span,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Self {
        Self {
            span: Some(span.clone()),
            ..Self::unplaced(code, message, hint)
        }
    }

    pub fn with_related(self, span: &Span, label: impl Into<String>) -> Self {
        Self {
            related: Some((span.clone(), label.into())),
            ..self
        }
    }

    pub fn severity(&self) -> &'static str {
        if self.is_error { "error" } else { "warning" }
    }

    /// The same diagnostic with its files named by `locate`.
    pub fn relocated(mut self, locate: &dyn Fn(&str) -> String) -> Self {
        for span in self
            .span
            .iter_mut()
            .chain(self.related.iter_mut().map(|related| &mut related.0))
        {
            *span = span.renamed(&locate(&span.source.path));
        }
        self
    }

    /// The form that JSON prints.
    pub fn to_value(&self) -> Value {
        let span = self.span.as_ref();
        let related = self
            .related
            .as_ref()
            .map(|(s, label)| record!(message = label, file = &s.source.path, line = s.line()));
        let mut value = record!(
            severity = self.severity(),
            code = format!("relplan::{}", self.code.name()),
            message = &self.message,
            hint = &self.hint,
            file = span.map(|span| &span.source.path),
            line = span.map(Span::line),
            column = span.map(Span::column),
        );
        value.extend(
            record!(test = self.test.as_ref(), related = related)
                .into_iter()
                .filter(|field| field.1 != Value::Missing),
        );
        value.into()
    }
}

/// Everything found so far. A phase reports here and goes on where it can.
#[derive(Debug, Default)]
pub struct Diagnostics {
    pub all: Vec<Diagnostic>,
    errors: usize,
}

impl Diagnostics {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.errors += usize::from(diagnostic.is_error);
        if !diagnostic.is_error || self.errors <= limits::ERRORS {
            self.all.push(diagnostic);
        } else if self.errors == limits::ERRORS + 1 {
            let message = format!("there are more than {} errors", limits::ERRORS);
            self.all.push(Diagnostic::unplaced(
                Code::Limit,
                message,
                "correct these to see the rest",
            ));
        }
    }

    /// Reports an error. It returns `None`, so that a caller can give up in the same breath.
    pub fn error<T>(
        &mut self,
        code: Code,
        span: &Span,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Option<T> {
        self.push(Diagnostic::error(code, span, message, hint));
        None
    }

    /// Gives a fault its code and place.
    pub fn place<T>(&mut self, code: Code, span: &Span, result: Result<T, Fault>) -> Option<T> {
        result.map_or_else(
            |fault| self.error(code, span, fault.message, fault.hint),
            Some,
        )
    }

    /// Reports a warning that documents also print. `note.key` has a `text` and a `hint` in the language tables.
    pub fn warn(&mut self, code: Code, span: &Span, note: Message) {
        self.warn_near(code, span, note, &[]);
    }

    /// As [`Self::warn`], for a warning whose figures must not round across `limits`.
    pub fn warn_near(&mut self, code: Code, span: &Span, note: Message, limits: &[Quantity]) {
        let [message, hint] =
            ["text", "hint"].map(|part| Value::from(note.part(part)).english(limits));
        self.push(Diagnostic {
            is_error: false,
            note: Some(note),
            ..Diagnostic::error(code, span, message, hint)
        });
    }

    /// Runs `work` and marks what it reports as concerning one test.
    pub fn about<T>(&mut self, test: &str, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.all.len();
        let result = work(self);
        self.all[before..]
            .iter_mut()
            .for_each(|diagnostic| diagnostic.test = Some(test.to_owned()));
        result
    }

    /// Runs `work`, and drops its result if it reported an error.
    pub fn clean<T>(&mut self, work: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let before = self.errors;
        work(self).filter(|_| self.errors == before)
    }

    pub fn errors(&self) -> usize {
        self.errors
    }
}

/// Cuts the middle out of a message that quotes a huge piece of input.
fn abridged(text: String) -> String {
    const KEPT: usize = 1000;
    if text.len() <= 2 * KEPT {
        return text;
    }
    format!(
        "{}…{}",
        &text[..text.floor_char_boundary(KEPT)],
        &text[text.ceil_char_boundary(text.len() - KEPT)..]
    )
}

/// The candidate that `word` is most likely a slip for.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: String = word.to_lowercase().chars().take(60).collect();
    let scored = candidates
        .into_iter()
        .take(500)
        .map(|c| (strsim::osa_distance(&word, &c.to_lowercase()), c));
    scored
        .filter(|(distance, _)| *distance <= word.chars().count().div_ceil(3))
        .min_by_key(|found| found.0)
        .map(|found| found.1)
}

/// "did you mean …?", or else a list of the candidates.
pub fn suggest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str> + Clone) -> String {
    if let Some(near) = nearest(word, candidates.clone()) {
        return format!("did you mean `{near}`?");
    }
    let names: Vec<_> = candidates
        .into_iter()
        .take(40)
        .map(|name| format!("`{name}`"))
        .collect();
    if names.is_empty() {
        "none is defined; define it first".to_owned()
    } else {
        format!("use one of {}", names.join(", "))
    }
}
