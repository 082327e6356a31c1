//! What a change to a plan does to the evidence that a product needs.
//!
//! Two checked plans are compared value by value, and each key's declared direction says how a change is judged.

mod judge;
mod rename;
mod walk;

use crate::kinds::Compiled;
use crate::model::schema::Effect;
use crate::present::{Record, Value, record};
use crate::source::Span;

/// One difference in meaning.
#[derive(Debug, Clone)]
pub struct Change {
    /// The keys that lead to it, such as `test`, `energization`, `confidence`.
    pub path: Vec<String>,
    pub old: Option<String>,
    pub new: Option<String>,
    pub renamed: bool,
    pub effect: Effect,
    pub reason: String,
    /// What follows from it: a name with its old and new value.
    pub consequences: Vec<(String, Value, Value)>,
    pub old_span: Option<Span>,
    pub new_span: Option<Span>,
    /// Whether it only adds to how results are read, as a product's plan must be able to.
    pub supplied: bool,
}

impl Change {
    pub fn new(
        path: &[&str],
        old: Option<String>,
        new: Option<String>,
        (effect, reason): (Effect, impl Into<String>),
    ) -> Self {
        let path = path.iter().map(|key| (*key).to_owned()).collect();
        Self {
            path,
            old,
            new,
            renamed: false,
            effect,
            reason: reason.into(),
            consequences: Vec::new(),
            old_span: None,
            new_span: None,
            supplied: false,
        }
    }

    pub fn name(&self) -> String {
        self.path.join(".")
    }

    pub fn kind(&self) -> &'static str {
        match (&self.old, &self.new) {
            _ if self.renamed => "renamed",
            (None, _) => "added",
            (_, None) => "removed",
            _ => "changed",
        }
    }

    pub fn record(&self) -> Record {
        let consequence = |(name, old, new): &(String, Value, Value)| record!(name = name, old = old, new = new);
        record!(
            path = self.name(),
            change = self.kind(),
            old = self.old.as_ref(),
            new = self.new.as_ref(),
            effect = self.effect.name(),
            reason = &self.reason,
            consequences = Value::list(self.consequences.iter().map(consequence)),
        )
    }
}

/// One weakening makes the whole a weakening.
pub fn effect<'a>(changes: impl IntoIterator<Item = &'a Change>) -> Effect {
    changes.into_iter().map(|change| change.effect).max().unwrap_or(Effect::None)
}

/// Every difference in meaning between two plans.
pub fn compare(old: &Compiled, new: &Compiled) -> Vec<Change> {
    let renames = rename::pair(&old.plan, &new.plan);
    walk::Walk::new(old, new, &renames).run()
}
