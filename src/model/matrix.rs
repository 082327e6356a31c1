//! The failure-mode matrices and their scores.

use std::collections::HashSet;
use std::fmt;

use indexmap::IndexMap;

use super::{Node, Val};
use crate::diagnostic::{Code, Diagnostics, suggest};
use crate::present::say;
use crate::syntax::Block;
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
            _ => (text
                .parse()
                .ok()
                .filter(|number| (0.0..1e9).contains(number))
                .map(Self::Number))
            .ok_or_else(|| {
                Fault::new(
                    format!("`{text}` is not a matrix mark"),
                    "write ◎, ○, ●, △, ▲, ◇, - or a number from 0 up",
                )
            }),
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

/// Rows by mode, each with its cells by column.
pub type Cells = IndexMap<String, IndexMap<String, Grade>>;

/// Both matrices, and what follows from them.
#[derive(Debug, Clone, Default)]
pub struct Matrix {
    pub stresses: Cells,
    pub tests: Cells,
    /// The scores of ◎, ○ and △.
    pub weights: [f64; 3],
    pub mode_scores: IndexMap<String, f64>,
    pub test_scores: IndexMap<String, f64>,
    /// The modes that some test looks for.
    pub covered: HashSet<String>,
}

impl Matrix {
    pub(super) fn read(root: &Node, tree: &Block, out: &mut Diagnostics) -> Self {
        let block = root.node("matrix");
        let weight = |(key, usual)| {
            block
                .and_then(|block| block.node("weights")?.number(key))
                .unwrap_or(usual)
        };
        let mut matrix = Self {
            weights: [("strong", 5.0), ("medium", 3.0), ("weak", 1.0)].map(weight),
            ..Self::default()
        };
        let mut reported = HashSet::new();
        let mut exists = |group: &str, name: &str, span| {
            let members = tree.block(group).map(|members| &members.entries);
            if !members.is_some_and(|members| members.contains_key(name))
                && reported.insert(format!("{group} {name}"))
            {
                let hint = suggest(
                    name,
                    members
                        .into_iter()
                        .flat_map(|members| members.keys())
                        .map(String::as_str),
                );
                out.error::<()>(
                    Code::UnknownName,
                    span,
                    format!("there is no {group} `{name}`"),
                    hint,
                );
            }
        };
        for (level, cells) in [
            ("stresses", &mut matrix.stresses),
            ("tests", &mut matrix.tests),
        ] {
            for (mode, row) in block.into_iter().flat_map(|block| block.members(level)) {
                exists("mode", mode, &row.span);
                for (column, field) in &row.fields {
                    if level == "tests" {
                        exists("test", column, &field.key_span);
                    }
                    let grade = if let Val::Mark(grade) = field.value {
                        grade
                    } else {
                        Grade::NONE
                    };
                    cells
                        .entry(mode.to_owned())
                        .or_default()
                        .insert(column.clone(), grade);
                }
            }
        }
        for (id, mode) in root.members("mode") {
            let sum = |row: &IndexMap<String, Grade>| {
                row.values().map(|grade| matrix.weight(*grade)).sum::<f64>()
            };
            let score = if matrix.stresses.is_empty() {
                1.0
            } else {
                matrix.stresses.get(id).map_or(0.0, sum)
            };
            if matrix.tests.get(id).is_some_and(|row| sum(row) > 0.0) {
                matrix.covered.insert(id.to_owned());
            } else if block.is_some_and(|block| !block.broken) {
                out.warn(
                    Code::UncoveredMode,
                    &mode.span,
                    say!("warning.uncovered_mode", mode = mode.title(id)),
                );
            }
            for (test, grade) in matrix.tests.get(id).into_iter().flatten() {
                *matrix.test_scores.entry(test.clone()).or_default() +=
                    score * matrix.weight(*grade);
            }
            matrix.mode_scores.insert(id.to_owned(), score);
        }
        matrix
    }

    pub fn weight(&self, grade: Grade) -> f64 {
        match grade {
            Grade::Strong => self.weights[0],
            Grade::Medium => self.weights[1],
            Grade::Weak => self.weights[2],
            Grade::Number(number) => number,
        }
    }

    /// The rank of each score, from 1; equal scores share a rank.
    pub fn ranks(scores: &IndexMap<String, f64>) -> Vec<usize> {
        let mut sorted: Vec<f64> = scores.values().copied().collect();
        sorted.sort_by(|a, b| b.total_cmp(a));
        scores
            .values()
            .map(|score| 1 + sorted.partition_point(|other| other > score))
            .collect()
    }
}
