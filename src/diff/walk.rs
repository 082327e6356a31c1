//! Walking two plans side by side.

use std::cmp::Ordering;
use std::collections::HashSet;

use indexmap::IndexSet;

use super::Change;
use super::judge::{self, Ruling};
use super::rename::{self, Renames};
use crate::kinds::{Compiled, Procedure};
use crate::model::schema::{Direction, Effect, Type};
use crate::model::{Field, Formula, Grade, Node, Plan, Val};
use crate::present::{Step, Value};

pub struct Walk<'a> {
    old: &'a Compiled,
    new: &'a Compiled,
    renames: &'a Renames,
    /// The results that some criterion depends on, by owner and first name.
    judged: HashSet<(String, String)>,
    changes: Vec<Change>,
}

fn judged_results(plan: &Plan) -> HashSet<(String, String)> {
    let mut open: Vec<&Formula> = plan
        .root
        .members("test")
        .chain(plan.root.members("derive"))
        .flat_map(|member| member.1.criteria())
        .collect();
    let mut used = HashSet::new();
    while let Some(formula) = open.pop() {
        for (path, _) in formula.references() {
            if let [Step::Field(owner), Step::Field(name), ..] = path
                && used.insert((owner.clone(), name.clone()))
            {
                open.extend(
                    plan.derived(owner)
                        .and_then(|derived| derived.formula("value")),
                );
            }
        }
    }
    used
}

fn same(key: &str, old: Option<&Val>, new: Option<&Val>) -> bool {
    let blank = |value: Option<&Val>| value.is_none_or(|value| *value == Val::Mark(Grade::NONE));
    match old.and_then(Val::list).zip(new.and_then(Val::list)) {
        Some((old, new)) if ["levels", "use", "inspections"].contains(&key) => {
            old.len() == new.len()
                && old.iter().all(|item| new.contains(item))
                && new.iter().all(|item| old.contains(item))
        }
        _ => old == new || (blank(old) && blank(new)),
    }
}

impl<'a> Walk<'a> {
    pub fn new(old: &'a Compiled, new: &'a Compiled, renames: &'a Renames) -> Self {
        Self {
            old,
            new,
            renames,
            judged: judged_results(&new.plan),
            changes: Vec::new(),
        }
    }

    pub fn run(mut self) -> Vec<Change> {
        for (from, to) in self.renames {
            let change = Change::new(
                &["test", to],
                Some(from.clone()),
                Some(to.clone()),
                (Effect::Neutral, "The test is renamed."),
            );
            self.changes.push(Change {
                renamed: true,
                ..change
            });
        }
        self.block(
            &[],
            Some(&rename::apply(&self.old.plan.root, self.renames)),
            Some(&self.new.plan.root),
        );
        self.coverage();
        self.changes
    }

    fn old_id<'s>(&'s self, id: &'s str) -> &'s str {
        self.renames
            .iter()
            .find(|rename| rename.1 == id)
            .map_or(id, |rename| rename.0)
    }

    fn procedures(&self, id: &str) -> Option<(&'a dyn Procedure, &'a dyn Procedure)> {
        Some((
            self.old.procedures.get(self.old_id(id))?.as_ref(),
            self.new.procedures.get(id)?.as_ref(),
        ))
    }

    fn block(&mut self, path: &[&str], old: Option<&Node>, new: Option<&Node>) {
        let keys: IndexSet<&String> = new
            .into_iter()
            .chain(old)
            .flat_map(|node| node.fields.keys())
            .collect();
        // A param counts through the values that use it.
        for key in keys
            .into_iter()
            .filter(|key| !(path.is_empty() && *key == "params"))
        {
            let (before, after) = (
                old.and_then(|node| node.fields.get(key)),
                new.and_then(|node| node.fields.get(key)),
            );
            let only_default = before.xor(after).is_some_and(|field| !field.given);
            if !only_default
                && !same(
                    key,
                    before.map(|field| &field.value),
                    after.map(|field| &field.value),
                )
            {
                self.field(&[path, &[key]].concat(), before, after);
            }
        }
    }

    fn field(&mut self, path: &[&str], old: Option<&Field>, new: Option<&Field>) {
        let Some(key) = new.or(old).map(|field| field.key) else {
            return;
        };
        let (before, after) = (old.map(|field| &field.value), new.map(|field| &field.value));
        let nodes = (before.and_then(Val::node), after.and_then(Val::node));
        let ruling = match key.direction {
            _ if matches!(key.ty, Type::Test)
                && nodes
                    .0
                    .zip(nodes.1)
                    .is_some_and(|(a, b)| a.text("kind") != b.text("kind")) =>
            {
                judge::unproven()
            }
            _ if nodes.0.is_some() && nodes.1.is_some() => {
                return self.block(path, nodes.0, nodes.1);
            }
            Direction::Inner => return self.block(path, nodes.0, nodes.1),
            Direction::Criteria => return self.criteria(path, old, new),
            Direction::Member { added, removed } => self.member(path, nodes, added, removed),
            Direction::Free if path[0] == "matrix" => (
                Effect::Neutral,
                "It changes scores, not what a product must show.".to_owned(),
            ),
            Direction::Free => (
                Effect::Neutral,
                "It does not change what a product must show.".to_owned(),
            ),
            Direction::Higher => judge::ordered(key, before, after, Ordering::Greater),
            Direction::Lower => judge::ordered(key, before, after, Ordering::Less),
            Direction::Binding if old.is_none() => (
                Effect::Neutral,
                "Wording is added, and none is taken away.".to_owned(),
            ),
            Direction::Feeds(names)
                if names.iter().all(|name| {
                    !self
                        .judged
                        .contains(&(path[1].to_owned(), (*name).to_owned()))
                }) =>
            {
                (
                    Effect::Neutral,
                    "No criterion uses the results that it changes.".to_owned(),
                )
            }
            Direction::Opaque if path.get(2) == Some(&"where") => (
                Effect::Weakened,
                "Other rows are judged, and rows that counted may be filtered out.".to_owned(),
            ),
            Direction::Opaque | Direction::Binding | Direction::Reading | Direction::Feeds(_) => {
                judge::unproven()
            }
            Direction::Evidence => self.weigh(path).unwrap_or_else(judge::unproven),
            Direction::Target => match before
                .and_then(Val::target)
                .zip(after.and_then(Val::target))
            {
                Some((old, new)) => judge::target(old, new),
                None => judge::ordered(key, before, after, Ordering::Greater),
            },
        };
        let text = |value: &Val| match value
            .node()
            .filter(|_| matches!(key.direction, Direction::Member { .. }))
        {
            Some(node) => [
                Some(node.title(path[1])),
                node.text("kind").map(|kind| format!("({kind})")),
            ]
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join(" "),
            None => value.to_string(),
        };
        let (old_span, new_span) = (
            old.map(|field| field.span.clone()),
            new.map(|field| field.span.clone()),
        );
        let supplied = matches!(key.direction, Direction::Reading) && old.is_none();
        self.changes.push(Change {
            old_span,
            new_span,
            supplied,
            descriptive: matches!(key.direction, Direction::Free),
            ..Change::new(path, before.map(text), after.map(text), ruling)
        });
    }

    fn weigh(&self, path: &[&str]) -> Option<Ruling> {
        let (old, new) = self.procedures(path.get(1)?)?;
        old.weigh(
            new,
            if path.get(2) == Some(&"stress") {
                path.last()
            } else {
                path.get(2)
            }?,
        )
        .map(|weighing| (weighing.effect, weighing.reason))
    }

    fn member(
        &self,
        path: &[&str],
        nodes: (Option<&Node>, Option<&Node>),
        added: Effect,
        removed: Effect,
    ) -> Ruling {
        let has_criteria = |node: &Node| node.criteria().next().is_some();
        let demands = |id| {
            self.new
                .procedures
                .get(id)
                .is_some_and(|procedure| procedure.plan().required != Value::Missing)
        };
        let what = if path[0] == "derive" {
            "derived value"
        } else {
            path[0]
        };
        match nodes {
            (_, Some(node))
                if added == Effect::Strengthened && !has_criteria(node) && !demands(path[1]) =>
            {
                (
                    Effect::Neutral,
                    format!("A {what} is added that judges nothing."),
                )
            }
            (_, Some(_)) => (added, format!("A {what} is added.")),
            (Some(node), _) if path[0] == "derive" && !has_criteria(node) => (
                Effect::Neutral,
                format!("A {what} is removed that judged nothing."),
            ),
            _ => (removed, format!("A {what} is removed.")),
        }
    }

    fn criteria(&mut self, path: &[&str], old: Option<&Field>, new: Option<&Field>) {
        let [before, after] = [old, new].map(|field| {
            field
                .and_then(|field| field.value.list())
                .unwrap_or_default()
                .iter()
                .filter_map(Val::formula)
                .collect::<Vec<_>>()
        });
        for (was, is, ruling) in judge::criteria(&before, &after) {
            let (old_span, new_span) = (
                was.map(|formula| formula.span.clone()),
                is.map(|formula| &formula.span)
                    .or(new.map(|field| &field.span))
                    .cloned(),
            );
            let own = |formula: &Formula| {
                formula.to_string().replacen(
                    &format!("{}.", path[1]),
                    "",
                    usize::from(formula.to_string().starts_with(&format!("{}.", path[1]))),
                )
            };
            self.changes.push(Change {
                old_span,
                new_span,
                ..Change::new(path, was.map(own), is.map(own), ruling)
            });
        }
    }

    /// The matrices are judged by which modes some test looks for.
    fn coverage(&mut self) {
        let (old, new) = (&self.old.plan, &self.new.plan);
        let scores = new.matrix.test_scores.iter().filter_map(|(id, score)| {
            Some((id, *old.matrix.test_scores.get(self.old_id(id))?, *score))
        });
        let moved: Vec<_> = scores
            .filter(|(_, old, new)| old != new)
            .map(|(id, old, new)| (format!("score of {id}"), old.into(), new.into()))
            .collect();
        if let Some(change) = self
            .changes
            .iter_mut()
            .rfind(|change| change.path[0] == "matrix")
        {
            change.consequences = moved;
        }
        for (id, node) in new.root.members("mode") {
            let (was, is) = (
                old.matrix.covered.contains(id),
                new.matrix.covered.contains(id),
            );
            let before = old.root.node("mode").and_then(|modes| modes.node(id));
            let ruling = match (was, is) {
                (true, false) => (Effect::Weakened, "No test looks for this mode any more."),
                (false, true) if before.is_some() => {
                    (Effect::Strengthened, "A test now looks for this mode.")
                }
                (false, false) if before.is_none() && new.root.has("matrix") => {
                    (Effect::Weakened, "A mode is added and left uncovered.")
                }
                _ => continue,
            };
            let word = |covered| if covered { "covered" } else { "uncovered" }.to_owned();
            let row = new
                .root
                .node("matrix")
                .and_then(|matrix| matrix.node("tests")?.node(id))
                .unwrap_or(node);
            let change = Change::new(
                &["mode", id, "coverage"],
                before.map(|_| word(was)),
                Some(word(is)),
                ruling,
            );
            self.changes.push(Change {
                old_span: before.map(|node| node.span.clone()),
                new_span: Some(row.span.clone()),
                ..change
            });
        }
    }
}
