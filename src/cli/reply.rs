//! What a command has to say, and printing it.

use std::collections::HashSet;
use std::io::{self, ErrorKind, Write};
use std::mem;
use std::process::ExitCode;

use super::args::OutputFormat;
use super::junit::{self, Case};
use super::{markup, messages};
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::pipeline::envelope;
use crate::present::{Record, Verdict};

/// The exit status, from the best to the worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub enum Exit {
    #[default]
    Success,
    Incomplete,
    Failed,
    Invalid,
}

impl From<Verdict> for Exit {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::None | Verdict::Pass => Self::Success,
            Verdict::Incomplete => Self::Incomplete,
            Verdict::Fail => Self::Failed,
        }
    }
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        Self::from(match exit {
            Exit::Success => 0,
            Exit::Failed => 1,
            Exit::Invalid => 2,
            Exit::Incomplete => 3,
        })
    }
}

#[derive(Default)]
pub struct Reply {
    /// For standard output, unless JSON or JUnit is asked for.
    pub text: String,
    pub json: Record,
    /// Whether `text` is the command's product in any format, as a schema is.
    pub verbatim: bool,
    pub cases: Vec<Case>,
    pub diagnostics: Vec<Diagnostic>,
    pub verdict: Verdict,
    pub exit: Exit,
}

impl Reply {
    pub fn text(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            ..Self::default()
        }
    }

    pub fn refusal(code: Code, message: impl Into<String>, hint: impl Into<String>) -> Self {
        Diagnostic::unplaced(code, message, hint).into()
    }

    /// Adds diagnostics whose paths `locate` turns into those that the user knows.
    pub fn with(mut self, found: Diagnostics, locate: &dyn Fn(&str) -> String) -> Self {
        if found.errors() > 0 {
            self.exit = Exit::Invalid;
        }
        for diagnostic in found.all {
            self.diagnostics.push(diagnostic.relocated(locate));
        }
        self
    }

    pub fn and(mut self, diagnostic: Diagnostic) -> Self {
        if diagnostic.is_error {
            self.exit = Exit::Invalid;
        }
        self.diagnostics.push(diagnostic);
        self
    }

    pub fn emit(mut self, format: OutputFormat) -> ExitCode {
        self.drop_repeated_diagnostics();

        // A closed pipe is the reader's choice; any other lost output must not look like success.
        if let Err(error) = print(&self.take_output(format))
            && error.kind() != ErrorKind::BrokenPipe
        {
            let message = format!("cannot write the output: {error}");
            self = self.and(Diagnostic::unplaced(
                Code::File,
                message,
                "check the free space",
            ));
        }

        let messages = messages::render(&self.diagnostics);
        anstream::stderr().write_all(messages.as_bytes()).ok();
        self.exit.into()
    }

    /// A standard's warning would otherwise come once for each plan that extends it.
    fn drop_repeated_diagnostics(&mut self) {
        let mut seen = HashSet::new();
        self.diagnostics.retain(|diagnostic| {
            let line = format!("{:?}", diagnostic.span);
            let column = diagnostic.span.as_ref().map(|span| span.column());
            seen.insert((line, column, diagnostic.message.clone()))
        });
    }

    /// What goes to standard output.
    fn take_output(&mut self, format: OutputFormat) -> String {
        let text = mem::take(&mut self.text);
        if self.verbatim {
            return text;
        }

        match format {
            OutputFormat::Text | OutputFormat::Markdown => text,
            OutputFormat::Json => {
                let json = envelope(mem::take(&mut self.json), &self.diagnostics);
                serde_json::to_string_pretty(&json).unwrap_or_default() + "\n"
            }
            OutputFormat::Junit => junit::report(&self.cases),
            OutputFormat::Github => markup::github(&self.diagnostics, &text),
        }
    }
}

fn print(text: &str) -> io::Result<()> {
    let mut stdout = anstream::stdout().lock();
    stdout.write_all(text.as_bytes())?;
    stdout.flush()
}

impl From<Diagnostic> for Reply {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::default().and(diagnostic)
    }
}

impl From<Box<Diagnostic>> for Reply {
    fn from(diagnostic: Box<Diagnostic>) -> Self {
        (*diagnostic).into()
    }
}
