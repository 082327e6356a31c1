//! A block whose values are evaluated and have the types that the schema demands.

use std::{fmt, slice};

use indexmap::IndexMap;

use super::distribution::Distribution;
use super::formula::Formula;
use super::grade::Grade;
use super::law::Law;
use super::range::Range;
use super::schema::Key;
use super::target::Target;
use crate::diagnostic::{Code, Diagnostics};
use crate::source::Span;
use crate::units::Quantity;

/// An evaluated value. Equal values mean the same, however they were spelt.
#[derive(Debug, Clone, PartialEq)]
pub enum Val {
    Text(String),
    Flag(bool),
    Count(u64),
    Quantity(Quantity),
    Range(Range),
    Target(Target),
    Distribution(Distribution),
    Law(Law),
    Formula(Formula),
    Mark(Grade),
    List(Vec<Val>),
    Node(Node),
}

/// One key of a block, with its value. Fields are equal if their values are.
#[derive(Debug, Clone)]
pub struct Field {
    pub key: &'static Key,
    /// The value's place, or the block's for a default.
    pub span: Span,
    pub key_span: Span,
    pub value: Val,
    /// False for a default.
    pub given: bool,
}

impl PartialEq for Field {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

/// A checked block. A key whose value had an error is absent.
#[derive(Debug, Clone, PartialEq)]
pub struct Node {
    pub span: Span,
    pub fields: IndexMap<String, Field>,
    /// Whether it or a block inside it had an error.
    pub broken: bool,
}

/// Gives [`Val`] and [`Node`] a getter for each variant, which is `None` for a value of another
/// type.
macro_rules! getters {
    ($($name:ident: $variant:ident -> $ty:ty),* $(,)?) => {
        impl Val {
            $(pub fn $name(&self) -> Option<&$ty> {
                if let Self::$variant(value) = self { Some(value) } else { None }
            })*
        }

        impl Node {
            $(pub fn $name(&self, key: &str) -> Option<&$ty> {
                self.get(key)?.$name()
            })*
        }
    };
}

getters! {
    text: Text -> str,
    quantity: Quantity -> Quantity,
    target: Target -> Target,
    distribution: Distribution -> Distribution,
    law: Law -> Law,
    formula: Formula -> Formula,
    list: List -> [Val],
    node: Node -> Node,
}

impl Val {
    pub fn range(&self) -> Option<&Range> {
        match self {
            Self::Range(range) => Some(range),
            _ => None,
        }
    }

    fn node_mut(&mut self) -> Option<&mut Node> {
        match self {
            Self::Node(node) => Some(node),
            _ => None,
        }
    }

    fn formula_mut(&mut self) -> Option<&mut Formula> {
        match self {
            Self::Formula(formula) => Some(formula),
            _ => None,
        }
    }

    /// The items of a list; any other value as the only item.
    fn items_mut(&mut self) -> &mut [Self] {
        match self {
            Self::List(items) => items,
            value => slice::from_mut(value),
        }
    }
}

impl Node {
    pub fn get(&self, key: &str) -> Option<&Val> {
        self.fields.get(key).map(|field| &field.value)
    }

    /// Whether the plan itself gives the key.
    pub fn has(&self, key: &str) -> bool {
        self.fields.get(key).is_some_and(|field| field.given)
    }

    /// The place of a key's value, or of the block if the key is absent.
    pub fn at(&self, key: &str) -> &Span {
        self.fields.get(key).map_or(&self.span, |field| &field.span)
    }

    pub fn flag(&self, key: &str) -> bool {
        self.get(key) == Some(&Val::Flag(true))
    }

    pub fn count(&self, key: &str) -> Option<u64> {
        if let Val::Count(count) = self.get(key)? {
            Some(*count)
        } else {
            None
        }
    }

    /// A value in coherent units; a percentage as a fraction.
    pub fn number(&self, key: &str) -> Option<f64> {
        self.quantity(key).map(Quantity::base)
    }

    pub fn quantities(&self, key: &str) -> Vec<Quantity> {
        self.list(key)
            .unwrap_or_default()
            .iter()
            .filter_map(Val::quantity)
            .cloned()
            .collect()
    }

    /// The blocks of a group, such as each `mode ID { … }`.
    pub fn members(&self, group: &str) -> impl Iterator<Item = (&str, &Self)> + Clone + use<'_> {
        let fields = self.node(group).into_iter().flat_map(|group| &group.fields);
        fields.filter_map(|(id, field)| Some((id.as_str(), field.value.node()?)))
    }

    /// The block's title, or else its identifier.
    pub fn title(&self, id: &str) -> String {
        self.text("title")
            .map_or_else(|| id.replace('_', " "), str::to_owned)
    }

    /// The formulas of `accept`.
    pub fn criteria(&self) -> impl Iterator<Item = &Formula> {
        self.list("accept")
            .unwrap_or_default()
            .iter()
            .filter_map(Val::formula)
    }

    pub fn node_mut(&mut self, key: &str) -> Option<&mut Self> {
        self.fields.get_mut(key)?.value.node_mut()
    }

    /// As [`Self::members`], to change them.
    pub(super) fn members_mut(
        &mut self,
        group: &str,
    ) -> impl Iterator<Item = (&str, &mut Self)> + use<'_> {
        let fields = self
            .node_mut(group)
            .into_iter()
            .flat_map(|group| &mut group.fields);
        fields.filter_map(|(id, field)| Some((id.as_str(), field.value.node_mut()?)))
    }

    /// The blocks directly inside this one.
    pub fn nodes_mut(&mut self) -> impl Iterator<Item = &mut Self> {
        self.fields
            .values_mut()
            .filter_map(|field| field.value.node_mut())
    }

    /// The formulas directly inside this block, alone or in lists.
    pub fn formulas_mut(&mut self) -> impl Iterator<Item = &mut Formula> {
        self.fields
            .values_mut()
            .flat_map(|field| field.value.items_mut())
            .filter_map(Val::formula_mut)
    }

    /// Reports that the block needs `key`, and why.
    pub fn missing<T>(
        &self,
        key: &str,
        why: &str,
        example: &str,
        out: &mut Diagnostics,
    ) -> Option<T> {
        out.error(
            Code::MissingKey,
            &self.span,
            format!("`{key}` is missing: {why}"),
            format!("add `{key} = {example}`"),
        )
    }

    /// Reports each of `keys` that the plan gives although it has no meaning here.
    pub fn forbid(&self, keys: &[&str], why: &str, out: &mut Diagnostics) {
        for key in keys.iter().filter(|key| self.has(key)) {
            out.error::<()>(
                Code::Conflict,
                self.at(key),
                format!("`{key}` cannot be used {why}"),
                format!("remove `{key}`"),
            );
        }
    }

    /// Reports a value, or an item of a list, whose unit does not fit `like`.
    pub fn expect_like(
        &self,
        key: &str,
        value: &Quantity,
        like: &Quantity,
        out: &mut Diagnostics,
    ) -> Option<()> {
        if value.unit.matches(&like.unit) {
            return Some(());
        }

        let message = format!(
            "`{key}` is {}, but {} is needed here",
            value.unit.describe(),
            like.unit.describe()
        );
        out.error(
            Code::Dimension,
            self.at(key),
            message,
            format!("use a unit that can be compared with `{like}`"),
        )
    }
}

impl fmt::Display for Val {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => f.write_str(text),
            Self::Flag(flag) => flag.fmt(f),
            Self::Count(count) => count.fmt(f),
            Self::Quantity(quantity) => quantity.fmt(f),
            Self::Range(range) => range.fmt(f),
            Self::Target(target) => target.fmt(f),
            Self::Distribution(distribution) => distribution.fmt(f),
            Self::Law(law) => law.fmt(f),
            Self::Formula(formula) => formula.fmt(f),
            Self::Mark(grade) => grade.fmt(f),
            Self::List(items) => {
                let items: Vec<_> = items.iter().map(Self::to_string).collect();
                write!(f, "[{}]", items.join(", "))
            }
            Self::Node(node) => {
                let given = node.fields.iter().filter(|(_, field)| field.given);
                let entries: Vec<_> = given
                    .map(|(key, field)| format!("{key} = {}", field.value))
                    .collect();
                write!(f, "{{ {} }}", entries.join("; "))
            }
        }
    }
}
