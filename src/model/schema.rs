//! The terms in which keys are declared. The checker, `diff` and `relplan schema` all read the same declarations.

use std::sync::LazyLock;

use crate::present::ResultName;

/// What a key's value must be.
#[derive(Debug, Clone, Copy)]
pub enum Type {
    Text,
    /// A file, relative to the plan that names it.
    Path,
    /// A calendar date, YYYY-MM-DD.
    Date,
    Flag,
    /// A whole number within limits.
    Count(u64, u64),
    /// Strictly between 0 and 100 %.
    Fraction,
    /// Any finite quantity.
    Quantity,
    /// A quantity above zero.
    Positive,
    /// A time, a count of cycles or a distance above zero.
    Life,
    Choice(&'static [&'static str]),
    /// The name of something else in the plan, or what a cell or header of a results file says.
    Name,
    /// A quantity, or else text.
    Any,
    /// A quantity, or a mission profile of `[level, share]` pairs.
    Profile,
    Target,
    Distribution,
    /// A stress model.
    Law,
    /// An expression that may use results.
    Formula,
    /// A comparison that may use results.
    Criterion,
    /// A matrix cell.
    Mark,
    /// A list; one item may stand without brackets.
    List(&'static Type),
    /// A block with these keys, and other keys like the given one if any are allowed.
    Block(&'static [Key], Option<&'static Key>),
    /// A block whose keys depend on its `kind`.
    Test,
}

/// What a change does to the evidence that a product needs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    None,
    Neutral,
    Strengthened,
    Weakened,
}

impl Effect {
    pub fn name(self) -> &'static str {
        ["none", "neutral", "strengthened", "weakened"][self as usize]
    }

    /// The effect of a change that makes a demand lesser, equal or greater.
    pub fn of(order: std::cmp::Ordering) -> Self {
        [Self::Weakened, Self::Neutral, Self::Strengthened][(order as i8 + 1) as usize]
    }
}

/// A change's effect, and the reason in a sentence.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Weighing {
    pub effect: Effect,
    pub reason: String,
}

impl Weighing {
    pub fn new(effect: Effect, reason: impl Into<String>) -> Self {
        Self {
            effect,
            reason: reason.into(),
        }
    }
}

/// How a change to a key is judged. A key cannot be declared without one.
#[derive(Debug, Clone, Copy)]
pub enum Direction {
    /// It cannot affect a verdict.
    Free,
    /// A higher value, a later choice or `true` is stricter, and so is having one.
    Higher,
    /// A lower value is stricter, and so is having one.
    Lower,
    /// No change can be proved harmless.
    Opaque,
    /// Wording that binds the laboratory: adding it is harmless, changing or removing it may not be.
    Binding,
    /// How results are read: opaque, but a product may add to a standard's.
    Reading,
    /// It only changes these results, so it is harmless unless a criterion uses them.
    Feeds(&'static [&'static str]),
    /// The test's kind weighs it; opaque where the kind cannot.
    Evidence,
    Target,
    Criteria,
    /// Its keys decide, also when the whole block comes or goes.
    Inner,
    /// A named block: its keys decide, and adding or removing it has these effects.
    Member {
        added: Effect,
        removed: Effect,
    },
}

/// One key of a block.
#[derive(Debug, Clone, Copy)]
pub struct Key {
    pub name: &'static str,
    pub ty: Type,
    pub direction: Direction,
    pub doc: &'static str,
    /// The value of an absent key, as a plan would write it.
    pub default: Option<&'static str>,
    /// For a key that must be given: an example of its value.
    pub required: Option<&'static str>,
}

impl Key {
    pub const fn new(
        name: &'static str,
        ty: Type,
        direction: Direction,
        doc: &'static str,
    ) -> Self {
        Self {
            name,
            ty,
            direction,
            doc,
            default: None,
            required: None,
        }
    }

    /// Text that only describes.
    pub const fn text(name: &'static str, doc: &'static str) -> Self {
        Self::new(name, Type::Text, Direction::Free, doc)
    }

    pub const fn or(self, default: &'static str) -> Self {
        Self {
            default: Some(default),
            ..self
        }
    }

    pub const fn required(self, example: &'static str) -> Self {
        Self {
            required: Some(example),
            ..self
        }
    }
}

/// What the checker must know of a test kind.
#[derive(Debug)]
pub struct KindSchema {
    pub name: &'static str,
    pub doc: &'static str,
    /// Its own keys, which take the place of common ones with the same name.
    pub keys: &'static [&'static [Key]],
    /// The results that expressions may use.
    pub results: &'static LazyLock<Vec<ResultName>>,
}

impl KindSchema {
    /// Its own keys and those of every test.
    pub fn all_keys(&self) -> Vec<&'static Key> {
        let own = || self.keys.iter().copied().flatten();
        super::TEST
            .iter()
            .filter(|common| own().all(|key| key.name != common.name))
            .chain(own())
            .collect()
    }

    pub fn result_names(&self) -> impl Iterator<Item = &'static str> + Clone {
        self.results.iter().map(|name| name.path.as_str())
    }
}
