//! The keys of a demonstration.

use crate::limits;
use crate::model::STRESS;
use crate::model::life_keys::{CONFIDENCE, DISTRIBUTION, PLANNING, POSITIONS, RATE, TARGET, USAGE};
use crate::model::schema::{Direction, Key, Type};

const PRODUCER: &[Key] = &[
    Key::new(
        "life",
        Type::Life,
        Direction::Evidence,
        "The true value of the target's life in a good product.",
    )
    .required("3000 h"),
    Key::new(
        "risk",
        Type::Fraction,
        Direction::Evidence,
        "The greatest chance that such a product fails the test.",
    )
    .required("10 %"),
];

pub const KEYS: &[Key] = &[
    TARGET.required("B10 >= 20 y"),
    CONFIDENCE,
    DISTRIBUTION,
    Key::new(
        "samples",
        Type::Count(1, limits::SAMPLES),
        Direction::Evidence,
        "The number of samples; solved if left out.",
    ),
    Key::new(
        "duration",
        Type::Life,
        Direction::Evidence,
        "How long each runs at test stress; solved if left out.",
    ),
    Key::new(
        "failures_allowed",
        Type::Count(0, limits::FAILURES),
        Direction::Evidence,
        "The failures that still pass.",
    )
    .or("0"),
    Key::new(
        "method",
        Type::Choice(&["binomial", "chi_square"]),
        Direction::Evidence,
        "Whether failed samples are replaced (`chi_square`).",
    ),
    Key::new(
        "producer",
        Type::Block(PRODUCER, None),
        Direction::Inner,
        "The producer's risk; it solves `failures_allowed`.",
    ),
    USAGE,
    RATE,
    POSITIONS,
    PLANNING,
    STRESS,
];
