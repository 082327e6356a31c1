//! Tying the failure modes that were seen to those that the plan foresaw.

use indexmap::IndexMap;

use crate::diagnostic::{Code, Diagnostics};
use crate::model::{Plan, Test};
use crate::present::{Part, record, say};
use crate::results::{Evidence, folded};

/// A column with more different texts than this holds remarks, not modes.
const SPELLINGS: usize = 1000;

/// The identifier and title of the mode that a cell names, and whether the plan has it.
pub fn identify(name: &str, foreseen: &[(String, String)]) -> (String, String, bool) {
    let key = folded(name);
    match foreseen
        .iter()
        .find(|(id, title)| folded(id) == key || folded(title) == key)
    {
        Some((id, title)) => (id.clone(), title.clone(), true),
        None => (name.to_lowercase(), name.to_owned(), false),
    }
}

/// One mode's row of the table.
struct Seen<'a> {
    title: &'a str,
    is_foreseen: bool,
    failures: u64,
}

/// A table of the failures in each mode beside what the matrices expected.
/// It warns of modes that the plan lacks.
pub fn observed(
    plan: &Plan,
    test: &Test,
    evidence: &Evidence,
    out: &mut Diagnostics,
) -> Option<Part> {
    if evidence.modes.len() < 2 {
        return None;
    }

    let foreseen = plan.modes();
    let spellings = evidence.modes.iter().take(SPELLINGS);
    let identities: Vec<_> = spellings.map(|name| identify(name, &foreseen)).collect();

    // A plan without modes expects none in particular, unless it fits them.
    let expects_modes = !foreseen.is_empty() || test.node.flag("by_mode");

    let mut seen = IndexMap::<&str, Seen>::new();
    for sample in evidence.samples().filter(|sample| sample.mode() > 0) {
        let Some((id, title, is_foreseen)) = identities.get(sample.mode()) else {
            continue;
        };

        if expects_modes && !is_foreseen && !seen.contains_key(id.as_str()) {
            let note = say!("warning.unforeseen_mode", mode = title);
            out.warn(Code::UnforeseenMode, &sample.span(), note);
        }

        let mode = seen.entry(id).or_insert(Seen {
            title,
            is_foreseen: *is_foreseen,
            failures: 0,
        });
        mode.failures += sample.count();
    }

    // That an expected mode did not show is a finding too.
    for (id, title) in &foreseen {
        if matrix_weight(plan, id, test).is_some_and(|weight| weight > 0.0) {
            seen.entry(id).or_insert(Seen {
                title,
                is_foreseen: true,
                failures: 0,
            });
        }
    }

    let is_scored = !plan.matrix.stresses.is_empty();
    let row = |(id, mode): (&str, Seen)| {
        record!(
            mode = mode.title,
            failures = mode.failures,
            foreseen = (!foreseen.is_empty()).then_some(mode.is_foreseen),
            score = plan
                .matrix
                .mode_scores
                .get(id)
                .filter(|_| is_scored)
                .copied(),
            matrix_weight = matrix_weight(plan, id, test),
        )
    };
    let rows: Vec<_> = seen.into_iter().map(row).collect();
    Some(Part::table(say!("caption.observed_modes"), &rows))
}

/// How strongly the matrix expects this test to reveal the mode.
fn matrix_weight(plan: &Plan, mode: &str, test: &Test) -> Option<f64> {
    let grade = plan.matrix.tests.get(mode)?.get(&test.id)?;
    Some(plan.matrix.weight(*grade))
}
