//! What all kinds of test share in judging results: the rules, and the form of what they find.

pub mod modes;
mod outliers;
pub mod rules;
pub mod steps;

pub use outliers::{Score, flag_outliers};

use self::rules::{Census, Decision, Standing};
use crate::present::{Message, Part, Record, Value, Verdict};

/// One test's decision, and the words and figures that were made from it.
#[derive(Debug, Clone)]
pub struct Assessed {
    pub decision: Decision,
    /// The results, by the names that expressions and JSON use.
    pub values: Record,
    /// What was shown, in a few words.
    pub shown: Value,
    /// Why the verdict is what it is, and what would change it.
    pub findings: Vec<Message>,
    pub parts: Vec<Part>,
}

impl Assessed {
    /// A decision about which there is nothing to say.
    pub fn bare(decision: Decision) -> Self {
        Self {
            decision,
            values: Record::new(),
            shown: Value::Missing,
            findings: Vec::new(),
            parts: Vec::new(),
        }
    }
}

/// What the kinds that do not yet judge before they describe fill in.
#[derive(Debug, Clone, Default)]
pub struct Interim {
    pub verdict: Verdict,
    pub values: Record,
    pub shown: Value,
    pub findings: Vec<Message>,
    pub parts: Vec<Part>,
    pub samples: u64,
}

impl Interim {
    pub fn decided(self, planned: Option<u64>, pending: u64) -> Assessed {
        let standing = match self.verdict {
            Verdict::None => Standing::Unjudged,
            Verdict::Pass => Standing::Met,
            Verdict::Incomplete => Standing::Open,
            Verdict::Fail => Standing::Failed,
        };
        let decision = Decision::new(
            standing,
            Census {
                planned,
                tested: self.samples,
                pending,
            },
        );
        let findings = if decision.waits_only_for_samples() {
            Vec::new()
        } else {
            self.findings
        };
        Assessed {
            decision,
            values: self.values,
            shown: self.shown,
            findings,
            parts: self.parts,
        }
    }
}
