//! Reading a plan with the standards that it extends, and holding it to them.

use super::inherit::{compile_for, is_open, merged};
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::diff::{self, Change};
use crate::kinds::Compiled;
use crate::limits;
use crate::model::schema::Effect;
use crate::model::{Node, word};
use crate::present::{Record, Value, record};
use crate::source::{Inputs, Span, path};
use crate::syntax::{self, Block};

/// A checked plan with all that it inherits.
pub struct LoadedPlan {
    pub compiled: Compiled,
    /// The `plan` block of each standard above it, nearest first.
    pub standards: Vec<Node>,
    /// Each declared deviation: its `subject`, its `reason`, and the `changes` that it covers.
    pub deviations: Vec<Record>,
}

/// The plan's own tree, then those of its standards from the nearest up.
pub fn chain(entry: &str, inputs: &mut Inputs, out: &mut Diagnostics) -> Option<Vec<Block>> {
    let (mut trees, mut next) = (
        Vec::<Block>::new(),
        Some((entry.to_owned(), Span::file(entry))),
    );
    while let Some((file, named_at)) = next.take() {
        if let Some(start) = trees.iter().position(|tree| tree.span.source.path == file) {
            let names: Vec<_> = trees[start..]
                .iter()
                .map(|tree| tree.span.source.path.as_str())
                .chain([&*file])
                .collect();
            return out.error(
                Code::Cycle,
                &named_at,
                format!("plans extend each other: {}", names.join(" → ")),
                "remove one `extends`",
            );
        } else if trees.len() > limits::EXTENDS {
            return out.error(
                Code::Limit,
                &named_at,
                format!("more than {} standards are stacked", limits::EXTENDS),
                "merge some of them",
            );
        }
        let bytes = out.place(Code::File, &named_at, inputs.get(&file, limits::PLAN_BYTES))?;
        let source = syntax::source(&file, &bytes, out)?;
        let tree = syntax::parse(&source, out)?;
        if let Some(value) = tree.block("plan").and_then(|plan| plan.value("extends")) {
            let name = word(value).filter(|_| value.name().is_none());
            let name = name.or_else(|| {
                out.error(
                    Code::WrongType,
                    &value.span,
                    "`extends` is a path in quotes",
                    "write `extends = \"standard.plan\"`",
                )
            })?;
            next = Some((path::beside(&file, name), value.span.clone()));
        }
        trees.push(tree);
    }
    Some(trees)
}

/// Each tree of a chain with all that lies above it, in the chain's order.
pub fn layers(chain: &[Block]) -> Vec<Block> {
    let mut layers: Vec<Block> = Vec::new();
    for tree in chain.iter().rev() {
        layers.push(
            layers
                .last()
                .map_or_else(|| tree.clone(), |base| merged(base, tree)),
        );
    }
    layers.reverse();
    layers
}

impl LoadedPlan {
    /// Reports every error and warning that needs no results; `None` if there is an error.
    pub fn load(entry: &str, inputs: &mut Inputs, out: &mut Diagnostics) -> Option<Self> {
        out.clean(|out| {
            let chain = chain(entry, inputs, out)?;
            let layers = layers(&chain);
            let whole = layers.first()?;
            unsupplied(whole, out);
            let compiled = Compiled::new(whole, out)?;
            let above: Vec<Compiled> = layers[1..]
                .iter()
                .map(|layer| compile_for(layer, whole, out))
                .collect::<Option<_>>()?;
            let mut deviations = Vec::new();
            for (level, (own, plan)) in chain
                .iter()
                .zip([&compiled].into_iter().chain(&above))
                .enumerate()
            {
                let changes = above
                    .get(level)
                    .map(|standard| diff::compare(standard, plan))
                    .unwrap_or_default();
                deviations.extend(hold(own, plan, changes, out));
            }
            let standards = above
                .iter()
                .filter_map(|standard| standard.plan.root.node("plan").cloned())
                .collect();
            Some(Self {
                compiled,
                standards,
                deviations,
            })
        })
    }
}

fn unsupplied(whole: &Block, out: &mut Diagnostics) {
    let (Some(product), Some(params)) = (whole.entries.get("product"), whole.block("params"))
    else {
        return;
    };
    for (name, value) in params
        .entries
        .keys()
        .filter_map(|name| Some((name, params.value(name)?)))
        .filter(|param| is_open(param.1))
    {
        let error = Diagnostic::error(
            Code::MissingKey,
            &product.span,
            format!("the product must supply `{name}`"),
            format!("add `params {{ {name} = … }}`"),
        );
        out.push(error.with_related(&value.span, "left open here"));
    }
}

/// Reports each weakening that the file `own` does not declare, and returns the deviations that it does.
fn hold(
    own: &Block,
    plan: &Compiled,
    mut changes: Vec<Change>,
    out: &mut Diagnostics,
) -> Vec<Record> {
    changes.retain(|change| change.effect == Effect::Weakened && !change.supplied);
    let root = &plan.plan.root;
    let members = ["test", "derive"].into_iter().flat_map(|group| {
        root.members(group).map(move |(id, node)| {
            (
                vec![group, id],
                own.block(group).and_then(|members| members.block(id)),
                node,
            )
        })
    });
    let mut deviations = Vec::new();
    for (owner, table, node) in members.chain(
        root.node("plan")
            .map(|node| (Vec::new(), own.block("plan"), node)),
    ) {
        let declared = table.is_some_and(|table| table.entries.contains_key("deviation"));
        let Some(reason) = node
            .text("deviation")
            .filter(|reason| declared && !reason.is_empty())
        else {
            continue;
        };
        let covers = |change: &mut Change| match owner[..] {
            [group, id] => change.path[0] == group && change.path[1] == id,
            _ => !["test", "derive"].contains(&change.path[0].as_str()),
        };
        let covered = changes.extract_if(.., covers).map(|change| {
            record!(
                key = change.path[owner.len().min(change.path.len() - 1)..].join("."),
                standard = change.old,
                plan = change.new
            )
        });
        deviations.push(record!(
            subject = node.title(owner.last().unwrap_or(&"")),
            reason = reason,
            changes = Value::list(covered)
        ));
    }
    for change in changes {
        let here = change
            .new_span
            .as_ref()
            .filter(|span| span.source.path == own.span.source.path);
        let span = here
            .or(own.block("params").map(|params| &params.span))
            .unwrap_or(&own.span);
        let side = |value: &Option<String>| {
            value.as_ref().map_or("nothing".to_owned(), |value| {
                format!("`{}`", value.chars().take(80).collect::<String>())
            })
        };
        let message = format!(
            "`{}` weakens the standard: {} becomes {}",
            change.name(),
            side(&change.old),
            side(&change.new)
        );
        let place = if ["test", "derive"].contains(&change.path[0].as_str()) {
            format!("`{} {}`", change.path[0], change.path[1])
        } else {
            "`plan`".to_owned()
        };
        let param = if here.is_none() {
            " If the product is to set this param, the standard must say `supplied(…)`."
        } else {
            ""
        };
        let hint = format!(
            "{} Keep the standard's value, or add `deviation = \"reason\"` to {place}.{param}",
            change.reason
        );
        let error = Diagnostic::error(Code::WeakensStandard, span, message, hint);
        out.push(match &change.old_span {
            Some(old) => error.with_related(old, "the standard says this"),
            None => error,
        });
    }
    deviations
}
