//! Planning every test, and judging each on its results.

use std::collections::{BTreeMap, HashSet};

use indexmap::IndexMap;

use super::criteria::{in_words, phrase};
use super::{Criterion, LoadedPlan};
use crate::assess::rules::Decision;
use crate::assess::{Assessed, modes};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, suggest};
use crate::kinds::{Planned, Procedure};
use crate::limits;
use crate::model::{Node, Plan, Test};
use crate::present::number::rounded;
use crate::present::{Record, Step, Value, Verdict, record, say};
use crate::results::{self, Evidence, Layout, Request, Role, Shape};
use crate::source::Inputs;
use crate::units::{Quantity, Unit};

/// A record sheet's samples where the plan gives no number, and its lines for each drifting sample.
const BLANK_SAMPLES: u64 = 6;
const BLANK_READINGS: usize = 4;

/// Results files that take the place of the plan's own, by test.
pub type Overrides = BTreeMap<String, String>;

/// All that is known of one test.
pub struct TestOutcome {
    pub planned: Planned,
    pub layout: Layout,
    pub data: Option<Evidence>,
    /// Its verdict here is that on its own target, without its criteria.
    pub assessed: Assessed,
    pub criteria: Vec<Criterion>,
    pub verdict: Verdict,
    /// The planned values, then the assessed ones.
    pub values: Record,
}

pub struct Derived {
    pub title: String,
    pub value: Value,
    /// The expression in words, and with its numbers put in.
    pub formula: [Value; 2],
    pub criteria: Vec<Criterion>,
    pub verdict: Verdict,
}

/// All that is known of a plan.
pub struct Outcome {
    pub tests: IndexMap<String, TestOutcome>,
    pub derived: IndexMap<String, Derived>,
    pub verdict: Verdict,
    /// Whether results were read.
    pub is_assessed: bool,
}

fn worst(criteria: &[Criterion]) -> Verdict {
    criteria
        .iter()
        .map(|criterion| criterion.verdict)
        .max()
        .unwrap_or_default()
}

impl TestOutcome {
    fn planned(procedure: &dyn Procedure) -> Self {
        let planned = procedure.plan();
        let values = planned.values.clone();
        Self {
            planned,
            layout: procedure.layout(),
            data: None,
            assessed: Assessed {
                decision: Decision::without_results(false),
                values: Record::new(),
                shown: Value::Missing,
                findings: Vec::new(),
                parts: Vec::new(),
            },
            criteria: Vec::new(),
            verdict: Verdict::None,
            values,
        }
    }

    /// The figures that print must not round across.
    pub fn limits(&self) -> Vec<Quantity> {
        self.planned
            .limits
            .iter()
            .cloned()
            .chain(
                self.criteria
                    .iter()
                    .filter_map(|criterion| criterion.bound.clone()),
            )
            .collect()
    }

    /// At most `most` rows of a blank record sheet: a sample's name, and each column's planned level if it has one.
    pub fn blank_rows(&self, most: usize) -> Vec<(String, Vec<Option<f64>>)> {
        let usual =
            |samples: Option<u64>| samples.unwrap_or(BLANK_SAMPLES).min(most as u64) as usize;
        let total = self
            .planned
            .values
            .get("samples")
            .and_then(Value::quantity)
            .map(|samples| samples.value as u64);
        let unplanned = [crate::kinds::SheetLevel {
            settings: Vec::new(),
            samples: total,
        }];
        let levels = if self.planned.levels.is_empty() {
            &unplanned[..]
        } else {
            &self.planned.levels
        };
        let samples = levels
            .iter()
            .flat_map(|crate::kinds::SheetLevel { settings, samples }| {
                std::iter::repeat_n(settings, usual(*samples))
            });
        let (sheet, readings) = (
            self.layout.sheet(),
            if self.layout.shape == Shape::Paths {
                BLANK_READINGS
            } else {
                1
            },
        );
        let row = |(index, settings): (usize, &Vec<f64>)| {
            let level = |(role, unit): &(Role, Option<Unit>)| {
                if let Role::Stress(at) = role {
                    Some(rounded(unit.as_ref()?.of_base(*settings.get(*at)?), 6))
                } else {
                    None
                }
            };
            std::iter::repeat_n(
                (format!("S{}", index + 1), sheet.iter().map(level).collect()),
                readings,
            )
        };
        samples.enumerate().flat_map(row).take(most).collect()
    }

    fn assess(
        &mut self,
        plan: &Plan,
        test: &Test,
        procedure: &dyn Procedure,
        file: Option<&str>,
        inputs: &mut Inputs,
        out: &mut Diagnostics,
    ) -> Option<()> {
        if let Some(file) = file {
            let bytes = out.place(
                Code::File,
                test.node.at("results"),
                inputs.get(file, limits::FILE_BYTES),
            )?;
            self.data = Some(results::read(
                file,
                &bytes,
                Request {
                    layout: &self.layout,
                    test: &test.node,
                    units: plan.units,
                },
                out,
            )?);
        }
        let span = test.node.at("results");
        let Some(data) = self.data.as_ref().filter(|data| !data.is_empty()) else {
            out.warn(Code::MissingResults, span, say!("warning.no_results"));
            let judged = self.planned.required != Value::Missing
                || file.is_some()
                || test.node.criteria().next().is_some();
            self.assessed.decision = Decision::without_results(judged);
            self.assessed.shown = say!("shown.nothing").into();
            self.assessed.findings = vec![say!("finding.no_results")];
            return Some(());
        };
        self.assessed = procedure.assess(data, out)?;
        self.assessed
            .parts
            .extend(modes::observed(plan, test, data, out));
        let (planned, tested) = (
            procedure.slot().samples,
            self.assessed.decision.census().tested,
        );
        let short = planned
            .filter(|planned| tested < *planned)
            .map(|planned| say!("warning.too_few", tested = tested, planned = planned));
        if let Some(note) =
            short.or((data.pending > 0).then(|| say!("warning.pending", count = data.pending)))
        {
            self.assessed.findings.push(note.part("text"));
            out.warn(Code::MissingResults, span, note);
        } else if let Some(planned) = planned.filter(|planned| tested > *planned) {
            out.warn(
                Code::DiffersFromPlan,
                span,
                say!("warning.too_many", tested = tested, planned = planned),
            );
        }
        self.values.extend(self.assessed.values.clone());
        self.values.insert(
            "reading".to_owned(),
            data.provenance.record(&self.layout).into(),
        );
        Some(())
    }
}

impl Outcome {
    /// What can be said without results.
    pub fn plan(loaded: &LoadedPlan, out: &mut Diagnostics) -> Option<Self> {
        Self::planned(loaded).conclude(&loaded.compiled.plan, out)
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
            let hint = "add `product { name = \"…\" }`, or assess a plan that extends this one";
            return out.error(
                Code::MissingKey,
                &plan.root.span,
                "a plan without a `product` is a standard, and has no results",
                hint,
            );
        }
        out.clean(|out| {
            for id in overrides.keys().filter(|id| !plan.tests.contains_key(*id)) {
                out.push(Diagnostic::unplaced(
                    Code::UnknownName,
                    format!("there is no test `{id}`"),
                    suggest(id, plan.tests.keys().map(String::as_str)),
                ));
            }
            let (mut outcome, mut sound) = (
                Self {
                    is_assessed: true,
                    ..Self::planned(loaded)
                },
                true,
            );
            for ((test, procedure), result) in
                loaded.compiled.tests().zip(outcome.tests.values_mut())
            {
                let file = overrides
                    .get(&test.id)
                    .map(String::as_str)
                    .or(test.node.text("results"));
                sound &= out
                    .about(&test.id, |out| {
                        result.assess(plan, test, procedure, file, inputs, out)
                    })
                    .is_some();
            }
            sound.then(|| outcome.conclude(plan, out))?
        })
    }

    fn planned(loaded: &LoadedPlan) -> Self {
        let tests = loaded
            .compiled
            .tests()
            .map(|(test, procedure)| (test.id.clone(), TestOutcome::planned(procedure)))
            .collect();
        Self {
            tests,
            derived: IndexMap::new(),
            verdict: Verdict::None,
            is_assessed: false,
        }
    }

    fn lookup(&self, path: &[Step]) -> Value {
        let [Step::Field(id), Step::Field(name), rest @ ..] = path else {
            return Value::Missing;
        };
        let first = self.tests.get(id).map_or_else(
            || self.derived.get(id).map(|derived| &derived.value),
            |test| test.values.get(name),
        );
        first
            .and_then(|first| rest.iter().try_fold(first, Value::at))
            .into()
    }

    /// Works out the derived values, then the criteria, then the verdicts.
    fn conclude(mut self, plan: &Plan, out: &mut Diagnostics) -> Option<Self> {
        let mut open: HashSet<&str> = plan
            .tests
            .keys()
            .filter(|id| self.tests[*id].assessed.decision.verdict() == Verdict::Incomplete)
            .map(String::as_str)
            .collect();
        for id in &plan.derivation_order {
            let (node, lookup) = (plan.derived(id)?, |path: &[Step]| self.lookup(path));
            let formula = node.formula("value")?;
            let (value, formula_text) = (
                formula.evaluate(&lookup, out)?,
                [in_words(formula, id, plan), phrase(formula, &lookup)],
            );
            if formula
                .references()
                .iter()
                .any(|(path, _)| matches!(path.first(), Some(Step::Field(id)) if open.contains(id.as_str())))
            {
                open.insert(id);
            }
            self.derived.insert(
                id.clone(),
                Derived {
                    title: node.title(id),
                    value,
                    formula: formula_text,
                    criteria: Vec::new(),
                    verdict: Verdict::None,
                },
            );
        }
        self.derived.sort_by_cached_key(|id, _| {
            plan.root
                .node("derive")
                .and_then(|all| all.fields.get_index_of(id))
        });
        for (id, node) in plan.root.members("test").chain(plan.root.members("derive")) {
            let criteria = self.criteria(id, node, plan, &open, out)?;
            if let Some(test) = self.tests.get_mut(id) {
                (test.verdict, test.criteria) = (
                    test.assessed.decision.verdict().max(worst(&criteria)),
                    criteria,
                );
            } else if let Some(derived) = self.derived.get_mut(id) {
                (derived.verdict, derived.criteria) = (worst(&criteria), criteria);
            }
        }
        let verdicts = self
            .tests
            .values()
            .map(|test| test.verdict)
            .chain(self.derived.values().map(|derived| derived.verdict));
        self.verdict = verdicts.max().unwrap_or_default();
        Some(self)
    }

    fn criteria(
        &self,
        id: &str,
        node: &Node,
        plan: &Plan,
        open: &HashSet<&str>,
        out: &mut Diagnostics,
    ) -> Option<Vec<Criterion>> {
        let judge = |formula| {
            let mut criterion = Criterion::judge(
                formula,
                id,
                plan,
                &|path| self.lookup(path),
                &|id| !open.contains(id),
                out,
            )?;
            if !self.is_assessed {
                criterion.verdict = Verdict::None;
            } else if criterion.verdict == Verdict::Incomplete
                && !(open.contains(id) && self.tests.contains_key(id))
            {
                out.warn(
                    Code::MissingResults,
                    &formula.span,
                    say!("warning.no_input", criterion = &criterion.required),
                );
            }
            Some(criterion)
        };
        node.criteria().map(judge).collect()
    }

    /// A row for each requirement: its `test`, what is `required`, what is `shown`, and its verdict.
    pub fn summary(&self, plan: &Plan) -> Vec<(Record, Verdict, Vec<Quantity>)> {
        let mut rows = Vec::new();
        let mut add = |title: &String,
                       own: Option<(&Value, &Value, Verdict)>,
                       criteria: &[Criterion],
                       limits: Vec<Quantity>| {
            let each = criteria
                .iter()
                .map(|criterion| (&criterion.required, &criterion.shown, criterion.verdict));
            let row = |(required, shown, verdict)| {
                (
                    record!(test = title, required = required, shown = shown),
                    verdict,
                    limits.clone(),
                )
            };
            rows.extend(own.into_iter().chain(each).map(row));
        };
        for (test, result) in plan.tests.values().zip(self.tests.values()) {
            // A measurement without limits shows only by its results whether it has anything to judge.
            let judges = if self.is_assessed {
                result.assessed.decision.verdict() != Verdict::None
            } else {
                result.planned.required != Value::Missing
            };
            let required = if judges {
                &result.planned.required
            } else {
                &Value::Missing
            };
            let own = (judges || result.criteria.is_empty()).then_some((
                required,
                &result.assessed.shown,
                result.assessed.decision.verdict(),
            ));
            add(&test.title, own, &result.criteria, result.limits());
        }
        for derived in self.derived.values() {
            add(&derived.title, None, &derived.criteria, derived.limits());
        }
        rows
    }
}

impl Derived {
    pub fn limits(&self) -> Vec<Quantity> {
        self.criteria
            .iter()
            .filter_map(|criterion| criterion.bound.clone())
            .collect()
    }
}
