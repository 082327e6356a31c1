//! The order in which derived values can be computed.

use std::collections::{HashMap, VecDeque};

use super::node::Node;
use super::plan::Plan;
use crate::diagnostic::{Code, Diagnostics};
use crate::present::Step;

/// How many derived values the error for a cycle names.
const NAMES_SHOWN: usize = 10;

/// The derived values, each after those that it uses, by Kahn's algorithm.
pub fn order(plan: &Plan, out: &mut Diagnostics) -> Vec<String> {
    let mut inputs_left = HashMap::new();
    let mut users: HashMap<&str, Vec<&str>> = HashMap::new();
    let mut ready = VecDeque::new();

    for (id, node) in plan.root.members("derive") {
        let inputs = derived_inputs(node, plan);
        if inputs.is_empty() {
            ready.push_back(id);
        }
        inputs_left.insert(id, inputs.len());
        for input in inputs {
            users.entry(input).or_default().push(id);
        }
    }

    let mut order = Vec::new();
    while let Some(id) = ready.pop_front() {
        order.push(id.to_owned());
        inputs_left.remove(id);

        for user in users.remove(id).unwrap_or_default() {
            let left = inputs_left.entry(user).or_insert(1);
            *left -= 1;
            if *left == 0 {
                ready.push_back(user);
            }
        }
    }

    // What could not be placed lies on a cycle, or depends on one.
    let derived = plan.root.members("derive");
    let stuck: Vec<_> = derived
        .filter(|(id, _)| inputs_left.contains_key(id))
        .collect();
    report_cycle(&stuck, out);

    order
}

/// The derived values that a block's `value` uses, once for each use.
fn derived_inputs<'a>(node: &'a Node, plan: &Plan) -> Vec<&'a str> {
    let Some(formula) = node.formula("value") else {
        return Vec::new();
    };

    let mut inputs = Vec::new();
    for (path, _) in formula.references() {
        if let Some(Step::Field(head)) = path.first()
            && plan.derived(head).is_some()
        {
            inputs.push(head.as_str());
        }
    }
    inputs
}

fn report_cycle(stuck: &[(&str, &Node)], out: &mut Diagnostics) {
    let Some((_, first)) = stuck.first() else {
        return;
    };

    let shown = stuck.iter().take(NAMES_SHOWN);
    let names: Vec<_> = shown.map(|(id, _)| format!("`{id}`")).collect();
    out.error::<()>(
        Code::Cycle,
        first.at("value"),
        format!(
            "derived values are defined through each other: {}",
            names.join(", ")
        ),
        "define one of them without the others",
    );
}
