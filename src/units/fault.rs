//! An error that has no place yet.

/// What is wrong, and the remedy. The caller that knows the place attaches it.
#[derive(Debug, Clone, PartialEq)]
pub struct Fault {
    pub message: String,
    pub hint: String,
}

impl Fault {
    pub fn new(message: impl Into<String>, hint: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            hint: hint.into(),
        }
    }
}
