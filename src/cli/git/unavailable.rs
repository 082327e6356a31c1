//! The error for what the repository names but this clone cannot give.

use std::error::Error;
use std::{fmt, io};

use crate::diagnostic::{Code, Diagnostic};

/// Why something cannot be read. Unlike a file that does not exist, it may hide a weakening.
#[derive(Debug, Clone)]
pub struct Unavailable {
    why: String,
    hint: String,
}

impl Unavailable {
    pub fn new(why: impl Into<String>, hint: impl Into<String>) -> Self {
        Self {
            why: why.into(),
            hint: hint.into(),
        }
    }

    /// The cause of a failed read, if it is this.
    pub fn behind(error: &io::Error) -> Option<&Self> {
        error.get_ref()?.downcast_ref()
    }

    pub fn diagnostic(&self, name: &str) -> Diagnostic {
        let message = format!("cannot read `{name}`: {}", self.why);
        Diagnostic::unplaced(Code::Git, message, &self.hint)
    }
}

impl fmt::Display for Unavailable {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.why)
    }
}

impl Error for Unavailable {}

impl From<Unavailable> for io::Error {
    fn from(unavailable: Unavailable) -> Self {
        Self::other(unavailable)
    }
}
