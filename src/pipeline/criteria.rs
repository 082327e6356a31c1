//! Judging `accept` criteria.

use std::cmp::Ordering;

use super::phrasing::in_words;
use crate::assess::Case;
use crate::assess::rules::{Truth, criterion_verdict};
use crate::diagnostic::{Code, Diagnostics};
use crate::model::{Comparison, Formula, Plan, Term};
use crate::present::{Step, Trend, Value, Verdict};
use crate::syntax::Operator;
use crate::units::{Kelvin, Quantity};

/// What a plan's results come to.
pub trait Findings {
    fn lookup(&self, path: &[Step], case: Case) -> Value;

    /// How a result may yet move; `None` if its test has ended.
    fn trend(&self, path: &[Step]) -> Option<Trend>;

    /// Whether any results were read.
    fn is_assessed(&self) -> bool;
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
        findings: &impl Findings,
        out: &mut Diagnostics,
    ) -> Option<Self> {
        let reported = |path: &[Step]| findings.lookup(path, Case::Reported);
        formula.evaluate(&reported, out)?;

        let comparison = formula.comparison()?;
        let subject = comparison.subject.evaluate(&reported, out)?;
        let bound = comparison.bound.evaluate(&reported, out)?.quantity();
        if let (Some(subject), Some(bound)) = (subject.quantity(), &bound) {
            let meant = subject.require_one_kind_of_temperature(bound, Kelvin::Either);
            out.place(
                Code::Dimension,
                &formula.span,
                meant.and(bound.require_unit_of_share(&subject)),
            )?;
        }

        let verdict = if findings.is_assessed() {
            criterion_verdict(truth(formula, findings))
        } else {
            Verdict::None
        };
        Some(Self {
            text: formula.to_string(),
            required: in_words(formula, owner, plan),
            shown: in_unit_of(subject, bound.as_ref()),
            bound,
            verdict,
        })
    }
}

fn truth(formula: &Formula, findings: &impl Findings) -> Truth {
    let holds = |case| match formula.evaluate(
        &|path| findings.lookup(path, case),
        &mut Diagnostics::default(),
    ) {
        Some(Value::Flag(holds)) => Some(holds),
        _ => None,
    };

    // It is known only if it comes out the same at both ends of what the evidence allows.
    let holds_now = holds(Case::Least).filter(|least| holds(Case::Most) == Some(*least));
    let is_settled = formula
        .references()
        .iter()
        .all(|(path, _)| findings.trend(path).is_none());

    let can_come_true = holds(Case::RunOn) == Some(true)
        || (!is_settled
            && formula
                .comparison()
                .is_none_or(|comparison| can_close(&comparison, findings)));
    Truth {
        holds: holds_now,
        is_settled,
        can_come_true,
    }
}

/// Whether the subject of a comparison that is false may yet move to its bound.
fn can_close(comparison: &Comparison, findings: &impl Findings) -> bool {
    let is_fixed = |side: &Formula| {
        let mut paths = side.references().into_iter();
        paths.all(|(path, _)| {
            findings
                .trend(path)
                .is_none_or(|trend| trend == Trend::Fixed)
        })
    };
    if !is_fixed(comparison.bound) {
        return true;
    }
    let Term::Result(path) = &comparison.subject.term else {
        return !is_fixed(comparison.subject);
    };

    let must_rise = match comparison.operator {
        Operator::AtLeast | Operator::Above => Some(true),
        Operator::AtMost | Operator::Below => Some(false),
        _ => order(comparison, findings)
            .filter(|order| order.is_ne())
            .map(Ordering::is_lt),
    };
    match findings.trend(path) {
        None | Some(Trend::Fixed) => false,
        Some(Trend::Rises) => must_rise != Some(false),
        Some(Trend::Falls) => must_rise != Some(true),
        Some(Trend::Free) => true,
    }
}

fn order(comparison: &Comparison, findings: &impl Findings) -> Option<Ordering> {
    let value = |side: &Formula| {
        let reported = |path: &[Step]| findings.lookup(path, Case::Reported);
        side.evaluate(&reported, &mut Diagnostics::default())?
            .quantity()
    };
    value(comparison.subject)?
        .order(&value(comparison.bound)?)
        .ok()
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
