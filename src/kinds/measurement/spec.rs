//! What a plan says about a measurement.

use crate::diagnostic::{Code, Diagnostics};
use crate::limits;
use crate::model::Node;
use crate::model::schema::{Direction, Key, Type};
use crate::units::{Kelvin, Quantity, Unit};

pub const KEYS: &[Key] = &[
    Key::new(
        "lower_limit",
        Type::Quantity,
        Direction::Higher,
        "The least reading that conforms.",
    ),
    Key::new(
        "upper_limit",
        Type::Quantity,
        Direction::Lower,
        "The greatest reading that conforms.",
    ),
    Key::new(
        "failures_allowed",
        Type::Count(0, limits::FAILURES),
        Direction::Lower,
        "The nonconforming items that still pass.",
    )
    .or("0"),
];

pub struct Spec {
    pub samples: Option<u64>,
    pub lower_limit: Option<Quantity>,
    pub upper_limit: Option<Quantity>,
    pub failures_allowed: u64,
}

impl Spec {
    pub fn read(node: &Node, out: &mut Diagnostics) -> Option<Self> {
        let spec = Self {
            samples: node.count("samples"),
            lower_limit: node.quantity("lower_limit").cloned(),
            upper_limit: node.quantity("upper_limit").cloned(),
            failures_allowed: node.count("failures_allowed")?,
        };

        if let Some(lower) = &spec.lower_limit
            && let Some(upper) = &spec.upper_limit
        {
            node.expect_like("upper_limit", upper, lower, out)?;
            let meant = upper.require_plain_meaning(lower, Kelvin::Either);
            out.place(Code::Dimension, node.at("upper_limit"), meant)?;

            if lower.base() > upper.base() {
                return out.error(
                    Code::OutOfRange,
                    node.at("upper_limit"),
                    "the upper limit lies below the lower one",
                    "swap them",
                );
            }
        }

        if spec
            .samples
            .is_some_and(|samples| samples <= spec.failures_allowed)
        {
            return out.error(
                Code::InsufficientPlan,
                node.at("failures_allowed"),
                "the test would pass even if every sample failed",
                "allow fewer failures than there are samples",
            );
        }

        Some(spec)
    }

    pub fn limits(&self) -> impl Iterator<Item = &Quantity> {
        self.lower_limit.iter().chain(&self.upper_limit)
    }

    /// The unit of its limits; `None` for a test of pass or fail.
    pub fn unit(&self) -> Option<&Unit> {
        self.limits().next().map(|limit| &limit.unit)
    }
}
