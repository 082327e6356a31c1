//! Hints for a name that is not known.

use strsim::osa_distance;

// Edit distance takes quadratic time, and both the word and the candidates come from the input.
const COMPARED_CHARACTERS: usize = 60;
const COMPARED_CANDIDATES: usize = 500;

const LISTED_CANDIDATES: usize = 40;

/// The candidate that `word` is most likely a slip for.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: String = word
        .to_lowercase()
        .chars()
        .take(COMPARED_CHARACTERS)
        .collect();

    let (distance, closest) = candidates
        .into_iter()
        .take(COMPARED_CANDIDATES)
        .map(|candidate| (osa_distance(&word, &candidate.to_lowercase()), candidate))
        .min_by_key(|(distance, _)| *distance)?;

    // With more than one letter in three wrong, it is another word and no slip.
    let tolerated = word.chars().count().div_ceil(3);
    (distance <= tolerated).then_some(closest)
}

/// "did you mean …?", or else a list of the candidates.
pub fn suggest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str> + Clone) -> String {
    if let Some(near) = nearest(word, candidates.clone()) {
        return format!("did you mean `{near}`?");
    }

    let names: Vec<_> = candidates
        .into_iter()
        .take(LISTED_CANDIDATES)
        .map(|name| format!("`{name}`"))
        .collect();
    if names.is_empty() {
        return "none is defined; define it first".to_owned();
    }

    format!("use one of {}", names.join(", "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slip_is_corrected_and_another_word_gets_the_list() {
        let keys = ["samples", "duration"];
        assert_eq!(suggest("Smaples", keys), "did you mean `samples`?");
        assert_eq!(suggest("colour", keys), "use one of `samples`, `duration`");
    }
}
