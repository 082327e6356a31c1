//! Writing a plan in its other spelling.

use super::inherit::layers;
use super::load::chain;
use crate::diagnostic::{Code, Diagnostics};
use crate::kinds::schemas;
use crate::model::{GROUPS, respell};
use crate::source::{Inputs, Source};
use crate::syntax;

/// The text of the plan `entry` as TOML or as `.plan`, formatted.
/// The caller checks that the meaning is the same.
pub fn convert(
    entry: &str,
    to_toml: bool,
    inputs: &mut Inputs,
    out: &mut Diagnostics,
) -> Option<String> {
    let chain = out.clean(|out| chain(entry, inputs, out))?;

    // A key's type depends on its test's kind, which a standard may give.
    let mut tree = chain.first()?.clone();
    respell(&mut tree, layers(&chain).first()?, &schemas(), to_toml);

    let converted = if to_toml {
        Source::new("converted.toml", syntax::print_toml(&tree))
    } else {
        Source::new("converted.plan", syntax::print_plan(&tree, GROUPS))
    };

    syntax::format(&converted, &mut Diagnostics::default()).or_else(|| {
        out.error(
            Code::Conflict,
            &tree.span,
            "the plan cannot be written in the other spelling",
            "avoid `|` and line breaks in the names of matrix columns",
        )
    })
}
