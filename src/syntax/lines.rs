//! A `.plan` file as it is written: entries, table rows and comments, in their order.

use std::iter;
use std::ops::Range;
use std::sync::Arc;

use pest::Parser;
use pest::iterators::{Pair, Pairs};

use super::expr::{Expr, ExprKind};
use super::grammar::{Grammar, Locate, Rule, is_word, span_of};
use super::{errors, parser, value};
use crate::diagnostic::{Code, Diagnostics};
use crate::source::{Source, Span};

/// One entry, row or comment. A block is one `PlanLine`, however many lines of text it takes.
pub struct PlanLine {
    pub span: Span,
    pub kind: LineKind,
}

pub enum LineKind {
    Comment,
    Pair {
        key: Span,
        value: Expr,
    },
    Block {
        head: Head,
        body: Vec<PlanLine>,
    },
    /// The cells of a row of a pipe table.
    Row(Vec<Span>),
}

/// What stands before a block's `{`, as in `test endurance "Endurance"`.
pub struct Head {
    pub key: Span,
    pub id: Option<Span>,
    pub title: Option<Span>,
}

impl PlanLine {
    pub fn is_comment(&self) -> bool {
        matches!(self.kind, LineKind::Comment)
    }

    /// The line breaks between an earlier span and this line.
    pub fn breaks_since(&self, earlier: &Span) -> usize {
        let between = &self.span.source.text[earlier.range.end..self.span.range.start];
        between.matches('\n').count()
    }
}

impl Head {
    pub fn parts(&self) -> impl Iterator<Item = &Span> {
        iter::once(&self.key).chain(&self.id).chain(&self.title)
    }
}

/// Whether a row is the rule under a Markdown table's header.
pub fn is_rule(cells: &[Span]) -> bool {
    let is_dashes = |cell: &str| cell.contains("--") && cell.chars().all(|c| "-:".contains(c));
    cells.iter().map(Span::text).all(is_dashes)
}

/// `None` if the structure of the blocks is in doubt.
pub fn parse(source: &Arc<Source>, out: &mut Diagnostics) -> Option<Vec<PlanLine>> {
    let locate = |range| source.span(range);
    let file = parser::parse(Rule::file, &source.text, &locate, out)?.next()?;
    body(file.into_inner(), &locate, out)
}

fn body(pairs: Pairs<Rule>, locate: Locate, out: &mut Diagnostics) -> Option<Vec<PlanLine>> {
    // Every line is read before any failure counts, so that one run reports them all.
    let lines: Vec<Option<PlanLine>> = pairs
        .filter(|pair| !matches!(pair.as_rule(), Rule::EOI | Rule::close))
        .map(|pair| line(pair, locate, out))
        .collect();
    lines.into_iter().collect()
}

fn line(pair: Pair<Rule>, locate: Locate, out: &mut Diagnostics) -> Option<PlanLine> {
    let span = span_of(&pair, locate);
    let rule = pair.as_rule();
    let mut parts = pair.into_inner();

    let kind = match rule {
        Rule::comment => LineKind::Comment,
        Rule::pair => LineKind::Pair {
            key: span_of(&parts.next()?, locate),
            value: value::build(parts.next()?, locate, out),
        },
        Rule::row => LineKind::Row(parts.map(|pair| cell(&pair, locate)).collect()),
        Rule::block => block(parts, locate, out)?,
        // The key stays in the tree, so that the checker does not also call it missing.
        Rule::junk => LineKind::Pair {
            key: junk(parts, locate, out)?,
            value: Expr {
                span: span.clone(),
                kind: ExprKind::Broken,
            },
        },
        _ => {
            let hint = "remove it, or add the `{` that it belongs to";
            return out.error(Code::Syntax, &span, "this `}` closes nothing", hint);
        }
    };

    Some(PlanLine { span, kind })
}

/// The place of a cell's content, without its padding.
fn cell(pair: &Pair<Rule>, locate: Locate) -> Span {
    let span = span_of(pair, locate);
    let end = span.range.end;
    span.source.span(end - span.text().trim_start().len()..end)
}

fn block(mut parts: Pairs<Rule>, locate: Locate, out: &mut Diagnostics) -> Option<LineKind> {
    let last = parts.clone().next_back()?;

    let mut head = Head {
        key: span_of(&parts.next()?, locate),
        id: None,
        title: None,
    };
    for part in parts.by_ref() {
        match part.as_rule() {
            Rule::word => head.id = Some(span_of(&part, locate)),
            Rule::text => head.title = Some(span_of(&part, locate)),
            _ => break,
        }
    }

    // The errors inside a block are reported even if it is never closed.
    let body = body(parts, locate, out);
    if last.as_rule() != Rule::close {
        let message = "this block is never closed";
        return out.error(Code::Syntax, &head.key, message, "add the missing `}`");
    }

    Some(LineKind::Block { head, body: body? })
}

/// Explains a line that is no entry. Returns its key if only the value is wrong.
fn junk(mut parts: Pairs<Rule>, locate: Locate, out: &mut Diagnostics) -> Option<Span> {
    let span = span_of(&parts.next()?, locate);
    let opens_block = parts.next().is_some();
    if opens_block {
        out.push(errors::not_a_head(&span));
        return None;
    }

    // Parsing the line on its own tells where in the value it goes wrong.
    let text = span.text();
    let start = span.range.start;
    let inside = |range: Range<usize>| span.source.span(start + range.start..start + range.end);
    if let Some((key, _)) = text.split_once('=')
        && is_word(key.trim_end())
        && let Err(error) = Grammar::parse(Rule::lone_pair, text)
    {
        out.push(errors::misread(text, &error, &inside));
        return Some(inside(0..key.trim_end().len()));
    }

    out.push(errors::not_an_entry(&span));
    None
}
