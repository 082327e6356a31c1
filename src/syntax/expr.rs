//! Values as they are written.

use std::fmt;

use super::spelling::{is_toml, quoted};
use crate::present::Step;
use crate::source::Span;

/// A value and its place.
#[derive(Debug, Clone)]
pub struct Expr {
    pub span: Span,
    pub kind: ExprKind,
}

#[derive(Debug, Clone)]
pub enum ExprKind {
    /// The digits as written, and the unit.
    Quantity(String, Option<String>),
    Text(String),
    /// A TOML string: text or a value, as its key decides.
    Loose(String),
    Path(Vec<Step>),
    /// The function, and each argument with its name if it has one.
    Call(String, Vec<(Option<String>, Expr)>),
    List(Vec<Expr>),
    /// A value in round brackets, which are kept so that it prints as it was written.
    Group(Box<Expr>),
    Negate(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    /// `nominal ± width`, or `± width`.
    Tolerance(Option<Box<Expr>>, Box<Expr>),
    /// Stands for a value whose error is already reported.
    Broken,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    AtLeast,
    AtMost,
    Above,
    Below,
    Equal,
    Unequal,
}

impl Operator {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Power => "^",
            Self::AtLeast => ">=",
            Self::AtMost => "<=",
            Self::Above => ">",
            Self::Below => "<",
            Self::Equal => "==",
            Self::Unequal => "!=",
        }
    }

    pub fn is_comparison(self) -> bool {
        match self {
            Self::Add | Self::Subtract | Self::Multiply | Self::Divide | Self::Power => false,
            Self::AtLeast
            | Self::AtMost
            | Self::Above
            | Self::Below
            | Self::Equal
            | Self::Unequal => true,
        }
    }
}

impl Expr {
    /// The name, if the value is one bare name.
    pub fn name(&self) -> Option<&str> {
        if let ExprKind::Path(steps) = &self.kind
            && let [Step::Field(name)] = &steps[..]
        {
            return Some(name);
        }
        None
    }

    /// Whether it is written as a range.
    pub fn is_range(&self) -> bool {
        match &self.kind {
            ExprKind::Tolerance(..) => true,
            ExprKind::Call(name, _) => matches!(name.as_str(), "between" | "at_least" | "at_most"),
            ExprKind::Group(inner) => inner.is_range(),
            _ => false,
        }
    }

    /// Whether `test` holds for this value and every value inside it.
    pub fn all(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        if !test(self) {
            return false;
        }

        match &self.kind {
            ExprKind::Call(_, arguments) => arguments.iter().all(|(_, value)| value.all(test)),
            ExprKind::List(items) => items.iter().all(|item| item.all(test)),
            ExprKind::Group(inner) | ExprKind::Negate(inner) => inner.all(test),
            ExprKind::Binary(_, left, right) => left.all(test) && right.all(test),
            ExprKind::Tolerance(nominal, width) => {
                nominal.iter().all(|nominal| nominal.all(test)) && width.all(test)
            }
            ExprKind::Quantity(..)
            | ExprKind::Text(_)
            | ExprKind::Loose(_)
            | ExprKind::Path(_)
            | ExprKind::Broken => true,
        }
    }

    /// Whether its span is quoted text or a date in a `.plan` file.
    fn is_plan_literal(&self) -> bool {
        let opens_literal = |c: char| c == '"' || c.is_ascii_digit();
        !is_toml(&self.span.source.path) && self.span.text().starts_with(opens_literal)
    }
}

/// Writes a path such as `levels[0].samples`.
pub fn path_text(steps: &[Step]) -> String {
    let mut text = String::new();
    for (at, step) in steps.iter().enumerate() {
        match step {
            Step::Field(name) if at == 0 => text.push_str(name),
            Step::Field(name) => text.push_str(&format!(".{name}")),
            Step::Index(index) => text.push_str(&format!("[{index}]")),
        }
    }
    text
}

/// The `.plan` spelling.
impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.kind {
            ExprKind::Quantity(digits, None) => f.write_str(digits),
            ExprKind::Quantity(digits, Some(unit)) => write!(f, "{digits} {unit}"),
            // Text keeps its own escapes, and a date its lack of quotes.
            ExprKind::Text(_) if self.is_plan_literal() => f.write_str(self.span.text()),
            ExprKind::Text(text) | ExprKind::Loose(text) => f.write_str(&quoted(text)),
            ExprKind::Path(steps) => f.write_str(&path_text(steps)),
            ExprKind::Call(function, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(argument_text).collect();
                write!(f, "{function}({})", arguments.join(", "))
            }
            ExprKind::List(items) => {
                let items: Vec<_> = items.iter().map(Self::to_string).collect();
                write!(f, "[{}]", items.join(", "))
            }
            ExprKind::Group(inner) => write!(f, "({inner})"),
            ExprKind::Negate(inner) => write!(f, "-{inner}"),
            // `2 m ^ 2` is an area of 4 m², and `2 m^2` one of 2 m².
            ExprKind::Binary(Operator::Power, left, right)
                if !matches!(left.kind, ExprKind::Quantity(_, Some(_))) =>
            {
                write!(f, "{left}^{right}")
            }
            ExprKind::Binary(operator, left, right) => {
                write!(f, "{left} {} {right}", operator.symbol())
            }
            ExprKind::Tolerance(Some(nominal), width) => write!(f, "{nominal} ± {width}"),
            ExprKind::Tolerance(None, width) => write!(f, "± {width}"),
            ExprKind::Broken => f.write_str(self.span.text()),
        }
    }
}

fn argument_text((name, value): &(Option<String>, Expr)) -> String {
    match name {
        Some(name) => format!("{name} = {value}"),
        None => value.to_string(),
    }
}
