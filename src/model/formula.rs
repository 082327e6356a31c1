//! Expressions with their params put in, which may still wait for results.

use std::fmt;

use super::arithmetic::{NEGATE, binary, call};
use crate::diagnostic::{Code, Diagnostics};
use crate::present::{Step, Value};
use crate::source::Span;
use crate::syntax::{Operator, path_text};
use crate::units::Quantity;

/// A term and its place.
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

/// The parts of a formula such as `shape >= 1`.
pub struct Comparison<'a> {
    pub subject: &'a Formula,
    pub operator: Operator,
    pub bound: &'a Formula,
}

/// How tightly a term holds together in print, from the loosest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Comparison,
    Sum,
    Product,
    Power,
    Atom,
}

impl Precedence {
    fn tighter(self) -> Self {
        match self {
            Self::Comparison => Self::Sum,
            Self::Sum => Self::Product,
            Self::Product => Self::Power,
            Self::Power | Self::Atom => Self::Atom,
        }
    }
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
        let result = match (&self.term, quantities.as_deref()) {
            (Term::Constant(value), _) => Ok(value.clone()),
            (Term::Result(path), _) => Ok(lookup(path)),
            (Term::Call(name, _), Some([first, rest @ ..])) => {
                call(name, first, rest).map(Value::from)
            }
            (Term::Binary(operator, ..), Some([left, right])) => binary(*operator, left, right),
            _ => return self.compare_texts(&inputs, out),
        };
        out.place(Code::Dimension, &self.span, result)
    }

    /// The one thing that can be done with inputs that are not numbers.
    fn compare_texts(&self, inputs: &[Value], out: &mut Diagnostics) -> Option<Value> {
        if let Term::Binary(operator, ..) = &self.term
            && let [Value::Text(left), Value::Text(right)] = inputs
        {
            match operator {
                Operator::Equal => return Some(Value::Flag(left == right)),
                Operator::Unequal => return Some(Value::Flag(left != right)),
                _ => {}
            }
        }

        out.error(
            Code::WrongType,
            &self.span,
            "this needs numbers",
            "text can only be compared with text, by `==` or `!=`",
        )
    }

    pub fn operands(&self) -> Vec<&Self> {
        match &self.term {
            Term::Call(_, arguments) => arguments.iter().collect(),
            Term::Binary(_, left, right) => vec![left, right],
            Term::Constant(_) | Term::Result(_) => Vec::new(),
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
            Term::Call(_, arguments) => {
                for argument in arguments {
                    argument.rewrite(change);
                }
            }
            Term::Binary(_, left, right) => {
                left.rewrite(change);
                right.rewrite(change);
            }
            Term::Constant(_) => {}
        }
    }

    /// The formula as a comparison, turned so that a constant is the bound.
    pub fn comparison(&self) -> Option<Comparison<'_>> {
        let Term::Binary(operator, left, right) = &self.term else {
            return None;
        };
        if !operator.is_comparison() {
            return None;
        }

        if left.constant().is_some() && right.constant().is_none() {
            Some(Comparison {
                subject: right,
                operator: mirrored(*operator),
                bound: left,
            })
        } else {
            Some(Comparison {
                subject: left,
                operator: *operator,
                bound: right,
            })
        }
    }

    pub fn constant(&self) -> Option<&Value> {
        if let Term::Constant(value) = &self.term {
            Some(value)
        } else {
            None
        }
    }

    fn precedence(&self) -> Precedence {
        match &self.term {
            Term::Binary(Operator::Power, ..) => Precedence::Power,
            Term::Binary(Operator::Multiply | Operator::Divide, ..) => Precedence::Product,
            Term::Binary(Operator::Add | Operator::Subtract, ..) => Precedence::Sum,
            Term::Binary(..) => Precedence::Comparison,
            Term::Call(NEGATE, _) => Precedence::Sum,
            Term::Call(..) | Term::Constant(_) | Term::Result(_) => Precedence::Atom,
        }
    }

    /// Writes the expression, with `leaf` for each constant and result.
    pub fn written(&self, leaf: &dyn Fn(&Term) -> String) -> String {
        match &self.term {
            Term::Call(NEGATE, arguments) => arguments
                .iter()
                .map(|argument| format!("-{}", argument.bracketed(Precedence::Power, leaf)))
                .collect(),
            Term::Call(name, arguments) => {
                let arguments: Vec<_> = arguments
                    .iter()
                    .map(|argument| argument.written(leaf))
                    .collect();
                format!("{name}({})", arguments.join(", "))
            }
            Term::Binary(operator, left, right) => {
                // Operators group from the left. A power of a power has brackets on either side,
                // since readers disagree on how it groups.
                let own = self.precedence();
                let on_left = if own == Precedence::Power {
                    own.tighter()
                } else {
                    own
                };

                let left = left.bracketed(on_left, leaf);
                let right = right.bracketed(own.tighter(), leaf);
                format!("{left} {} {right}", operator.symbol())
            }
            Term::Constant(_) | Term::Result(_) => leaf(&self.term),
        }
    }

    /// As [`Self::written`], in brackets if it is looser than `least`.
    fn bracketed(&self, least: Precedence, leaf: &dyn Fn(&Term) -> String) -> String {
        let text = self.written(leaf);
        if self.precedence() < least {
            format!("({text})")
        } else {
            text
        }
    }
}

/// The operator that says the same with its sides swapped.
fn mirrored(comparison: Operator) -> Operator {
    match comparison {
        Operator::AtLeast => Operator::AtMost,
        Operator::AtMost => Operator::AtLeast,
        Operator::Above => Operator::Below,
        Operator::Below => Operator::Above,
        other => other,
    }
}

/// A constant or a result as a plan would write it.
fn leaf_text(term: &Term) -> String {
    match term {
        Term::Result(path) => path_text(path),
        Term::Constant(Value::Text(text)) => format!("{text:?}"),
        Term::Constant(value) => value
            .quantity()
            .map(|quantity| quantity.to_string())
            .unwrap_or_default(),
        Term::Call(..) | Term::Binary(..) => String::new(),
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.written(&leaf_text))
    }
}
