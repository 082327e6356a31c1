//! How far a test's true results may lie from those that are reported.

use crate::present::{Record, Value};

/// Which value of a result is meant.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Case {
    Reported,
    /// The least that the evidence allows.
    Least,
    Most,
    /// What it would be if the samples that have not failed ran on without failing.
    RunOn,
}

impl Case {
    pub const ALL: [Self; 4] = [Self::Reported, Self::Least, Self::Most, Self::RunOn];
}

/// For each case, the results that differ from the reported ones. Criteria are judged on these.
#[derive(Debug, Clone, Default)]
pub struct Leeway {
    pub least: Record,
    pub most: Record,
    pub run_on: Record,
}

impl Leeway {
    /// `None` where the reported value stands.
    pub fn get(&self, name: &str, case: Case) -> Option<&Value> {
        match case {
            Case::Reported => None,
            Case::Least => self.least.get(name),
            Case::Most => self.most.get(name),
            Case::RunOn => self.run_on.get(name).or(self.least.get(name)),
        }
    }
}
