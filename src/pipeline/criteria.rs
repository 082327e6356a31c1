//! Judging `accept` criteria.

use super::phrasing::in_words;
use crate::assess::rules::criterion_verdict;
use crate::diagnostic::Diagnostics;
use crate::model::{Formula, Plan};
use crate::present::{Step, Value, Verdict};
use crate::units::Quantity;

/// How far the results that an expression uses have come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    /// No results were read.
    Planned,
    /// Some come from a test that is incomplete.
    Open,
    Settled,
}

/// One judged criterion.
#[derive(Debug, Clone)]
pub struct Criterion {
    /// As an expression.
    pub text: String,
    /// In words.
    pub required: Value,
    /// The value of its subject.
    pub shown: Value,
    pub bound: Option<Quantity>,
    pub verdict: Verdict,
}

impl Criterion {
    /// Judges a criterion of the test or derived value `owner`; `None` after an error.
    pub fn judge(
        formula: &Formula,
        owner: &str,
        plan: &Plan,
        lookup: &dyn Fn(&[Step]) -> Value,
        progress: Progress,
        out: &mut Diagnostics,
    ) -> Option<Self> {
        let holds = match formula.evaluate(lookup, out)? {
            Value::Flag(holds) => Some(holds),
            _ => None,
        };
        let verdict = match progress {
            Progress::Planned => Verdict::None,
            Progress::Open => criterion_verdict(holds, false),
            Progress::Settled => criterion_verdict(holds, true),
        };

        let comparison = formula.comparison()?;
        let subject = comparison.subject.evaluate(lookup, out)?;
        let bound = comparison.bound.evaluate(lookup, out)?.quantity();

        Some(Self {
            text: formula.to_string(),
            required: in_words(formula, owner, plan),
            shown: in_unit_of(subject, bound.as_ref()),
            bound,
            verdict,
        })
    }
}

/// A value reads best in its limit's unit.
fn in_unit_of(value: Value, bound: Option<&Quantity>) -> Value {
    match (&value, bound) {
        (Value::Quantity(quantity), Some(bound)) if quantity.unit.matches(&bound.unit) => {
            Quantity::of_base(quantity.base(), &bound.unit).into()
        }
        _ => value,
    }
}

/// The figures that print must not round across.
pub fn bounds(criteria: &[Criterion]) -> impl Iterator<Item = Quantity> {
    criteria
        .iter()
        .filter_map(|criterion| criterion.bound.clone())
}
