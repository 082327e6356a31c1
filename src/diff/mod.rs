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

/// The planned figures that a change to a test is shown to move.
const CONSEQUENCES: [&str; 7] = [
    "samples",
    "failures_allowed",
    "scheduled_duration",
    "acceleration_factor",
    "confidence",
    "chance_of_passing",
    "precision",
];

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
    /// Whether its key only describes.
    pub descriptive: bool,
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
            descriptive: false,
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
        let consequence =
            |(name, old, new): &(String, Value, Value)| record!(name = name, old = old, new = new);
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
    changes
        .into_iter()
        .map(|change| change.effect)
        .max()
        .unwrap_or(Effect::None)
}

/// Every difference in meaning between two plans.
pub fn compare(old: &Compiled, new: &Compiled) -> Vec<Change> {
    let renames = rename::pair(&old.plan, &new.plan);
    walk::Walk::new(old, new, &renames).run()
}

/// The identifier that a test had before these changes.
pub fn old_id(changes: &[Change], id: &str) -> String {
    let renamed = changes
        .iter()
        .take_while(|change| change.renamed)
        .find(|change| change.new.as_deref() == Some(id));
    renamed
        .and_then(|change| change.old.clone())
        .unwrap_or(id.to_owned())
}

/// Gives the changes to each test the planned figures that they move together.
pub fn add_consequences(old: &Compiled, new: &Compiled, changes: &mut [Change]) {
    let renames: Vec<_> = changes
        .iter()
        .filter(|change| change.renamed)
        .cloned()
        .collect();
    for group in changes
        .chunk_by_mut(|a, b| a.path.get(..2) == b.path.get(..2))
        .filter(|group| group[0].path[0] == "test")
    {
        let id = &group[0].path[1];
        let Some((old, new)) = old
            .procedures
            .get(&old_id(&renames, id))
            .zip(new.procedures.get(id))
        else {
            continue;
        };
        let (old, new) = (old.plan().values, new.plan().values);
        let both = CONSEQUENCES.into_iter().filter_map(|name| {
            Some((
                name.to_owned(),
                old.get(name)?.clone(),
                new.get(name)?.clone(),
            ))
        });
        // The chance is at twice the target unless a life is guessed, so it compares only at one life.
        let comparable = |name: &str| {
            name != "chance_of_passing" || old.get("true_life") == new.get("true_life")
        };
        let moved: Vec<_> = both
            .filter(|(name, old, new)| {
                old != new && old.english(&[]) != new.english(&[]) && comparable(name)
            })
            .collect();
        for change in group
            .iter_mut()
            .filter(|change| !change.descriptive && !change.renamed)
        {
            change.consequences = moved
                .iter()
                .filter(|moved| Some(&moved.0) != change.path.last())
                .cloned()
                .collect();
        }
    }
}
