//! The four verdicts.

/// What a test, a criterion or a whole plan comes to, from the best to the worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub enum Verdict {
    /// Nothing is judged.
    #[default]
    None,
    /// Every claim is shown.
    Pass,
    /// The results neither show nor refute some claim.
    Incomplete,
    /// Some claim is not met.
    Fail,
}

impl Verdict {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Pass => "pass",
            Self::Incomplete => "incomplete",
            Self::Fail => "fail",
        }
    }
}
