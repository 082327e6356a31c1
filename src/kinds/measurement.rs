//! Measurement: is each reading within its limits, or each item good?

use super::{Kind, Planned, Procedure};
use crate::assess::{Assessed, flag_outliers};
use crate::diagnostic::{Code, Diagnostics};
use crate::limits;
use crate::model::schema::{Direction as D, Key, KindSchema, Type as T};
use crate::model::{Plan, Test};
use crate::planner::Slot;
use crate::present::{Axis, Mark, Message, Part, Plot, Scale, Value, Verdict, record, say};
use crate::results::{Evidence, Layout, Sample, Shape};
use crate::stats::numeric::extent;
use crate::stats::summary::Summary;
use crate::units::{Quantity, Unit, compare};

const KEYS: &[Key] = &[
    Key::new(
        "lower_limit",
        T::Quantity,
        D::Higher,
        "The least reading that conforms.",
    ),
    Key::new(
        "upper_limit",
        T::Quantity,
        D::Lower,
        "The greatest reading that conforms.",
    ),
    Key::new(
        "failures_allowed",
        T::Count(0, limits::FAILURES),
        D::Lower,
        "The nonconforming items that still pass.",
    )
    .or("0"),
];

pub static KIND: Kind = Kind {
    schema: KindSchema {
        name: "measurement",
        doc: "Is each reading within limits, or each item good?",
        keys: &[KEYS],
        results: &["samples count mean sd min max quality_index nonconforming"],
    },
    category: "performance",
    build,
};

struct Measurement {
    samples: Option<u64>,
    lower: Option<Quantity>,
    upper: Option<Quantity>,
    allowed: u64,
}

fn build(test: &Test, _: &Plan, out: &mut Diagnostics) -> Option<Box<dyn Procedure>> {
    let node = &test.node;
    let (lower, upper) = (
        node.quantity("lower_limit").cloned(),
        node.quantity("upper_limit").cloned(),
    );
    let (samples, allowed) = (node.count("samples"), node.count("failures_allowed")?);
    if let Some((lower, upper)) = lower.as_ref().zip(upper.as_ref()) {
        node.expect_like("upper_limit", upper, lower, out)?;
        if lower.base() > upper.base() {
            return out.error(
                Code::OutOfRange,
                node.at("upper_limit"),
                "the upper limit lies below the lower one",
                "swap them",
            );
        }
    }
    if samples.is_some_and(|samples| samples <= allowed) {
        return out.error(
            Code::InsufficientPlan,
            node.at("failures_allowed"),
            "the test would pass even if every sample failed",
            "allow fewer failures than there are samples",
        );
    }
    Some(Box::new(Measurement {
        samples,
        lower,
        upper,
        allowed,
    }))
}

fn value(sample: Sample) -> f64 {
    sample
        .readings()
        .first()
        .map_or(f64::NAN, |reading| reading.value)
}

impl Measurement {
    fn unit(&self) -> Option<&Unit> {
        self.lower
            .as_ref()
            .or(self.upper.as_ref())
            .map(|limit| &limit.unit)
    }

    fn conforms(&self, row: Sample) -> bool {
        let within = |limit: &Option<Quantity>, side: fn(std::cmp::Ordering) -> bool| {
            limit
                .as_ref()
                .is_none_or(|limit| side(compare(value(row), limit.base())))
        };
        !row.failed()
            && within(&self.lower, |order| order.is_ge())
            && within(&self.upper, |order| order.is_le())
    }

    fn demand(&self) -> Message {
        match (&self.lower, &self.upper) {
            (Some(lower), Some(upper)) => say!("measurement.between", lower = lower, upper = upper),
            (Some(lower), None) => say!("measurement.at_least", lower = lower),
            (None, Some(upper)) => say!("measurement.at_most", upper = upper),
            (None, None) => say!("measurement.good"),
        }
    }

    fn plot(&self, data: &Evidence, unit: &Unit) -> Plot {
        let rows = Plot::thinned(data.samples().collect());
        let mut plot = Plot::of_rows(
            say!("caption.readings"),
            rows.len(),
            Axis::new(say!("column.value"), unit, Scale::Linear),
        );
        for (style, conforms, label) in [
            (0, true, say!("status.pass")),
            (5, false, say!("status.fail")),
        ] {
            plot.add(
                Mark::Points(style),
                label,
                rows.iter()
                    .enumerate()
                    .filter(|(_, row)| self.conforms(**row) == conforms)
                    .map(|(at, row)| (at as f64 + 1.0, value(*row))),
            );
        }
        plot.add(
            Mark::Level(1),
            say!("label.lower_limit"),
            self.lower.iter().map(|limit| (0.0, limit.base())),
        );
        plot.add(
            Mark::Level(2),
            say!("label.upper_limit"),
            self.upper.iter().map(|limit| (0.0, limit.base())),
        );
        plot
    }
}

impl Procedure for Measurement {
    fn slot(&self) -> Slot {
        (self.samples, None)
    }

    fn plan(&self) -> Planned {
        let values = record!(
            samples = self.samples,
            lower_limit = self.lower.as_ref(),
            upper_limit = self.upper.as_ref(),
            failures_allowed = self.allowed
        );
        let rule = if self.unit().is_some() {
            say!("measurement.rule", demand = self.demand())
        } else {
            say!("measurement.rule_good")
        };
        let tolerated =
            (self.allowed > 0).then(|| say!("measurement.allowed", count = self.allowed));
        Planned {
            required: if self.allowed > 0 {
                say!(
                    "measurement.but",
                    demand = self.demand(),
                    count = self.allowed
                )
            } else {
                self.demand()
            }
            .into(),
            criteria: [rule].into_iter().chain(tolerated).collect(),
            instructions: vec![say!(if self.unit().is_some() {
                "measurement.run"
            } else {
                "measurement.run_good"
            })],
            conditions: vec![Part::facts(
                say!("caption.conditions"),
                &values,
                &["samples", "lower_limit", "upper_limit", "failures_allowed"],
            )],
            limits: self.lower.iter().chain(&self.upper).cloned().collect(),
            terms: self.unit().map(|_| "quality_index").into_iter().collect(),
            values,
            ..Planned::default()
        }
    }

    fn layout(&self) -> Layout {
        Layout::new(Shape::Readings, None, self.unit())
    }

    fn assess(&self, data: &Evidence, out: &mut Diagnostics) -> Option<Assessed> {
        let unit = self.unit().unwrap_or(&data.value_unit);
        let reading = |base: f64| base.is_finite().then(|| Quantity::of_base(base, unit));
        let scored: Vec<_> = data
            .samples()
            .filter(|row| !value(*row).is_nan())
            .map(|row| (row, value(row)))
            .collect();
        flag_outliers(&scored, &|row| reading(value(row)).into(), out);
        let summary = Summary::of(
            &scored
                .iter()
                .map(|(row, value)| (*value, row.count() as f64))
                .collect::<Vec<_>>(),
        );
        let (mean, sd) = (
            summary.map(|summary| summary.mean),
            summary.and_then(|summary| summary.sd),
        );
        let margins = mean.into_iter().flat_map(|mean| {
            self.lower
                .iter()
                .map(move |l| (mean - l.base(), l))
                .chain(self.upper.iter().map(move |u| (u.base() - mean, u)))
        });
        let nearer = margins.min_by(|a, b| a.0.total_cmp(&b.0));
        let index = nearer
            .zip(sd.filter(|sd| *sd > 0.0))
            .map(|(nearer, sd)| nearer.0 / sd);
        let (count, (min, max)) = (data.tested(), extent(scored.iter().map(|scored| scored.1)));
        let nonconforming: u64 = data
            .samples()
            .filter(|row| !self.conforms(*row))
            .map(|row| row.count())
            .sum();
        let spread = sd.map(|sd| Quantity::of_base(sd, &unit.difference()));
        let judged = self.unit().is_some() || data.has_status;
        let values = record!(
            count = count,
            mean = mean.and_then(reading),
            sd = spread.clone(),
            min = reading(min),
            max = reading(max),
            quality_index = index,
            nonconforming = judged.then_some(nonconforming),
        );
        let mut parts = vec![Part::facts(
            say!("caption.results"),
            &values,
            &[
                "count",
                "nonconforming",
                "mean",
                "sd",
                "min",
                "max",
                "quality_index",
            ],
        )];
        if let Some((index, (_, limit))) = index.zip(nearer) {
            let (high, low) = if Some(limit) == self.lower.as_ref() {
                (values["mean"].clone(), limit.into())
            } else {
                (limit.into(), values["mean"].clone())
            };
            parts.push(Part::Formula(
                say!("quality_index", high = high, low = low, sd = spread),
                index.into(),
            ));
        }
        parts.extend((!scored.is_empty()).then(|| self.plot(data, unit).into()));
        let verdict = match judged {
            false => Verdict::None,
            // With no more items than may fail, nothing could have failed.
            true if count <= self.allowed => Verdict::Incomplete,
            true => Verdict::of(nonconforming <= self.allowed),
        };
        let tally = say!("measurement.count", bad = nonconforming, count = count);
        let range = reading(min).zip(reading(max)).map(|(min, max)| {
            if min == max {
                Value::from(min)
            } else {
                say!("measurement.range", min = min, max = max).into()
            }
        });
        let findings = judged.then(|| {
            say!(
                "measurement.finding",
                bad = nonconforming,
                count = count,
                allowed = self.allowed
            )
        });
        Some(Assessed {
            verdict,
            shown: range.unwrap_or(tally.into()),
            findings: findings.into_iter().collect(),
            parts,
            samples: count,
            values,
        })
    }
}
