//! Preparing a tree for the other spelling: the schema says which strings are text and which are values.

use super::ROOT;
use super::resolve::word;
use super::schema::{Key, KindSchema, Type};
use super::scope::Scope;
use crate::diagnostic::Diagnostics;
use crate::syntax::{Block, Expr, ExprKind, Item};
use crate::units::Units;

/// Rewrites the values of `tree` for printing as TOML or as `.plan`. `whole` is the tree with all that it inherits.
pub fn respell(tree: &mut Block, whole: &Block, kinds: &[&'static KindSchema], to_toml: bool) {
    let speller = Speller {
        scope: Scope::new(whole.block("params"), Units::default()),
        kinds,
        to_toml,
    };
    speller.block(tree, &ROOT.iter().collect::<Vec<_>>(), None);
}

struct Speller<'a> {
    scope: Scope<'a>,
    kinds: &'a [&'static KindSchema],
    to_toml: bool,
}

impl Speller<'_> {
    fn block(&self, table: &mut Block, keys: &[&'static Key], other: Option<&'static Key>) {
        for (name, entry) in &mut table.entries {
            match (
                &mut entry.item,
                keys.iter()
                    .copied()
                    .find(|key| key.name == name)
                    .or(other)
                    .map(|key| key.ty),
            ) {
                (Item::Block(inner), Some(Type::Block(keys, other))) => {
                    self.block(inner, &keys.iter().collect::<Vec<_>>(), other)
                }
                // The kind may be inherited, and a key is text in every kind or in none.
                (Item::Block(inner), _) => self.block(
                    inner,
                    &self
                        .kinds
                        .iter()
                        .flat_map(|k| k.all_keys())
                        .collect::<Vec<_>>(),
                    None,
                ),
                (Item::Value(value), ty) => self.value(value, ty.unwrap_or(Type::Any)),
            }
        }
    }

    fn value(&self, expr: &mut Expr, ty: Type) {
        if let ExprKind::List(items) = &mut expr.kind {
            return items
                .iter_mut()
                .for_each(|item| self.value(item, Type::Quantity));
        }
        let kind = if self.to_toml {
            self.for_toml(expr, ty)
        } else {
            self.for_plan(expr, ty)
        };
        expr.kind = kind.unwrap_or_else(|| expr.kind.clone());
    }

    /// The string that means the same; `None` keeps the value, which then prints as `{ expression = … }`.
    fn for_toml(&self, expr: &Expr, ty: Type) -> Option<ExprKind> {
        let is_text = matches!(expr.kind, ExprKind::Text(_));
        let string = if let ExprKind::Text(text) | ExprKind::Loose(text) = &expr.kind {
            text.clone()
        } else {
            expr.to_string()
        };
        let loose = Expr {
            span: expr.span.clone(),
            kind: ExprKind::Loose(string.clone()),
        };
        let is_param = self.scope.param(&string).is_some();
        let same = match ty {
            _ if matches!(expr.kind, ExprKind::Quantity(_, None))
                && string.parse::<toml::Value>().is_ok() =>
            {
                false
            }
            Type::Flag => is_param,
            Type::Text | Type::Path | Type::Date => expr.name().is_none(),
            Type::Name | Type::Choice(_) => !(is_text && is_param) && word(expr).is_some(),
            Type::Any => {
                matches!(self.scope.settled(&loose).kind, ExprKind::Text(_))
                    == (is_text || (expr.name().is_some() && !is_param))
            }
            _ => true,
        };
        same.then_some(loose.kind)
    }

    fn for_plan(&self, expr: &Expr, ty: Type) -> Option<ExprKind> {
        let ExprKind::Loose(text) = &expr.kind else {
            return None;
        };
        let parsed =
            || Scope::parsed(expr, &mut Diagnostics::default()).map(|value| value.into_owned());
        match ty {
            Type::Text | Type::Path | Type::Date | Type::Mark => None,
            Type::Name | Type::Choice(_) => parsed()
                .filter(|value| value.name() == Some(text))
                .map(|value| value.kind),
            Type::Any => Some(self.scope.settled(expr).kind),
            _ => parsed().map(|value| value.kind),
        }
        .or_else(|| Some(ExprKind::Text(text.clone())))
    }
}
