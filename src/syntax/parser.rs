//! Running the grammar within the limit on nesting.

use pest::iterators::Pairs;
use pest::{Parser, Token};

use super::errors;
use super::grammar::{Grammar, Locate, Rule};
use crate::diagnostic::Diagnostics;
use crate::limits;

/// Matches `rule`, and refuses nesting so deep that walking it could overflow the stack.
pub fn parse<'a>(
    rule: Rule,
    text: &'a str,
    locate: Locate,
    out: &mut Diagnostics,
) -> Option<Pairs<'a, Rule>> {
    let pairs = match Grammar::parse(rule, text) {
        Ok(pairs) => pairs,
        Err(error) => {
            out.push(errors::misread(text, &error, locate));
            return None;
        }
    };

    if let Some(at) = first_too_deep(pairs.clone()) {
        out.push(errors::too_deep(&locate(at..at + 1)));
        return None;
    }

    Some(pairs)
}

/// Where the first bracket past the limit opens. The tokens are a flat list, so this needs no
/// recursion.
fn first_too_deep(pairs: Pairs<Rule>) -> Option<usize> {
    let mut depth = 0;
    for token in pairs.tokens() {
        match token {
            Token::Start { rule, pos } if nests(rule) => {
                if depth == limits::NESTING {
                    return Some(pos.pos());
                }
                depth += 1;
            }
            Token::End { rule, .. } if nests(rule) => depth -= 1,
            _ => {}
        }
    }
    None
}

fn nests(rule: Rule) -> bool {
    matches!(
        rule,
        Rule::block | Rule::junk | Rule::list | Rule::group | Rule::call
    )
}
