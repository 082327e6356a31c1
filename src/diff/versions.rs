//! The two sides of a comparison.

/// One thing as the old plan and the new plan have it.
#[derive(Debug, Clone, Copy)]
pub struct Versions<T> {
    pub old: T,
    pub new: T,
}

impl<T> Versions<Option<T>> {
    /// What `part` gives for each side that has the thing.
    pub fn and_then<U>(self, part: impl Fn(T) -> Option<U>) -> Versions<Option<U>> {
        Versions {
            old: self.old.and_then(&part),
            new: self.new.and_then(&part),
        }
    }

    /// Both sides, unless the thing is added or removed.
    pub fn both(self) -> Option<Versions<T>> {
        Some(Versions {
            old: self.old?,
            new: self.new?,
        })
    }
}
