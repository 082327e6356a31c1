//! Entry points for the fuzz targets in `fuzz/`. They exist only under `--cfg fuzzing`.

use std::sync::Once;

use crate::Project;
use crate::diagnostic::Diagnostics;
use crate::model::Scope;
use crate::report::{Job, TypesetError, Typesetter};
use crate::source::Source;
use crate::syntax;
use crate::units::Units;

/// The fuzzer aborts on any panic, even one that the product catches.
static HUSH: Once = Once::new();

/// Plans the bytes in both spellings. Formatting must be idempotent.
pub fn plan(bytes: &[u8]) {
    for name in ["a.plan", "a.toml"] {
        let evaluation = Project::new(name, bytes).plan();
        assert_eq!(
            evaluation.verdict().is_none(),
            evaluation
                .json()
                .contains("\n      \"severity\": \"error\"")
        );
        let out = &mut Diagnostics::default();
        if let Some(once) =
            syntax::source(name, bytes, out).and_then(|source| syntax::format(&source, out))
        {
            assert_eq!(
                syntax::format(&Source::new(name, once.clone()), out),
                Some(once)
            );
        }
    }
}

/// Evaluates the text as a quantity. What comes out must be finite.
pub fn quantity(text: &str) {
    let (out, span) = (
        &mut Diagnostics::default(),
        Source::new("a.toml", text.to_owned()).span(0..text.len()),
    );
    Units::default().parse(text).ok();
    if let Some(quantity) = syntax::parse_value(text, &span, out)
        .and_then(|value| Scope::new(None, Units::default()).quantity(&value, out))
    {
        assert!(
            quantity.base().is_finite(),
            "{}",
            crate::present::Value::from(&quantity).english(&[])
        );
    }
}

/// Assesses the bytes after the first as results of the test that the first selects.
pub fn results(bytes: &[u8]) {
    const TESTS: [&str; 7] = [
        "kind = life; bounds = wald; stress current { use = 13 A; model = inverse_power }",
        "kind = life; bounds = likelihood; by_mode = true; target = B10 >= 5 h; confidence = 90 %",
        "kind = life; bounds = wald; estimator = rank_y; distribution = lognormal; columns { unit = h }",
        "kind = demonstration; target = MTBF >= 9 d; confidence = 90 %; samples = 2; failures_allowed = 1",
        "kind = measurement; lower_limit = 1 kgf; where { lot = 1995 }",
        "kind = degradation; limit = 1 Pa; path = power; target = life >= 1 y",
        "kind = endurance; required = 5000 cycles",
    ];
    HUSH.call_once(crate::cli::hush_reader_panics);
    let Some((choice, results)) = bytes.split_first() else {
        return;
    };
    let plan = format!(
        "plan {{ title = 1 }}; product {{ name = 1 }}; test t {{ results = \"r\"; {} }}",
        TESTS[usize::from(*choice) % TESTS.len()]
    );
    let evaluation = Project::new("a.plan", plan)
        .with_file("r", results)
        .assess();
    assert_eq!(
        evaluation.verdict().is_none(),
        evaluation
            .json()
            .contains("\n      \"severity\": \"error\"")
    );
}

/// Hands the file itself back as the typeset pages, so that the comparison runs without Typst.
struct Mirror<'a>(&'a [u8]);

impl Typesetter for Mirror<'_> {
    fn typeset(&self, _: &Job) -> Result<Vec<u8>, TypesetError> {
        Ok(self.0.to_vec())
    }
}

/// Verifies the bytes as a PDF.
pub fn verify(bytes: &[u8]) {
    HUSH.call_once(crate::cli::hush_reader_panics);
    crate::verify::verify(bytes, &Mirror(bytes)).ok();
}
