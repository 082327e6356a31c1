//! Judging `accept` criteria, and putting expressions into words.

use std::cell::RefCell;

use crate::diagnostic::Diagnostics;
use crate::model::{Formula, Plan, Term};
use crate::present::{Record, Step, Value, Verdict, Wording, record, say};
use crate::syntax::path_text;
use crate::units::Quantity;

pub type Lookup<'a> = &'a dyn Fn(&[Step]) -> Value;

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
    /// `settled` says whether a test's results are final; one that is not cannot make a criterion pass.
    pub fn judge(
        formula: &Formula,
        owner: &str,
        plan: &Plan,
        lookup: Lookup,
        settled: &dyn Fn(&str) -> bool,
        out: &mut Diagnostics,
    ) -> Option<Self> {
        let (subject, _, bound) = formula.comparison()?;
        let firm = formula
            .references()
            .iter()
            .all(|(path, _)| matches!(path.first(), Some(Step::Field(id)) if settled(id)));
        let verdict = match formula.evaluate(lookup, out)? {
            Value::Flag(holds) if firm || !holds => Verdict::of(holds),
            _ => Verdict::Incomplete,
        };
        let (shown, bound) = (
            subject.evaluate(lookup, out)?,
            bound.evaluate(lookup, out)?.quantity(),
        );
        // A value reads best in its limit's unit.
        let shown = match (&shown, &bound) {
            (Value::Quantity(value), Some(bound)) if value.unit.matches(&bound.unit) => {
                Quantity::of_base(value.base(), &bound.unit).into()
            }
            _ => shown,
        };
        Some(Self {
            text: formula.to_string(),
            required: in_words(formula, owner, plan),
            shown,
            bound,
            verdict,
        })
    }

    pub fn record(&self) -> Record {
        record!(
            criterion = &self.text,
            value = &self.shown,
            verdict = self.verdict.name()
        )
    }
}

/// The expression with `leaf` for each result.
pub fn phrase(formula: &Formula, leaf: Lookup) -> Value {
    const GAP: char = '\u{1}';
    let leaves = RefCell::new(Vec::new());
    let frame = formula.written(&|term| {
        leaves.borrow_mut().push(match term {
            Term::Result(path) => leaf(path),
            Term::Constant(value) => value.clone(),
            _ => Value::Missing,
        });
        GAP.to_string()
    });
    let signs = [
        (">=", "≥"),
        ("<=", "≤"),
        ("==", "="),
        ("!=", "≠"),
        ("*", "×"),
        ("-", "−"),
    ];
    let frame = signs
        .iter()
        .fold(frame, |text, (ascii, sign)| text.replace(ascii, sign));
    let mut leaves = leaves.into_inner().into_iter();
    Value::Phrase(
        frame
            .split(GAP)
            .flat_map(|text| [text.into()].into_iter().chain(leaves.next()))
            .collect(),
    )
}

/// The expression with results under the names that documents give them.
pub fn in_words(formula: &Formula, owner: &str, plan: &Plan) -> Value {
    phrase(formula, &|path| {
        let [Step::Field(id), rest @ ..] = path else {
            return Value::Missing;
        };
        let Some(test) = plan.tests.get(id) else {
            return plan.derived(id).map(|derived| derived.title(id)).into();
        };
        let label = |name: &str| {
            Wording::english()
                .get(&format!("label.{name}"))
                .map(|_| Value::from(say!(format!("label.{name}"))))
        };
        let name = match rest {
            [Step::Field(name)] => label(name),
            [Step::Field(list), Step::Index(index), Step::Field(name)] if list == "percentiles" => {
                let percentile = test
                    .node
                    .quantities("percentiles")
                    .get(*index)
                    .map(|p| crate::model::Target::percentile_name(p.base()));
                percentile
                    .zip(label(name))
                    .map(|(owner, name)| say!("result.of", owner = owner, name = name).into())
            }
            [Step::Field(list), Step::Field(stress), Step::Field(name)] if list == "stresses" => {
                let title = test
                    .node
                    .members("stress")
                    .find(|found| found.0 == stress)
                    .map(|found| found.1.title(stress));
                let symbol = Wording::english()
                    .get(&format!("symbol.{name}"))
                    .map(|_| say!(format!("symbol.{name}")));
                title.zip(symbol).map(|(stress, parameter)| {
                    say!("stress.parameter", stress = stress, parameter = parameter).into()
                })
            }
            _ => None,
        };
        let name = name.unwrap_or_else(|| path_text(rest).into());
        if id == owner {
            name
        } else {
            say!("result.of", owner = &test.title, name = name).into()
        }
    })
}
