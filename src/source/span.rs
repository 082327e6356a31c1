//! Places in text.

use std::fmt;
use std::iter;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// The most bytes of a long line that are shown before the start of a span.
const CONTEXT_BEFORE: usize = 200;
/// The most bytes of a long line that are shown from the start of a span on.
const CONTEXT_AFTER: usize = 300;

/// A file's text, or an excerpt of it.
#[derive(Debug)]
pub struct Source {
    pub path: String,
    pub text: String,
    first_line: usize,
    /// Characters of the first line that come before the text.
    skipped: usize,
    /// Found on first use, since most sources are never pointed into.
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    pub fn new(path: &str, text: String) -> Arc<Self> {
        Self::excerpt(path, text, 1)
    }

    /// Text that starts at line `first_line` of its file.
    pub fn excerpt(path: &str, text: String, first_line: usize) -> Arc<Self> {
        Arc::new(Self {
            path: path.to_owned(),
            text,
            first_line,
            skipped: 0,
            line_starts: OnceLock::new(),
        })
    }

    /// The span of a byte range, moved inside the text and onto character boundaries.
    pub fn span(self: &Arc<Self>, range: Range<usize>) -> Span {
        let start = self.text.floor_char_boundary(range.start);
        let end = self.text.ceil_char_boundary(range.end).max(start);
        Span {
            source: self.clone(),
            range: start..end,
        }
    }

    /// The line that holds the byte at `offset`.
    fn line_at(&self, offset: usize) -> LineStart {
        let starts = self.line_starts.get_or_init(|| {
            let after_breaks = self.text.match_indices('\n').map(|(at, _)| at + 1);
            iter::once(0).chain(after_breaks).collect()
        });

        // The first line starts at 0, so at least one start is not past the offset.
        let index = starts.partition_point(|start| *start <= offset) - 1;
        LineStart {
            index,
            offset: starts[index],
        }
    }
}

/// Where a line of a source's text begins.
struct LineStart {
    /// The line's number in the text, from 0.
    index: usize,
    offset: usize,
}

/// A stretch of a source. All spans are equal, so that trees compare by meaning.
#[derive(Clone)]
pub struct Span {
    pub source: Arc<Source>,
    pub range: Range<usize>,
}

impl PartialEq for Span {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.source.path, self.line())
    }
}

impl Span {
    /// A whole file whose text is not at hand.
    pub fn file(path: &str) -> Self {
        Source::new(path, String::new()).span(0..0)
    }

    /// The same place, in an excerpt of its line that goes by another path.
    pub fn renamed(&self, path: &str) -> Self {
        let (text, range) = self.context();

        // The excerpt may start in the middle of a long line, and the column must still be the
        // file's.
        let source = Source {
            path: path.to_owned(),
            text: text.to_owned(),
            first_line: self.line(),
            skipped: self.column() - 1 - text[..range.start].chars().count(),
            line_starts: OnceLock::new(),
        };
        Arc::new(source).span(range)
    }

    pub fn text(&self) -> &str {
        &self.source.text[self.range.clone()]
    }

    /// From the start of this span to the end of `other`.
    pub fn to(&self, other: &Self) -> Self {
        self.source.span(self.range.start..other.range.end)
    }

    /// The line on which the span starts, from 1.
    pub fn line(&self) -> usize {
        self.source.first_line + self.source.line_at(self.range.start).index
    }

    /// The character of that line at which the span starts, from 1.
    pub fn column(&self) -> usize {
        let line = self.source.line_at(self.range.start);
        let skipped = if line.index == 0 {
            self.source.skipped
        } else {
            0
        };
        let before = &self.source.text[line.offset..self.range.start];
        skipped + before.chars().count() + 1
    }

    /// The span's first line, cut to a readable length around it, and the span's range in that
    /// text.
    pub fn context(&self) -> (&str, Range<usize>) {
        let text = &self.source.text;
        let start = self.range.start;

        let earliest = text.floor_char_boundary(start.saturating_sub(CONTEXT_BEFORE));
        let from = self.source.line_at(start).offset.max(earliest);

        let rest = &text[start..text.floor_char_boundary(start + CONTEXT_AFTER)];
        let to = start + rest.find('\n').unwrap_or(rest.len());

        let end = self.range.end.min(to);
        (&text[from..to], start - from..end - from)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_renamed_span_keeps_its_place_in_a_long_line() {
        // Each `é` takes two bytes, so the `x` is at byte 2 + 1000.
        let text = format!("a\n{}x", "é".repeat(500));
        let span = Source::new("old", text).span(1002..1003).renamed("new");

        assert_eq!(span.source.path, "new");
        assert_eq!(span.text(), "x");
        assert_eq!(span.line(), 2);
        assert_eq!(span.column(), 501);
    }
}
