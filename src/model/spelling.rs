//! Tests that read the crate's own source, so that a misspelt key or phrase fails.
//!
//! The compiler cannot see such a slip: a getter takes the key for absent, and an unknown phrase
//! prints as its key. Only literals at the call are seen, not those that reach it through a
//! variable.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use super::schema::{Key, ROOT, Type};
use crate::kinds::schemas;
use crate::present::Wording;

/// The methods of `Node`, `Plan` and `Block` that take a key and nothing else.
const GETTERS: &[&str] = &[
    "about",
    "at",
    "block",
    "block_mut",
    "count",
    "distribution",
    "flag",
    "formula",
    "has",
    "law",
    "list",
    "members",
    "members_mut",
    "node",
    "node_mut",
    "number",
    "quantities",
    "quantity",
    "report",
    "target",
    "text",
    "value",
];

/// The methods of `Node` that take a key, or a list of keys, before other arguments.
const REPORTERS: &[&str] = &["expect_like", "forbid", "missing"];

/// What a piece of source names by string.
#[derive(Debug, PartialEq)]
enum Name {
    Key(String),
    Phrase(String),
    /// The pattern of a `format!` that builds a phrase's key.
    PhrasePattern(String),
}

/// The names in Rust source, outside its tests.
fn names_in(source: &str) -> Vec<Name> {
    let mut names = Vec::new();
    scan(&tokens(source.parse().unwrap()), &mut names);
    names
}

fn scan(source: &[TokenTree], names: &mut Vec<Name>) {
    let mut in_test_item = false;

    for (at, token) in source.iter().enumerate() {
        // Tests name the identifiers of their own plans, and show their own slips.
        if in_test_item {
            in_test_item = !is(token, ";") && !is_group(token, Delimiter::Brace);
            continue;
        }
        let TokenTree::Group(group) = token else {
            continue;
        };
        let before = &source[..at];
        let inner = tokens(group.stream());
        if ends_with(before, &["#"]) && group.to_string().replace(' ', "") == "[cfg(test)]" {
            in_test_item = true;
            continue;
        }

        let arguments = arguments(&inner);
        if ends_with(before, &["say", "!"]) {
            literals(arguments[0], Name::Phrase, names);
        } else if group.delimiter() == Delimiter::Parenthesis && takes_key(before, &arguments) {
            literals(arguments[0], Name::Key, names);
        }
        scan(&inner, names);
    }
}

/// Whether the call that follows `before` has a key first. Tokens have no types, so methods of
/// other types with the same names are told apart by the form of the call.
fn takes_key(before: &[TokenTree], arguments: &[&[TokenTree]]) -> bool {
    // A turbofish, as in `missing::<()>`, stands between the name and the arguments.
    let before = match before {
        [rest @ .., colon, _, open, _, close]
            if is(colon, ":") && is(open, "<") && is(close, ">") =>
        {
            rest
        }
        _ => before,
    };
    let calls = |method: &&str| ends_with(before, &[".", method]);

    if REPORTERS.iter().any(calls) {
        return true;
    }
    let [argument] = arguments else {
        return false;
    };
    if matches!(argument, [borrow, list] if is(borrow, "&") && is_group(list, Delimiter::Bracket)) {
        return false;
    }

    // Every map has a `get`, so it counts only on what is called a node.
    GETTERS.iter().any(calls)
        || ends_with(before, &["node", ".", "get"])
        || ends_with(before, &["root", ".", "get"])
}

/// Collects the strings that an argument may come to, such as both of `if … { "a" } else { "b" }`.
fn literals(argument: &[TokenTree], name: fn(String) -> Name, names: &mut Vec<Name>) {
    for (at, token) in argument.iter().enumerate() {
        let before = &argument[..at];

        if let Some(text) = string(token) {
            if !is_compared(before, &argument[at + 1..]) {
                names.push(name(text));
            }
        } else if let TokenTree::Group(group) = token {
            let inner = tokens(group.stream());
            if ends_with(before, &["format", "!"]) {
                // The other arguments are only pieces of the key.
                if let Some(Name::Phrase(pattern)) = inner.first().and_then(string).map(name) {
                    names.push(Name::PhrasePattern(pattern));
                }
            } else if !takes_key(before, &arguments(&inner)) {
                literals(&inner, name, names);
            }
        }
    }
}

/// Whether a literal only chooses a branch, in a comparison or as the pattern of a `match`.
fn is_compared(before: &[TokenTree], after: &[TokenTree]) -> bool {
    ends_with(before, &["=", "="])
        || ends_with(before, &["!", "="])
        || after
            .first()
            .is_some_and(|next| is(next, "=") || is(next, "|"))
}

fn tokens(stream: TokenStream) -> Vec<TokenTree> {
    stream.into_iter().collect()
}

/// The parts between commas. There is at least one, which may be empty.
fn arguments(tokens: &[TokenTree]) -> Vec<&[TokenTree]> {
    let tokens = match tokens {
        [rest @ .., last] if is(last, ",") => rest,
        _ => tokens,
    };
    tokens.split(|token| is(token, ",")).collect()
}

fn is(token: &TokenTree, text: &str) -> bool {
    match token {
        TokenTree::Ident(ident) => ident == text,
        TokenTree::Punct(punct) => text.chars().eq([punct.as_char()]),
        TokenTree::Group(_) | TokenTree::Literal(_) => false,
    }
}

fn ends_with(tokens: &[TokenTree], texts: &[&str]) -> bool {
    let mut from_end = tokens.iter().rev().zip(texts.iter().rev());
    tokens.len() >= texts.len() && from_end.all(|(token, text)| is(token, text))
}

fn is_group(token: &TokenTree, delimiter: Delimiter) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == delimiter)
}

fn string(token: &TokenTree) -> Option<String> {
    let TokenTree::Literal(literal) = token else {
        return None;
    };

    let written = literal.to_string();
    Some(written.strip_prefix('"')?.strip_suffix('"')?.to_owned())
}

/// Every Rust file under `folder`, but for those that hold only tests.
fn source_files(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();

    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let stem = path.file_stem().unwrap().to_string_lossy();
        if stem.ends_with("tests") || stem == "testing" || stem == "spelling" {
            continue;
        }

        if path.is_dir() {
            files.extend(source_files(&path));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            files.push(path);
        }
    }

    files.sort();
    files
}

/// Each slip that `find` sees in the crate, with its file.
fn slips_in_crate(find: fn(&[Name]) -> Vec<&str>) -> Vec<String> {
    let files = source_files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
    assert!(files.iter().any(|file| file.ends_with("model/check.rs")));

    let mut slips = Vec::new();
    for file in files {
        let names = names_in(&fs::read_to_string(&file).unwrap());
        for slip in find(&names) {
            slips.push(format!("{}: {slip:?}", file.display()));
        }
    }
    slips
}

/// The name of every key of every block.
fn declared_keys() -> BTreeSet<&'static str> {
    let mut pending: Vec<&Key> = ROOT.iter().collect();
    pending.extend(schemas().iter().flat_map(|kind| kind.all_keys()));

    let mut names = BTreeSet::new();
    while let Some(key) = pending.pop() {
        names.insert(key.name);
        if let Type::Block(named, other) = key.ty {
            pending.extend(named.iter().chain(other));
        }
    }
    names
}

fn unknown_keys(names: &[Name]) -> Vec<&str> {
    let declared = declared_keys();

    let mut unknown = Vec::new();
    for name in names {
        if let Name::Key(key) = name
            && !declared.contains(key.as_str())
        {
            unknown.push(key.as_str());
        }
    }
    unknown
}

/// Every key that a message may have.
fn phrases() -> BTreeSet<&'static str> {
    let mut phrases = BTreeSet::new();

    // A warning goes by the prefix of its `.text` and `.hint`, and a formula by its name alone.
    for key in Wording::english().keys() {
        phrases.insert(key);
        phrases.extend(key.strip_suffix(".hint"));
        if let Some(formula) = key.strip_prefix("formula.") {
            phrases.extend(formula.strip_suffix(".symbols"));
        }
    }
    phrases
}

fn unknown_phrases(names: &[Name]) -> Vec<&str> {
    let phrases = phrases();

    let mut unknown = Vec::new();
    for name in names {
        match name {
            Name::Phrase(key) if !phrases.contains(key.as_str()) => unknown.push(key.as_str()),
            Name::PhrasePattern(pattern) if !phrases.iter().any(|key| fits(pattern, key)) => {
                unknown.push(pattern.as_str());
            }
            _ => {}
        }
    }
    unknown
}

/// Whether a `format!` pattern can give `key`, with some text for each `{…}`.
fn fits(pattern: &str, key: &str) -> bool {
    let Some((fixed, placeholder)) = pattern.split_once('{') else {
        return pattern == key;
    };
    let Some(rest) = key.strip_prefix(fixed) else {
        return false;
    };

    let (_, later) = placeholder.split_once('}').unwrap();
    (1..=rest.len()).any(|length| rest.get(length..).is_some_and(|rest| fits(later, rest)))
}

#[test]
fn every_key_in_the_source_is_in_the_schema() {
    let slips = slips_in_crate(unknown_keys);
    assert!(slips.is_empty(), "undeclared keys:\n{}", slips.join("\n"));
}

#[test]
fn every_phrase_in_the_source_is_in_the_tables() {
    let slips = slips_in_crate(unknown_phrases);
    assert!(slips.is_empty(), "unknown phrases:\n{}", slips.join("\n"));
}

#[test]
fn a_misspelt_key_is_found() {
    let names = names_in(
        r#"
        #[cfg(test)]
        mod tests { fn sound() { root.node("t"); } }

        fn sound() {
            node.number("confidence");
            out.about("some_test", work);
            git.list(&["ls-files"]);
            map.get("anything");
        }

        fn slips() {
            node.number("confidance");
            test.node.get("targit");
            node.forbid(&["ramp", "stepps"], "here", out);
            node.missing::<()>("sampels", "why", "5", out);
            node.at(if name == "other" { "shape" } else { "sigmma" });
            format!("{}", plan.about("titel"));
        }
        "#,
    );

    assert_eq!(
        unknown_keys(&names),
        [
            "confidance",
            "targit",
            "stepps",
            "sampels",
            "sigmma",
            "titel"
        ]
    );
}

#[test]
fn a_misspelt_phrase_is_found() {
    let names = names_in(
        r#"
        fn sound() {
            say!("stress.step", level = "any text");
            say!("warning.uncovered_mode");
            say!("scale_weibull");
            say!(format!("law.{}", node.text("model").unwrap_or("piece")));
            say!(match name { "a" | "b" => "word.yes", _ => "word.no" });
        }

        fn slips() {
            say!("stress.al");
            say!("warning");
            say!(if node.has("ramp") { "stress.ramp" } else { "stress.stop" });
            say!("law.given", name = say!(format!("laws.{name}")));
            say!(format!("term.{key}.meening"));
        }
        "#,
    );

    assert_eq!(
        unknown_phrases(&names),
        [
            "stress.al",
            "warning",
            "stress.stop",
            "laws.{name}",
            "term.{key}.meening"
        ]
    );
}
