//! The tree that both spellings share.

use indexmap::IndexMap;

use super::expr::Expr;
use crate::source::Span;

/// Entries by key. `test t "Title" { … }` and `[test.t]` are both a block `t` inside a block
/// `test`.
#[derive(Debug, Clone)]
pub struct Block {
    /// The block's name, or the start of the file.
    pub span: Span,
    pub entries: IndexMap<String, Entry>,
    /// Comments after the last entry.
    pub closing: Vec<String>,
}

/// What a key stands for, and where it is given.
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
        match &self.entries.get(key)?.item {
            Item::Block(block) => Some(block),
            Item::Value(_) => None,
        }
    }

    pub fn block_mut(&mut self, key: &str) -> Option<&mut Self> {
        match &mut self.entries.get_mut(key)?.item {
            Item::Block(block) => Some(block),
            Item::Value(_) => None,
        }
    }

    pub fn value(&self, key: &str) -> Option<&Expr> {
        match &self.entries.get(key)?.item {
            Item::Value(value) => Some(value),
            Item::Block(_) => None,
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
