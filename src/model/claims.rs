//! Targets and life distributions as plans write them.

use std::fmt;

use super::scope::Scope;
use crate::diagnostic::{Code, Diagnostics, suggest};
use crate::present::number::rounded;
use crate::present::{Message, Value, say};
use crate::stats::family::Family;
use crate::syntax::{Expr, ExprKind, Operator};
use crate::units::{Quantity, Unit};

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

/// A claim about a life.
#[derive(Debug, Clone, PartialEq)]
pub struct Target {
    pub measure: Measure,
    pub life: Quantity,
}

impl Target {
    pub(super) fn read(expr: &Expr, scope: &mut Scope, out: &mut Diagnostics) -> Option<Self> {
        const FORMS: &str = "write `B10 >= 20 y`, `MTTF >= 5000 h`, `MTBF >= 5000 h`, `R(100 h) >= 90 %` or `life >= 20 y`";
        let ExprKind::Binary(Operator::AtLeast, left, right) = &expr.kind else {
            return out.error(Code::WrongType, &expr.span, "this is not a target", FORMS);
        };
        let name = left.to_string();
        let (measure, life) = match (&left.kind, name.as_str()) {
            (ExprKind::Call(name, arguments), _) if name == "R" && arguments.len() == 1 => (
                Measure::Reliability(scope.fraction(right, out)?.base()),
                &arguments[0].1,
            ),
            (_, "MTTF") => (Measure::Mttf, &**right),
            (_, "MTBF") => (Measure::Mtbf, &**right),
            (_, "life") => (Measure::Every, &**right),
            _ => match name.strip_prefix('B').and_then(|q| q.parse::<f64>().ok()) {
                Some(q) if (1e-10..100.0).contains(&q) => {
                    (Measure::Percentile(rounded(q / 100.0, 15)), &**right)
                }
                Some(_) => {
                    return out.error(
                        Code::OutOfRange,
                        &left.span,
                        "a B life lies between B0 and B100",
                        FORMS,
                    );
                }
                None => {
                    return out.error(
                        Code::UnknownName,
                        &left.span,
                        format!("`{name}` is not a target's measure"),
                        FORMS,
                    );
                }
            },
        };
        Some(Self {
            measure,
            life: scope.positive(life, out)?,
        })
    }

    /// The fraction that may have failed by the target's life.
    pub fn fraction(&self) -> Option<f64> {
        match self.measure {
            Measure::Percentile(p) => Some(p),
            Measure::Reliability(r) => Some(rounded(1.0 - r, 14)),
            _ => None,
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
        confidence.map_or(claim.clone(), |c| {
            say!(
                "target.confident",
                claim = claim,
                confidence = Value::percent(c)
            )
        })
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

/// A family, and its σ where the plan fixes it. The exponential is the Weibull with shape 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Distribution {
    pub family: Family,
    pub sigma: Option<f64>,
}

impl Distribution {
    pub const EXPONENTIAL: Self = Self {
        family: Family::Weibull,
        sigma: Some(1.0),
    };

    pub fn names() -> impl Iterator<Item = &'static str> + Clone {
        Family::ALL
            .into_iter()
            .map(Family::name)
            .chain(["exponential"])
    }

    pub(super) fn read(expr: &Expr, scope: &mut Scope, out: &mut Diagnostics) -> Option<Self> {
        let (name, arguments) =
            Scope::call(expr, "a distribution such as `weibull(shape = 2)`", out)?;
        if name == "exponential" {
            return Scope::argument(name, "", arguments, out).map(|_| Self::EXPONENTIAL);
        }
        let Some(family) = Family::ALL.into_iter().find(|family| family.name() == name) else {
            return out.error(
                Code::UnknownName,
                &expr.span,
                format!("unknown distribution `{name}`"),
                suggest(name, Self::names()),
            );
        };
        let Some(argument) = Scope::argument(name, family.spread(1.0).0, arguments, out)? else {
            return Some(Self {
                family,
                sigma: None,
            });
        };
        let spread = scope.positive(argument, out)?;
        let spread = out.place(Code::Dimension, &argument.span, spread.pure())?;
        if !(1e-4..=1e4).contains(&spread) {
            return out.error(
                Code::OutOfRange,
                &argument.span,
                "this parameter is out of range",
                "use a value from 0.0001 to 10000",
            );
        }
        Some(Self {
            family,
            sigma: Some(family.spread(spread).1),
        })
    }

    pub fn name(&self) -> &'static str {
        if *self == Self::EXPONENTIAL {
            "exponential"
        } else {
            self.family.name()
        }
    }

    /// The distribution in words, with its given parameter.
    pub fn message(&self) -> Message {
        let name = say!(format!("distribution.{}", self.name()));
        match self
            .sigma
            .filter(|_| *self != Self::EXPONENTIAL)
            .map(|sigma| self.family.spread(sigma))
        {
            Some((key, value)) => say!(
                format!("distribution.given_{key}"),
                name = name,
                value = value
            ),
            None => name,
        }
    }
}

impl fmt::Display for Distribution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self
            .sigma
            .filter(|_| *self != Self::EXPONENTIAL)
            .map(|sigma| self.family.spread(sigma))
        {
            Some((key, value)) => write!(f, "{}({key} = {})", self.name(), Quantity::number(value)),
            None => f.write_str(self.name()),
        }
    }
}
