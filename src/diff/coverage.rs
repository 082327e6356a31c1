//! What changes to the matrices do: which failure modes some test looks for, and how the tests
//! score.

use super::change::{Change, Consequence};
use super::rename::Renames;
use crate::model::schema::Weighing;
use crate::model::{Node, Plan};

/// Shows the scores that moved beside the last change to a matrix.
pub fn add_scores(old: &Plan, new: &Plan, renames: &Renames, changes: &mut [Change]) {
    let in_matrix = |change: &Change| change.path.first().is_some_and(|key| key == "matrix");
    let Some(change) = changes.iter_mut().rfind(|change| in_matrix(change)) else {
        return;
    };

    for (id, &after) in &new.matrix.test_scores {
        if let Some(&before) = old.matrix.test_scores.get(renames.old_id(id))
            && before != after
        {
            change.consequences.push(Consequence {
                name: format!("score of {id}"),
                old: before.into(),
                new: after.into(),
            });
        }
    }
}

/// A change for each mode of the new plan that gains or loses its tests, or comes without any.
pub fn changes(old: &Plan, new: &Plan) -> Vec<Change> {
    let modes = new.root.members("mode");
    modes
        .filter_map(|(id, mode)| change(id, mode, old, new))
        .collect()
}

fn change(id: &str, mode: &Node, old: &Plan, new: &Plan) -> Option<Change> {
    let old_mode = old.root.node("mode").and_then(|modes| modes.node(id));
    let was_covered = old.matrix.covered.contains(id);
    let is_covered = new.matrix.covered.contains(id);

    let weighing = match (was_covered, is_covered) {
        (true, false) => Weighing::weakened("No test looks for this mode any more."),
        (false, true) if old_mode.is_some() => {
            Weighing::strengthened("A test now looks for this mode.")
        }
        // A plan without matrices claims no coverage, so it cannot fall short of any.
        (false, false) if old_mode.is_none() && new.root.has("matrix") => {
            Weighing::weakened("A mode is added and left uncovered.")
        }
        _ => return None,
    };

    // The remedy lies in the mode's row of the matrix, if it has one.
    let matrix = new.root.node("matrix");
    let row = matrix.and_then(|matrix| matrix.node("tests")?.node(id));

    let word = |covered| if covered { "covered" } else { "uncovered" }.to_owned();
    let before = old_mode.map(|_| word(was_covered));
    let after = Some(word(is_covered));
    Some(Change {
        old_span: old_mode.map(|mode| mode.span.clone()),
        new_span: Some(row.unwrap_or(mode).span.clone()),
        ..Change::new(&["mode", id, "coverage"], before, after, weighing)
    })
}
