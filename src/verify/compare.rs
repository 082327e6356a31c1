//! Naming what differs between a document and its recomputation.

use std::collections::BTreeSet;

use serde_json::{Map, Value as Json};

use super::page::Page;
use crate::pipeline::only_adds_notes;
use crate::report::Edition;

/// At most so many differences of one kind are named.
pub const MOST_NAMED: usize = 10;
/// So many characters of a Typst source are quoted.
const QUOTED: usize = 160;
/// Iterative results may differ by this share between machines and releases.
const TOLERANCE: f64 = 1e-6;
/// The fields of the results that hold sentences, which a later release may reword.
const WORDED: [&str; 2] = ["diagnostics", "reading"];

/// A stored value and the recomputed one at the same place.
struct Pair<'a> {
    /// Such as `.tests.life.bounds[0]`.
    path: String,
    stored: &'a Json,
    fresh: &'a Json,
}

/// Compares each stored result with the recomputed one. `edition` is `None` if it is unknown.
pub fn results(stored: &Json, fresh: &Json, edition: Option<Edition>) -> Vec<String> {
    let mut found = Vec::new();

    // Children go on the stack in reverse, so that differences come in the order of the file.
    let mut stack = vec![Pair {
        path: String::new(),
        stored,
        fresh,
    }];
    while found.len() < MOST_NAMED
        && let Some(Pair {
            path,
            stored,
            fresh,
        }) = stack.pop()
    {
        match (stored, fresh) {
            (Json::Object(old), Json::Object(new)) => {
                for (key, stored) in old.iter().rev() {
                    if is_comparable(key, &path, new, edition) {
                        let fresh = new.get(key).unwrap_or(&Json::Null);
                        let path = format!("{path}.{key}");
                        stack.push(Pair {
                            path,
                            stored,
                            fresh,
                        });
                    }
                }
                found.extend(lacking_field(&path, old, new, edition));
            }
            (Json::Array(old), Json::Array(new)) if old.len() == new.len() => {
                for (index, (stored, fresh)) in old.iter().zip(new).enumerate().rev() {
                    let path = format!("{path}[{index}]");
                    stack.push(Pair {
                        path,
                        stored,
                        fresh,
                    });
                }
            }
            _ if edition != Some(Edition::Current) && only_adds_notes(&path, stored, fresh) => {}
            _ if agree(stored, fresh) => {}
            _ => found.push(format!(
                "`{}` is {} in the attached results, but the sources give {}",
                path.trim_start_matches('.'),
                shortened(stored),
                shortened(fresh)
            )),
        }
    }
    found
}

/// Another release may word its sentences otherwise, and an unknown one may have more results.
fn is_comparable(
    key: &str,
    path: &str,
    fresh: &Map<String, Json>,
    edition: Option<Edition>,
) -> bool {
    if edition == Some(Edition::Current) || path == ".tests" {
        return true;
    }
    !WORDED.contains(&key) && (edition.is_some() || fresh.contains_key(key))
}

/// Names the first field that the stored object should have and has not.
fn lacking_field(
    path: &str,
    stored: &Map<String, Json>,
    fresh: &Map<String, Json>,
    edition: Option<Edition>,
) -> Option<String> {
    // A later release may add results, but no release leaves out a test or a verdict.
    let is_required =
        |key: &str| edition == Some(Edition::Current) || path == ".tests" || key == "verdict";
    let key = fresh
        .keys()
        .find(|key| is_required(key) && !stored.contains_key(*key))?;

    let path = format!("{path}.{key}");
    let name = path.strip_prefix('.').unwrap_or(&path);
    Some(format!("the attached results lack `{name}`"))
}

fn agree(stored: &Json, fresh: &Json) -> bool {
    match (stored.as_f64(), fresh.as_f64()) {
        (Some(a), Some(b)) => (a - b).abs() <= TOLERANCE * a.abs().max(b.abs()),
        _ => stored == fresh,
    }
}

fn shortened(value: &Json) -> String {
    value.to_string().chars().take(60).collect()
}

/// Quotes the first text in which two Typst sources differ.
pub fn sources(attached: &str, expected: &str) -> String {
    let attached = attached.split('"').chain([""]);
    let expected = expected.split('"').chain([""]);
    let mut pairs = attached.zip(expected);
    let (attached, expected) = pairs.find(|(a, b)| a != b).unwrap_or_default();

    let excerpt = |text: &str| text.trim().chars().take(QUOTED).collect::<String>();
    format!(
        "its Typst source has `{}` where the sources give `{}`",
        excerpt(attached),
        excerpt(expected)
    )
}

/// Compares pages that were set by the same Typst with the same fonts.
pub fn pages(shown: &[Page], expected: &[Page]) -> Vec<String> {
    let mut found = Vec::new();
    if shown.len() != expected.len() {
        found.push(format!(
            "the document has {} pages, but the sources give {}",
            shown.len(),
            expected.len()
        ));
    }

    let differing = (1..)
        .zip(shown.iter().zip(expected))
        .filter(|(_, (shown, expected))| shown.digest != expected.digest);
    for (number, (shown, expected)) in differing.take(MOST_NAMED) {
        found.push(page_difference(number, shown, expected));
    }
    found
}

/// Quotes the words around the first one that differs.
fn page_difference(number: usize, shown: &Page, expected: &Page) -> String {
    let shown: Vec<_> = shown.text.split_whitespace().collect();
    let expected: Vec<_> = expected.text.split_whitespace().collect();
    let longest = shown.len().max(expected.len());
    let Some(first) = (0..longest).find(|at| shown.get(*at) != expected.get(*at)) else {
        return format!("page {number} is drawn differently, though its text is the same");
    };

    let excerpt = |words: &[&str]| {
        let around = words.iter().skip(first.saturating_sub(2)).take(6);
        around.copied().collect::<Vec<_>>().join(" ")
    };
    format!(
        "page {number} shows `{}`, but the sources give `{}`",
        excerpt(&shown),
        excerpt(&expected)
    )
}

/// Compares only the numbers, for pages that may break differently.
pub fn numbers(shown: &[Page], expected: &[Page]) -> Vec<String> {
    // The longer document has page numbers that the shorter lacks.
    let fewest = shown.len().min(expected.len());
    let most = shown.len().max(expected.len());
    let is_extra_page = |figure: &&str| {
        figure
            .parse()
            .is_ok_and(|number: usize| number > fewest && number <= most)
    };

    let shown = figures_on(shown);
    let expected = figures_on(expected);
    let added = shown
        .difference(&expected)
        .filter(|figure| !is_extra_page(figure))
        .map(|figure| format!("the pages show `{figure}`, which the sources do not give"));
    let lost = expected
        .difference(&shown)
        .filter(|figure| !is_extra_page(figure))
        .map(|figure| format!("the pages do not show `{figure}`"));
    added.chain(lost).take(MOST_NAMED).collect()
}

/// Whether the text has each number of a phrase.
pub fn shows(text: &str, phrase: &str) -> bool {
    figures(phrase).all(|figure| figures(text).any(|shown| shown == figure))
}

fn figures_on(pages: &[Page]) -> BTreeSet<&str> {
    pages.iter().flat_map(|page| figures(&page.text)).collect()
}

/// The numbers in a text, without the punctuation of the sentence around them.
fn figures(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_digit() && c != '.' && c != ',')
        .map(|word| word.trim_matches(['.', ',']))
        .filter(|word| !word.is_empty())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn numbers_agree_to_a_millionth() {
        let stored = json!({ "life": [1000.0, 1000.0] });
        let fresh = json!({ "life": [1000.0005, 1000.002] });

        assert_eq!(
            results(&stored, &fresh, Some(Edition::Current)),
            ["`life[1]` is 1000.0 in the attached results, but the sources give 1000.002"]
        );
    }

    #[test]
    fn another_edition_may_lack_a_result_but_not_a_test() {
        let stored = json!({ "tests": { "a": { "reading": "old" } } });
        let fresh = json!({ "tests": { "a": { "reading": "new", "added": 1 }, "b": {} } });

        assert_eq!(
            results(&stored, &fresh, Some(Edition::First)),
            ["the attached results lack `tests.b`"]
        );
        assert_eq!(results(&stored, &fresh, Some(Edition::Current)).len(), 3);
    }

    #[test]
    fn a_figure_is_not_shown_by_being_part_of_another() {
        assert!(shows("B10 is 1,250 h.", "1,250 h"));
        assert!(!shows("B10 is 11,250 h.", "1,250 h"));
    }
}
