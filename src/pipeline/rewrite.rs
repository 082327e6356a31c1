//! Writing a plan in its other spelling.

use super::load::{chain, layers};
use crate::diagnostic::{Code, Diagnostics};
use crate::kinds::schemas;
use crate::model::{GROUPS, respell};
use crate::source::{Inputs, Source};
use crate::syntax;

/// The text of the plan `entry` as TOML or as `.plan`, formatted. The caller checks that the meaning is the same.
pub fn convert(
    entry: &str,
    to_toml: bool,
    inputs: &mut Inputs,
    out: &mut Diagnostics,
) -> Option<String> {
    let chain = out.clean(|out| chain(entry, inputs, out))?;
    let mut tree = chain.first()?.clone();
    respell(&mut tree, layers(&chain).first()?, &schemas(), to_toml);
    let (name, text) = if to_toml {
        ("converted.toml", syntax::print_toml(&tree))
    } else {
        ("converted.plan", syntax::print_plan(&tree, GROUPS))
    };
    syntax::format(&Source::new(name, text), &mut Diagnostics::default()).or_else(|| {
        out.error(
            Code::Conflict,
            &tree.span,
            "the plan cannot be written in the other spelling",
            "avoid `|` and line breaks in the names of matrix columns",
        )
    })
}
