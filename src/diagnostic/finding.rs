//! One error or warning.

use super::code::Code;
use crate::present::{Message, Value, record};
use crate::source::Span;

/// One error or warning.
#[derive(Debug, Clone)]
pub struct Diagnostic {
    pub is_error: bool,
    pub code: Code,
    pub message: String,
    pub hint: String,
    pub span: Option<Span>,
    pub related: Option<Related>,
    /// For a warning that documents print: its words in any language.
    pub note: Option<Message>,
    /// The test that it concerns.
    pub test: Option<String>,
}

/// A second place that bears on a diagnostic.
#[derive(Debug, Clone)]
pub struct Related {
    pub span: Span,
    /// How it bears on it.
    pub label: String,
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
            related: Some(Related {
                span: span.clone(),
                label: label.into(),
            }),
            ..self
        }
    }

    pub fn severity(&self) -> &'static str {
        if self.is_error { "error" } else { "warning" }
    }

    /// The same diagnostic with its files named by `locate`.
    pub fn relocated(mut self, locate: &dyn Fn(&str) -> String) -> Self {
        if let Some(span) = &mut self.span {
            *span = span.renamed(&locate(&span.source.path));
        }
        if let Some(Related { span, .. }) = &mut self.related {
            *span = span.renamed(&locate(&span.source.path));
        }
        self
    }

    /// The form that JSON prints.
    pub fn to_value(&self) -> Value {
        let span = self.span.as_ref();
        let mut fields = record!(
            severity = self.severity(),
            code = format!("relplan::{}", self.code.name()),
            message = &self.message,
            hint = &self.hint,
            file = span.map(|span| &span.source.path),
            line = span.map(Span::line),
            column = span.map(Span::column),
        );

        // The fields above are always there, if only as null. These are left out where they do not
        // apply.
        if let Some(test) = &self.test {
            fields.extend(record!(test = test));
        }
        if let Some(Related { span, label }) = &self.related {
            let related = record!(
                message = label,
                file = &span.source.path,
                line = span.line()
            );
            fields.extend(record!(related = related));
        }

        fields.into()
    }
}

/// Cuts the middle out of a message that quotes a huge piece of input.
fn abridged(text: String) -> String {
    const KEPT: usize = 1000;
    if text.len() <= 2 * KEPT {
        return text;
    }

    let start = &text[..text.floor_char_boundary(KEPT)];
    let end = &text[text.ceil_char_boundary(text.len() - KEPT)..];
    format!("{start}…{end}")
}
