//! Diagnostics for the terminal, through miette.

use std::error::Error;
use std::fmt::{self, Display};
use std::io::{self, IsTerminal};
use std::iter;
use std::ops::Range;

use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteError, MietteSpanContents, Severity,
    SourceCode, SourceSpan, SpanContents,
};

use super::terminal::harmless;
use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// More than this many would scroll the first ones away; JSON has them all.
const MOST_SHOWN: usize = 100;

/// One line of a file.
#[derive(Debug)]
struct Excerpt {
    path: String,
    line: usize,
    /// Characters of the line that come before the text.
    skipped: usize,
    text: String,
    range: Range<usize>,
}

impl Excerpt {
    /// `None` where there is no text to show.
    fn of(span: &Span) -> Option<Self> {
        let (context, range) = span.context();
        if context.is_empty() {
            return None;
        }
        let skipped = span.column() - 1 - context[..range.start].chars().count();

        // Replacing byte for byte keeps the range right.
        let mut text = String::new();
        for c in context.chars() {
            if c.is_control() {
                text.extend(iter::repeat_n(' ', c.len_utf8()));
            } else {
                text.push(c);
            }
        }

        // A mark at the end of the line needs something to stand under.
        if range.is_empty() {
            text.push(' ');
        }

        Some(Self {
            path: harmless(&span.source.path),
            line: span.line(),
            skipped,
            text,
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

        // miette counts bytes of the excerpt, where an editor counts characters of the line.
        let head = self.text.get(..found.column()).unwrap_or_default();
        let column = self.skipped + head.chars().count();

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

/// A diagnostic, or its related note, in the form that miette draws.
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

        // Without an excerpt, miette would not say where it is.
        let message = match (span, &excerpt) {
            (Some(span), None) => format!("{}:{}: {message}", span.source.path, span.line()),
            _ => message.to_owned(),
        };

        Self {
            severity,
            code: None,
            message: harmless(&message),
            hint: None,
            excerpt,
            related: None,
        }
    }

    fn of(diagnostic: &Diagnostic) -> Self {
        let severity = if diagnostic.is_error {
            Severity::Error
        } else {
            Severity::Warning
        };
        let code = format!(
            "{} relplan::{}",
            diagnostic.severity(),
            diagnostic.code.name()
        );

        let mut shown = Self::new(severity, &diagnostic.message, diagnostic.span.as_ref());
        shown.code = Some(code);
        shown.hint = Some(harmless(&diagnostic.hint));
        if let Some(related) = &diagnostic.related {
            let note = Self::new(Severity::Advice, &related.label, Some(&related.span));
            shown.related = Some(Box::new(note));
        }
        shown
    }
}

impl Display for Shown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl Error for Shown {}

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
        let label = LabeledSpan::underline(self.excerpt.as_ref()?.range.clone());
        Some(Box::new(iter::once(label)))
    }

    fn related(&self) -> Option<Box<dyn Iterator<Item = &dyn miette::Diagnostic> + '_>> {
        let related: &dyn miette::Diagnostic = self.related.as_deref()?;
        Some(Box::new(iter::once(related)))
    }
}

/// Errors come first. The stream strips the colours where they are not wanted.
pub fn render(diagnostics: &[Diagnostic]) -> String {
    let handler = GraphicalReportHandler::new_themed(GraphicalTheme::unicode())
        .with_width(100)
        .with_wrap_lines(io::stderr().is_terminal());
    let errors = diagnostics.iter().filter(|found| found.is_error);
    let warnings = diagnostics.iter().filter(|found| !found.is_error);

    let mut text = String::new();
    for diagnostic in errors.chain(warnings).take(MOST_SHOWN) {
        let shown = Shown::of(diagnostic);
        text.push('\n');
        if handler.render_report(&mut text, &shown).is_err() {
            text += &format!("{shown}\n");
        }
    }

    if diagnostics.len() > MOST_SHOWN {
        let more = diagnostics.len() - MOST_SHOWN;
        text += &format!("\n{more} more are not shown; `--format json` lists them all\n");
    }
    text
}
