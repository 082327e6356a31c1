//! What a command has to say, and printing it.

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use super::args::Format;
use super::{markup, messages};
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::pipeline::envelope;
use crate::present::{Record, Value, Verdict, record};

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

/// One line of a JUnit report.
#[derive(Debug, Clone)]
pub struct Case {
    pub plan: String,
    pub name: String,
    /// `None` for invalid input.
    pub verdict: Option<Verdict>,
    pub message: String,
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
        self.exit = self.exit.max(if found.errors() > 0 {
            Exit::Invalid
        } else {
            Exit::Success
        });
        self.diagnostics.extend(
            found
                .all
                .into_iter()
                .map(|diagnostic| diagnostic.relocated(locate)),
        );
        self
    }

    pub fn and(mut self, diagnostic: Diagnostic) -> Self {
        self.exit = self.exit.max(if diagnostic.is_error {
            Exit::Invalid
        } else {
            Exit::Success
        });
        self.diagnostics.push(diagnostic);
        self
    }

    /// The replies for several plans as one. A single plan that was named directly keeps its own JSON.
    pub fn gather(replies: Vec<(String, Self)>, single: bool) -> Self {
        let (mut all, mut plans) = (Self::default(), Record::new());
        for (name, mut reply) in replies {
            if reply.exit == Exit::Invalid {
                reply.json.insert("verdict".to_owned(), Value::Missing);
                let errors = reply
                    .diagnostics
                    .iter()
                    .filter(|diagnostic| diagnostic.is_error)
                    .map(|error| error.message.as_str());
                reply.cases.push(Case {
                    plan: name.clone(),
                    name: "input".to_owned(),
                    verdict: None,
                    message: errors.collect::<Vec<_>>().join("; "),
                });
            }
            if single {
                return reply;
            }
            all.text.push_str(&reply.text);
            all.cases.extend(reply.cases);
            all.diagnostics.extend(reply.diagnostics);
            (all.exit, all.verdict) = (all.exit.max(reply.exit), all.verdict.max(reply.verdict));
            plans.insert(name, reply.json.into());
        }
        all.json = record!(
            verdict = (all.exit != Exit::Invalid).then(|| all.verdict.name()),
            plans = plans
        );
        all
    }

    pub fn emit(mut self, format: Format) -> ExitCode {
        // A standard's warning would otherwise come once for each plan that extends it.
        let mut seen = std::collections::HashSet::new();
        self.diagnostics.retain(|d| {
            seen.insert((
                format!("{:?}", d.span),
                d.span.as_ref().map(|span| span.column()),
                d.message.clone(),
            ))
        });
        let text = match format {
            _ if self.verbatim => self.text,
            Format::Json => {
                serde_json::to_string_pretty(&envelope(self.json, &self.diagnostics))
                    .unwrap_or_default()
                    + "\n"
            }
            Format::Junit => markup::junit(&self.cases),
            Format::Github => self
                .diagnostics
                .iter()
                .map(markup::annotation)
                .chain([self.text.replace("\n::", "\n ::").replace("##[", "## [")])
                .collect(),
            Format::Text | Format::Markdown => self.text,
        };
        let mut stdout = anstream::stdout().lock();
        let printed = stdout
            .write_all(text.as_bytes())
            .and_then(|()| stdout.flush());
        // A closed pipe is the reader's choice; any other lost output must not look like success.
        if let Some(error) = printed
            .err()
            .filter(|error| error.kind() != ErrorKind::BrokenPipe)
        {
            self.diagnostics.push(Diagnostic::unplaced(
                Code::File,
                format!("cannot write the output: {error}"),
                "check the free space",
            ));
            self.exit = Exit::Invalid;
        }
        anstream::stderr()
            .write_all(messages::render(&self.diagnostics).as_bytes())
            .ok();
        ExitCode::from([0, 3, 1, 2][self.exit as usize])
    }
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
