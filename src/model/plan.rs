//! The checked plan.

use indexmap::IndexMap;

use super::resolve::Resolver;
use super::schema::KindSchema;
use super::scope::Scope;
use super::{Matrix, Node, ROOT, references};
use crate::diagnostic::{Code, Diagnostics, suggest};
use crate::syntax::Block;
use crate::units::{Dimension, Units};

/// One test, with values of the right types. Its kind checks how they fit together.
#[derive(Debug, Clone)]
pub struct Test {
    pub id: String,
    pub title: String,
    pub kind: &'static KindSchema,
    pub node: Node,
}

/// A plan whose keys, values and references are checked.
#[derive(Debug, Clone)]
pub struct Plan {
    pub root: Node,
    pub units: Units,
    pub tests: IndexMap<String, Test>,
    pub matrix: Matrix,
    /// The derived values, each after those that it uses.
    pub derivation_order: Vec<String>,
}

/// Checks a tree. The plan is fit for use only if no error is reported, but holds every test that had none.
pub fn check(tree: &Block, kinds: &[&'static KindSchema], out: &mut Diagnostics) -> Plan {
    let units = units(tree, out);
    let mut resolver = Resolver {
        scope: Scope::new(tree.block("params"), units),
        kinds,
    };
    let root = resolver.block(tree, &ROOT.iter().collect::<Vec<_>>(), None, out);
    let test = |(id, node): (&str, &Node)| {
        let kind = kinds
            .iter()
            .find(|kind| Some(kind.name) == node.text("kind"))?;
        Some((
            id.to_owned(),
            Test {
                id: id.to_owned(),
                title: node.title(id),
                kind,
                node: node.clone(),
            },
        ))
    };
    let tests = root.members("test").filter_map(test).collect();
    let matrix = Matrix::read(&root, tree, out);
    let mut plan = Plan {
        root,
        units,
        tests,
        matrix,
        derivation_order: Vec::new(),
    };
    plan.derivation_order = references::check(&mut plan, tree, out);
    sequences(&plan, tree, out);
    if !tree.entries.contains_key("product")
        && !plan.root.broken
        && plan.tests.values().any(|test| test.node.has("results"))
    {
        let hint =
            "add `product { name = \"…\" }`; only a standard, which names no results, has none";
        out.error::<()>(Code::MissingKey, &tree.span, "`product` is missing", hint);
    }
    plan
}

/// The year's length is needed to read any other value.
fn units(tree: &Block, out: &mut Diagnostics) -> Units {
    let Some(expr) = tree.block("plan").and_then(|plan| plan.value("year")) else {
        return Units::default();
    };
    let year = Scope::new(tree.block("params"), Units::default())
        .quantity(expr, &mut Diagnostics::default());
    match year {
        Some(year)
            if year.dimension() == Dimension::TIME
                && (360.0..=366.0).contains(&(year.base() / 86_400.0)) =>
        {
            Units { year: year.base() }
        }
        Some(_) => out
            .error(
                Code::OutOfRange,
                &expr.span,
                "a year has from 360 d to 366 d",
                "for part-time use, give a test a `usage` such as `8 h/d`",
            )
            .unwrap_or_default(),
        None => Units::default(),
    }
}

fn sequences(plan: &Plan, tree: &Block, out: &mut Diagnostics) {
    let mut ending = std::collections::HashSet::new();
    for test in plan.tests.values() {
        let Some(earlier) = test.node.text("samples_from") else {
            continue;
        };
        let span = test.node.at("samples_from");
        let chain = std::iter::successors(Some(test), |test| plan.earlier(test))
            .skip(1)
            .take(plan.tests.len());
        if !tree
            .block("test")
            .is_some_and(|tests| tests.entries.contains_key(earlier))
        {
            let hint = suggest(earlier, plan.tests.keys().map(String::as_str));
            out.error::<()>(
                Code::UnknownName,
                span,
                format!("there is no test `{earlier}`"),
                hint,
            );
        } else if chain
            .take_while(|other| !ending.contains(&other.id))
            .any(|other| other.id == test.id)
        {
            out.error::<()>(
                Code::Cycle,
                span,
                format!("`{}` takes its samples from itself", test.id),
                "let one test start with new samples",
            );
        }
        ending.insert(&test.id);
    }
}

impl Plan {
    /// A key of the `plan` block.
    pub fn about(&self, key: &str) -> Option<&str> {
        self.root.node("plan")?.text(key)
    }

    /// A key of the `report` block.
    pub fn report(&self, key: &str) -> Option<&str> {
        self.root.node("report")?.text(key)
    }

    pub fn is_standard(&self) -> bool {
        !self.root.has("product")
    }

    /// The test whose samples this one uses.
    pub fn earlier(&self, test: &Test) -> Option<&Test> {
        self.tests.get(test.node.text("samples_from")?)
    }

    pub fn derived(&self, id: &str) -> Option<&Node> {
        self.root.node("derive")?.node(id)
    }

    /// Each failure mode's identifier and title.
    pub fn modes(&self) -> Vec<(String, String)> {
        self.root
            .members("mode")
            .map(|(id, mode)| (id.to_owned(), mode.title(id)))
            .collect()
    }
}
