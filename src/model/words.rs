//! Values that are names, with or without quotes.

use super::scope::Scope;
use crate::diagnostic::Diagnostics;
use crate::syntax::{Expr, ExprKind};

/// The name that a value gives, with or without quotes.
pub fn word(expr: &Expr) -> Option<&str> {
    match &expr.kind {
        ExprKind::Text(text) | ExprKind::Loose(text) => Some(text.trim()),
        _ => expr.name(),
    }
}

/// A word as it is written, or the value of the param that it names.
pub fn name(expr: &Expr, scope: &Scope, out: &mut Diagnostics) -> Option<String> {
    let names_param = match &expr.kind {
        ExprKind::Broken => return None,
        // Quotes keep a word from being taken for a param.
        ExprKind::Text(_) => false,
        _ => word(expr).is_some_and(|name| scope.params.contains(name)),
    };
    let expr = if names_param {
        &scope.params.expanded(expr, out)?
    } else {
        expr
    };

    match word(expr) {
        Some(word) => Some(word.to_owned()),
        // `cycles/h` is a unit here, not a division.
        None => Some(expr.to_string().replace(" / ", "/")),
    }
}
