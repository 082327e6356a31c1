//! What a change to a plan does to the evidence that a product needs.
//!
//! Two checked plans are compared value by value, and each key's declared direction says how a
//! change is judged. `walk` finds the differences, and `judge` holds the rule for each direction.

mod change;
mod consequences;
mod coverage;
mod criteria;
mod judge;
mod order;
mod rename;
#[cfg(test)]
mod tests;
mod versions;
mod walk;
mod weighing;

pub use change::{Change, effect, old_id};
pub use consequences::add_consequences;

use crate::kinds::Compiled;
use rename::Renames;
use versions::Versions;

/// Every difference in meaning between two plans. Renamed tests come first.
pub fn compare(old: &Compiled, new: &Compiled) -> Vec<Change> {
    let plans = Versions { old, new };
    let renames = Renames::find(&old.plan, &new.plan);

    let mut changes = renames.changes();
    changes.extend(walk::changes(plans, &renames));

    // The matrices are judged by which modes some test looks for, and not mark by mark.
    coverage::add_scores(&old.plan, &new.plan, &renames, &mut changes);
    changes.extend(coverage::changes(&old.plan, &new.plan));

    changes
}
