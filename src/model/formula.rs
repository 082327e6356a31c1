//! Expressions with their params put in, which may still wait for results.

use std::cmp::Ordering;
use std::fmt;

use crate::diagnostic::{Code, Diagnostics};
use crate::present::{Step, Value};
use crate::source::Span;
use crate::syntax::{Operator, path_text};
use crate::units::{Fault, Quantity};

/// The functions that expressions may call.
pub(super) const FUNCTIONS: &[&str] = &["ln", "exp", "sqrt", "gamma", "min", "max", "abs"];

#[derive(Debug, Clone, PartialEq)]
pub struct Formula {
    pub span: Span,
    pub term: Term,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Term {
    Constant(Value),
    /// A result, or a derived value.
    Result(Vec<Step>),
    /// A function; the name `-` negates.
    Call(&'static str, Vec<Formula>),
    Binary(Operator, Box<Formula>, Box<Formula>),
}

impl Formula {
    /// The value; `Missing` if an input is, and `None` after an error.
    pub fn evaluate(
        &self,
        lookup: &dyn Fn(&[Step]) -> Value,
        out: &mut Diagnostics,
    ) -> Option<Value> {
        let inputs: Vec<Value> = self
            .operands()
            .iter()
            .map(|inner| inner.evaluate(lookup, out))
            .collect::<Option<_>>()?;
        if inputs.contains(&Value::Missing) {
            return Some(Value::Missing);
        }
        let quantities: Option<Vec<Quantity>> = inputs.iter().map(Value::quantity).collect();
        let result = match (&self.term, quantities.as_deref(), &inputs[..]) {
            (Term::Constant(value), ..) => Ok(value.clone()),
            (Term::Result(path), ..) => Ok(lookup(path)),
            (Term::Call(name, _), Some([first, rest @ ..]), _) => {
                call(name, first, rest).map(Value::from)
            }
            (Term::Binary(operator, ..), Some([left, right]), _) => binary(*operator, left, right),
            (
                Term::Binary(operator @ (Operator::Equal | Operator::Unequal), ..),
                _,
                [Value::Text(a), Value::Text(b)],
            ) => Ok(((a == b) == (*operator == Operator::Equal)).into()),
            _ => {
                return out.error(
                    Code::WrongType,
                    &self.span,
                    "this needs numbers",
                    "text can only be compared with text, by `==` or `!=`",
                );
            }
        };
        out.place(Code::Dimension, &self.span, result)
    }

    pub fn operands(&self) -> Vec<&Self> {
        match &self.term {
            Term::Call(_, arguments) => arguments.iter().collect(),
            Term::Binary(_, left, right) => vec![left, right],
            _ => Vec::new(),
        }
    }

    /// The results that it uses, each with its place.
    pub fn references(&self) -> Vec<(&[Step], &Span)> {
        match &self.term {
            Term::Result(path) => vec![(path, &self.span)],
            _ => self
                .operands()
                .into_iter()
                .flat_map(Self::references)
                .collect(),
        }
    }

    /// Calls `change` on the path of each result that it uses.
    pub fn rewrite(&mut self, change: &dyn Fn(&mut Vec<Step>)) {
        match &mut self.term {
            Term::Result(path) => change(path),
            Term::Call(_, arguments) => arguments
                .iter_mut()
                .for_each(|argument| argument.rewrite(change)),
            Term::Binary(_, left, right) => [left, right]
                .into_iter()
                .for_each(|side| side.rewrite(change)),
            Term::Constant(_) => {}
        }
    }

    /// A comparison's subject, operator and bound, with a constant on the right.
    pub fn comparison(&self) -> Option<(&Self, Operator, &Self)> {
        let Term::Binary(operator, left, right) = &self.term else {
            return None;
        };
        let mirrored = match operator {
            Operator::AtLeast => Operator::AtMost,
            Operator::AtMost => Operator::AtLeast,
            Operator::Above => Operator::Below,
            Operator::Below => Operator::Above,
            other => *other,
        };
        let turned =
            matches!(left.term, Term::Constant(_)) && !matches!(right.term, Term::Constant(_));
        operator.is_comparison().then_some(if turned {
            (right, mirrored, left)
        } else {
            (left, *operator, right)
        })
    }

    pub fn constant(&self) -> Option<&Value> {
        if let Term::Constant(value) = &self.term {
            Some(value)
        } else {
            None
        }
    }

    fn precedence(&self) -> u8 {
        match &self.term {
            Term::Binary(Operator::Power, ..) => 4,
            Term::Binary(Operator::Multiply | Operator::Divide, ..) => 2,
            Term::Binary(Operator::Add | Operator::Subtract, ..) | Term::Call("-", _) => 1,
            Term::Binary(..) => 0,
            _ => 5,
        }
    }

    /// Writes the expression, with `leaf` for each constant and result.
    pub fn written(&self, leaf: &dyn Fn(&Term) -> String) -> String {
        let side = |inner: &Self, least: u8| {
            if inner.precedence() < least {
                format!("({})", inner.written(leaf))
            } else {
                inner.written(leaf)
            }
        };
        match &self.term {
            Term::Call("-", arguments) => arguments
                .iter()
                .map(|argument| format!("-{}", side(argument, 3)))
                .collect(),
            Term::Call(name, arguments) => {
                format!(
                    "{name}({})",
                    arguments
                        .iter()
                        .map(|a| side(a, 0))
                        .collect::<Vec<_>>()
                        .join(", ")
                )
            }
            Term::Binary(operator, left, right) => {
                let own = self.precedence();
                format!(
                    "{} {} {}",
                    side(left, own + u8::from(own == 4)),
                    operator.symbol(),
                    side(right, own + 1)
                )
            }
            term => leaf(term),
        }
    }
}

fn call(name: &str, first: &Quantity, rest: &[Quantity]) -> Result<Quantity, Fault> {
    let pure = |function: fn(f64) -> f64| first.pure().map(|x| Quantity::number(function(x)));
    match name {
        "-" => Ok(Quantity::new(-first.value, first.unit.clone())),
        "abs" => first
            .require_ratio_scale()
            .map(|()| Quantity::new(first.value.abs(), first.unit.clone())),
        "sqrt" => first.power(0.5),
        "ln" => pure(libm::log),
        "exp" => pure(libm::exp),
        "gamma" => pure(statrs::function::gamma::gamma),
        _ => rest.iter().try_fold(first.clone(), |best, next| {
            let wanted = if name == "min" {
                Ordering::Less
            } else {
                Ordering::Greater
            };
            Ok(if next.order(&best)? == wanted {
                next.clone()
            } else {
                best
            })
        }),
    }
}

fn binary(operator: Operator, left: &Quantity, right: &Quantity) -> Result<Value, Fault> {
    let holds = |test: fn(Ordering) -> bool| left.order(right).map(|order| test(order).into());
    match operator {
        Operator::Add => left.plus(right).map(Value::from),
        Operator::Subtract => left.minus(right).map(Value::from),
        Operator::Multiply => left.times(right).map(Value::from),
        // A division by zero is no value, and must not pass as a large one.
        Operator::Divide => left.over(right).map(|q| {
            if right.value == 0.0 {
                Value::Missing
            } else {
                q.into()
            }
        }),
        Operator::Power => left.power(right.pure()?).map(Value::from),
        Operator::AtLeast => holds(Ordering::is_ge),
        Operator::AtMost => holds(Ordering::is_le),
        Operator::Above => holds(Ordering::is_gt),
        Operator::Below => holds(Ordering::is_lt),
        Operator::Equal => holds(Ordering::is_eq),
        Operator::Unequal => holds(Ordering::is_ne),
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.written(&|term| {
            match term {
                Term::Result(path) => path_text(path),
                Term::Constant(Value::Text(text)) => format!("{text:?}"),
                Term::Constant(value) => value
                    .quantity()
                    .map(|quantity| quantity.to_string())
                    .unwrap_or_default(),
                _ => String::new(),
            }
        }))
    }
}
