//! The keys of every block but the test kinds' own.

use super::schema::{Direction as D, Effect, Key, Type as T};
use crate::limits;

/// The blocks that carry an identifier, as in `test ID { … }`.
pub const GROUPS: &[&str] = &[
    "mode",
    "matrix",
    "test",
    "derive",
    "clause",
    "term",
    "reference",
    "stress",
    "equipment",
];

const TITLE: Key = Key::text("title", "The name that documents print.");
const DEVIATION: Key = Key::text(
    "deviation",
    "Why this weakens the standard that the plan extends. Every document prints it.",
);
const ACCEPT: Key = Key::new(
    "accept",
    T::List(&T::Criterion),
    D::Criteria,
    "Criteria on results, all of which must hold.",
);

const fn block(name: &'static str, keys: &'static [Key], doc: &'static str) -> Key {
    Key::new(name, T::Block(keys, None), D::Inner, doc)
}

const fn group(name: &'static str, member: &'static Key) -> Key {
    Key::new(name, T::Block(&[], Some(member)), D::Inner, member.doc)
}

const fn member(ty: T, added: Effect, removed: Effect, doc: &'static str) -> Key {
    Key::new("ID", ty, D::Member { added, removed }, doc)
}

const fn date(name: &'static str, doc: &'static str) -> Key {
    Key::new(name, T::Date, D::Free, doc)
}

const PLAN: &[Key] = &[
    TITLE.required("\"What is assessed\""),
    Key::text("id", "The plan's or the standard's number."),
    Key::text("revision", "Its revision."),
    Key::text("scope", "What it applies to; the text of the Scope clause."),
    Key::text("source", "Where its figures come from."),
    Key::new(
        "language",
        T::Choice(&["en", "ko"]),
        D::Free,
        "The language of its documents.",
    )
    .or("en"),
    Key::new(
        "year",
        T::Life,
        D::Higher,
        "The length of `y`, from 360 d to 366 d.",
    )
    .or("365 d"),
    Key::new("extends", T::Path, D::Free, "A standard to inherit."),
    DEVIATION,
];

const PRODUCT: &[Key] = &[
    Key::text("name", "The product's name.").required("\"Product name\""),
    Key::text("model", "Its model or type."),
    Key::text("manufacturer", "Its maker."),
    Key::text("identifiers", "Serial or lot numbers of the samples."),
    Key::text("sampling", "How the samples were drawn."),
    group(
        "ratings",
        &Key::new("NAME", T::Any, D::Free, "Ratings, each a quantity or text."),
    ),
];

const MODE: &[Key] = &[
    TITLE,
    Key::text("part", "The part that fails."),
    Key::text("mechanism", "How it fails."),
    Key::text("effect", "What follows."),
    Key::new(
        "criticality",
        T::Any,
        D::Free,
        "How much it matters, as a number or text.",
    ),
];

// A change to the matrices is judged by the coverage that results from it.
const ROW: Key = group(
    "MODE",
    &Key::new(
        "COLUMN",
        T::Mark,
        D::Free,
        "A row for each mode: ◎, ○, △, - or a number in each column.",
    ),
);

const MATRIX: &[Key] = &[
    Key {
        doc: "Level 1: modes against stresses.",
        ..group("stresses", &ROW)
    },
    Key {
        doc: "Level 2: modes against tests.",
        ..group("tests", &ROW)
    },
    block("weights", WEIGHTS, "The scores of the marks."),
];

const WEIGHTS: &[Key] = &[
    Key::new("strong", T::Positive, D::Free, "The score of ◎.").or("5"),
    Key::new("medium", T::Positive, D::Free, "The score of ○ and ●.").or("3"),
    Key::new("weak", T::Positive, D::Free, "The score of △, ▲ and ◇.").or("1"),
];

const DERIVE: &[Key] = &[
    TITLE,
    Key::new(
        "value",
        T::Formula,
        D::Feeds(&["value"]),
        "An expression over params and results.",
    )
    .required("a.shape / b.shape"),
    ACCEPT,
    DEVIATION,
];

const CLAUSE: &[Key] = &[
    TITLE,
    Key::new("text", T::Text, D::Binding, "The clause's prose.").required("\"…\""),
];
const TERM: &[Key] = &[
    TITLE,
    Key::new("definition", T::Text, D::Binding, "What the term means.").required("\"…\""),
];
const REFERENCE: &[Key] = &[
    TITLE,
    Key::new(
        "number",
        T::Text,
        D::Binding,
        "Its designation, such as IEC 61649:2008.",
    ),
];

const EQUIPMENT: &[Key] = &[
    TITLE,
    Key::text("serial", "Its identifier."),
    Key::text("calibration", "Its calibration record or due date."),
];

const REPORT: &[Key] = &[
    Key::text(
        "number",
        "The report's number. Without one, documents are marked DRAFT.",
    ),
    date(
        "date",
        "The date of issue; otherwise SOURCE_DATE_EPOCH, otherwise today.",
    ),
    date("received", "When the samples were received."),
    date("started", "When testing began."),
    date("finished", "When testing ended."),
    Key::text("laboratory", "The laboratory's name."),
    Key::text("address", "Its address."),
    Key::text("place", "Where the tests were run."),
    Key::text("client", "The client's name."),
    Key::text("client_address", "The client's address."),
    Key::text("environment", "The ambient conditions."),
    Key::text("prepared_by", "Who prepared it."),
    Key::text("approved_by", "Who approved it."),
    Key::text("amends", "The report that this one amends."),
    Key::text("replaces", "The report that this one replaces."),
    Key::text("watermark", "Text across every page."),
    Key::new("logo", T::Path, D::Free, "A PNG, JPEG or SVG file."),
    Key::new(
        "templates",
        T::Path,
        D::Reading,
        "A folder whose files replace the built-in templates or wording.",
    ),
    group(
        "equipment",
        &Key {
            doc: "An instrument that was used.",
            ..block("ID", EQUIPMENT, "")
        },
    ),
];

/// The blocks of a plan.
pub const ROOT: &[Key] = &[
    block("plan", PLAN, "What the plan is.").required("{ title = \"…\" }"),
    block("product", PRODUCT, "What is tested. A standard has none."),
    // A param counts through the values that use it.
    group(
        "params",
        &Key::new("NAME", T::Any, D::Free, "Named values."),
    ),
    group(
        "mode",
        &member(
            T::Block(MODE, None),
            Effect::Neutral,
            Effect::Weakened,
            "A failure mode.",
        ),
    ),
    block("matrix", MATRIX, "The failure-mode matrices."),
    group(
        "test",
        &member(T::Test, Effect::Strengthened, Effect::Weakened, "A test."),
    ),
    group(
        "derive",
        &member(
            T::Block(DERIVE, None),
            Effect::Strengthened,
            Effect::Weakened,
            "A value computed from results.",
        ),
    ),
    group(
        "clause",
        &member(
            T::Block(CLAUSE, None),
            Effect::Neutral,
            Effect::Weakened,
            "A clause of prose.",
        ),
    ),
    group(
        "term",
        &member(
            T::Block(TERM, None),
            Effect::Neutral,
            Effect::Weakened,
            "A defined term.",
        ),
    ),
    group(
        "reference",
        &member(
            T::Block(REFERENCE, None),
            Effect::Neutral,
            Effect::Weakened,
            "A normative reference.",
        ),
    ),
    block("report", REPORT, "What a test report must state."),
];

const fn reading(name: &'static str, ty: T, doc: &'static str) -> Key {
    Key::new(name, ty, D::Reading, doc)
}

const COLUMNS: &[Key] = &[
    reading(
        "unit",
        T::Name,
        "The unit of times, or else values, for which the file names none.",
    ),
    reading("sheet", T::Name, "The workbook's sheet."),
    reading(
        "encoding",
        T::Name,
        "The text encoding, where it is not found by itself.",
    ),
    reading(
        "decimal",
        T::Choice(&["point", "comma"]),
        "The decimal sign, where the file leaves it open.",
    ),
    reading(
        "dates",
        T::Choice(&["day_first", "month_first"]),
        "The order in dates such as 03/04/2026.",
    ),
    reading(
        "failed",
        T::Name,
        "What the status column says for a failure, such as 1.",
    ),
    reading("survived", T::Name, "What it says for a survivor."),
];

/// The keys of every test.
pub const TEST: &[Key] = &[
    TITLE,
    Key::new("kind", T::Name, D::Opaque, "The kind of test.").required("demonstration"),
    Key::new(
        "category",
        T::Choice(&["performance", "environment", "safety", "life"]),
        D::Free,
        "The heading that it stands under.",
    ),
    Key::new("procedure", T::Text, D::Binding, "How it is run."),
    Key::new(
        "samples",
        T::Count(1, limits::SAMPLES),
        D::Higher,
        "The number of samples. Fewer never pass.",
    ),
    Key::new(
        "samples_from",
        T::Name,
        D::Opaque,
        "An earlier test whose samples this one uses.",
    ),
    Key::new(
        "calendar_time",
        T::Life,
        D::Free,
        "How long it occupies its samples, where that cannot be worked out.",
    ),
    Key::new("results", T::Path, D::Free, "The results file."),
    group(
        "where",
        &Key::new(
            "COLUMN",
            T::Name,
            D::Opaque,
            "Keeps only the rows with these values.",
        ),
    ),
    Key::new(
        "columns",
        T::Block(
            COLUMNS,
            Some(&reading("COLUMN", T::Name, "The header of a column.")),
        ),
        D::Inner,
        "How to read the file.",
    ),
    ACCEPT,
    Key::text("source", "Where the results come from."),
    Key::new(
        "invented",
        T::Flag,
        D::Higher,
        "Marks the results as invented, in every document.",
    )
    .or("false"),
    DEVIATION,
];

const fn evidence(name: &'static str, ty: T, doc: &'static str) -> Key {
    Key::new(name, ty, D::Evidence, doc)
}

const STRESS_KEYS: &[Key] = &[
    TITLE,
    evidence("model", T::Law, "How life depends on this stress.").required("inverse_power(n = 8)"),
    evidence(
        "use",
        T::Profile,
        "The level in service, or a mission profile of `[level, share]` pairs.",
    ),
    evidence("test", T::Quantity, "The one level of the test."),
    evidence(
        "levels",
        T::List(&T::Quantity),
        "The levels of a life test.",
    ),
    evidence(
        "steps",
        T::List(&T::List(&T::Quantity)),
        "A step stress: `[level, duration]` pairs.",
    ),
    evidence(
        "ramp",
        T::Positive,
        "A ramp stress: its rise per unit of life.",
    ),
    evidence(
        "start",
        T::Quantity,
        "The level at which a ramp starts; otherwise zero.",
    ),
    evidence(
        "highest",
        T::Quantity,
        "The highest level that a `design` may use.",
    ),
    Key::new(
        "predict",
        T::List(&T::Quantity),
        D::Feeds(&["predictions"]),
        "Further levels at which to give the life.",
    ),
];

/// The `stress ID { … }` blocks of a test.
pub const STRESS: Key = group(
    "stress",
    &evidence(
        "ID",
        T::Block(STRESS_KEYS, None),
        "A stress that shortens life.",
    ),
);

/// Keys that several kinds share.
pub mod life_keys {
    use super::{D, Key, T, evidence, group, limits};

    pub const TARGET: Key = Key::new(
        "target",
        T::Target,
        D::Target,
        "The claim, such as `B10 >= 20 y`.",
    );
    pub const CONFIDENCE: Key = Key::new(
        "confidence",
        T::Fraction,
        D::Higher,
        "The one-sided confidence of the claim.",
    );
    pub const DISTRIBUTION: Key = evidence(
        "distribution",
        T::Distribution,
        "The life distribution. A given parameter is fixed.",
    );
    pub const USAGE: Key = evidence(
        "usage",
        T::Positive,
        "Use in service, such as `10 cycles/d`; it converts the target.",
    );
    pub const RATE: Key = Key::new(
        "rate",
        T::Positive,
        D::Free,
        "The pace on the bench, such as `1200 cycles/h`.",
    );
    pub const POSITIONS: Key = Key::new(
        "positions",
        T::Count(1, limits::SAMPLES),
        D::Free,
        "How many samples the bench holds at once.",
    );

    const SHAPE: Key = evidence("shape", T::Positive, "The guessed Weibull shape.");
    const SIGMA: Key = evidence(
        "sigma",
        T::Positive,
        "The guessed σ of a lognormal or loglogistic life.",
    );
    const SCALE: Key = evidence(
        "scale",
        T::Positive,
        "The guessed η or median at use conditions.",
    );
    const LAW: Key = evidence(
        "STRESS",
        T::Law,
        "The guessed model of the stress with this identifier.",
    );
    const GUESSES: &[Key] = &[
        SHAPE,
        SIGMA,
        SCALE,
        evidence(
            "life",
            T::Positive,
            "The guessed true value of the target's life, in place of `scale`.",
        ),
        group(
            "mode",
            &evidence(
                "ID",
                T::Block(&[SHAPE, SIGMA, SCALE], Some(&LAW)),
                "The guesses for one competing mode.",
            ),
        ),
    ];
    pub const PLANNING: Key = Key::new(
        "planning",
        T::Block(GUESSES, Some(&LAW)),
        D::Inner,
        "Guesses that size and simulate the test. They never enter a fit.",
    );
}
