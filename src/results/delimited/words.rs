//! Splitting a line at spaces, and sharing the words of a header out among the columns.

use super::lines::unquoted;

/// Every way to group the words of a header is tried, so they must be few.
const GROUPED_WORDS: usize = 12;

/// What stands between two cells.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gap {
    /// Any space.
    Narrow,
    /// Two spaces or a tab, so that a cell may have several words.
    Wide,
}

impl Gap {
    /// The cells of a line, with their quotes.
    pub fn split(self, line: &str) -> impl Iterator<Item = &str> + Clone {
        let mut rest = line.trim();
        std::iter::from_fn(move || {
            let (cell, after) = rest.split_at(self.cell_length(rest));
            rest = after.trim_start();
            (!cell.is_empty()).then_some(cell)
        })
    }

    fn cell_length(self, text: &str) -> usize {
        let bytes = text.as_bytes();
        let is_space = |at: usize| matches!(bytes.get(at), Some(b' ' | b'\t'));

        let mut in_quotes = false;
        for (at, byte) in bytes.iter().enumerate() {
            // R escapes a quote with a backslash, and an inch mark opens nothing.
            if *byte == b'"' && bytes[0] == b'"' && (at == 0 || bytes[at - 1] != b'\\') {
                in_quotes = !in_quotes;
            }

            let is_wide = || *byte == b'\t' || is_space(at + 1);
            if !in_quotes && is_space(at) && (self == Self::Narrow || is_wide()) {
                return at;
            }
        }
        text.len()
    }

    /// The cells of a header. What stands in brackets belongs to the word before it.
    pub fn split_header(self, line: &str) -> Vec<String> {
        let is_open = |cell: &str| {
            !cell.starts_with('"')
                && cell.matches(['(', '[']).count() > cell.matches([')', ']']).count()
        };

        let mut cells: Vec<String> = Vec::new();
        for word in self.split(line) {
            match cells.last_mut() {
                Some(last) if word.starts_with(['(', '[']) || last == "#" || is_open(last) => {
                    last.push(' ');
                    last.push_str(word);
                }
                _ => cells.push(word.to_owned()),
            }
        }
        cells
    }
}

/// Whether the headers score less without the one at `index`.
pub fn counts(headers: &[String], index: usize, score: &dyn Fn(&[String]) -> usize) -> bool {
    let mut without = headers.to_vec();
    without[index] = "?".to_owned();
    score(&without) < score(headers)
}

/// The one way to make `width` headers of more words, such as `Time` and `Failure Mode`.
pub fn grouped(
    words: &[String],
    width: usize,
    score: &dyn Fn(&[String]) -> usize,
) -> Option<Vec<String>> {
    if words.len() > GROUPED_WORDS || words.iter().any(|word| unquoted(word) != word) {
        return None;
    }

    // Each bit says whether a header starts at the word after it.
    let cuts = 0..1u32 << words.len().checked_sub(1)?;
    let ways = cuts.filter(|cuts| cuts.count_ones() as usize + 1 == width);
    let scored: Vec<_> = ways
        .map(|cuts| (score(&joined(words, cuts)), cuts))
        .collect();
    let (best, cuts) = *scored.iter().max()?;
    if scored.iter().filter(|(score, _)| *score == best).count() > 1 {
        return None;
    }

    // A word that is a header by itself must not vanish into one that means nothing.
    let headers = joined(words, cuts);
    let mut group = 0;
    for at in 0..words.len() {
        group += usize::from(starts_header(cuts, at));
        if headers[group] != words[at]
            && counts(words, at, score)
            && !counts(&headers, group, score)
        {
            return None;
        }
    }
    Some(headers)
}

/// Whether the word at `at` starts a header other than the first.
fn starts_header(cuts: u32, at: usize) -> bool {
    at > 0 && (cuts >> (at - 1)) & 1 == 1
}

fn joined(words: &[String], cuts: u32) -> Vec<String> {
    let mut headers: Vec<String> = Vec::new();
    for (at, word) in words.iter().enumerate() {
        match headers.last_mut() {
            Some(last) if !starts_header(cuts, at) => *last = format!("{last} {word}"),
            _ => headers.push(word.clone()),
        }
    }
    headers
}
