//! Tying the failure modes that were seen to those that the plan foresaw.

use indexmap::IndexMap;

use crate::diagnostic::{Code, Diagnostics};
use crate::model::{Plan, Test};
use crate::present::{Part, Value, record, say};
use crate::results::{Evidence, folded};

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

/// A table of the failures in each mode beside what the matrices expected; warns of modes that the plan lacks.
pub fn observed(plan: &Plan, test: &Test, data: &Evidence, out: &mut Diagnostics) -> Option<Part> {
    let foreseen = if data.modes.len() > 1 {
        plan.modes()
    } else {
        return None;
    };
    let identities: Vec<_> = data
        .modes
        .iter()
        .take(1000)
        .map(|name| identify(name, &foreseen))
        .collect();
    let mut seen = IndexMap::new();
    for (row, (id, title, known)) in data
        .samples()
        .filter(|row| row.mode() > 0)
        .filter_map(|row| Some((row, identities.get(row.mode())?)))
    {
        if !known && !seen.contains_key(id) && (!foreseen.is_empty() || test.node.flag("by_mode")) {
            out.warn(
                Code::UnforeseenMode,
                &row.span(),
                say!("warning.unforeseen_mode", mode = title),
            );
        }
        seen.entry(id).or_insert((title, *known, 0)).2 += row.count();
    }
    let expected = |id: &String| {
        plan.matrix
            .tests
            .get(id)
            .and_then(|row| row.get(&test.id))
            .map(|grade| plan.matrix.weight(*grade))
    };
    for (id, title) in foreseen
        .iter()
        .filter(|(id, _)| expected(id).is_some_and(|weight| weight > 0.0))
    {
        seen.entry(id).or_insert((title, true, 0));
    }
    let row = |(id, (title, known, failures)): (&String, (&String, bool, u64))| {
        let score = plan
            .matrix
            .mode_scores
            .get(id)
            .filter(|_| !plan.matrix.stresses.is_empty())
            .copied();
        record!(
            mode = title,
            failures = failures,
            foreseen = Value::from((!foreseen.is_empty()).then_some(known)),
            score = score,
            matrix_weight = expected(id)
        )
    };
    Some(Part::table(
        say!("caption.observed_modes"),
        &seen.into_iter().map(row).collect::<Vec<_>>(),
    ))
}
