//! A solved sample size that falls is a weakening, whichever key brings it down.

use super::change::Change;
use super::rename::Renames;
use super::versions::Versions;
use crate::kinds::Compiled;
use crate::model::schema::{Effect, Latitude, Weighing};

pub fn weaken_where_it_falls(
    plans: Versions<&Compiled>,
    renames: &Renames,
    changes: &mut Vec<Change>,
) {
    for (id, test) in &plans.new.plan.tests {
        let Some(before) = solved_samples(plans.old, renames.old_id(id)) else {
            continue;
        };
        let Some(after) = solved_samples(plans.new, id).filter(|after| *after < before) else {
            continue;
        };

        let mut weighing =
            Weighing::weakened(format!("The solved samples fall from {before} to {after}."));

        // A demonstration is weighed by what it proves, so a product may run fewer samples longer.
        if test.kind.name == "demonstration" {
            weighing = weighing.allowed_as(Latitude::Choice);
        }

        let mut causes: Vec<_> = changes
            .iter_mut()
            .filter(|change| change.test_id() == Some(id) && !change.descriptive && !change.renamed)
            .collect();

        if causes.is_empty() {
            let old = Some(before.to_string());
            let new = Some(after.to_string());
            changes.push(Change::new(&["test", id, "samples"], old, new, weighing));
        } else if !causes
            .iter()
            .any(|change| is_explained_by(change, &weighing))
        {
            causes.retain(|change| change.effect != Effect::Weakened);
            for change in &mut causes {
                change.reweigh(weighing.clone());
            }
        }
    }
}

/// `None` unless the planner works the samples out.
fn solved_samples(compiled: &Compiled, id: &str) -> Option<u64> {
    if compiled.plan.tests.get(id)?.node.has("samples") {
        return None;
    }
    compiled.procedures.get(id)?.slot().samples
}

/// Whether a change already weakens, and is no more allowed under a standard than the fall is.
fn is_explained_by(change: &Change, fall: &Weighing) -> bool {
    let is_allowed = change.latitude.is_some() || change.supplied;
    change.effect == Effect::Weakened && (!is_allowed || fall.latitude.is_some())
}
