//! Laying a plan's tree over its standard's.

use crate::diagnostic::{Code, Diagnostics};
use crate::kinds::Compiled;
use crate::model::{Scope, word};
use crate::syntax::{Block, Expr, ExprKind, Item};

/// Keys that belong to one file, and are never inherited.
const OWN: [(&str, &[&str]); 2] = [
    (
        "plan",
        &["title", "id", "revision", "scope", "extends", "deviation"],
    ),
    ("report", &["number", "date", "amends", "replaces"]),
];

/// What a standard may leave open in a test for each product to choose.
const CHOICES: [&str; 4] = ["samples", "duration", "test", "use"];

/// `child` laid over `base`.
pub fn merged(base: &Block, child: &Block) -> Block {
    let mut tree = Block {
        span: child.span.clone(),
        ..base.clone()
    };
    for (block, keys) in OWN {
        tree.block_mut(block)
            .into_iter()
            .for_each(|block| block.entries.retain(|key, _| !keys.contains(&key.as_str())));
    }
    overlay(&mut tree, child);
    tree
}

fn overlay(base: &mut Block, child: &Block) {
    for (key, entry) in &child.entries {
        match (
            base.entries.get_mut(key).map(|entry| &mut entry.item),
            &entry.item,
        ) {
            (Some(Item::Block(inherited)), Item::Block(own)) => {
                inherited.span = own.span.clone();
                overlay(inherited, own);
            }
            (Some(_), Item::Value(value))
                if CHOICES[..3].contains(&key.as_str()) && word(value) == Some("auto") =>
            {
                drop(base.entries.shift_remove(key))
            }
            _ => drop(base.entries.insert(key.clone(), entry.clone())),
        }
    }
}

/// Whether a param is `supplied(EXAMPLE)`.
pub fn is_open(value: &Expr) -> bool {
    let call =
        Scope::parsed(value, &mut Diagnostics::default()).map(|value| value.into_owned().kind);
    matches!(call, Some(ExprKind::Call(name, _)) if name == "supplied")
}

/// Compiles a standard for the product whose whole tree is `product`. Only what the standard leaves open is taken
/// from the product, so that nothing else can move the yardstick.
pub fn compile_for(standard: &Block, product: &Block, out: &mut Diagnostics) -> Option<Compiled> {
    let (mut tree, supplied) = (standard.clone(), product.block("params"));
    let blank = || {
        crate::syntax::Entry::new(
            &standard.span,
            Item::Block(Block::new(standard.span.clone())),
        )
    };
    tree.entries
        .entry("params".to_owned())
        .or_insert_with(blank);
    if let Some(item) = product.entries.get("product") {
        tree.entries
            .entry("product".to_owned())
            .or_insert(item.clone());
    }
    for (name, entry) in tree
        .block_mut("params")
        .into_iter()
        .flat_map(|params| &mut params.entries)
    {
        if matches!(&entry.item, Item::Value(value) if is_open(value)) {
            *entry = supplied
                .and_then(|params| params.entries.get(name))
                .unwrap_or(entry)
                .clone();
        }
    }
    loop {
        let mut found = Diagnostics::default();
        if let Some(compiled) = Compiled::new(&tree, &mut found) {
            return Some(compiled);
        }
        let mut filled = false;
        for error in found.all.iter().filter(|diagnostic| diagnostic.is_error) {
            let name = error
                .span
                .as_ref()
                .map_or("", |span| span.text().trim_matches(['"', '\'']));
            if let Some((params, entry)) = tree
                .block_mut("params")
                .zip(supplied.and_then(|params| params.entries.get(name)))
            {
                filled |= error.code == Code::UnknownName
                    && !params.entries.contains_key(name)
                    && params
                        .entries
                        .insert(name.to_owned(), entry.clone())
                        .is_none();
            }
            if let Some(id) = error
                .test
                .as_ref()
                .filter(|_| matches!(error.code, Code::Conflict | Code::MissingKey))
            {
                let own = tree.block_mut("test").and_then(|tests| tests.block_mut(id));
                filled |= own
                    .zip(product.block("test").and_then(|tests| tests.block(id)))
                    .is_some_and(|(own, chosen)| choose(own, chosen));
            }
        }
        if !filled {
            found
                .all
                .into_iter()
                .filter(|diagnostic| diagnostic.is_error)
                .for_each(|error| out.push(error));
            return None;
        }
    }
}

/// Takes the product's choices that a standard's test lacks, and says whether there were any.
fn choose(own: &mut Block, chosen: &Block) -> bool {
    let mut filled = false;
    for (key, entry) in &chosen.entries {
        if let Some((own, chosen)) = own.block_mut(key).zip(chosen.block(key)) {
            filled |= choose(own, chosen);
        } else if CHOICES.contains(&key.as_str()) && !own.entries.contains_key(key) {
            own.entries.insert(key.clone(), entry.clone());
            filled = true;
        }
    }
    filled
}
