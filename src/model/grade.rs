//! The marks in the cells of a failure-mode matrix.

use std::fmt;

use crate::units::Fault;

/// A cell: how strongly a mode and a stress or test are related.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Grade {
    Strong,
    Medium,
    Weak,
    Number(f64),
}

impl Grade {
    pub const NONE: Self = Self::Number(0.0);

    pub(super) fn read(text: &str) -> Result<Self, Fault> {
        match text {
            "◎" => Ok(Self::Strong),
            "○" | "●" | "◯" => Ok(Self::Medium),
            "△" | "▲" | "◇" => Ok(Self::Weak),
            "-" | "–" | "" => Ok(Self::NONE),
            _ => match text.parse() {
                Ok(number) if (0.0..1e9).contains(&number) => Ok(Self::Number(number)),
                _ => Err(Fault::new(
                    format!("`{text}` is not a matrix mark"),
                    "write ◎, ○, ●, △, ▲, ◇, - or a number from 0 up",
                )),
            },
        }
    }
}

impl fmt::Display for Grade {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Strong => f.write_str("◎"),
            Self::Medium => f.write_str("○"),
            Self::Weak => f.write_str("△"),
            Self::Number(0.0) => f.write_str("-"),
            Self::Number(number) => number.fmt(f),
        }
    }
}
