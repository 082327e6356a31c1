//! Reading a condition of `where`: text, a range, or a list of either.

use super::node::Val;
use super::params::{Params, range_in};
use super::scope::Scope;
use super::words::{name, word};
use crate::diagnostic::{Code, Diagnostics};
use crate::limits;
use crate::syntax::{Expr, ExprKind};

pub fn read(expr: &Expr, scope: &mut Scope, out: &mut Diagnostics) -> Option<Val> {
    let ExprKind::List(items) = meant(expr, scope.params, out)?.kind else {
        return wanted(expr, scope, out);
    };

    if items.is_empty() {
        let hint = "list the values to keep, or remove the condition";
        return out.error(Code::OutOfRange, &expr.span, "this list is empty", hint);
    }
    if items.len() > limits::LIST {
        let message = format!("a list has more than {} items", limits::LIST);
        return out.error(Code::Limit, &expr.span, message, "shorten it");
    }

    // Every item reports its errors before the list is given up.
    let values: Vec<_> = items.iter().map(|item| wanted(item, scope, out)).collect();
    values.into_iter().collect::<Option<_>>().map(Val::List)
}

/// One text or range.
fn wanted(expr: &Expr, scope: &mut Scope, out: &mut Diagnostics) -> Option<Val> {
    let whole = meant(expr, scope.params, out)?;
    if whole.is_range() {
        return scope.range(expr, out).map(Val::Range);
    }

    // As text these would match no cell, and the rows that were meant would be lost.
    let compares = matches!(whole.kind, ExprKind::Binary(sign, ..) if sign.is_comparison());
    if matches!(whole.kind, ExprKind::List(_)) || compares || !whole.all(&|part| !part.is_range()) {
        return out.error(
            Code::WrongType,
            &expr.span,
            "expected text, a quantity or a range",
            "write one such as `\"A\"`, `85 °C` or `at_most(220 kV)`, or one list of them",
        );
    }

    name(expr, scope, out).map(Val::Text)
}

/// What a param or a TOML string stands for. A string is text unless it names a param or is a range.
fn meant(expr: &Expr, params: Params, out: &mut Diagnostics) -> Option<Expr> {
    let is_quoted = matches!(expr.kind, ExprKind::Text(_));
    if !is_quoted && word(expr).is_some_and(|name| params.contains(name)) {
        return params.expanded(expr, out);
    }
    Some(range_in(expr).unwrap_or_else(|| expr.clone()))
}
