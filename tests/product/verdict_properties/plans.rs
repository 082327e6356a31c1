//! Plans of every kind. A new key is one more list of choices, in which `""` leaves it out.

use proptest::prelude::*;
use proptest::sample::select;

use super::case::{Kind, Plan};
use crate::support::{number, plan, plan_of};

/// The life that every target names, in hours, or in volts for a strength.
pub const TARGET: f64 = 1000.0;

type Choices = &'static [&'static str];

/// Plans of one kind that one rule judges.
#[derive(Debug, Clone, Copy)]
pub struct Family {
    pub kind: Kind,
    pub is_fitted: bool,
    /// A plan takes one entry from each list. `{n}` stands for the number of samples.
    choices: &'static [Choices],
}

const SAMPLES: Choices = &["", "samples = {n}"];
const ACCEPT: Choices = &[
    "",
    "",
    "",
    "accept = [failures <= 1]",
    "accept = [tested >= {n}]",
];
const DIRECTION: Choices = &["", "direction = rising", "direction = falling"];
const PATH: Choices = &["", "", "path = exponential", "path = power"];

pub const DEMONSTRATION: Family = Family {
    kind: Kind::Demonstration,
    is_fitted: false,
    choices: &[
        &[
            "target = B20 >= 1000 h; confidence = 80 %; distribution = weibull(shape = 2)",
            "target = B10 >= 1000 h; confidence = 60 %; distribution = lognormal(sigma = 0.8)",
            "target = B20 >= 1000 h; confidence = 80 %; distribution = weibull(shape = 3); \
             method = chi_square",
            "target = MTBF >= 1000 h; confidence = 80 %",
            "target = MTBF >= 1000 h; confidence = 80 %; method = binomial",
            "target = R(1000 h) >= 70 %; confidence = 80 %",
            "target = life >= 1000 h",
        ],
        &[
            "",
            "samples = {n}",
            "samples = {n}",
            "duration = 700 h",
            "samples = {n}; duration = 700 h",
        ],
        &["", "", "failures_allowed = 1", "failures_allowed = 2"],
        &[
            "",
            "",
            "stress voltage { use = 100 V; test = 120 V; model = inverse_power(n = 2) }",
            "stress voltage { use = 100 V; model = inverse_power(n = 3) }",
            "stress voltage { use = [[80 V, 50 %], [100 V, 50 %]]; test = 110 V; \
             model = exponential(b = 0.02 / V) }",
        ],
        ACCEPT,
    ],
};

pub const ENDURANCE: Family = Family {
    kind: Kind::Endurance,
    is_fitted: false,
    choices: &[
        &[
            "required = 1000 h",
            "grades { M1 = 500 h; M2 = 1000 h; M3 = 2000 h }; required = M2",
        ],
        SAMPLES,
        ACCEPT,
    ],
};

pub const MEASUREMENT: Family = Family {
    kind: Kind::Measurement,
    is_fitted: false,
    choices: &[
        &[
            "upper_limit = 10 V",
            "lower_limit = 10 V",
            "lower_limit = 1 V; upper_limit = 10 V",
        ],
        &["", "", "failures_allowed = 1", "failures_allowed = 2"],
        SAMPLES,
        &[
            "",
            "",
            "accept = [nonconforming <= 1]",
            "accept = [count >= {n}]",
        ],
    ],
};

pub const DEGRADATION: Family = Family {
    kind: Kind::Degradation,
    is_fitted: false,
    choices: &[
        &["limit = 10 V"],
        &[
            "target = life >= 600 h",
            "target = life >= 750 h",
            "target = life >= 1000 h",
            "target = life >= 1500 h",
        ],
        DIRECTION,
        PATH,
        &["", "duration = 1000 h"],
        SAMPLES,
        &["", "", "", "accept = [time_to_limit >= 900 h]"],
    ],
};

pub const LIFE: Family = Family {
    kind: Kind::Life,
    is_fitted: false,
    choices: &[
        &["target = life >= 1000 h; bounds = wald"],
        &["", "distribution = exponential"],
        &["", "duration = 1000 h", "stop_after_failures = 2"],
        SAMPLES,
        ACCEPT,
    ],
};

pub const STRENGTH: Family = Family {
    kind: Kind::Strength,
    is_fitted: false,
    choices: &[&["target = life >= 1000 V; bounds = wald"], SAMPLES, ACCEPT],
};

pub const FITTED_LIFE: Family = Family {
    kind: Kind::Life,
    is_fitted: true,
    choices: &[
        &["confidence = 90 %; bounds = wald"],
        &[
            "target = B10 >= 1000 h",
            "target = R(1000 h) >= 80 %",
            "target = MTTF >= 2000 h",
        ],
        &[
            "",
            "distribution = weibull(shape = 3)",
            "distribution = lognormal",
            "distribution = exponential",
        ],
        &[
            "",
            "",
            "stress voltage { use = 100 V; levels = [110 V, 130 V]; model = inverse_power }",
            "stress voltage { use = 100 V; levels = [110 V, 130 V]; \
             model = inverse_power(n = 2) }",
        ],
        &["", "duration = 4000 h", "stop_after_failures = 3"],
        SAMPLES,
        &["", "", "", "accept = [tested >= {n}]"],
    ],
};

pub const FITTED_STRENGTH: Family = Family {
    kind: Kind::Strength,
    is_fitted: true,
    choices: &[
        &["target = B10 >= 1000 V; confidence = 90 %; bounds = wald"],
        &["", "distribution = lognormal"],
        SAMPLES,
        &["", "", "", "accept = [tested >= {n}]"],
    ],
};

pub const FITTED_DEGRADATION: Family = Family {
    kind: Kind::Degradation,
    is_fitted: true,
    choices: &[
        &["limit = 10 V; confidence = 90 %; bounds = wald"],
        &["target = B10 >= 600 h", "target = B10 >= 1500 h"],
        &["distribution = weibull", "distribution = lognormal"],
        &[
            "",
            "stress voltage { use = 100 V; levels = [110 V, 130 V]; \
             model = inverse_power(n = 2) }",
        ],
        DIRECTION,
        PATH,
        &["", "duration = 1000 h"],
        SAMPLES,
    ],
};

pub fn plans(family: Family) -> impl Strategy<Value = Plan> {
    let keys: Vec<_> = family.choices.iter().copied().map(select).collect();
    let samples = if family.is_fitted { 6..=10 } else { 1..=6usize };
    let is_sequel = prop::bool::weighted(0.25);

    (keys, samples, is_sequel).prop_filter_map(
        "the keys do not go together",
        move |(keys, samples, is_sequel)| planned(family.kind, &keys, samples, is_sequel),
    )
}

fn planned(kind: Kind, keys: &[&str], samples: usize, is_sequel: bool) -> Option<Plan> {
    let has = |start: &str| keys.iter().any(|key| key.starts_with(start));
    let mut written = vec![format!("kind = {kind:?}").to_lowercase()];
    for key in keys.iter().filter(|key| !key.is_empty()) {
        written.push(key.replace("{n}", &samples.to_string()));
    }

    let plan = Plan {
        kind,
        keys: written,
        samples,
        end: TARGET,
        levels: if has("stress") {
            vec![110.0, 130.0]
        } else {
            Vec::new()
        },
        is_sequel,
        is_falling: has("direction = falling") || has("lower_limit = 10 V"),
    };
    if kind == Kind::Demonstration {
        solved(plan)
    } else {
        Some(plan)
    }
}

/// A demonstration's samples, duration and stress are those that the product schedules.
fn solved(open: Plan) -> Option<Plan> {
    let json = plan(plan_of(&open.keys.join("\n")));
    let test = json["tests"].get("t")?;
    let voltage = test["stresses"].get("voltage");

    Some(Plan {
        samples: test["samples"].as_u64().filter(|count| *count <= 30)? as usize,
        end: number(&test["scheduled_duration"]),
        levels: Vec::from_iter(voltage.map(|voltage| number(&voltage["scheduled"]))),
        ..open
    })
}
