//! Endurance: which grade of operation count is reached?

use super::{Kind, Planned, Procedure, Weighing};
use crate::assess::{Assessed, Interim};
use crate::diagnostic::{Code, Diagnostics, suggest};
use crate::model::life_keys::{POSITIONS, RATE};
use crate::model::schema::{Direction as D, Effect, Key, KindSchema, Type as T};
use crate::model::{Plan, Test};
use crate::planner::{Pace, Slot};
use crate::present::{Axis, Mark, Part, Plot, Scale, Value, Verdict, record, say};
use crate::results::{Evidence, Layout, Sample, Shape};
use crate::stats::numeric::extent;
use crate::units::{Quantity, compare};

const GRADE: Key = Key::new(
    "GRADE",
    T::Life,
    D::Evidence,
    "A grade's name and the operations that earn it.",
);

const KEYS: &[Key] = &[
    Key::new("grades", T::Block(&[], Some(&GRADE)), D::Inner, GRADE.doc),
    Key::new(
        "required",
        T::Any,
        D::Evidence,
        "The grade, or the count, that every sample must reach.",
    ),
    RATE,
    POSITIONS,
];

pub static KIND: Kind = Kind {
    schema: KindSchema {
        name: "endurance",
        doc: "Which grade of operation count is reached?",
        keys: &[KEYS],
        results: &NAMES,
    },
    category: "life",
    build,
};

struct Endurance {
    samples: Option<u64>,
    /// From the lowest up.
    grades: Vec<(String, Quantity)>,
    /// The count, with its grade's name if it has one.
    required: Option<(Option<String>, Quantity)>,
    /// The highest count that the plan names.
    top: Quantity,
    pace: Pace,
}

fn build(test: &Test, _: &Plan, out: &mut Diagnostics) -> Option<Box<dyn Procedure>> {
    let node = &test.node;
    let fields = node
        .node("grades")
        .into_iter()
        .flat_map(|grades| &grades.fields);
    let mut grades: Vec<_> = fields
        .filter_map(|(name, field)| Some((name.clone(), field.value.quantity()?.clone())))
        .collect();
    grades.sort_by(|a, b| a.1.base().total_cmp(&b.1.base()).then(a.0.cmp(&b.0)));
    let required = match (
        node.quantity("required"),
        node.get("required").map(ToString::to_string),
    ) {
        (Some(count), _) if count.dimension().is_life() && count.base() > 0.0 => {
            Some((None, count.clone()))
        }
        (_, Some(name)) => match grades.iter().find(|grade| grade.0 == name) {
            Some((_, count)) => Some((Some(name), count.clone())),
            None => {
                return out.error(
                    Code::UnknownName,
                    node.at("required"),
                    format!("there is no grade `{name}`"),
                    suggest(&name, grades.iter().map(|grade| grade.0.as_str())),
                );
            }
        },
        (_, None) => None,
    };
    let counts = || {
        grades
            .iter()
            .map(|grade| &grade.1)
            .chain(required.iter().map(|required| &required.1))
    };
    let top = counts()
        .max_by(|a, b| a.base().total_cmp(&b.base()))
        .or_else(|| {
            node.missing(
                "required",
                "the test needs `grades` or a count",
                "5000 cycles",
                out,
            )
        })?
        .clone();
    counts().try_for_each(|count| node.expect_like("grades", count, &top, out))?;
    let pace = Pace::read(node, Some(&top.unit), out)?;
    Some(Box::new(Endurance {
        samples: node.count("samples"),
        grades,
        required,
        top,
        pace,
    }))
}

/// A failure at the count itself is a failure to complete it.
fn completes(row: Sample, count: &Quantity) -> bool {
    let order = compare(row.run().last_good, count.base());
    order.is_gt() || (order.is_eq() && (!row.failed() || row.run().last_good < row.run().end))
}

impl Endurance {
    fn named(name: Option<&String>, count: &Quantity) -> Value {
        name.map_or(count.into(), |name| {
            say!("endurance.grade", grade = name, count = count).into()
        })
    }
}

impl Procedure for Endurance {
    fn slot(&self) -> Slot {
        Slot {
            samples: self.samples,
            seconds: self
                .pace
                .calendar_time(self.samples.unwrap_or(1), &self.top)
                .map(|time| time.base()),
        }
    }

    fn plan(&self) -> Planned {
        let required = self
            .required
            .as_ref()
            .map(|(name, count)| Self::named(name.as_ref(), count));
        let values = record!(
            samples = self.samples,
            required = self.required.as_ref().map(|required| &required.1),
            bench_time = self.pace.bench_time(&self.top)
        );
        let grades: Vec<_> = self
            .grades
            .iter()
            .map(|(name, count)| record!(grade = name, completed = count))
            .collect();
        let table = (!grades.is_empty()).then(|| Part::table(say!("caption.grades"), &grades));
        Planned {
            criteria: required
                .iter()
                .map(|required| say!("endurance.rule", required = required))
                .collect(),
            required: required.into(),
            instructions: [say!("endurance.run", count = &self.top)]
                .into_iter()
                .chain(
                    self.pace
                        .rate
                        .as_ref()
                        .map(|rate| say!("instruct.rate", rate = rate)),
                )
                .collect(),
            conditions: [Part::picked(
                say!("caption.conditions"),
                &values,
                &["samples", "required", "bench_time"],
            )]
            .into_iter()
            .chain(table)
            .collect(),
            limits: self
                .grades
                .iter()
                .map(|grade| grade.1.clone())
                .chain(self.required.iter().map(|required| required.1.clone()))
                .collect(),
            values,
            ..Planned::default()
        }
    }

    fn layout(&self) -> Layout {
        Layout::new(Shape::Runs, Some(&self.top.unit), None)
    }

    fn assess(&self, data: &Evidence, _: &mut Diagnostics) -> Option<Assessed> {
        let all =
            |count: &Quantity| !data.is_empty() && data.samples().all(|row| completes(row, count));
        let completed = Quantity::of_base(
            extent(data.samples().map(|row| row.run().last_good)).0,
            &self.top.unit,
        );
        let grade = self
            .grades
            .iter()
            .rfind(|grade| all(&grade.1))
            .map(|grade| &grade.0);
        let verdict = self
            .required
            .as_ref()
            .map_or(Verdict::None, |(_, count)| match all(count) {
                true => Verdict::Pass,
                false
                    if data
                        .samples()
                        .any(|row| row.failed() && !completes(row, count)) =>
                {
                    Verdict::Fail
                }
                false => Verdict::Incomplete,
            });
        let values = record!(
            tested = data.tested(),
            failures = data.failures(),
            completed = &completed,
            grade = grade
        );
        let rows = Plot::thinned(data.samples().collect());
        let mut plot = Plot::of_rows(
            say!("caption.bars"),
            rows.len(),
            Axis::new(say!("label.completed"), &self.top.unit, Scale::Linear),
        );
        for (style, failed, label) in [
            (0, false, say!("status.survived")),
            (1, true, say!("status.failed")),
        ] {
            plot.add(
                Mark::Bars(style),
                label,
                rows.iter()
                    .enumerate()
                    .filter(|(_, row)| row.failed() == failed)
                    .map(|(at, row)| (at as f64 + 1.0, row.run().last_good)),
            );
        }
        for (style, (name, count)) in self.grades.iter().enumerate() {
            plot.add(Mark::Level(style + 1), name, [(0.0, count.base())]);
        }
        plot.add(
            Mark::Level(1),
            say!("legend.required"),
            self.required
                .iter()
                .filter(|required| required.0.is_none())
                .map(|required| (0.0, required.1.base())),
        );
        Some(
            Interim {
                verdict,
                shown: Self::named(grade, &completed),
                findings: self
                    .required
                    .iter()
                    .map(|required| say!(format!("every.{}", verdict.name()), life = &required.1))
                    .collect(),
                parts: vec![
                    Part::picked(
                        say!("caption.results"),
                        &values,
                        &["tested", "failures", "completed", "grade"],
                    ),
                    plot.into(),
                ],
                samples: data.tested(),
                values,
            }
            .decided(self.samples, data.pending),
        )
    }

    fn weigh(&self, new: &dyn Procedure, _: &str) -> Option<Weighing> {
        let new = new.cast::<Self>()?;
        let easier = self.grades.iter().find(|(name, old)| {
            new.grades.iter().any(|grade| {
                grade.0 == *name && !grade.1.order(old).is_ok_and(|order| order.is_ge())
            })
        });
        let order = match (&self.required, &new.required) {
            (Some(old), Some(new)) => new.1.order(&old.1).ok()?,
            (old, new) => new.is_some().cmp(&old.is_some()),
        };
        let (effect, reason) = match (easier, Effect::of(order)) {
            (Some((name, _)), _) => (
                Effect::Weakened,
                format!("Fewer operations now earn the grade {name}."),
            ),
            (_, Effect::Weakened) => (
                Effect::Weakened,
                "Fewer operations are required.".to_owned(),
            ),
            (_, Effect::Neutral) => (
                Effect::Neutral,
                "The required count stays the same.".to_owned(),
            ),
            (_, effect) => (effect, "More operations are required.".to_owned()),
        };
        Some(Weighing::new(effect, reason))
    }
}

static NAMES: std::sync::LazyLock<Vec<crate::present::ResultName>> =
    std::sync::LazyLock::new(|| super::listed(&["samples tested failures completed grade"]));
