//! Recognising a renamed test.

use indexmap::IndexMap;

use crate::model::{Node, Plan, Test, Val};
use crate::present::Step;

/// The new identifier for each old one.
pub type Renames = IndexMap<String, String>;

/// Pairs each removed test with the added one of its kind that is most like it. A wrong pair hides nothing,
/// since the two are then compared key by key.
pub fn pair(old: &Plan, new: &Plan) -> Renames {
    let mut added: Vec<&Test> = new
        .tests
        .values()
        .filter(|test| !old.tests.contains_key(&test.id))
        .take(300)
        .collect();
    let mut renames = Renames::new();
    for gone in old
        .tests
        .values()
        .filter(|test| !new.tests.contains_key(&test.id))
    {
        let given = |test: &Test| {
            test.node
                .fields
                .values()
                .filter(|field| field.given)
                .count()
        };
        let likeness = |test: &Test| {
            let same = gone
                .node
                .fields
                .iter()
                .filter(|(key, field)| field.given && test.node.get(key) == Some(&field.value))
                .count();
            (test.kind.name == gone.kind.name && 2 * same > given(gone).max(given(test)))
                .then_some(same)
        };
        if let Some((at, _)) = added
            .iter()
            .enumerate()
            .rev()
            .filter_map(|(at, test)| Some((at, likeness(test)?)))
            .max_by_key(|found| found.1)
        {
            renames.insert(gone.id.clone(), added.remove(at).id.clone());
        }
    }
    renames
}

/// The old plan's values as if its tests had had their new names.
pub fn apply(root: &Node, renames: &Renames) -> Node {
    let mut root = root.clone();
    let rename = |name: &mut String| *name = renames.get(name).unwrap_or(name).clone();
    let rekey = |node: &mut Node| {
        node.fields = std::mem::take(&mut node.fields)
            .into_iter()
            .map(|(key, field)| (renames.get(&key).cloned().unwrap_or(key), field))
            .collect();
    };
    for group in ["test", "derive"] {
        for node in root.node_mut(group).into_iter().flat_map(Node::nodes_mut) {
            if let Some(Val::Text(earlier)) = node
                .fields
                .get_mut("samples_from")
                .map(|field| &mut field.value)
            {
                rename(earlier);
            }
            node.formulas_mut().for_each(|formula| {
                formula.rewrite(&|path| {
                    if let Some(Step::Field(head)) = path.first_mut() {
                        rename(head);
                    }
                });
            });
        }
    }
    root.node_mut("test").into_iter().for_each(rekey);
    root.node_mut("matrix")
        .and_then(|matrix| matrix.node_mut("tests"))
        .into_iter()
        .flat_map(Node::nodes_mut)
        .for_each(rekey);
    root
}
