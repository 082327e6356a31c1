//! What a change to the design of a life test does to the evidence that it needs.

use super::setup::LifeTest;
use crate::model::schema::{Effect, Weighing};

/// The keys that shape the test, and leave the rule and its confidence alone.
const DESIGN_KEYS: &[&str] = &["planning", "allocation", "design", "precision", "highest"];

pub fn weigh(old: &LifeTest, new: &LifeTest, key: &str) -> Option<Weighing> {
    if !DESIGN_KEYS.contains(&key) {
        return None;
    }

    // A higher top level may bring mechanisms that service does not have.
    if key == "highest" && new.design.highest > old.design.highest {
        return None;
    }

    let effect = Effect::of(new.design.samples.cmp(&old.design.samples));
    let reason = match effect {
        Effect::None | Effect::Neutral => {
            "It shapes the test, but the samples and the confidence of the verdict stay the same."
        }
        Effect::Weakened => "The test now needs fewer samples.",
        Effect::Strengthened => "The test now needs more samples.",
    };
    Some(Weighing::new(effect, reason))
}
