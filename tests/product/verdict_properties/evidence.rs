//! What happens to the samples: an ordinary test, in which a few things then go otherwise.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::case::{Case, Kind, LIMIT, Plan, Reading, Record, Sample};
use super::plans::{Family, plans};
use crate::support::weibull_life;

/// Shares of a planned figure. Rules go wrong at the figure itself, so it comes up often.
const SHARES: &[f64] = &[1.0, 1.0, 0.99, 1.01, 0.9, 1.1, 0.5, 1.5, 0.1, 3.0];
const READ_POINTS: [f64; 5] = [0.0, 250.0, 500.0, 750.0, 1000.0];

/// Where a fitted test takes its survivors off, as a multiple of the target.
const STOP: f64 = 4.0;

/// What befalls one sample.
#[derive(Debug, Clone, Copy)]
enum Event {
    Stops,
    Fails,
    FailsUnseen,
    RunsAtOtherStress,
    IsPending,
    IsStranger,
}

#[derive(Debug, Clone, Copy)]
struct Incident {
    event: Event,
    sample: usize,
    reading: Index,
    share: f64,
}

pub fn cases(family: Family) -> impl Strategy<Value = Case> {
    let extra_samples = select(&[0, 0, 0, 0, 1, 2, -1][..]);
    let quality = select(&[4.0, 8.0, 2.0, 1.5][..]);

    // Only many failures together can refute a claim.
    let incidents = prop_oneof![4 => vec(incident(), 0..=2), 1 => vec(incident(), 3..=10)];

    let parts = (plans(family), extra_samples, quality, incidents);
    parts.prop_map(move |(plan, extra_samples, quality, incidents)| {
        let count = plan.samples.saturating_add_signed(extra_samples).max(1);
        let mut samples = ordinary(family, &plan, count, quality);
        for incident in incidents {
            befall(&plan, &mut samples[incident.sample % count], incident);
        }
        Case { plan, samples }
    })
}

/// Mostly the first, since a rule is likeliest to go wrong where two things befall one sample.
pub fn any_sample() -> impl Strategy<Value = usize> {
    prop_oneof![Just(0), 0..32usize]
}

fn incident() -> impl Strategy<Value = Incident> {
    let event = prop_oneof![
        3 => Just(Event::Stops),
        7 => Just(Event::Fails),
        2 => Just(Event::FailsUnseen),
        1 => Just(Event::RunsAtOtherStress),
        1 => Just(Event::IsPending),
        1 => Just(Event::IsStranger),
    ];

    let parts = (event, any_sample(), any::<Index>(), select(SHARES));
    parts.prop_map(|(event, sample, reading, share)| Incident {
        event,
        sample,
        reading,
        share,
    })
}

/// The lives lie at even steps of a Weibull distribution, whose scale is `quality` times the
/// target.
fn ordinary(family: Family, plan: &Plan, count: usize, quality: f64) -> Vec<Sample> {
    let mut levels = plan.levels.iter().copied().cycle();
    let mut samples = Vec::new();

    for number in 0..count {
        let volts = levels.next();
        let acceleration = volts.map_or(1.0, |volts| volts * volts / 1e4);
        let reliability = (number as f64 + 0.5) / count as f64;
        let life = weibull_life(quality * plan.end / acceleration, 3.0, reliability).round();

        let record = match plan.kind {
            Kind::Measurement => Record::Item {
                value: (5 + number % 3) as f64,
                is_marked_failed: false,
            },
            Kind::Degradation => Record::Path(straight_path(life)),
            _ if !family.is_fitted => Record::Survived(plan.end),
            _ if life < STOP * plan.end => Record::Failed(life),
            _ => Record::Survived(STOP * plan.end),
        };
        samples.push(Sample {
            number,
            is_stranger: false,
            volts,
            record,
        });
    }
    samples
}

/// Readings to two decimals, from half the limit at the start to the limit at `life`. They level
/// off below twice the limit, since a mirror image must be above zero to have a logarithm.
fn straight_path(life: f64) -> Vec<Reading> {
    let reading = |hours: f64| Reading {
        hours,
        value: Some((50.0 * LIMIT * (1.0 + hours / life).min(3.8)).round() / 100.0),
        is_marked_failed: false,
    };
    READ_POINTS.map(reading).to_vec()
}

fn befall(plan: &Plan, sample: &mut Sample, incident: Incident) {
    let share = incident.share;
    let time = share * plan.end;

    match (incident.event, &mut sample.record) {
        (Event::IsStranger, _) => sample.is_stranger = plan.is_sequel,
        (Event::RunsAtOtherStress, _) => {
            sample.volts = sample.volts.map(|volts| volts * share.clamp(0.9, 1.1));
        }
        (_, Record::Pending) => {}
        (_, Record::Path(readings)) => befall_path(readings, incident),
        (Event::IsPending, record) => *record = Record::Pending,
        (
            Event::FailsUnseen,
            Record::Item {
                is_marked_failed, ..
            },
        ) => *is_marked_failed = true,
        (_, Record::Item { value, .. }) => *value = LIMIT * share.clamp(0.5, 1.5),
        (Event::Stops, record) => *record = Record::Survived(time),
        (Event::FailsUnseen, record) if plan.kind != Kind::Strength => {
            *record = Record::FailedBetween {
                from: time,
                to: time + 0.1 * plan.end,
            };
        }
        (Event::Fails | Event::FailsUnseen, record) => *record = Record::Failed(time),
    }
}

fn befall_path(readings: &mut Vec<Reading>, incident: Incident) {
    let at = incident.reading.index(readings.len());

    match incident.event {
        Event::Stops => readings.truncate(at + 1),
        Event::IsPending if at > 0 => readings[at].value = None,
        Event::Fails if at > 0 => readings[at].value = Some(LIMIT * incident.share.clamp(0.5, 1.5)),
        Event::FailsUnseen if at > 0 => {
            readings.truncate(at + 1);
            readings[at].is_marked_failed = true;
        }
        _ => {}
    }
}
