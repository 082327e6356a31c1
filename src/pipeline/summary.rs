//! The whole outcome as the object that JSON prints.

use indexmap::IndexMap;

use super::{Criterion, LoadedPlan, Outcome};
use crate::diagnostic::Diagnostic;
use crate::model::{Grade, Matrix, Plan};
use crate::present::{Record, Table, Value, record, say};

/// The version of the JSON output and of the attachments of a PDF.
pub const FORMAT: u64 = 1;

/// `body` between the format's version and the diagnostics.
pub fn envelope<'a>(body: Record, diagnostics: impl IntoIterator<Item = &'a Diagnostic>) -> Value {
    let mut all = record!(format = FORMAT);
    all.extend(body);
    all.insert(
        "diagnostics".to_owned(),
        Value::list(diagnostics.into_iter().map(Diagnostic::to_value)),
    );
    all.into()
}

impl Outcome {
    pub fn record(&self, loaded: &LoadedPlan) -> Record {
        let plan = &loaded.compiled.plan;
        let criteria = |criteria: &[Criterion]| Value::list(criteria.iter().map(Criterion::record));
        let tests = plan
            .tests
            .values()
            .zip(self.tests.values())
            .map(|(test, result)| {
                let mut values = record!(
                    kind = test.kind.name,
                    title = &test.title,
                    verdict = result.verdict.name()
                );
                values.extend(record!(
                    target = test.node.get("target").map(ToString::to_string),
                    invented = test.node.flag("invented")
                ));
                values.extend(result.values.clone());
                values.insert("criteria".to_owned(), criteria(&result.criteria));
                (test.id.clone(), values.into())
            });
        let derived = self.derived.iter().map(|(id, derived)| {
            (
                id.clone(),
                record!(
                    value = &derived.value,
                    verdict = derived.verdict.name(),
                    criteria = criteria(&derived.criteria)
                )
                .into(),
            )
        });
        let scores = |scores: &IndexMap<String, f64>,
                      covered: &dyn Fn(&str) -> Option<bool>|
         -> Record {
            let entry = |((id, score), rank): ((&String, &f64), usize)| {
                let mut values = record!(score = *score, rank = rank);
                values.extend(covered(id).map(|covered| ("covered".to_owned(), covered.into())));
                (id.clone(), values.into())
            };
            scores
                .iter()
                .zip(Matrix::ranks(scores))
                .map(entry)
                .collect()
        };
        let matrix = &plan.matrix;
        record!(
            verdict = self.verdict.name(),
            plan = record!(
                title = plan.about("title"),
                id = plan.about("id"),
                revision = plan.about("revision")
            ),
            product = plan
                .root
                .node("product")
                .map(|product| record!(name = product.text("name"), model = product.text("model"))),
            tests = tests.collect::<Record>(),
            derived = derived.collect::<Record>(),
            matrix = record!(
                modes = scores(&matrix.mode_scores, &|id| Some(matrix.covered.contains(id))),
                tests = scores(&matrix.test_scores, &|_| None)
            ),
            schedule = loaded.compiled.schedule.values.clone(),
            deviations = Value::list(loaded.deviations.clone()),
        )
    }
}

/// The matrices that the plan has, with their scores and ranks. Marks are text: ◎, ○, △ or –.
pub fn matrix_tables(plan: &Plan) -> Vec<Table> {
    let matrix = &plan.matrix;
    let ranks = Matrix::ranks(&matrix.mode_scores);
    let table = |(cells, second): (&crate::model::Cells, bool)| {
        let columns: indexmap::IndexSet<&String> =
            cells.values().flat_map(IndexMap::keys).collect();
        let title = |id: &&String| {
            plan.tests
                .get(*id)
                .filter(|_| second)
                .map_or_else(|| id.replace('_', " "), |test| test.title.clone())
                .into()
        };
        let tail = if second {
            vec!["label.score"]
        } else {
            vec!["label.score", "label.rank"]
        };
        let mode = |((id, title), rank): ((String, String), &usize)| {
            let mark = |column: &&String| match cells
                .get(&id)
                .and_then(|row| row.get(*column))
                .copied()
                .unwrap_or(Grade::NONE)
            {
                Grade::Number(0.0) => Value::Missing,
                Grade::Number(number) => number.into(),
                grade => grade.to_string().into(),
            };
            let scored = [matrix.mode_scores.get(&id).copied().into(), (*rank).into()];
            [title.into()]
                .into_iter()
                .chain(columns.iter().map(mark))
                .chain(scored.into_iter().take(tail.len()))
                .collect()
        };
        let mut rows: Vec<Vec<Value>> = plan.modes().into_iter().zip(&ranks).map(mode).collect();
        if second {
            let (scores, ranks) = (&matrix.test_scores, Matrix::ranks(&matrix.test_scores));
            let footer = |key: &str, value: &dyn Fn(usize) -> Value| {
                [say!(key).into()]
                    .into_iter()
                    .chain(
                        columns
                            .iter()
                            .map(|id| scores.get_index_of(*id).map(value).into()),
                    )
                    .chain(["".into()])
                    .collect()
            };
            rows.extend([
                footer("label.test_score", &|at| scores[at].into()),
                footer("label.rank", &|at| ranks[at].into()),
            ]);
        }
        let heads = [say!("label.mode").into()]
            .into_iter()
            .chain(columns.iter().map(title))
            .chain(tail.iter().map(|key| say!(*key).into()));
        Table {
            caption: say!(if second {
                "caption.matrix_tests"
            } else {
                "caption.matrix_stresses"
            }),
            columns: heads.collect(),
            rows,
        }
    };
    [(&matrix.stresses, false), (&matrix.tests, true)]
        .into_iter()
        .filter(|level| !level.0.is_empty())
        .map(table)
        .collect()
}
