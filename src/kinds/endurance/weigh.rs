//! What a change to an endurance test does to the evidence that it asks for.

use super::spec::{EnduranceGrade, Spec};
use crate::model::schema::{Effect, Weighing};

/// `None` if the two required counts cannot be compared.
pub fn weigh(old: &Spec, new: &Spec) -> Option<Weighing> {
    let order = match (&old.required, &new.required) {
        (Some(old), Some(new)) => new.count.order(&old.count).ok()?,
        (old, new) => new.is_some().cmp(&old.is_some()),
    };

    // A certificate prints the grade, so a cheaper one weakens even if it is not the required one.
    if let Some(grade) = old.grades.iter().find(|grade| got_easier(grade, new)) {
        let reason = format!("Fewer operations now earn the grade {}.", grade.name);
        return Some(Weighing::new(Effect::Weakened, reason));
    }

    let effect = Effect::of(order);
    let reason = match effect {
        Effect::Weakened => "Fewer operations are required.",
        Effect::Neutral | Effect::None => "The required count stays the same.",
        Effect::Strengthened => "More operations are required.",
    };
    Some(Weighing::new(effect, reason))
}

fn got_easier(old: &EnduranceGrade, new: &Spec) -> bool {
    let mut namesakes = new.grades.iter().filter(|grade| grade.name == old.name);
    namesakes.any(|grade| {
        !grade
            .count
            .order(&old.count)
            .is_ok_and(|order| order.is_ge())
    })
}
