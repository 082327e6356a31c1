//! What verification found, and what that comes to.

use crate::present::{Record, Value, Verdict, record};
use crate::report::Claim;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Status {
    /// Everything that a reader sees follows from the attached sources.
    Verified,
    /// Nothing differs, but not everything could be checked.
    PartlyVerified,
    NotVerified,
}

impl Status {
    fn name(self) -> &'static str {
        match self {
            Self::Verified => "verified",
            Self::PartlyVerified => "partly_verified",
            Self::NotVerified => "not_verified",
        }
    }
}

#[derive(Debug, Default)]
pub struct Verification {
    /// What the document is.
    pub about: Record,
    /// What the attached sources give, if they are valid.
    pub claim: Option<Claim>,
    pub verdict: Verdict,
    /// The names of the issuer's templates.
    pub own_templates: Vec<String>,
    /// Whether a signature draws on a page.
    pub is_stamped: bool,
    pub differences: Vec<String>,
    /// What could not be checked.
    pub unchecked: Vec<String>,
    /// What else a reader should know.
    pub remarks: Vec<String>,
}

impl Verification {
    pub fn status(&self) -> Status {
        if !self.differences.is_empty() {
            Status::NotVerified
        } else if !self.unchecked.is_empty() {
            Status::PartlyVerified
        } else {
            Status::Verified
        }
    }

    pub fn record(&self) -> Record {
        let status = self.status();
        let mut all = record!(
            verified = status == Status::Verified,
            status = status.name()
        );

        all.extend(self.about.clone());
        if let Some(claim) = &self.claim {
            all.extend(claim.record());
        }
        all.extend(record!(
            own_templates = Value::list(&self.own_templates),
            differences = Value::list(&self.differences),
            unchecked = Value::list(&self.unchecked),
            remarks = Value::list(&self.remarks)
        ));
        all
    }

    pub(super) fn differs(&mut self, difference: String) {
        self.differences.push(difference);
    }
}
