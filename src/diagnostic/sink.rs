//! Where the phases report.

use super::code::Code;
use super::finding::Diagnostic;
use crate::limits;
use crate::present::{Message, Value};
use crate::source::Span;
use crate::units::{Fault, Quantity};

/// Everything found so far. A phase reports here and goes on where it can.
#[derive(Debug, Default)]
pub struct Diagnostics {
    pub all: Vec<Diagnostic>,
    /// Also counts the errors past the limit, which `all` does not hold.
    errors: usize,
}

impl Diagnostics {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        if diagnostic.is_error {
            self.errors += 1;
        }

        // A damaged file can have an error in every line, so one last error stands for the rest.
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
        match result {
            Ok(value) => Some(value),
            Err(fault) => self.error(code, span, fault.message, fault.hint),
        }
    }

    /// Reports a warning that documents also print. `note.key` has a `text` and a `hint` in the
    /// language tables.
    pub fn warn(&mut self, code: Code, span: &Span, note: Message) {
        self.warn_near(code, span, note, &[]);
    }

    /// As [`Self::warn`], for a warning whose figures must not round across `limits`.
    pub fn warn_near(&mut self, code: Code, span: &Span, note: Message, limits: &[Quantity]) {
        let message = Value::from(note.part("text")).english(limits);
        let hint = Value::from(note.part("hint")).english(limits);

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

        for diagnostic in &mut self.all[before..] {
            diagnostic.test = Some(test.to_owned());
        }
        result
    }

    /// Runs `work`, and drops its result if it reported an error.
    pub fn clean<T>(&mut self, work: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let before = self.errors;
        let result = work(self);
        if self.errors == before { result } else { None }
    }

    pub fn errors(&self) -> usize {
        self.errors
    }
}
