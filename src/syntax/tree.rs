//! The tree that both spellings share.

use indexmap::IndexMap;

use super::Expr;
use crate::source::Span;

/// A block: `test t "Title" { … }` and `[test.t]` are both a table `t` inside a table `test`.
#[derive(Debug, Clone)]
pub struct Block {
    /// The block's name, or the start of the file.
    pub span: Span,
    pub entries: IndexMap<String, Entry>,
    /// Comments after the last entry.
    pub closing: Vec<String>,
}

#[derive(Debug, Clone)]
pub struct Entry {
    /// The key's place.
    pub span: Span,
    pub item: Item,
    /// Comments above or beside the entry, for conversion.
    pub comments: Vec<String>,
}

#[derive(Debug, Clone)]
pub enum Item {
    Value(Expr),
    Block(Block),
}

impl Block {
    pub fn new(span: Span) -> Self {
        Self {
            span,
            entries: IndexMap::new(),
            closing: Vec::new(),
        }
    }

    pub fn block(&self, key: &str) -> Option<&Self> {
        if let Item::Block(table) = &self.entries.get(key)?.item {
            Some(table)
        } else {
            None
        }
    }

    pub fn block_mut(&mut self, key: &str) -> Option<&mut Self> {
        if let Item::Block(table) = &mut self.entries.get_mut(key)?.item {
            Some(table)
        } else {
            None
        }
    }

    pub fn value(&self, key: &str) -> Option<&Expr> {
        if let Item::Value(value) = &self.entries.get(key)?.item {
            Some(value)
        } else {
            None
        }
    }
}

impl Entry {
    pub fn new(span: &Span, item: Item) -> Self {
        Self {
            span: span.clone(),
            item,
            comments: Vec::new(),
        }
    }
}
