//! Preparing a tree for the other spelling: the schema says which strings are text and which are
//! values.

use super::params::{Params, parsed};
use super::schema::{BlockKeys, KindSchema, ROOT, Type};
use super::values::word;
use crate::diagnostic::Diagnostics;
use crate::syntax::{Block, Expr, ExprKind, Item};
use crate::units::Units;

/// Rewrites the values of `tree` for printing as TOML or as `.plan`. `whole` is the tree with all
/// that it inherits.
pub fn respell(tree: &mut Block, whole: &Block, kinds: &[&'static KindSchema], to_toml: bool) {
    // A test's kind may be inherited, and a key is text in every kind or in none.
    let test_keys = kinds.iter().flat_map(|kind| kind.all_keys()).collect();

    let speller = Speller {
        params: Params::new(whole.block("params"), Units::default()),
        test_keys: BlockKeys::only(test_keys),
        to_toml,
    };
    speller.block(tree, &BlockKeys::new(ROOT, None));
}

struct Speller<'a> {
    params: Params<'a>,
    /// The keys of all kinds of test together.
    test_keys: BlockKeys,
    to_toml: bool,
}

impl Speller<'_> {
    fn block(&self, block: &mut Block, keys: &BlockKeys) {
        for (name, entry) in &mut block.entries {
            let ty = keys.find(name).map_or(Type::Any, |key| key.ty);
            match (&mut entry.item, ty) {
                (Item::Block(inner), Type::Block(named, other)) => {
                    self.block(inner, &BlockKeys::new(named, other));
                }
                (Item::Block(test), _) => self.block(test, &self.test_keys),
                (Item::Value(expr), _) => self.value(expr, ty),
            }
        }
    }

    fn value(&self, expr: &mut Expr, ty: Type) {
        // No list holds text, so every item is spelt as a quantity is.
        if let ExprKind::List(items) = &mut expr.kind {
            for item in items {
                self.value(item, Type::Quantity);
            }
            return;
        }

        let respelt = if self.to_toml {
            self.for_toml(expr, ty)
        } else {
            self.for_plan(expr, ty)
        };
        if let Some(kind) = respelt {
            expr.kind = kind;
        }
    }

    /// The string that means the same; `None` keeps the value, which then prints as
    /// `{ expression = … }`.
    fn for_toml(&self, expr: &Expr, ty: Type) -> Option<ExprKind> {
        let string = match &expr.kind {
            ExprKind::Text(text) | ExprKind::Loose(text) => text.clone(),
            _ => expr.to_string(),
        };

        // A number that TOML can write needs no string.
        let is_number = matches!(expr.kind, ExprKind::Quantity(_, None));
        if is_number && string.parse::<toml::Value>().is_ok() {
            return None;
        }

        if self.means_the_same(&string, expr, ty) {
            Some(ExprKind::Loose(string))
        } else {
            None
        }
    }

    /// Whether a key of type `ty` would read the TOML string as it reads `expr`.
    fn means_the_same(&self, string: &str, expr: &Expr, ty: Type) -> bool {
        let is_quoted = matches!(expr.kind, ExprKind::Text(_));
        let is_param = self.params.contains(string);

        match ty {
            Type::Flag => is_param,
            // Here a string is always text, so it cannot name a param.
            Type::Text | Type::Path | Type::Date => expr.name().is_none(),
            // Here a string names a param if it can, which a word in quotes does not.
            Type::Name | Type::Choice(_) => !(is_quoted && is_param) && word(expr).is_some(),
            Type::Any => {
                let loose = Expr {
                    span: expr.span.clone(),
                    kind: ExprKind::Loose(string.to_owned()),
                };
                let reads_as_text = matches!(self.params.settled(&loose).kind, ExprKind::Text(_));
                let is_text = is_quoted || (expr.name().is_some() && !is_param);
                reads_as_text == is_text
            }
            _ => true,
        }
    }

    /// What a TOML string stands for; `None` keeps any other value.
    fn for_plan(&self, expr: &Expr, ty: Type) -> Option<ExprKind> {
        let ExprKind::Loose(text) = &expr.kind else {
            return None;
        };

        let value = match ty {
            Type::Text | Type::Path | Type::Date | Type::Mark => None,
            // Only a bare name can do without its quotes.
            Type::Name | Type::Choice(_) => {
                value_in(expr).filter(|value| value.name() == Some(text))
            }
            Type::Any => Some(self.params.settled(expr)),
            _ => value_in(expr),
        };

        match value {
            Some(value) => Some(value.kind),
            None => Some(ExprKind::Text(text.clone())),
        }
    }
}

/// The value that a TOML string holds, if it parses.
fn value_in(string: &Expr) -> Option<Expr> {
    Some(parsed(string, &mut Diagnostics::default())?.into_owned())
}
