//! Places in text.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// A file's text, or an excerpt of it.
#[derive(Debug)]
pub struct Source {
    pub path: String,
    pub text: String,
    first_line: usize,
    /// Characters of the first line that come before the text.
    skipped: usize,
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
        Span {
            source: self.clone(),
            range: start..self.text.ceil_char_boundary(range.end).max(start),
        }
    }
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
        self.source.first_line + self.line_start().0
    }

    /// The character of that line at which the span starts, from 1.
    pub fn column(&self) -> usize {
        let (line, start) = self.line_start();
        let skipped = if line == 0 { self.source.skipped } else { 0 };
        skipped + self.source.text[start..self.range.start].chars().count() + 1
    }

    /// The span's first line, cut to a readable length around it, and the span's range in that text.
    pub fn context(&self) -> (&str, Range<usize>) {
        let (text, start) = (&self.source.text, self.range.start);
        let from = self
            .line_start()
            .1
            .max(text.floor_char_boundary(start.saturating_sub(200)));
        let rest = &text[start..text.floor_char_boundary(start + 300)];
        let end = start + rest.find('\n').unwrap_or(rest.len());
        (
            &text[from..end],
            start - from..self.range.end.min(end) - from,
        )
    }

    fn line_start(&self) -> (usize, usize) {
        let breaks = || {
            [0].into_iter()
                .chain(self.source.text.match_indices('\n').map(|(at, _)| at + 1))
                .collect()
        };
        let starts = self.source.line_starts.get_or_init(breaks);
        let index = starts.partition_point(|start| *start <= self.range.start) - 1;
        (index, starts[index])
    }
}
