//! Diagnostics for the terminal, through miette.

use std::fmt::{self, Display};
use std::io::IsTerminal;

use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteError, MietteSpanContents, Severity,
    SourceCode, SourceSpan, SpanContents,
};

use super::terminal::harmless;
use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// More than this many would scroll the first ones away; JSON has them all.
const SHOWN: usize = 100;

/// One line of a file.
#[derive(Debug)]
struct Excerpt {
    path: String,
    line: usize,
    /// Characters of the line that come before the text.
    skipped: usize,
    text: String,
    range: std::ops::Range<usize>,
}

impl Excerpt {
    fn of(span: &Span) -> Option<Self> {
        let (text, range) = span.context();
        let skipped = span.column() - 1 - text[..range.start].chars().count();
        // Replacing byte for byte keeps the range right.
        let text: String = text
            .chars()
            .flat_map(|c| {
                std::iter::repeat_n(
                    if c.is_control() { ' ' } else { c },
                    if c.is_control() { c.len_utf8() } else { 1 },
                )
            })
            .collect();
        (!text.is_empty()).then(|| Self {
            path: harmless(&span.source.path),
            line: span.line(),
            skipped,
            text: if range.is_empty() { text + " " } else { text },
            range,
        })
    }
}

impl SourceCode for Excerpt {
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        before: usize,
        after: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let found = self.text.read_span(span, before, after)?;
        let column = self.skipped
            + self
                .text
                .get(..found.column())
                .map_or(0, |head| head.chars().count());
        Ok(Box::new(MietteSpanContents::new_named(
            self.path.clone(),
            found.data(),
            *found.span(),
            self.line - 1,
            column,
            found.line_count(),
        )))
    }
}

#[derive(Debug)]
struct Shown {
    severity: Severity,
    code: Option<String>,
    message: String,
    hint: Option<String>,
    excerpt: Option<Excerpt>,
    related: Option<Box<Shown>>,
}

impl Shown {
    fn new(severity: Severity, message: &str, span: Option<&Span>) -> Self {
        let excerpt = span.and_then(Excerpt::of);
        let place = span
            .filter(|_| excerpt.is_none())
            .map(|span| format!("{}:{}: ", span.source.path, span.line()))
            .unwrap_or_default();
        Self {
            severity,
            code: None,
            message: harmless(&(place + message)),
            hint: None,
            excerpt,
            related: None,
        }
    }
}

impl Display for Shown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Shown {}

impl miette::Diagnostic for Shown {
    fn code(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(self.code.as_ref()?))
    }

    fn severity(&self) -> Option<Severity> {
        Some(self.severity)
    }

    fn help(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(self.hint.as_ref()?))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self.excerpt.as_ref()?)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(
            [LabeledSpan::underline(self.excerpt.as_ref()?.range.clone())].into_iter(),
        ))
    }

    fn related(&self) -> Option<Box<dyn Iterator<Item = &dyn miette::Diagnostic> + '_>> {
        Some(Box::new(
            [self.related.as_deref()? as &dyn miette::Diagnostic].into_iter(),
        ))
    }
}

/// Errors come first. The stream strips the colours where they are not wanted.
pub fn render(diagnostics: &[Diagnostic]) -> String {
    let handler = GraphicalReportHandler::new_themed(GraphicalTheme::unicode())
        .with_width(100)
        .with_wrap_lines(std::io::stderr().is_terminal());
    let (errors, warnings): (Vec<_>, Vec<_>) = diagnostics
        .iter()
        .partition(|diagnostic| diagnostic.is_error);
    let mut text = String::new();
    for diagnostic in errors.iter().chain(&warnings).take(SHOWN) {
        let shown = Shown {
            code: Some(format!(
                "{} relplan::{}",
                diagnostic.severity(),
                diagnostic.code.name()
            )),
            hint: Some(harmless(&diagnostic.hint)),
            related: diagnostic
                .related
                .as_ref()
                .map(|(span, label)| Shown::new(Severity::Advice, label, Some(span)).into()),
            ..Shown::new(
                if diagnostic.is_error {
                    Severity::Error
                } else {
                    Severity::Warning
                },
                &diagnostic.message,
                diagnostic.span.as_ref(),
            )
        };
        text.push('\n');
        if handler.render_report(&mut text, &shown).is_err() {
            text.push_str(&format!("{shown}\n"));
        }
    }
    if diagnostics.len() > SHOWN {
        text.push_str(&format!(
            "\n{} more are not shown; `--format json` lists them all\n",
            diagnostics.len() - SHOWN
        ));
    }
    text
}
