//! A whole plan: its tests, the values derived from them, and the criteria on both.

use std::collections::{BTreeMap, HashSet};

use indexmap::IndexMap;

use super::criteria::{self, Criterion, Progress};
use super::examine::TestOutcome;
use super::load::LoadedPlan;
use super::phrasing::{in_words, phrase};
use crate::assess::rules;
use crate::diagnostic::{Code, Diagnostic, Diagnostics, suggest};
use crate::model::{Formula, Node, Plan};
use crate::present::{Step, Value, Verdict, say};
use crate::source::Inputs;
use crate::units::Quantity;

/// Results files that take the place of the plan's own, by test.
pub type Overrides = BTreeMap<String, String>;

/// The tests and derived values whose results may still change.
type Open<'a> = HashSet<&'a str>;

pub struct Derived {
    pub title: String,
    pub value: Value,
    /// Its expression in words.
    pub formula: Value,
    /// Its expression with the numbers put in.
    pub numbers: Value,
    pub criteria: Vec<Criterion>,
}

impl Derived {
    pub fn verdict(&self) -> Verdict {
        rules::worst(self.criteria.iter().map(|criterion| criterion.verdict))
    }

    /// The figures that print must not round across.
    pub fn limits(&self) -> Vec<Quantity> {
        criteria::bounds(&self.criteria).collect()
    }
}

/// All that is known of a plan.
pub struct Outcome {
    pub tests: IndexMap<String, TestOutcome>,
    pub derived: IndexMap<String, Derived>,
    /// Whether results were read.
    pub is_assessed: bool,
}

impl Outcome {
    /// What can be said without results.
    pub fn plan(loaded: &LoadedPlan, out: &mut Diagnostics) -> Option<Self> {
        let tests = loaded.compiled.tests();
        let tests =
            tests.map(|(test, procedure)| (test.id.clone(), TestOutcome::planned(procedure)));

        let outcome = Self {
            tests: tests.collect(),
            derived: IndexMap::new(),
            is_assessed: false,
        };
        outcome.conclude(&loaded.compiled.plan, out)
    }

    /// Reads the results and judges them; `None` after any error.
    pub fn assess(
        loaded: &LoadedPlan,
        overrides: &Overrides,
        inputs: &mut Inputs,
        out: &mut Diagnostics,
    ) -> Option<Self> {
        let plan = &loaded.compiled.plan;
        if plan.is_standard() {
            return out.error(
                Code::MissingKey,
                &plan.root.span,
                "a plan without a `product` is a standard, and has no results",
                "add `product { name = \"…\" }`, or assess a plan that extends this one",
            );
        }

        out.clean(|out| {
            check_overrides(plan, overrides, out);

            // Every file is read before any is given up on, so that one run reports all faults.
            let mut tests = Vec::new();
            for (test, procedure) in loaded.compiled.tests() {
                let file = overrides.get(&test.id).map(String::as_str);
                let file = file.or(test.node.text("results"));
                let examined = out.about(&test.id, |out| {
                    TestOutcome::examined(plan, test, procedure, file, inputs, out)
                });
                tests.push(examined.map(|examined| (test.id.clone(), examined)));
            }

            let outcome = Self {
                tests: tests.into_iter().collect::<Option<_>>()?,
                derived: IndexMap::new(),
                is_assessed: true,
            };
            outcome.conclude(plan, out)
        })
    }

    pub fn verdict(&self) -> Verdict {
        let on_tests = self.tests.values().map(TestOutcome::verdict);
        rules::worst(on_tests.chain(self.derived.values().map(Derived::verdict)))
    }

    fn lookup(&self, path: &[Step]) -> Value {
        let [Step::Field(id), Step::Field(name), rest @ ..] = path else {
            return Value::Missing;
        };

        let first = match self.tests.get(id) {
            Some(test) => test.values.get(name),
            None => self.derived.get(id).map(|derived| &derived.value),
        };
        first
            .and_then(|first| rest.iter().try_fold(first, Value::at))
            .into()
    }

    /// Works out the derived values, and then judges the criteria.
    fn conclude(mut self, plan: &Plan, out: &mut Diagnostics) -> Option<Self> {
        let is_incomplete =
            |id: &&str| self.tests[*id].assessed.decision.verdict() == Verdict::Incomplete;
        let mut open: Open = plan
            .tests
            .keys()
            .map(String::as_str)
            .filter(is_incomplete)
            .collect();

        for id in &plan.derivation_order {
            let node = plan.derived(id)?;
            let formula = node.formula("value")?;
            if draws_on(formula, &open) {
                open.insert(id);
            }

            let derived = Derived {
                title: node.title(id),
                value: formula.evaluate(&|path| self.lookup(path), out)?,
                formula: in_words(formula, id, plan),
                numbers: phrase(formula, &|path| self.lookup(path)),
                criteria: Vec::new(),
            };
            self.derived.insert(id.clone(), derived);
        }

        // They are shown as the plan lists them, not as they depend on each other.
        let listed = plan.root.node("derive");
        self.derived
            .sort_by_cached_key(|id, _| listed?.fields.get_index_of(id));

        for (id, node) in plan.root.members("test") {
            self.tests.get_mut(id)?.criteria = self.criteria(id, node, plan, &open, out)?;
        }
        for (id, node) in plan.root.members("derive") {
            self.derived.get_mut(id)?.criteria = self.criteria(id, node, plan, &open, out)?;
        }

        Some(self)
    }

    fn criteria(
        &self,
        id: &str,
        node: &Node,
        plan: &Plan,
        open: &Open,
        out: &mut Diagnostics,
    ) -> Option<Vec<Criterion>> {
        // An incomplete test has said why already.
        let is_explained = open.contains(id) && self.tests.contains_key(id);

        let mut criteria = Vec::new();
        for formula in node.criteria() {
            let progress = if !self.is_assessed {
                Progress::Planned
            } else if draws_on(formula, open) {
                Progress::Open
            } else {
                Progress::Settled
            };
            let criterion =
                Criterion::judge(formula, id, plan, &|path| self.lookup(path), progress, out)?;

            if criterion.verdict == Verdict::Incomplete && !is_explained {
                let note = say!("warning.no_input", criterion = &criterion.required);
                out.warn(Code::MissingResults, &formula.span, note);
            }
            criteria.push(criterion);
        }
        Some(criteria)
    }
}

fn draws_on(formula: &Formula, open: &Open) -> bool {
    let is_open =
        |path: &[Step]| matches!(path, [Step::Field(id), ..] if open.contains(id.as_str()));
    formula.references().iter().any(|(path, _)| is_open(path))
}

fn check_overrides(plan: &Plan, overrides: &Overrides, out: &mut Diagnostics) {
    for id in overrides.keys().filter(|id| !plan.tests.contains_key(*id)) {
        out.push(Diagnostic::unplaced(
            Code::UnknownName,
            format!("there is no test `{id}`"),
            suggest(id, plan.tests.keys().map(String::as_str)),
        ));
    }
}
