//! Evaluating expressions among the plan's params.

use std::borrow::Cow;
use std::collections::HashMap;

use super::formula::FUNCTIONS;
use super::{Formula, Term};
use crate::diagnostic::{Code, Diagnostics, nearest, suggest};
use crate::limits;
use crate::present::Value;
use crate::syntax::{Block, Expr, ExprKind, Operator, parse_value};
use crate::units::{Quantity, Units};

/// The params and units that values are read with.
pub struct Scope<'a> {
    pub units: Units,
    params: Option<&'a Block>,
    /// Each param's value once known; `None` after an error.
    known: HashMap<String, Option<Value>>,
    /// The params that are being evaluated.
    open: Vec<String>,
    depth: usize,
    /// Whether constant parts are replaced by their values.
    folds: bool,
}

type Arguments = [(Option<String>, Expr)];

impl<'a> Scope<'a> {
    pub fn new(params: Option<&'a Block>, units: Units) -> Self {
        Self {
            units,
            params,
            known: HashMap::new(),
            open: Vec::new(),
            depth: 0,
            folds: true,
        }
    }

    pub fn param(&self, name: &str) -> Option<&'a Expr> {
        self.params?.value(name)
    }

    /// The value that a TOML string holds; any other value as it is.
    pub fn parsed<'e>(expr: &'e Expr, out: &mut Diagnostics) -> Option<Cow<'e, Expr>> {
        match &expr.kind {
            ExprKind::Broken => None,
            ExprKind::Loose(text) => parse_value(text, &expr.span, out).map(Cow::Owned),
            _ => Some(Cow::Borrowed(expr)),
        }
    }

    /// Where text and values are both allowed: a TOML string is a value if it reads as one whose names all exist.
    pub fn settled(&self, expr: &Expr) -> Expr {
        let ExprKind::Loose(text) = &expr.kind else {
            return expr.clone();
        };
        let known = |part: &Expr| match &part.kind {
            ExprKind::Quantity(_, Some(unit)) => self.units.parse(unit).is_ok(),
            ExprKind::Path(_) => part
                .name()
                .is_some_and(|name| self.param(name).is_some() || self.units.parse(name).is_ok()),
            _ => true,
        };
        let value =
            parse_value(text, &expr.span, &mut Diagnostics::default()).filter(|value| match &value
                .kind
            {
                ExprKind::Binary(operator, _, right) if operator.is_comparison() => {
                    right.all(&known)
                }
                // `50/60 Hz` and `10-20 A` are ratings, not arithmetic.
                ExprKind::Binary(..)
                    if !text.contains([' ', '*']) || text.split(' ').any(Self::is_range) =>
                {
                    false
                }
                _ => {
                    value.all(&known) && value.name().is_none_or(|name| self.param(name).is_some())
                }
            });
        value.unwrap_or_else(|| Expr {
            span: expr.span.clone(),
            kind: ExprKind::Text(text.clone()),
        })
    }

    fn is_range(word: &str) -> bool {
        let number = |part: &str| part.parse::<f64>().is_ok();
        !number(word) && word.split(['/', '-']).all(number)
    }

    /// Follows names of params to the list, target or model that they stand for.
    pub fn expanded(&self, expr: &Expr, out: &mut Diagnostics) -> Option<Expr> {
        let mut expr = Self::parsed(expr, out)?.into_owned();
        for _ in 0..limits::NESTING {
            expr = match (&expr.kind, expr.name().and_then(|name| self.param(name))) {
                (ExprKind::Broken, _) => return None,
                (_, Some(param)) => self.settled(param),
                (ExprKind::Call(name, arguments), _)
                    if name == "supplied" && arguments.len() == 1 =>
                {
                    arguments[0].1.clone()
                }
                _ => return Some(expr),
            };
        }
        out.error(
            Code::Cycle,
            &expr.span,
            "this param is defined through itself",
            "give it a value",
        )
    }

    /// Puts in the params and works out what does not depend on results.
    pub fn formula(&mut self, expr: &Expr, out: &mut Diagnostics) -> Option<Formula> {
        if self.depth > 2 * limits::OPERATORS {
            return out.error(
                Code::Limit,
                &expr.span,
                "this value is nested too deeply",
                "use fewer params in a chain",
            );
        }
        let parsed = Self::parsed(expr, out)?;
        self.depth += 1;
        let term = self.term(&parsed, out);
        self.depth -= 1;
        let mut formula = Formula {
            span: expr.span.clone(),
            term: term?,
        };
        let operands = formula.operands();
        if !operands.is_empty() && operands.iter().all(|operand| operand.constant().is_some()) {
            let value = formula.evaluate(&|_| Value::Missing, out)?;
            if value == Value::Missing || value.quantity().is_some_and(|q| !q.base().is_finite()) {
                return out.error(
                    Code::OutOfRange,
                    &expr.span,
                    "this has no finite value",
                    "check for a division by zero or `ln` of 0",
                );
            }
            if self.folds && formula.comparison().is_none() {
                formula.term = Term::Constant(value);
            }
        }
        Some(formula)
    }

    /// As [`Self::formula`], but keeps the arithmetic as it is written, for documents to show.
    pub fn worked(&mut self, expr: &Expr, out: &mut Diagnostics) -> Option<Formula> {
        // The folded form finds the errors, and settles every param.
        self.formula(expr, out)?;
        self.folds = false;
        let formula = self.formula(expr, out);
        self.folds = true;
        formula
    }

    fn term(&mut self, expr: &Expr, out: &mut Diagnostics) -> Option<Term> {
        Some(match &expr.kind {
            ExprKind::Quantity(digits, unit) => {
                let unit = match unit {
                    Some(unit) => {
                        out.place(Code::UnknownUnit, &expr.span, self.units.parse(unit))?
                    }
                    None => crate::units::Unit::one(),
                };
                let Some(value) = digits
                    .replace('_', "")
                    .parse()
                    .ok()
                    .filter(|value| unit.to_base(*value).is_finite())
                else {
                    return out.error(
                        Code::OutOfRange,
                        &expr.span,
                        "this number is not finite",
                        "write a smaller one",
                    );
                };
                Term::Constant(Quantity::new(value, unit).into())
            }
            ExprKind::Text(text) | ExprKind::Loose(text) => Term::Constant(text.into()),
            ExprKind::Path(steps) => {
                match expr.name().and_then(|name| Some((name, self.param(name)?))) {
                    Some((name, param)) => Term::Constant(self.param_value(name, param, out)?),
                    None => Term::Result(steps.clone()),
                }
            }
            ExprKind::Group(inner) => self.formula(inner, out)?.term,
            ExprKind::Negate(inner) => Term::Call("-", vec![self.formula(inner, out)?]),
            ExprKind::Binary(operator, left, right) => {
                // In `0.05 / kV` the name is a unit.
                let unit = right
                    .name()
                    .filter(|name| *operator == Operator::Divide && self.param(name).is_none());
                let unit = unit
                    .filter(|_| matches!(left.kind, ExprKind::Quantity(_, None)))
                    .and_then(|name| self.units.parse(name).ok());
                let one = unit.map(|unit| Formula {
                    span: right.span.clone(),
                    term: Term::Constant(Quantity::new(1.0, unit).into()),
                });
                let (left, right) = (
                    self.formula(left, out),
                    one.or_else(|| self.formula(right, out)),
                );
                Term::Binary(*operator, left?.into(), right?.into())
            }
            ExprKind::Call(name, arguments) if name == "supplied" && arguments.len() == 1 => {
                self.formula(&arguments[0].1, out)?.term
            }
            ExprKind::Call(name, arguments) => {
                let Some(function) = FUNCTIONS.iter().find(|function| *function == name) else {
                    let hint = suggest(name, FUNCTIONS.iter().copied());
                    return out.error(
                        Code::UnknownName,
                        &expr.span,
                        format!("unknown function `{name}`"),
                        hint,
                    );
                };
                if arguments.is_empty()
                    || (arguments.len() > 1 && !["min", "max"].contains(function))
                {
                    return out.error(
                        Code::WrongType,
                        &expr.span,
                        format!("wrong number of values for `{name}`"),
                        "only `min` and `max` take more than one",
                    );
                }
                let arguments: Vec<_> = arguments
                    .iter()
                    .map(|argument| self.formula(&argument.1, out))
                    .collect();
                Term::Call(function, arguments.into_iter().collect::<Option<_>>()?)
            }
            ExprKind::List(_) => {
                return out.error(
                    Code::WrongType,
                    &expr.span,
                    "expected one value, found a list",
                    "remove the brackets",
                );
            }
            ExprKind::Broken => return None,
        })
    }

    pub fn param_value(
        &mut self,
        name: &str,
        param: &Expr,
        out: &mut Diagnostics,
    ) -> Option<Value> {
        if let Some(known) = self.known.get(name) {
            return known.clone();
        }
        if let Some(start) = self.open.iter().position(|open| open == name) {
            let message = format!(
                "params are defined through each other: {} → {name}",
                self.open[start..].join(" → ")
            );
            return out.error(
                Code::Cycle,
                &param.span,
                message,
                "give one of them a value",
            );
        }
        self.open.push(name.to_owned());
        let value = self.any(param, out);
        self.open.pop();
        self.known.insert(name.to_owned(), value.clone());
        value
    }

    /// A quantity or text; a bare name that is no param is text.
    pub fn any(&mut self, expr: &Expr, out: &mut Diagnostics) -> Option<Value> {
        let expr = self.settled(expr);
        match expr.name().filter(|name| self.param(name).is_none()) {
            Some(name) => Some(name.into()),
            None => self.constant(&expr, out),
        }
    }

    /// A value that needs no results.
    pub fn constant(&mut self, expr: &Expr, out: &mut Diagnostics) -> Option<Value> {
        let formula = self.formula(expr, out)?;
        for (path, span) in formula.references() {
            let name = crate::syntax::path_text(path);
            let hint = match nearest(
                &name,
                self.params
                    .iter()
                    .flat_map(|params| params.entries.keys())
                    .map(String::as_str),
            ) {
                Some(near) => format!("did you mean `{near}`?"),
                None if path.len() > 1 => {
                    "results can be used only in `accept` and `derive`".to_owned()
                }
                None => format!(
                    "define it in `params`; a standard leaves it to the product with `{name} = supplied(EXAMPLE)`"
                ),
            };
            out.error::<()>(
                Code::UnknownName,
                span,
                format!("unknown name `{name}`"),
                hint,
            );
        }
        formula
            .references()
            .is_empty()
            .then(|| formula.evaluate(&|_| Value::Missing, out))?
    }

    pub fn quantity(&mut self, expr: &Expr, out: &mut Diagnostics) -> Option<Quantity> {
        let value = self.constant(expr, out)?;
        value.quantity().or_else(|| {
            let found = if let Value::Text(text) = &value {
                format!("the text {text:?}")
            } else {
                "a comparison".to_owned()
            };
            out.error(
                Code::WrongType,
                &expr.span,
                format!("expected a quantity, found {found}"),
                "write a number and its unit, such as `20 y`",
            )
        })
    }

    pub fn positive(&mut self, expr: &Expr, out: &mut Diagnostics) -> Option<Quantity> {
        let quantity = self.quantity(expr, out)?;
        if (1e-100..1e100).contains(&quantity.base()) {
            return Some(quantity);
        }
        out.error(
            Code::OutOfRange,
            &expr.span,
            format!("`{quantity}` is out of range"),
            "use a value above zero",
        )
    }

    pub fn fraction(&mut self, expr: &Expr, out: &mut Diagnostics) -> Option<Quantity> {
        let quantity = self.quantity(expr, out)?;
        if (1e-12..=1.0 - 1e-12).contains(&out.place(
            Code::Dimension,
            &expr.span,
            quantity.pure(),
        )?) {
            return Some(quantity);
        }
        out.error(
            Code::OutOfRange,
            &expr.span,
            format!("`{quantity}` is not strictly between 0 % and 100 %"),
            "write a value such as `90 %`",
        )
    }

    /// The name and arguments of `name` or `name(…)`.
    pub fn call<'e>(
        expr: &'e Expr,
        wanted: &str,
        out: &mut Diagnostics,
    ) -> Option<(&'e str, &'e Arguments)> {
        match (&expr.kind, expr.name()) {
            (ExprKind::Call(name, arguments), _) => Some((name, arguments)),
            (ExprKind::Text(name), _) => Some((name, &[])),
            (_, Some(name)) => Some((name, &[])),
            _ => out.error(
                Code::WrongType,
                &expr.span,
                format!("expected {wanted}"),
                "write its name, with a given parameter in brackets",
            ),
        }
    }

    /// The one parameter of `name(…)`, if it is given. An empty `key` means that there is none to give.
    pub fn argument<'e>(
        name: &str,
        key: &str,
        arguments: &'e Arguments,
        out: &mut Diagnostics,
    ) -> Option<Option<&'e Expr>> {
        match arguments {
            [] => Some(None),
            [(given, value)]
                if !key.is_empty() && given.as_ref().is_none_or(|given| given == key) =>
            {
                Some(Some(value))
            }
            [.., (_, value)] => {
                let hint = if key.is_empty() {
                    format!("write `{name}`")
                } else {
                    format!("write `{name}({key} = …)`")
                };
                out.error(
                    Code::UnknownKey,
                    &value.span,
                    format!("`{name}` has no such parameter"),
                    hint,
                )
            }
        }
    }
}
