//! Tying the failure modes that were seen to those that the plan foresaw.

use indexmap::IndexMap;

use crate::diagnostic::{Code, Diagnostics};
use crate::model::{Mode, Plan, Test};
use crate::present::{Part, Record, record, say};
use crate::results::{Evidence, folded};

/// A column with more different texts than this holds remarks, not modes.
const SPELLINGS: usize = 1000;

/// The mode that a cell names: one of those foreseen, or else a new one.
pub fn identify(name: &str, foreseen: &[Mode]) -> Mode {
    let key = folded(name);
    let is_named = |mode: &&Mode| folded(&mode.id) == key || folded(&mode.title) == key;

    match foreseen.iter().find(is_named) {
        Some(mode) => mode.clone(),
        None => Mode {
            id: name.to_lowercase(),
            title: name.to_owned(),
        },
    }
}

/// One mode's row of the table.
struct Seen<'a> {
    mode: &'a Mode,
    is_foreseen: bool,
    failures: u64,
}

impl Seen<'_> {
    fn row(&self, plan: &Plan, test: &Test, foreseen: &[Mode]) -> Record {
        let matrix = &plan.matrix;
        let score = if matrix.stresses.is_empty() {
            None
        } else {
            matrix.mode_scores.get(&self.mode.id).copied()
        };

        record!(
            mode = &self.mode.title,
            failures = self.failures,
            foreseen = (!foreseen.is_empty()).then_some(self.is_foreseen),
            score = score,
            matrix_weight = matrix_weight(plan, &self.mode.id, test),
        )
    }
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
        let Some(mode) = identities.get(sample.mode()) else {
            continue;
        };

        let entry = seen.entry(&mode.id).or_insert_with(|| {
            let is_foreseen = foreseen.contains(mode);
            if expects_modes && !is_foreseen {
                let note = say!("warning.unforeseen_mode", mode = &mode.title);
                out.warn(Code::UnforeseenMode, &sample.span(), note);
            }
            Seen {
                mode,
                is_foreseen,
                failures: 0,
            }
        });
        entry.failures += sample.count();
    }

    // That an expected mode did not show is a finding too.
    for mode in &foreseen {
        if matrix_weight(plan, &mode.id, test).is_some_and(|weight| weight > 0.0) {
            seen.entry(&mode.id).or_insert(Seen {
                mode,
                is_foreseen: true,
                failures: 0,
            });
        }
    }

    let row = |seen: &Seen| seen.row(plan, test, &foreseen);
    let rows: Vec<_> = seen.values().map(row).collect();
    Some(Part::table(say!("caption.observed_modes"), &rows))
}

/// How strongly the matrix expects this test to reveal the mode.
fn matrix_weight(plan: &Plan, mode: &str, test: &Test) -> Option<f64> {
    let grade = plan.matrix.tests.get(mode)?.get(&test.id)?;
    Some(plan.matrix.weight(*grade))
}
