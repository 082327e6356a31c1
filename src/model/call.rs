//! The form that distributions and stress models share: a name, and at most one parameter.

use crate::diagnostic::{Code, Diagnostics};
use crate::syntax::{Expr, ExprKind};

/// `name` or `name(…)`.
pub struct Call<'e> {
    pub name: &'e str,
    arguments: &'e [(Option<String>, Expr)],
}

impl<'e> Call<'e> {
    /// `wanted` says what was expected, should the value have another form.
    pub fn read(expr: &'e Expr, wanted: &str, out: &mut Diagnostics) -> Option<Self> {
        let name = match &expr.kind {
            ExprKind::Call(name, arguments) => return Some(Self { name, arguments }),
            ExprKind::Text(name) => Some(name.as_str()),
            _ => expr.name(),
        };
        let Some(name) = name else {
            return out.error(
                Code::WrongType,
                &expr.span,
                format!("expected {wanted}"),
                "write its name, with a given parameter in brackets",
            );
        };

        Some(Self {
            name,
            arguments: &[],
        })
    }

    /// Reports any argument but a single one for `parameter`, whose name may be left out.
    pub fn allow_only(&self, parameter: Option<&str>, out: &mut Diagnostics) -> Option<()> {
        let Some((label, value)) = self.arguments.last() else {
            return Some(());
        };
        if let Some(parameter) = parameter
            && self.arguments.len() == 1
            && label.as_ref().is_none_or(|label| label == parameter)
        {
            return Some(());
        }

        let name = self.name;
        let message = format!("`{name}` has no such parameter");
        let hint = match parameter {
            Some(parameter) => format!("write `{name}({parameter} = …)`"),
            None => format!("write `{name}`"),
        };
        out.error(Code::UnknownKey, &value.span, message, hint)
    }

    /// The value of the parameter, if it is given.
    pub fn argument(&self) -> Option<&'e Expr> {
        self.arguments.first().map(|(_, value)| value)
    }
}
