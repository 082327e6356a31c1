//! The order of tests that share samples, and what the whole programme takes.

use std::collections::HashMap;

use crate::diagnostic::{Code, Diagnostics};
use crate::model::{Plan, Test};
use crate::present::{Part, Record, Value, record, say};
use crate::units::{Quantity, Unit};

/// What one test takes, where that is known.
#[derive(Debug, Clone, Copy, Default)]
pub struct Slot {
    pub samples: Option<u64>,
    /// For how long it holds them.
    pub seconds: Option<f64>,
}

/// The programme. Tests on new samples run side by side; tests on the same samples run in turn.
#[derive(Debug, Clone, Default)]
pub struct Schedule {
    pub values: Record,
    pub parts: Vec<Part>,
}

impl Schedule {
    pub fn new(plan: &Plan, slot: &dyn Fn(&str) -> Slot, out: &mut Diagnostics) -> Self {
        let mut followers = HashMap::<&str, Vec<&Test>>::new();
        for (test, earlier) in plan
            .tests
            .values()
            .filter_map(|test| Some((test, plan.earlier(test)?)))
        {
            followers.entry(&earlier.id).or_default().push(test);
            if let (Some(needed), Some(there)) = (slot(&test.id).samples, slot(&earlier.id).samples)
                && needed > there
            {
                let message = format!(
                    "this test needs {needed} samples, but `{}` has only {there}",
                    earlier.id
                );
                out.error::<()>(
                    Code::InsufficientPlan,
                    test.node.at("samples_from"),
                    message,
                    "use fewer here, or more there",
                );
            }
        }
        let days = |seconds: f64| Quantity::of_base(seconds, &Unit::day());
        let (mut ids, mut rows, mut total, mut longest, mut complete) =
            (Vec::new(), Vec::new(), 0, 0.0f64, true);
        for first in plan
            .tests
            .values()
            .filter(|test| plan.earlier(test).is_none())
        {
            let (mut open, mut clock) = (vec![first], 0.0);
            total += slot(&first.id).samples.unwrap_or(0);
            complete &= slot(&first.id).samples.is_some();
            while let Some(test) = open.pop() {
                let Slot {
                    samples,
                    seconds: time,
                } = slot(&test.id);
                let earlier = plan.earlier(test).map(|earlier| &earlier.title);
                rows.push(record!(
                    test = &test.title,
                    samples = samples,
                    samples_from = earlier,
                    start = days(clock),
                    calendar_time = time.map(days)
                ));
                ids.push(&test.id);
                clock += time.unwrap_or(0.0);
                complete &= time.is_some();
                open.extend(
                    followers
                        .remove(test.id.as_str())
                        .unwrap_or_default()
                        .into_iter()
                        .rev(),
                );
            }
            longest = longest.max(clock);
        }
        let values = record!(
            order = Value::list(ids),
            samples = total,
            calendar_time = days(longest),
            complete = complete
        );
        let totals = match (complete, longest > 0.0) {
            (true, _) => say!("schedule.total", samples = total, time = days(longest)),
            (false, true) => say!("schedule.at_least", samples = total, time = days(longest)),
            (false, false) => say!("schedule.samples", samples = total),
        };
        if longest == 0.0 || rows.iter().all(|row| row["samples_from"] == Value::Missing) {
            rows.iter_mut()
                .for_each(|row| drop(row.shift_remove("start")));
        }
        let parts = if rows.len() > 1 && total > 0 {
            vec![
                Part::table(say!("caption.schedule"), &rows),
                Part::Text(totals),
            ]
        } else {
            Vec::new()
        };
        Self { values, parts }
    }
}
