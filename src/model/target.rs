//! The claim that a test is to prove, such as `B10 >= 20 y`.

use std::fmt;

use super::scope::Scope;
use crate::diagnostic::{Code, Diagnostics};
use crate::present::number::rounded;
use crate::present::{Message, Value, say};
use crate::syntax::{Expr, ExprKind, Operator};
use crate::units::{Quantity, Unit};

const FORMS: &str = "write `B10 >= 20 y`, `MTTF >= 5000 h`, `MTBF >= 5000 h`, \
    `R(100 h) >= 90 %` or `life >= 20 y`";

/// What a target is about.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Measure {
    /// `Bq`: the life by which this fraction fails.
    Percentile(f64),
    Mttf,
    Mtbf,
    /// `R(life)`: the reliability that is demanded.
    Reliability(f64),
    /// `life`: every sample.
    Every,
}

impl Measure {
    /// A measure that is one word, and so has a life on the right-hand side.
    fn read(expr: &Expr, out: &mut Diagnostics) -> Option<Self> {
        let name = expr.to_string();
        match name.as_str() {
            "MTTF" => return Some(Self::Mttf),
            "MTBF" => return Some(Self::Mtbf),
            "life" => return Some(Self::Every),
            _ => {}
        }

        let percent = name.strip_prefix('B').map(str::parse::<f64>);
        let Some(Ok(percent)) = percent else {
            let message = format!("`{name}` is not a target's measure");
            return out.error(Code::UnknownName, &expr.span, message, FORMS);
        };
        if !(1e-10..100.0).contains(&percent) {
            let message = "a B life lies between B0 and B100";
            return out.error(Code::OutOfRange, &expr.span, message, FORMS);
        }

        // Rounding takes away the error of the division, so that B0.7 is the same as 0.007.
        Some(Self::Percentile(rounded(percent / 100.0, 15)))
    }
}

/// A claim about a life.
#[derive(Debug, Clone, PartialEq)]
pub struct Target {
    pub measure: Measure,
    pub life: Quantity,
}

impl Target {
    pub(super) fn read(expr: &Expr, scope: &mut Scope, out: &mut Diagnostics) -> Option<Self> {
        let ExprKind::Binary(Operator::AtLeast, left, right) = &expr.kind else {
            return out.error(Code::WrongType, &expr.span, "this is not a target", FORMS);
        };

        // `R(100 h) >= 90 %` is the one form that has its life on the left.
        if let ExprKind::Call(name, arguments) = &left.kind
            && name == "R"
            && let [(_, life)] = &arguments[..]
        {
            let reliability = scope.fraction(right, out)?;
            return Some(Self {
                measure: Measure::Reliability(reliability.base()),
                life: scope.positive(life, out)?,
            });
        }

        Some(Self {
            measure: Measure::read(left, out)?,
            life: scope.positive(right, out)?,
        })
    }

    /// The fraction that may have failed by the target's life.
    pub fn fraction(&self) -> Option<f64> {
        match self.measure {
            Measure::Percentile(p) => Some(p),
            Measure::Reliability(r) => Some(rounded(1.0 - r, 14)),
            Measure::Mttf | Measure::Mtbf | Measure::Every => None,
        }
    }

    pub fn is_mean(&self) -> bool {
        matches!(self.measure, Measure::Mttf | Measure::Mtbf)
    }

    /// The right-hand side: the life, or the reliability.
    pub fn threshold(&self) -> Quantity {
        match self.measure {
            Measure::Reliability(r) => Quantity::of_base(r, &Unit::percent()),
            _ => self.life.clone(),
        }
    }

    /// The name of a B life, such as `B10`.
    pub fn percentile_name(p: f64) -> String {
        format!("B{}", Quantity::number(100.0 * p))
    }

    /// The left-hand side in words.
    pub fn name(&self) -> Value {
        match self.measure {
            Measure::Percentile(p) => Self::percentile_name(p).into(),
            Measure::Mttf => "MTTF".into(),
            Measure::Mtbf => "MTBF".into(),
            Measure::Reliability(_) => say!("target.reliability", life = &self.life).into(),
            Measure::Every => say!("target.every").into(),
        }
    }

    /// The claim with `value` on its right-hand side.
    pub fn reaching(&self, value: impl Into<Value>) -> Message {
        say!("target.at_least", name = self.name(), value = value.into())
    }

    /// The whole claim, with its confidence if it has one.
    pub fn message(&self, confidence: Option<f64>) -> Message {
        let claim = self.reaching(self.threshold());
        let Some(confidence) = confidence else {
            return claim;
        };

        let confidence = Value::percent(confidence);
        say!("target.confident", claim = claim, confidence = confidence)
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self.measure {
            Measure::Percentile(p) => Self::percentile_name(p),
            Measure::Mttf => "MTTF".to_owned(),
            Measure::Mtbf => "MTBF".to_owned(),
            Measure::Reliability(_) => format!("R({})", self.life),
            Measure::Every => "life".to_owned(),
        };
        write!(f, "{name} >= {}", self.threshold())
    }
}
