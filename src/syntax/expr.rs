//! Values as they are written.

use std::fmt;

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
    Call(String, Vec<(Option<String>, Expr)>),
    List(Vec<Expr>),
    Group(Box<Expr>),
    Negate(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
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
        ["+", "-", "*", "/", "^", ">=", "<=", ">", "<", "==", "!="][self as usize]
    }

    pub fn is_comparison(self) -> bool {
        self as usize >= Self::AtLeast as usize
    }
}

impl Expr {
    /// The name, if the value is one bare name.
    pub fn name(&self) -> Option<&str> {
        match &self.kind {
            ExprKind::Path(steps) => match &steps[..] {
                [Step::Field(name)] => Some(name),
                _ => None,
            },
            _ => None,
        }
    }

    /// Whether `test` holds for this value and every value inside it.
    pub fn all(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        test(self)
            && match &self.kind {
                ExprKind::Call(_, arguments) => {
                    arguments.iter().all(|argument| argument.1.all(test))
                }
                ExprKind::List(items) => items.iter().all(|item| item.all(test)),
                ExprKind::Group(inner) | ExprKind::Negate(inner) => inner.all(test),
                ExprKind::Binary(_, left, right) => left.all(test) && right.all(test),
                _ => true,
            }
    }
}

/// Writes a path such as `levels[0].samples`.
pub fn path_text(steps: &[Step]) -> String {
    let step = |(at, step): (usize, &Step)| match step {
        Step::Field(name) if at == 0 => name.clone(),
        Step::Field(name) => format!(".{name}"),
        Step::Index(index) => format!("[{index}]"),
    };
    steps.iter().enumerate().map(step).collect()
}

/// Text in the quotes of the `.plan` spelling.
pub(super) fn quoted(text: &str) -> String {
    let escaped = text.replace('\\', "\\\\").replace('"', "\\\"");
    if text.contains('\n') {
        format!("\"\"\"{escaped}\"\"\"")
    } else {
        format!("\"{escaped}\"")
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.kind {
            ExprKind::Quantity(number, None) => f.write_str(number),
            ExprKind::Quantity(number, Some(unit)) => write!(f, "{number} {unit}"),
            // Text keeps its own escapes, and a date its lack of quotes.
            ExprKind::Text(_)
                if !super::is_toml(&self.span.source.path)
                    && self
                        .span
                        .text()
                        .starts_with(|c: char| c == '"' || c.is_ascii_digit()) =>
            {
                f.write_str(self.span.text())
            }
            ExprKind::Text(text) | ExprKind::Loose(text) => f.write_str(&quoted(text)),
            ExprKind::Path(steps) => f.write_str(&path_text(steps)),
            ExprKind::Call(name, arguments) => {
                let argument = |(key, value): &(Option<String>, Self)| {
                    key.as_ref()
                        .map_or(value.to_string(), |k| format!("{k} = {value}"))
                };
                write!(
                    f,
                    "{name}({})",
                    arguments
                        .iter()
                        .map(argument)
                        .collect::<Vec<_>>()
                        .join(", ")
                )
            }
            ExprKind::List(items) => write!(
                f,
                "[{}]",
                items
                    .iter()
                    .map(Self::to_string)
                    .collect::<Vec<_>>()
                    .join(", ")
            ),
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
            ExprKind::Broken => f.write_str(self.span.text()),
        }
    }
}
