//! The results that criteria and derived values name.
//!
//! After this check every such path starts with the identifier of a test or a derived value.

use std::collections::HashMap;

use super::{Formula, Node, Plan, Test, Val};
use crate::diagnostic::{Code, Diagnostics, suggest};
use crate::present::Step;
use crate::source::Span;
use crate::syntax::{Block, Expr, path_text};

/// Checks and qualifies every reference, and returns the derived values in an order in which they can be computed.
pub fn check(plan: &mut Plan, tree: &Block, out: &mut Diagnostics) -> Vec<String> {
    let declared = |group: &str, id: &str| {
        tree.block(group)
            .is_some_and(|members| members.entries.contains_key(id))
    };
    for (id, node) in plan
        .root
        .members("derive")
        .filter(|(id, _)| declared("test", id) || declared("params", id))
    {
        out.error::<()>(
            Code::Duplicate,
            &node.span,
            format!("`{id}` is also a test or a param"),
            "rename one of them",
        );
    }
    for group in ["test", "derive"] {
        let Some(Val::Node(members)) = plan
            .root
            .fields
            .get_mut(group)
            .map(|field| &mut field.value)
        else {
            continue;
        };
        for (id, field) in &mut members.fields {
            let Val::Node(node) = &mut field.value else {
                continue;
            };
            let own: Vec<&str> = plan
                .tests
                .get(id)
                .filter(|_| group == "test")
                .map_or(vec!["value"], heads);
            shadowed(tree, group, id, &own, out);
            let qualify = |path: &mut Vec<Step>| {
                let Some(Step::Field(head)) = path.first().cloned() else {
                    return;
                };
                if own.contains(&head.as_str()) && !(path.len() > 1 && declared("test", &head)) {
                    path.insert(0, Step::Field(id.clone()));
                } else if path.len() == 1 && declared("derive", &head) {
                    path.push(Step::Field("value".to_owned()));
                }
            };
            node.formulas_mut()
                .for_each(|formula| formula.rewrite(&qualify));
            if let Some(test) = plan.tests.get_mut(id).filter(|_| group == "test") {
                test.node = node.clone();
            }
        }
    }
    for (id, node) in plan.root.members("test").chain(plan.root.members("derive")) {
        for (path, span) in formulas(node).flat_map(Formula::references) {
            let Some((Step::Field(head), rest)) = path.split_first() else {
                continue;
            };
            match plan.tests.get(head) {
                Some(test) => result(test, rest, span, out),
                None if declared("test", head)
                    || (declared("derive", head) && path_text(rest) == "value") => {}
                None => {
                    let own = plan.tests.get(id).map(heads).unwrap_or_default();
                    let others = ["test", "derive", "params"]
                        .into_iter()
                        .filter_map(|group| tree.block(group));
                    let names = own.into_iter().chain(
                        others.flat_map(|members| members.entries.keys().map(String::as_str)),
                    );
                    out.error::<()>(
                        Code::UnknownName,
                        span,
                        format!("unknown name `{}`", path_text(path)),
                        suggest(head, names),
                    );
                }
            }
        }
    }
    order(plan, out)
}

/// The first steps of a test's result names.
fn heads(test: &Test) -> Vec<&'static str> {
    let mut heads: Vec<_> = test
        .kind
        .result_names()
        .filter_map(|name| name.split(['.', '[']).next())
        .collect();
    heads.dedup();
    heads
}

/// A param with a result's name would silently take its place in a criterion.
fn shadowed(tree: &Block, group: &str, id: &str, own: &[&str], out: &mut Diagnostics) {
    let Some(accept) = tree
        .block(group)
        .and_then(|members| members.block(id)?.value("accept"))
    else {
        return;
    };
    let Some(params) = tree.block("params") else {
        return;
    };
    let mut open = vec![accept.clone()];
    while let Some(expr) = open.pop() {
        if let crate::syntax::ExprKind::List(items) = expr.kind {
            open.extend(items);
            continue;
        }
        let Some(criterion) =
            super::scope::Scope::parsed(&expr, &mut Diagnostics::default()).map(|e| e.into_owned())
        else {
            continue;
        };
        for name in own
            .iter()
            .filter(|name| params.entries.contains_key(**name))
        {
            if !criterion.all(&|part: &Expr| part.name() != Some(name)) {
                out.error::<()>(
                    Code::Conflict,
                    &expr.span,
                    format!("`{name}` is both a param and a result here"),
                    "rename the param",
                );
            }
        }
    }
}

fn formulas(node: &Node) -> impl Iterator<Item = &Formula> {
    node.criteria().chain(node.formula("value"))
}

fn result(test: &Test, path: &[Step], span: &Span, out: &mut Diagnostics) {
    let fits = |pattern: &str| {
        let pattern = pattern.replace("[]", ".[]");
        let parts: Vec<_> = pattern.split('.').collect();
        let step = |(at, (part, step)): (usize, (&&str, &Step))| match step {
            Step::Index(_) => *part == "[]",
            Step::Field(id) if *part == "*" && parts[at - 1] == "stresses" => {
                test.node.members("stress").any(|s| s.0 == id)
            }
            Step::Field(name) => *part == "*" || part == name,
        };
        parts.len() == path.len() && parts.iter().zip(path).enumerate().all(step)
    };
    if !test.node.broken && !test.kind.result_names().any(fits) {
        let message = format!("the test `{}` has no result `{}`", test.id, path_text(path));
        out.error::<()>(
            Code::UnknownName,
            span,
            message,
            suggest(&path_text(path), test.kind.result_names()),
        );
    }
}

/// Kahn's algorithm; what it cannot place lies on a cycle or depends on one.
fn order(plan: &Plan, out: &mut Diagnostics) -> Vec<String> {
    let (mut waiting, mut users, mut ready) = (
        HashMap::new(),
        HashMap::<&str, Vec<&str>>::new(),
        Vec::new(),
    );
    for (id, node) in plan.root.members("derive") {
        let heads = node
            .formula("value")
            .into_iter()
            .flat_map(Formula::references)
            .filter_map(|(path, _)| match path.first() {
                Some(Step::Field(head)) if plan.derived(head).is_some() => Some(head.as_str()),
                _ => None,
            });
        let count = heads
            .map(|head| users.entry(head).or_default().push(id))
            .count();
        waiting.insert(id, count);
        ready.extend((count == 0).then_some(id));
    }
    let mut done = 0;
    while let Some(id) = ready.get(done) {
        for user in users.remove(id).unwrap_or_default() {
            let count = waiting.entry(user).or_insert(1);
            *count -= 1;
            ready.extend((*count == 0).then_some(user));
        }
        done += 1;
    }
    let stuck: Vec<_> = plan
        .root
        .members("derive")
        .filter(|(id, _)| waiting[id] > 0)
        .collect();
    if let Some((_, first)) = stuck.first() {
        let names: Vec<_> = stuck
            .iter()
            .take(10)
            .map(|(id, _)| format!("`{id}`"))
            .collect();
        let message = format!(
            "derived values are defined through each other: {}",
            names.join(", ")
        );
        out.error::<()>(
            Code::Cycle,
            first.at("value"),
            message,
            "define one of them without the others",
        );
    }
    ready.into_iter().map(str::to_owned).collect()
}
