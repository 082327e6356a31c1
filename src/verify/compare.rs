//! Naming what differs between a document and its recomputation.

use std::collections::BTreeSet;

use serde_json::Value as Json;

use super::pdf::Page;

/// At most so many differences of one kind are named.
const NAMED: usize = 10;
/// Iterative results may differ by this share between machines and releases.
const TOLERANCE: f64 = 1e-6;

/// Compares each stored result with the recomputed one. A later release may add results and reword text.
pub fn results(stored: &Json, fresh: &Json, same_edition: bool) -> Vec<String> {
    let (mut open, mut found) = (vec![(String::new(), stored, fresh)], Vec::new());
    while let Some((path, stored, fresh)) = open.pop().filter(|_| found.len() < NAMED) {
        let same = match (stored, fresh) {
            (Json::Object(old), Json::Object(new)) => {
                let kept = old.iter().rev().filter(|(key, _)| {
                    same_edition || !["diagnostics", "reading"].contains(&key.as_str())
                });
                open.extend(kept.map(|(key, value)| {
                    (
                        format!("{path}.{key}"),
                        value,
                        new.get(key).unwrap_or(&Json::Null),
                    )
                }));
                let mut required = new
                    .keys()
                    .filter(|key| same_edition || path == ".tests" || *key == "verdict");
                found.extend(required.find(|key| !old.contains_key(*key)).map(|key| {
                    format!(
                        "the attached results lack `{}`",
                        &format!("{path}.{key}")[1..]
                    )
                }));
                true
            }
            (Json::Array(old), Json::Array(new)) if old.len() == new.len() => {
                open.extend(
                    old.iter()
                        .zip(new)
                        .enumerate()
                        .rev()
                        .map(|(at, (old, new))| (format!("{path}[{at}]"), old, new)),
                );
                true
            }
            _ => stored
                .as_f64()
                .zip(fresh.as_f64())
                .map_or(stored == fresh, |(a, b)| {
                    (a - b).abs() <= TOLERANCE * a.abs().max(b.abs())
                }),
        };
        let brief = |value: &Json| value.to_string().chars().take(60).collect::<String>();
        found.extend((!same).then(|| {
            format!(
                "`{}` is {} in the attached results, but the sources give {}",
                path.trim_start_matches('.'),
                brief(stored),
                brief(fresh)
            )
        }));
    }
    found
}

/// Compares pages that were set by the same Typst with the same fonts.
pub fn pages(shown: &[Page], expected: &[Page]) -> Vec<String> {
    let count = (shown.len() != expected.len()).then(|| {
        format!(
            "the document has {} pages, but the sources give {}",
            shown.len(),
            expected.len()
        )
    });
    let differing = (1..)
        .zip(shown.iter().zip(expected))
        .filter(|(_, (shown, expected))| shown.digest != expected.digest);
    let describe = |(number, (shown, expected)): (usize, (&Page, &Page))| {
        let (ours, theirs): (Vec<_>, Vec<_>) = (
            shown.text.split_whitespace().collect(),
            expected.text.split_whitespace().collect(),
        );
        let Some(at) =
            (0..ours.len().max(theirs.len())).find(|at| ours.get(*at) != theirs.get(*at))
        else {
            return format!("page {number} is drawn differently, though its text is the same");
        };
        let excerpt = |words: &[&str]| {
            words
                .iter()
                .skip(at.saturating_sub(2))
                .take(6)
                .copied()
                .collect::<Vec<_>>()
                .join(" ")
        };
        format!(
            "page {number} shows `{}`, but the sources give `{}`",
            excerpt(&ours),
            excerpt(&theirs)
        )
    };
    count
        .into_iter()
        .chain(differing.take(NAMED).map(describe))
        .collect()
}

fn figures(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_digit() && c != '.' && c != ',')
        .map(|word| word.trim_matches(['.', ',']))
        .filter(|word| !word.is_empty())
}

/// Compares only the numbers, for pages that may break differently.
pub fn numbers(shown: &[Page], expected: &[Page]) -> Vec<String> {
    let (fewest, most) = (
        shown.len().min(expected.len()),
        shown.len().max(expected.len()),
    );
    let is_page = |word: &&str| {
        word.parse()
            .is_ok_and(|number: usize| number > fewest && number <= most)
    };
    let [ours, theirs] = [shown, expected].map(|pages| {
        pages
            .iter()
            .flat_map(|page| figures(&page.text))
            .filter(|word| !is_page(word))
            .collect::<BTreeSet<_>>()
    });
    let added = ours
        .difference(&theirs)
        .map(|figure| format!("the pages show `{figure}`, which the sources do not give"));
    added
        .chain(
            theirs
                .difference(&ours)
                .map(|figure| format!("the pages do not show `{figure}`")),
        )
        .take(NAMED)
        .collect()
}

/// Whether the text has each number of a phrase.
pub fn shows(text: &str, phrase: &str) -> bool {
    figures(phrase).all(|figure| figures(text).any(|shown| shown == figure))
}
