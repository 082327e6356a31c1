//! Comparing two lists of criteria, whose order means nothing.

use std::cmp::Ordering;

use crate::model::Formula;
use crate::model::schema::Weighing;
use crate::syntax::Operator;

/// A criterion that is removed, added or moved.
pub struct CriterionChange<'a> {
    pub old: Option<&'a Formula>,
    pub new: Option<&'a Formula>,
    pub weighing: Weighing,
}

/// The side from which a criterion bounds its subject.
#[derive(PartialEq)]
enum Side {
    Lower,
    Upper,
}

/// The old criteria that are gone or moved, and then those that are added.
pub fn changes<'a>(old: &[&'a Formula], new: &[&'a Formula]) -> Vec<CriterionChange<'a>> {
    let mut added = unmatched(new, old);
    let mut changes = Vec::new();

    for gone in unmatched(old, new) {
        // Every new criterion must hold, so the strictest on the same subject takes the old one's
        // place.
        let successor = added
            .iter()
            .enumerate()
            .filter_map(|(at, candidate)| Some((at, strictness(gone, candidate)?)))
            .max_by_key(|(_, order)| *order);

        let weighing = match successor {
            Some((_, Ordering::Greater)) => Weighing::strengthened("The criterion is tighter."),
            Some(_) => Weighing::weakened("The criterion is looser."),
            None => Weighing::weakened(
                "A criterion is removed, or rewritten so that it cannot be proved to hold.",
            ),
        };
        changes.push(CriterionChange {
            old: Some(gone),
            new: successor.map(|(at, _)| added.remove(at)),
            weighing,
        });
    }

    for criterion in added {
        changes.push(CriterionChange {
            old: None,
            new: Some(criterion),
            weighing: Weighing::strengthened("A criterion is added."),
        });
    }

    changes
}

/// Those of `these` that have no equal among `those`.
fn unmatched<'a>(these: &[&'a Formula], those: &[&Formula]) -> Vec<&'a Formula> {
    let has_equal = |this| {
        those
            .iter()
            .any(|that| strictness(this, that) == Some(Ordering::Equal))
    };
    these
        .iter()
        .copied()
        .filter(|this| !has_equal(this))
        .collect()
}

/// How much stricter `new` is than `old`, if both bound the same thing from the same side.
fn strictness(old: &Formula, new: &Formula) -> Option<Ordering> {
    let old = old.comparison()?;
    let new = new.comparison()?;
    if old.subject != new.subject {
        return None;
    }

    // This also holds for `==`, and for bounds that are results, neither of which can be ordered.
    if old.operator == new.operator && old.bound == new.bound {
        return Some(Ordering::Equal);
    }

    let bounded_side = side(new.operator)?;
    if side(old.operator)? != bounded_side {
        return None;
    }

    let old_limit = old.bound.constant()?.quantity()?;
    let new_limit = new.bound.constant()?.quantity()?;
    let rise = new_limit.order(&old_limit).ok()?;
    let by_limit = match bounded_side {
        Side::Lower => rise,
        Side::Upper => rise.reverse(),
    };

    // At the same limit, `>` is stricter than `>=`.
    let by_operator = excludes_limit(new.operator).cmp(&excludes_limit(old.operator));
    Some(by_limit.then(by_operator))
}

fn side(operator: Operator) -> Option<Side> {
    match operator {
        Operator::AtLeast | Operator::Above => Some(Side::Lower),
        Operator::AtMost | Operator::Below => Some(Side::Upper),
        _ => None,
    }
}

fn excludes_limit(operator: Operator) -> bool {
    matches!(operator, Operator::Above | Operator::Below)
}
