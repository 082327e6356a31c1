//! The hint for a key that is not known.

use strsim::jaro_winkler;

use crate::diagnostic::{nearest, suggest};

const SUGGESTED_KEYS: usize = 5;
/// The key comes from the input, and comparing takes time.
const COMPARED_CHARACTERS: usize = 60;

/// The key that `word` is a slip for, or else the few that are most like it.
pub fn suggest_key<'a>(word: &str, keys: impl IntoIterator<Item = &'a str>) -> String {
    let mut keys: Vec<_> = keys.into_iter().collect();
    if keys.len() <= SUGGESTED_KEYS || nearest(word, keys.iter().copied()).is_some() {
        return suggest(word, keys);
    }

    // A key that is part of the word, as `samples` is of `number_of_samples`, comes first.
    let word = word.to_lowercase();
    let word: String = word.chars().take(COMPARED_CHARACTERS).collect();
    let likeness = |key: &str| {
        let shares_part = word
            .split('_')
            .any(|part| key.split('_').any(|own| own == part));
        f64::from(u8::from(shares_part)) + jaro_winkler(&word, key)
    };
    keys.sort_by(|a, b| likeness(b).total_cmp(&likeness(a)));

    let few = keys.iter().take(SUGGESTED_KEYS);
    let names: Vec<_> = few.map(|key| format!("`{key}`")).collect();
    format!("the nearest keys are {}", names.join(", "))
}
