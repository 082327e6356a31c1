//! A `.plan` file as a sequence of entries with their comments, and how those become the shared tree.

use std::collections::HashSet;
use std::sync::Arc;

use pest::Parser;
use pest::iterators::Pair;

use super::parser::{self, Grammar, Locate, Rule, misread, range, unquoted, value};
use super::{Block, Entry, Expr, ExprKind, Item};
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::source::{Source, Span};

/// One entry, in the order of the file.
pub struct Line {
    pub span: Span,
    pub kind: Kind,
}

pub enum Kind {
    Comment,
    Pair(Span, Expr),
    /// The key, identifier and title as far as they are given, and the body.
    Block(Vec<Span>, Vec<Line>),
    Row(Vec<Span>),
}

/// `None` if the structure of the blocks is in doubt.
pub fn parse(source: &Arc<Source>, out: &mut Diagnostics) -> Option<Vec<Line>> {
    let locate = |range| source.span(range);
    let file = parser::parse(Rule::file, &source.text, &locate, out)?.next()?;
    body(file.into_inner(), &locate, out)
}

fn body<'a>(
    pairs: impl Iterator<Item = Pair<'a, Rule>>,
    locate: Locate,
    out: &mut Diagnostics,
) -> Option<Vec<Line>> {
    let entries = pairs.filter(|pair| !matches!(pair.as_rule(), Rule::EOI | Rule::close));
    let lines: Vec<_> = entries.map(|pair| line(pair, locate, out)).collect();
    lines.into_iter().collect()
}

fn line(pair: Pair<Rule>, locate: Locate, out: &mut Diagnostics) -> Option<Line> {
    let (span, rule) = (locate(range(&pair)), pair.as_rule());
    let mut inner = pair.into_inner();
    let kind = match rule {
        Rule::comment => Kind::Comment,
        Rule::pair => Kind::Pair(
            locate(range(&inner.next()?)),
            value(inner.next()?, locate, out),
        ),
        Rule::row => Kind::Row(inner.map(|cell| trimmed(&locate(range(&cell)))).collect()),
        Rule::block => {
            let closed = inner
                .clone()
                .next_back()
                .is_some_and(|last| last.as_rule() == Rule::close);
            let head: Vec<_> = inner
                .by_ref()
                .take_while(|part| part.as_rule() != Rule::open)
                .map(|p| locate(range(&p)))
                .collect();
            let lines = body(inner, locate, out);
            if !closed {
                return out.error(
                    Code::Syntax,
                    head.first()?,
                    "this block is never closed",
                    "add the missing `}`",
                );
            }
            Kind::Block(head, lines?)
        }
        Rule::junk => {
            let key = junk(&locate(range(&inner.next()?)), inner.next().is_some(), out)?;
            Kind::Pair(
                key,
                Expr {
                    span: span.clone(),
                    kind: ExprKind::Broken,
                },
            )
        }
        _ => {
            return out.error(
                Code::Syntax,
                &span,
                "this `}` closes nothing",
                "remove it, or add the `{` that it belongs to",
            );
        }
    };
    Some(Line { span, kind })
}

/// Explains a line that is no entry. Returns its key if only the value is wrong.
fn junk(span: &Span, opens: bool, out: &mut Diagnostics) -> Option<Span> {
    let (text, start) = (span.text(), span.range.start);
    let locate =
        |range: std::ops::Range<usize>| span.source.span(start + range.start..start + range.end);
    let key = text
        .split_once('=')
        .map(|(key, _)| key.trim_end())
        .filter(|key| super::is_word(key));
    match (key, Grammar::parse(Rule::lone_pair, text)) {
        (Some(key), Err(error)) if !opens => {
            misread::<()>(text, &error, &locate, out);
            Some(locate(0..key.len()))
        }
        _ if text.contains(['“', '”']) => out.error(
            Code::Syntax,
            span,
            "curly quotes do not make text",
            "use straight quotes: \"…\"",
        ),
        _ if opens => out.error(
            Code::Syntax,
            span,
            "this is not the head of a block",
            "write `block name \"Title\" {`, without `=`",
        ),
        _ if text.starts_with('|') => out.error(
            Code::Syntax,
            span,
            "this table row is not closed",
            "end the row with `|`",
        ),
        _ if text.starts_with('[') => out.error(
            Code::Syntax,
            span,
            "this looks like TOML",
            "give a TOML plan the extension `.toml`",
        ),
        _ => out.error(
            Code::Syntax,
            span,
            "this is not an entry",
            "write `key = value`, or start a comment with `#`",
        ),
    }
}

fn trimmed(span: &Span) -> Span {
    span.source
        .span(span.range.end - span.text().trim_start().len()..span.range.end)
}

/// Whether a row is the rule under a Markdown table's header.
pub fn is_rule(cells: &[Span]) -> bool {
    cells
        .iter()
        .all(|cell| cell.text().contains("--") && cell.text().chars().all(|c| "-:".contains(c)))
}

/// Builds the shared tree.
pub fn lower(lines: &[Line], span: Span, out: &mut Diagnostics) -> Block {
    let (mut table, mut header, mut comments) = (Block::new(span), None::<&[Span]>, Vec::new());
    for (at, line) in lines.iter().enumerate() {
        let beside = |comment: &Line, entry: &Line| {
            !comment.span.source.text[entry.span.range.end..comment.span.range.start].contains('\n')
        };
        let (group, mut entry) = match &line.kind {
            Kind::Comment if at > 0 && beside(line, &lines[at - 1]) => continue,
            Kind::Comment => {
                comments.push(line.span.text().to_owned());
                continue;
            }
            Kind::Pair(key, value) => (None, Entry::new(key, Item::Value(value.clone()))),
            Kind::Block(head, body) => block(head, body, out),
            Kind::Row(cells) if is_rule(cells) => continue,
            Kind::Row(cells) => match header {
                Some(header) => (None, row(header, cells, &line.span, out)),
                None => {
                    let mut seen = HashSet::new();
                    if let Some(twice) = cells.iter().skip(1).find(|cell| !seen.insert(cell.text()))
                    {
                        out.error::<()>(
                            Code::Duplicate,
                            twice,
                            "this column is given twice",
                            "keep one of them",
                        );
                    }
                    header = Some(cells);
                    continue;
                }
            },
        };
        let trailing = lines
            .get(at + 1)
            .filter(|next| matches!(next.kind, Kind::Comment) && beside(next, line));
        comments.extend(trailing.map(|comment| comment.span.text().to_owned()));
        entry.comments = std::mem::take(&mut comments);
        let Some(group) = group else {
            insert(&mut table, entry, out);
            continue;
        };
        let outer = || Entry::new(group, Item::Block(Block::new(group.clone())));
        match &mut table
            .entries
            .entry(unquoted(group.text()))
            .or_insert_with(outer)
            .item
        {
            Item::Block(members) => insert(members, entry, out),
            Item::Value(_) => insert(&mut table, outer(), out),
        }
    }
    table.closing = comments;
    table
}

/// A block's entry, and the group that it goes into if it has an identifier.
fn block<'a>(head: &'a [Span], body: &[Line], out: &mut Diagnostics) -> (Option<&'a Span>, Entry) {
    let title = head[1..].last().filter(|last| last.text().starts_with('"'));
    let id = head.get(1).filter(|id| !id.text().starts_with('"'));
    let name = id.unwrap_or(&head[0]);
    let mut table = lower(body, name.clone(), out);
    if let Some(title) = title {
        let entry = Entry::new(
            title,
            Item::Value(Expr {
                span: title.clone(),
                kind: ExprKind::Text(unquoted(title.text())),
            }),
        );
        if let Some(second) = table.entries.shift_insert(0, "title".to_owned(), entry) {
            out.error::<()>(
                Code::Duplicate,
                &second.span,
                "the block already has a title",
                "keep one of them",
            );
        }
    }
    (id.map(|_| &head[0]), Entry::new(name, Item::Block(table)))
}

fn row(header: &[Span], cells: &[Span], span: &Span, out: &mut Diagnostics) -> Entry {
    if cells.len() != header.len() {
        let message = format!(
            "this row has {} cells and the header {}",
            cells.len(),
            header.len()
        );
        out.error::<()>(
            Code::Syntax,
            span,
            message,
            "write `-` in a cell without a mark",
        );
    }
    let mut table = Block::new(cells[0].clone());
    for (column, cell) in header.iter().zip(cells).skip(1) {
        let mark = Expr {
            span: cell.clone(),
            kind: ExprKind::Loose(cell.text().to_owned()),
        };
        table.entries.insert(
            unquoted(column.text()),
            Entry::new(column, Item::Value(mark)),
        );
    }
    Entry::new(&cells[0], Item::Block(table))
}

fn insert(table: &mut Block, entry: Entry, out: &mut Diagnostics) {
    let key = unquoted(entry.span.text());
    match table.entries.get(&key) {
        Some(first) => out.push(
            Diagnostic::error(
                Code::Duplicate,
                &entry.span,
                format!("`{key}` is given twice"),
                "keep one of them",
            )
            .with_related(&first.span, "first given here"),
        ),
        None => drop(table.entries.insert(key, entry)),
    }
}
