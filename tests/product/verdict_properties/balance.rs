//! Every verdict comes up often, without which the properties would hold for no good reason.

use proptest::strategy::{Strategy, ValueTree};

use super::evidence::cases;
use super::files::Style;
use super::plans::Family;
use super::search::{Outcome, Verdict, runner};

const CASES: usize = 60;

pub fn check(family: Family) {
    let mut runner = runner(1);
    let cases = cases(family);

    let mut outcomes = Vec::new();
    for _ in 0..CASES {
        let case = cases.new_tree(&mut runner).unwrap().current();
        outcomes.push(Outcome::of(Style::PLAIN.write(&case)));
    }

    let with = |verdict| {
        outcomes
            .iter()
            .filter(move |outcome| outcome.verdict == verdict)
    };
    if let Some(refused) = with(Verdict::Refused).nth(CASES / 20) {
        panic!("too many cases are refused, such as:\n{refused}");
    }
    for verdict in [Verdict::Pass, Verdict::Incomplete, Verdict::Fail] {
        let count = with(verdict).count();
        assert!(count >= CASES / 10, "{verdict:?} in {count} of {CASES}");
    }
}
