//! One test and its results from text, for the unit tests of each kind.

use super::Compiled;
use crate::assess::Assessed;
use crate::diagnostic::Diagnostics;
use crate::present::Verdict;
use crate::results::{self, Request};
use crate::source::Source;
use crate::syntax;

/// Compiles a plan with the one test `t`.
pub fn compile(keys: &str, out: &mut Diagnostics) -> Option<Compiled> {
    let text =
        format!("plan {{ title = \"T\" }}\nproduct {{ name = \"P\" }}\ntest t {{\n{keys}\n}}\n");
    let tree = syntax::parse(&Source::new("a.plan", text), out)?;

    let compiled = Compiled::new(&tree, out)?;
    compiled.check_dimensions(out)?;
    Some(compiled)
}

/// What a valid test comes to on a valid CSV file, before its criteria.
#[track_caller]
pub fn assessed(keys: &str, csv: &str) -> Assessed {
    let mut out = Diagnostics::default();
    let assessed = compile(keys, &mut out).and_then(|compiled| {
        let (test, procedure) = compiled.tests().next()?;
        let request = Request {
            layout: &procedure.layout(),
            test: &test.node,
            units: compiled.plan.units,
        };
        let evidence = results::read("r.csv", csv.as_bytes(), request, &mut out)?;
        procedure.assess(&evidence, &mut out)
    });

    match assessed {
        Some(assessed) => assessed,
        None => panic!("{:#?}", out.all),
    }
}

#[track_caller]
pub fn verdict(keys: &str, csv: &str) -> Verdict {
    assessed(keys, csv).decision.verdict()
}
