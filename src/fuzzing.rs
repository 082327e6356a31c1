//! Entry points for the fuzz targets in `fuzz/`. They exist only with the feature `fuzzing`.

use std::sync::Once;

use crate::cli::hush_reader_panics;
use crate::diagnostic::Diagnostics;
use crate::model::Scope;
use crate::present::Value;
use crate::report::{Job, TypesetError, Typesetter};
use crate::source::Source;
use crate::units::Units;
use crate::{Evaluation, Project, syntax, verify};

/// The fuzzer aborts on any panic, even one that the product catches.
static HUSH: Once = Once::new();

/// The tests whose results are fuzzed.
const TESTS: [&str; 7] = [
    "kind = life; bounds = wald; stress current { use = 13 A; model = inverse_power }",
    "kind = life; bounds = likelihood; by_mode = true; target = B10 >= 5 h; confidence = 90 %",
    "kind = life; bounds = wald; estimator = rank_y; distribution = lognormal; \
     columns { unit = h }",
    "kind = demonstration; target = MTBF >= 9 d; confidence = 90 %; samples = 2; \
     failures_allowed = 1",
    "kind = measurement; lower_limit = 1 kgf; where { lot = 1995 }",
    "kind = degradation; limit = 1 Pa; path = power; target = life >= 1 y",
    "kind = endurance; required = 5000 cycles",
];

/// Plans the bytes in both spellings. Formatting must be idempotent.
pub fn plan(bytes: &[u8]) {
    for name in ["a.plan", "a.toml"] {
        assert_verdict_or_error(&Project::new(name, bytes).plan());

        let out = &mut Diagnostics::default();
        if let Some(source) = syntax::source(name, bytes, out)
            && let Some(once) = syntax::format(&source, out)
        {
            let twice = syntax::format(&Source::new(name, once.clone()), out);
            assert_eq!(twice, Some(once));
        }
    }
}

/// Evaluates the text as a quantity. What comes out must be finite.
pub fn quantity(text: &str) {
    Units::default().parse(text).ok();

    let out = &mut Diagnostics::default();
    let span = Source::new("a.toml", text.to_owned()).span(0..text.len());
    if let Some(value) = syntax::parse_value(text, &span, out)
        && let Some(quantity) = Scope::new(None, Units::default()).quantity(&value, out)
    {
        assert!(
            quantity.base().is_finite(),
            "{}",
            Value::from(&quantity).english(&[])
        );
    }
}

/// Assesses the bytes after the first as results of the test that the first selects.
pub fn results(bytes: &[u8]) {
    HUSH.call_once(hush_reader_panics);
    let Some((choice, results)) = bytes.split_first() else {
        return;
    };

    let test = TESTS[usize::from(*choice) % TESTS.len()];
    let plan = format!(
        "plan {{ title = 1 }}; product {{ name = 1 }}; test t {{ results = \"r\"; {test} }}"
    );
    let project = Project::new("a.plan", plan).with_file("r", results);
    assert_verdict_or_error(&project.assess());
}

/// Verifies the bytes as a PDF.
pub fn verify(bytes: &[u8]) {
    HUSH.call_once(hush_reader_panics);
    verify::verify(bytes, &Mirror(bytes)).ok();
}

/// Every input gets a verdict or an error, and never both.
fn assert_verdict_or_error(evaluation: &Evaluation) {
    let json = evaluation.json();
    let has_error = json.contains("\n      \"severity\": \"error\"");
    assert_eq!(evaluation.verdict().is_none(), has_error);
}

/// Hands the file itself back as the typeset pages, so that the comparison runs without Typst.
struct Mirror<'a>(&'a [u8]);

impl Typesetter for Mirror<'_> {
    fn typeset(&self, _: &Job) -> Result<Vec<u8>, TypesetError> {
        Ok(self.0.to_vec())
    }
}
