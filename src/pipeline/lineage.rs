//! A sample is one thing: a test that takes its samples from another has no others.

use std::collections::HashSet;

use indexmap::IndexMap;

use crate::model::{Plan, Test};
use crate::results::{Evidence, Sample, Strangers};

/// The samples of `test` that the nearest earlier test with results did not have.
pub fn strangers(plan: &Plan, test: &Test, all: &IndexMap<&str, Evidence>) -> Option<Strangers> {
    let own = all.get(test.id.as_str())?;

    // A step without results, such as a preconditioning, passes its samples on.
    let mut ancestors = std::iter::successors(plan.earlier(test), |test| plan.earlier(test));
    let (earlier, had) = ancestors.find_map(|earlier| {
        let evidence = all
            .get(earlier.id.as_str())
            .filter(|evidence| !evidence.is_empty())?;
        Some((earlier, evidence))
    })?;

    let names: HashSet<String> = had.samples().filter_map(identity).collect();
    let unnamed: u64 = had
        .samples()
        .filter(|sample| sample.name().is_empty())
        .map(Sample::count)
        .sum();
    let is_unknown = |sample: &Sample| identity(*sample).is_some_and(|name| !names.contains(&name));

    // Where names are lacking, only the numbers can show a stranger.
    let unknown: u64 = own.samples().filter(is_unknown).map(Sample::count).sum();
    let by_name = unknown.saturating_sub(unnamed);
    let by_number = own.tested().saturating_sub(had.tested());

    let count = by_name.max(by_number);
    let first = own.samples().find(is_unknown).filter(|_| unnamed == 0);
    (count > 0).then(|| Strangers {
        count,
        earlier: earlier.title.clone(),
        first: first.map(|sample| sample.name().to_owned()),
    })
}

/// A name as it is compared: `s1` is `S1`, and `007` is the 7 that a spreadsheet makes of it.
fn identity(sample: Sample) -> Option<String> {
    let name = sample.name();
    if name.is_empty() {
        return None;
    }

    Some(match name.parse::<u64>() {
        Ok(number) => number.to_string(),
        Err(_) => name.to_lowercase(),
    })
}
