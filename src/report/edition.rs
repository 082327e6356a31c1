//! The sets of built-in templates from which pages can be made.

use super::first_release;
use super::manifest::Manifest;
use super::templates::{BuiltIn, LAYOUT};
use crate::present::Wording;

/// The pages of one release.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Edition {
    Current,
    First,
}

impl Edition {
    /// The edition with this digest, if its templates are here.
    pub fn named(digest: &str) -> Option<Self> {
        if digest == Manifest::edition() {
            Some(Self::Current)
        } else if digest == first_release::EDITION {
            Some(Self::First)
        } else {
            None
        }
    }

    pub fn version(self) -> &'static str {
        match self {
            Self::Current => env!("CARGO_PKG_VERSION"),
            Self::First => first_release::VERSION,
        }
    }

    pub(super) fn templates(self, language: &str) -> BuiltIn {
        match self {
            Self::Current => BuiltIn {
                layout: LAYOUT,
                wording: Wording::built_in(language),
            },
            Self::First => BuiltIn {
                layout: first_release::LAYOUT,
                wording: first_release::wording(language),
            },
        }
    }
}
