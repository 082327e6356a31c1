//! The variables that templates see. `docs/documents.md` lists them; they only ever gain new ones.

use indexmap::IndexSet;
use serde_json::{Map, Value as Json, json};

use super::manifest::sha256;
use super::parts::{parts, table};
use super::{Order, annex};
use crate::diagnostic::{Code, Diagnostic};
use crate::kinds::Compiled;
use crate::model::schema::Type;
use crate::model::{Node, Plan, ROOT, Test, Val};
use crate::pipeline::{LoadedPlan, Outcome, TestOutcome, matrix_tables};
use crate::present::{Message, Part, Record, Value, Voice, Wording, record, say};
use crate::source::Inputs;

/// A certificate lists at most this many excluded rows of a test; the report lists them all.
const EXCLUSIONS: usize = 8;

/// The length from which `style.typ` lets a word break anywhere.
const LONG_WORD: usize = 26;

pub struct View<'a> {
    pub loaded: &'a LoadedPlan,
    pub outcome: &'a Outcome,
    pub wording: &'a Wording,
    pub warnings: &'a [Diagnostic],
    pub inputs: &'a Inputs<'a>,
}

fn value(value: Option<&Val>) -> Value {
    match value {
        Some(Val::Quantity(quantity)) => quantity.into(),
        other => other.map(ToString::to_string).into(),
    }
}

/// Every key of a block that is not itself a block, as text or as `none`.
fn texts(name: &str, node: Option<&Node>) -> Map<String, Json> {
    let keys = ROOT.iter().filter(|key| key.name == name).flat_map(|key| {
        if let Type::Block(keys, _) = key.ty {
            keys
        } else {
            &[]
        }
    });
    let plain = keys.filter(|key| !matches!(key.ty, Type::Block(..) | Type::Path));
    plain
        .map(|key| {
            (
                key.name.to_owned(),
                node.and_then(|node| node.text(key.name))
                    .filter(|text| !text.is_empty())
                    .into(),
            )
        })
        .collect()
}

/// Whether some text that the pages print passes `test`.
fn any_text(value: &Json, test: &dyn Fn(&str) -> bool) -> bool {
    let printed = |(key, inner): (&String, &Json)| {
        !["sha256", "symbols", "numbers"].contains(&key.as_str())
            && (key != "results" || inner.is_array())
    };
    match value {
        Json::String(text) => test(text),
        Json::Array(items) => items.iter().any(|item| any_text(item, test)),
        Json::Object(fields) => fields
            .iter()
            .filter(|field| printed(*field))
            .any(|(_, inner)| any_text(inner, test)),
        _ => false,
    }
}

fn sentences(messages: &[Message], voice: Voice) -> Vec<String> {
    messages.iter().map(|message| voice.say(message)).collect()
}

impl View<'_> {
    fn plan(&self) -> &Plan {
        &self.loaded.compiled.plan
    }

    fn voice(&self) -> Voice<'_> {
        self.wording.voice(&[])
    }

    pub fn context(&self, order: &Order, language: &str, results: &str) -> Json {
        let (plan, voice) = (self.plan(), self.voice());
        let date = plan.report("date").unwrap_or(&order.date);
        let mut report = texts("report", plan.root.node("report"));
        let equipment = plan
            .root
            .node("report")
            .into_iter()
            .flat_map(|report| report.members("equipment"));
        let equipment: Vec<_> = equipment
            .map(|(id, item)| {
                record!(
                    equipment = item.title(id),
                    serial = item.text("serial"),
                    calibration = item.text("calibration")
                )
            })
            .collect();
        report.insert(
            "equipment".to_owned(),
            parts(&[Part::table(say!("caption.equipment"), &equipment)], voice),
        );
        let standard = |node: &Node| json!({ "title": node.text("title"), "id": node.text("id"), "revision": node.text("revision") });
        let mut by_test = std::collections::HashMap::<Option<&str>, Vec<&Diagnostic>>::new();
        self.warnings.iter().for_each(|warning| {
            by_test
                .entry(warning.test.as_deref())
                .or_default()
                .push(warning)
        });
        let warnings = |id| by_test.get(&id).map_or(&[][..], Vec::as_slice);
        let tests = plan.tests.values().zip(self.outcome.tests.values());
        let mut context = json!({
            "document": order.document.name(),
            "language": language,
            "version": env!("CARGO_PKG_VERSION"),
            "date": date,
            "date_parts": date.split('-').filter_map(|part| part.parse::<u32>().ok()).collect::<Vec<_>>(),
            "draft": plan.report("number").is_none(),
            "logo": plan.report("logo").is_some(),
            "verdict": self.outcome.verdict.name(),
            "plan": texts("plan", plan.root.node("plan")),
            "standards": self.loaded.standards.iter().map(standard).collect::<Vec<_>>(),
            "product": plan.root.node("product").map(|product| self.product(product)),
            "report": report,
            "summary": self.summary(),
            "tests": tests.map(|(test, result)| self.test(test, result, warnings(Some(&test.id)))).collect::<Vec<_>>(),
            "derived": self.derived(),
            "modes": self.modes(),
            "matrices": matrix_tables(plan).iter().map(|matrix| table(matrix, voice)).collect::<Vec<_>>(),
            "weights": plan.matrix.weights.map(|weight| voice.show(&weight.into())),
            "schedule": parts(&self.loaded.compiled.schedule.parts, voice),
            "terms": self.terms(),
            "references": plan.root.members("reference").map(|(id, node)| json!({ "number": node.text("number"), "title": node.title(id) })).collect::<Vec<_>>(),
            "clauses": plan.root.members("clause").map(|(id, node)| json!({ "title": node.title(id), "text": node.text("text") })).collect::<Vec<_>>(),
            "deviations": self.loaded.deviations.iter().map(|deviation| self.deviation(deviation)).collect::<Vec<_>>(),
            "warnings": Self::warnings(warnings(None), voice),
            "inputs": self.inputs.read.iter().map(|(path, bytes)| json!({ "path": path, "sha256": sha256(bytes) })).collect::<Vec<_>>(),
            "results": serde_json::from_str::<Json>(results).unwrap_or_default(),
        });
        let korean = language == "ko"
            || any_text(&context, &|text| {
                text.contains(|c| matches!(c, '\u{3130}'..='\u{d7a3}'))
            });
        let long_words = any_text(&context, &|text| {
            text.split(' ')
                .any(|word| word.chars().count() >= LONG_WORD)
        });
        context["scripts"] = json!({ "korean": korean, "long_words": long_words });
        context
    }

    fn summary(&self) -> Vec<Json> {
        let row = |(row, verdict, limits): (Record, crate::present::Verdict, Vec<_>)| {
            let [test, required, shown] = ["test", "required", "shown"]
                .map(|name| self.wording.voice(&limits).show(&row[name]));
            json!({ "test": test, "required": required, "shown": shown, "verdict": verdict.name() })
        };
        self.outcome
            .summary(self.plan())
            .into_iter()
            .map(row)
            .collect()
    }

    /// What each requirement's row shows.
    pub fn key_figures(&self) -> Vec<String> {
        self.summary()
            .iter()
            .filter(|_| self.outcome.is_assessed)
            .filter_map(|row| Some(row["shown"].as_str()?.to_owned()))
            .collect()
    }

    fn product(&self, product: &Node) -> Json {
        let mut all = texts("product", Some(product));
        let ratings = product
            .node("ratings")
            .into_iter()
            .flat_map(|ratings| &ratings.fields);
        let rating = |(name, field): (&String, &crate::model::Field)| {
            json!([
                name.replace('_', " "),
                self.voice().show(&value(Some(&field.value)))
            ])
        };
        all.insert("ratings".to_owned(), ratings.map(rating).collect());
        all.into()
    }

    fn modes(&self) -> Json {
        let mode = |(id, node): (&str, &Node)| {
            let [part, mechanism, effect, criticality] =
                ["part", "mechanism", "effect", "criticality"].map(|key| value(node.get(key)));
            record!(
                mode = node.title(id),
                part = part,
                mechanism = mechanism,
                effect = effect,
                criticality = criticality
            )
        };
        parts(
            &[Part::table(
                say!("caption.modes"),
                &self
                    .plan()
                    .root
                    .members("mode")
                    .map(mode)
                    .collect::<Vec<_>>(),
            )],
            self.voice(),
        )
    }

    /// The built-in terms that some test uses, then the plan's own.
    fn terms(&self) -> Vec<Json> {
        let used: IndexSet<&str> = self
            .outcome
            .tests
            .values()
            .flat_map(|test| test.planned.terms.iter().copied())
            .collect();
        let phrase = |key: &str, part: &str| self.voice().say(&say!(format!("term.{key}.{part}")));
        let built_in = used.into_iter().map(
            |key| json!({ "name": phrase(key, "name"), "definition": phrase(key, "definition") }),
        );
        built_in
            .chain(
                self.plan()
                    .root
                    .members("term")
                    .map(|(id, node)| json!({ "name": node.title(id), "definition": node.text("definition") })),
            )
            .collect()
    }

    fn deviation(&self, deviation: &Record) -> String {
        let change = |change: &Value| match change {
            Value::Record(change) => {
                let key = change["key"].english(&[]);
                let label = self
                    .wording
                    .get(&format!("label.{key}"))
                    .map_or(key, str::to_owned);
                say!(
                    "note.change",
                    key = label,
                    standard = &change["standard"],
                    plan = &change["plan"]
                )
                .into()
            }
            other => other.clone(),
        };
        let changes = if let Value::List(changes) = &deviation["changes"] {
            changes.iter().map(change).collect()
        } else {
            Vec::new()
        };
        let key = if changes.is_empty() {
            "note.deviation"
        } else {
            "note.deviation_with"
        };
        self.voice().say(&say!(
            key,
            subject = &deviation["subject"],
            reason = &deviation["reason"],
            changes = Value::List(changes)
        ))
    }

    fn warnings(warnings: &[&Diagnostic], voice: Voice) -> Vec<Json> {
        let worded = |warning: &&Diagnostic| {
            let note = warning.note.as_ref()?;
            let [text, hint] = ["text", "hint"].map(|part| voice.say(&note.part(part)));
            // What only concerns the planning of a test says nothing about its result.
            Some(
                json!({ "code": warning.code.name(), "text": text, "hint": hint, "bears_on_claim": warning.code != Code::FewFailures }),
            )
        };
        warnings.iter().filter_map(worded).collect()
    }

    fn criteria(
        criteria: &[crate::pipeline::Criterion],
        voice: Voice,
    ) -> (Vec<String>, Vec<String>) {
        let both = |criterion: &crate::pipeline::Criterion| {
            let finding = say!(
                format!("finding.criterion_{}", criterion.verdict.name()),
                criterion = &criterion.required,
                value = &criterion.shown
            );
            (
                voice.say(&say!("criterion.accept", criterion = &criterion.required)),
                voice.say(&finding),
            )
        };
        criteria.iter().map(both).unzip()
    }

    fn test(&self, test: &Test, result: &TestOutcome, warnings: &[&Diagnostic]) -> Json {
        let (limits, planned) = (result.limits(), &result.planned);
        let voice = self.wording.voice(&limits);
        let (demands, findings) = Self::criteria(&result.criteria, voice);
        let excluded = result
            .data
            .as_ref()
            .map(|data| data.provenance.omissions(true))
            .unwrap_or_default();
        let exclusion = |row: &Record| {
            voice.say(&say!(
                "note.excluded",
                line = &row["line"],
                content = &row["content"],
                reason = &row["reason"]
            ))
        };
        let more = (excluded.len() > EXCLUSIONS).then(|| {
            voice.say(&say!(
                "note.more_excluded",
                count = excluded.len() - EXCLUSIONS
            ))
        });
        let earlier = self
            .plan()
            .earlier(test)
            .map(|earlier| say!("instruct.samples_from", test = &earlier.title));
        let data = result.data.iter().flat_map(|data| {
            data.provenance
                .understood(&result.layout)
                .into_iter()
                .chain(annex::observations(data, &result.layout))
        });
        json!({
            "id": test.id,
            "title": test.title,
            "kind": test.kind.name,
            "category": Compiled::category(test),
            "verdict": result.verdict.name(),
            "procedure": test.node.text("procedure"),
            "source": test.node.text("source"),
            "invented": test.node.flag("invented") && result.data.is_some(),
            "criteria": ([sentences(&planned.criteria, voice), demands].concat()),
            "assumptions": sentences(&planned.assumptions, voice),
            "caveats": sentences(&planned.caveats, voice),
            "instructions": ([sentences(earlier.as_slice(), voice), sentences(&planned.instructions, voice)].concat()),
            "conditions": parts(&planned.conditions, voice),
            "derivation": parts(&planned.derivation, voice),
            "choices": parts(&planned.choices, voice),
            "results": parts(&result.assessed.parts, voice),
            "findings": ([sentences(&result.assessed.findings, voice), findings].concat()),
            "warnings": Self::warnings(warnings, voice),
            "excluded": excluded.iter().take(EXCLUSIONS).map(exclusion).chain(more).collect::<Vec<_>>(),
            "data": parts(&data.collect::<Vec<_>>(), voice),
            "sheet": (!self.outcome.is_assessed).then(|| table(&annex::record_sheet(result), voice)),
        })
    }

    fn derived(&self) -> Vec<Json> {
        let one = |(id, derived): (&String, &crate::pipeline::Derived)| {
            let limits = derived.limits();
            let voice = self.wording.voice(&limits);
            let ((criteria, findings), [formula, numbers]) = (
                Self::criteria(&derived.criteria, voice),
                derived.formula.each_ref().map(|form| voice.show(form)),
            );
            let value = (derived.value != Value::Missing).then(|| voice.show(&derived.value));
            json!({ "id": id, "title": derived.title, "formula": formula, "numbers": numbers, "value": value, "criteria": criteria, "findings": findings, "verdict": derived.verdict.name() })
        };
        self.outcome.derived.iter().map(one).collect()
    }
}
