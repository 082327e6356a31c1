//! Judging one changed value.

use std::cmp::Ordering;

use crate::model::schema::{Effect, Key, Type};
use crate::model::{Formula, Measure, Target, Val};
use crate::syntax::Operator;
use crate::units::compare;

pub type Ruling = (Effect, String);

pub fn unproven() -> Ruling {
    (
        Effect::Weakened,
        "This cannot be proved harmless, so it counts as weakening.".to_owned(),
    )
}

/// For a key of which one side is the stricter one.
pub fn ordered(key: &Key, old: Option<&Val>, new: Option<&Val>, stricter: Ordering) -> Ruling {
    let rank = |choice: &String| {
        if let Type::Choice(all) = key.ty {
            all.iter().position(|known| known == choice)
        } else {
            None
        }
    };
    let order = match (old, new) {
        (None, _) => return (Effect::Strengthened, "A requirement is added.".to_owned()),
        (_, None) => return (Effect::Weakened, "A requirement is removed.".to_owned()),
        (Some(Val::Quantity(old)), Some(Val::Quantity(new))) => new.order(old).ok(),
        (Some(Val::Count(old)), Some(Val::Count(new))) => Some(new.cmp(old)),
        (Some(Val::Flag(old)), Some(Val::Flag(new))) => Some(new.cmp(old)),
        (Some(Val::Text(old)), Some(Val::Text(new))) => Some(rank(new).cmp(&rank(old))),
        _ => None,
    };
    let Some(order) = order else {
        return unproven();
    };
    let how = match (key.ty, order) {
        (Type::Choice(_) | Type::Flag, Ordering::Greater) => "stricter",
        (Type::Choice(_) | Type::Flag, _) => "less strict",
        (_, Ordering::Greater) => "higher",
        _ => "lower",
    };
    match order == stricter {
        true => (
            Effect::Strengthened,
            format!("`{}` is {how}, so a product needs more to pass.", key.name),
        ),
        false => (
            Effect::Weakened,
            format!("`{}` is {how}, so a product could pass on less.", key.name),
        ),
    }
}

/// A target is stronger only if it implies the old one whatever the distribution.
pub fn target(old: &Target, new: &Target) -> Ruling {
    let fewer = match (old.fraction(), new.fraction()) {
        (Some(old), Some(new)) => Some(compare(old, new)),
        _ => ((old.is_mean() && new.is_mean())
            || (old.measure == Measure::Every && new.measure == Measure::Every))
            .then_some(Ordering::Equal),
    };
    match fewer.zip(new.life.order(&old.life).ok()) {
        Some((Ordering::Equal, Ordering::Equal)) => (
            Effect::Neutral,
            "It is the same claim in another form.".to_owned(),
        ),
        Some((fewer, longer)) if fewer.is_ge() && longer.is_ge() => {
            (Effect::Strengthened, "The claim is higher.".to_owned())
        }
        Some((fewer, longer)) if fewer.is_le() && longer.is_le() => {
            (Effect::Weakened, "The claim is lower.".to_owned())
        }
        _ => (
            Effect::Weakened,
            "The new claim does not imply the old one.".to_owned(),
        ),
    }
}

/// How much stricter `new` is than `old`, if both bound the same thing from the same side.
fn strictness(old: &Formula, new: &Formula) -> Option<Ordering> {
    let ((subject, was, old_bound), (same, is, new_bound)) = (old.comparison()?, new.comparison()?);
    if subject == same && was == is && old_bound == new_bound {
        return Some(Ordering::Equal);
    }
    let side = |operator| match operator {
        Operator::AtLeast | Operator::Above => Some((true, operator == Operator::Above)),
        Operator::AtMost | Operator::Below => Some((false, operator == Operator::Below)),
        _ => None,
    };
    let (was, is) = (side(was)?, side(is).filter(|_| subject == same)?);
    let order = new_bound
        .constant()?
        .quantity()?
        .order(&old_bound.constant()?.quantity()?)
        .ok()?;
    (was.0 == is.0).then(|| if is.0 { order } else { order.reverse() }.then(is.1.cmp(&was.1)))
}

/// Each criterion that is removed, added or moved, as old, new and ruling.
pub fn criteria<'a>(
    old: &[&'a Formula],
    new: &[&'a Formula],
) -> Vec<(Option<&'a Formula>, Option<&'a Formula>, Ruling)> {
    let unmatched = |these: &[&'a Formula], those: &[&Formula]| -> Vec<&'a Formula> {
        these
            .iter()
            .copied()
            .filter(|this| {
                those
                    .iter()
                    .all(|that| strictness(this, that) != Some(Ordering::Equal))
            })
            .collect()
    };
    let (mut added, mut rulings) = (unmatched(new, old), Vec::new());
    for gone in unmatched(old, new) {
        let heir = added
            .iter()
            .enumerate()
            .filter_map(|(at, new)| Some((at, strictness(gone, new)?)))
            .max_by_key(|found| found.1);
        rulings.push(match heir.map(|(at, order)| (added.remove(at), order)) {
            Some((heir, Ordering::Greater)) => (
                Some(gone),
                Some(heir),
                (Effect::Strengthened, "The criterion is tighter.".to_owned()),
            ),
            Some((heir, _)) => (
                Some(gone),
                Some(heir),
                (Effect::Weakened, "The criterion is looser.".to_owned()),
            ),
            None => (
                Some(gone),
                None,
                (
                    Effect::Weakened,
                    "A criterion is removed, or rewritten so that it cannot be proved to hold."
                        .to_owned(),
                ),
            ),
        });
    }
    rulings.extend(added.into_iter().map(|new| {
        (
            None,
            Some(new),
            (Effect::Strengthened, "A criterion is added.".to_owned()),
        )
    }));
    rulings
}
