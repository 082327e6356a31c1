//! Short ways to state what a change does.

use crate::model::schema::{Effect, Weighing};

impl Weighing {
    pub fn neutral(reason: impl Into<String>) -> Self {
        Self::new(Effect::Neutral, reason)
    }

    pub fn strengthened(reason: impl Into<String>) -> Self {
        Self::new(Effect::Strengthened, reason)
    }

    pub fn weakened(reason: impl Into<String>) -> Self {
        Self::new(Effect::Weakened, reason)
    }

    /// For a change that no rule covers. A doubt never helps the product.
    pub fn unproven() -> Self {
        Self::weakened("This cannot be proved harmless, so it counts as weakening.")
    }
}
