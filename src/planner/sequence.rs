//! The order of tests that share samples, and what the whole programme takes.

use std::collections::HashMap;

use crate::diagnostic::{Code, Diagnostics};
use crate::model::{Plan, Test};
use crate::present::{Part, record, results, say};
use crate::units::{Quantity, Unit};

/// What one test takes, where that is known.
#[derive(Debug, Clone, Copy, Default)]
pub struct Slot {
    pub samples: Option<u64>,
    /// For how long it holds them.
    pub seconds: Option<f64>,
}

results! {
    pub struct Totals {
        /// The tests' identifiers, each after the test whose samples it takes.
        order: Vec<String> => Text,
        /// The new samples of all tests.
        samples: u64 => Number,
        /// The time of the longest sequence.
        calendar_time: Quantity => Time,
        /// Whether every test says how many samples it takes, and for how long.
        complete: bool => Unnamed,
    }
}

/// The programme. Tests on new samples run side by side; tests on the same samples run in turn.
#[derive(Debug, Clone)]
pub struct Schedule {
    pub totals: Totals,
    pub parts: Vec<Part>,
}

/// One test's place in the programme.
struct Booking<'a> {
    test: &'a Test,
    earlier: Option<&'a Test>,
    slot: Slot,
    /// In seconds from the start of the programme.
    start: f64,
}

impl Schedule {
    pub fn new(plan: &Plan, slot: &dyn Fn(&str) -> Slot, out: &mut Diagnostics) -> Self {
        check_samples(plan, slot, out);

        let bookings = bookings(plan, slot);
        let totals = totals(&bookings);
        Self {
            parts: describe(&bookings, &totals),
            totals,
        }
    }
}

/// A test cannot take more samples than the earlier one has.
fn check_samples(plan: &Plan, slot: &dyn Fn(&str) -> Slot, out: &mut Diagnostics) {
    for test in plan.tests.values() {
        if let Some(earlier) = plan.earlier(test)
            && let Some(needed) = slot(&test.id).samples
            && let Some(there) = slot(&earlier.id).samples
            && needed > there
        {
            out.error::<()>(
                Code::InsufficientPlan,
                test.node.at("samples_from"),
                format!(
                    "this test needs {needed} samples, but `{}` has only {there}",
                    earlier.id
                ),
                "use fewer here, or more there",
            );
        }
    }
}

fn bookings<'a>(plan: &'a Plan, slot: &dyn Fn(&str) -> Slot) -> Vec<Booking<'a>> {
    let mut firsts = Vec::new();
    let mut followers = HashMap::<&str, Vec<&Test>>::new();
    for test in plan.tests.values() {
        match plan.earlier(test) {
            Some(earlier) => followers.entry(&earlier.id).or_default().push(test),
            None => firsts.push(test),
        }
    }

    // Tests that follow the same one share its samples too, so a whole tree has one clock.
    let mut bookings = Vec::new();
    for first in firsts {
        let mut waiting = vec![first];
        let mut start = 0.0;

        while let Some(test) = waiting.pop() {
            let slot = slot(&test.id);
            bookings.push(Booking {
                test,
                earlier: plan.earlier(test),
                slot,
                start,
            });
            start += slot.seconds.unwrap_or(0.0);

            let next = followers.remove(test.id.as_str()).unwrap_or_default();
            waiting.extend(next.into_iter().rev());
        }
    }
    bookings
}

fn totals(bookings: &[Booking]) -> Totals {
    let mut samples = 0;
    let mut end = 0.0f64;
    let mut complete = true;

    for booking in bookings {
        if booking.earlier.is_none() {
            samples += booking.slot.samples.unwrap_or(0);
            complete &= booking.slot.samples.is_some();
        }
        end = end.max(booking.start + booking.slot.seconds.unwrap_or(0.0));
        complete &= booking.slot.seconds.is_some();
    }

    Totals {
        order: bookings
            .iter()
            .map(|booking| booking.test.id.clone())
            .collect(),
        samples,
        calendar_time: days(end),
        complete,
    }
}

/// Nothing for a programme too simple to need a schedule.
fn describe(bookings: &[Booking], totals: &Totals) -> Vec<Part> {
    if bookings.len() < 2 || totals.samples == 0 {
        return Vec::new();
    }

    let is_timed = totals.calendar_time.value > 0.0;
    let starts_differ = is_timed && bookings.iter().any(|booking| booking.earlier.is_some());
    let row = |booking: &Booking| {
        record!(
            test = &booking.test.title,
            samples = booking.slot.samples,
            samples_from = booking.earlier.map(|earlier| &earlier.title),
            start = starts_differ.then(|| days(booking.start)),
            calendar_time = booking.slot.seconds.map(days),
        )
    };
    let rows: Vec<_> = bookings.iter().map(row).collect();

    let samples = totals.samples;
    let time = &totals.calendar_time;
    let sum = if totals.complete {
        say!("schedule.total", samples = samples, time = time)
    } else if is_timed {
        say!("schedule.at_least", samples = samples, time = time)
    } else {
        say!("schedule.samples", samples = samples)
    };

    vec![
        Part::table(say!("caption.schedule"), &rows),
        Part::Text(sum),
    ]
}

fn days(seconds: f64) -> Quantity {
    Quantity::of_base(seconds, &Unit::day())
}
