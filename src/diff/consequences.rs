//! The planned figures that a change to a test moves.

use super::change::{Change, Consequence, old_id};
use crate::kinds::Compiled;
use crate::present::Record;

/// The planned figures that are shown beside a change.
const FIGURES: [&str; 7] = [
    "samples",
    "failures_allowed",
    "scheduled_duration",
    "acceleration_factor",
    "confidence",
    "chance_of_passing",
    "precision",
];

/// Gives the changes to each test the planned figures that they move together.
pub fn add_consequences(old: &Compiled, new: &Compiled, changes: &mut [Change]) {
    let renames: Vec<_> = changes
        .iter()
        .filter(|change| change.renamed)
        .cloned()
        .collect();

    for group in changes.chunk_by_mut(|a, b| a.test_id() == b.test_id()) {
        if let Some(id) = group.first().and_then(Change::test_id)
            && let Some(before) = old.procedures.get(&old_id(&renames, id))
            && let Some(after) = new.procedures.get(id)
        {
            let moved = moved_figures(&before.plan().values, &after.plan().values);
            attach(&moved, group);
        }
    }
}

fn moved_figures(old: &Record, new: &Record) -> Vec<Consequence> {
    let mut moved = Vec::new();
    for name in FIGURES {
        // The chance is at twice the target unless a life is guessed, so it compares only at one
        // life.
        if name == "chance_of_passing" && old.get("true_life") != new.get("true_life") {
            continue;
        }

        // A figure that prints the same on both sides has not moved for the reader.
        if let Some(before) = old.get(name)
            && let Some(after) = new.get(name)
            && before != after
            && before.english(&[]) != after.english(&[])
        {
            moved.push(Consequence {
                name: name.to_owned(),
                old: before.clone(),
                new: after.clone(),
            });
        }
    }
    moved
}

fn attach(moved: &[Consequence], changes: &mut [Change]) {
    for change in changes {
        if change.descriptive || change.renamed {
            continue;
        }

        // A key is no consequence of itself.
        let key = change.path.last();
        let others = moved.iter().filter(|figure| Some(&figure.name) != key);
        change.consequences = others.cloned().collect();
    }
}
