//! Without a fit, worse evidence never gives a better verdict.

use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::case::{Case, Kind, LIMIT, Reading, Record, Sample};
use super::evidence::{any_sample, cases};
use super::files::Style;
use super::plans::Family;
use super::search::{Outcome, Verdict, search};

#[derive(Debug, Clone, Copy, PartialEq)]
enum Harm {
    SurvivorFails,
    TimeFalls,
    StressFalls,
    GoodSampleIsRemoved,
    SampleIsRepeated,
    ReadingCrosses,
    ReadingIsLost,
}

/// Where a harm strikes, and the share that it leaves of a time or a stress.
#[derive(Debug, Clone, Copy)]
struct Blow {
    sample: usize,
    reading: Index,
    share: f64,
}

pub fn check(family: Family) {
    search(5, (cases(family), blow()), |(case, blow)| {
        let before = Outcome::of(Style::PLAIN.write(&case));

        // Nothing is better than a pass, and other data need not reject the assumption that
        // withheld one.
        if before.verdict == Verdict::Pass || before.is_withheld() {
            return Ok(());
        }

        for harm in harms(family.kind) {
            let Some(worse) = harm.done_to(&case, blow) else {
                continue;
            };
            let after = Outcome::of(Style::PLAIN.write(&worse));
            let is_no_better = after.verdict <= best_after(harm, family.kind, &before);
            prop_assert!(is_no_better, "{harm:?} helps:\n{before}\n\n{after}\n");
        }
        Ok(())
    });
}

fn harms(kind: Kind) -> Vec<Harm> {
    let own: &[Harm] = match kind {
        Kind::Demonstration => &[Harm::TimeFalls, Harm::StressFalls],
        Kind::Endurance | Kind::Life | Kind::Strength => &[Harm::TimeFalls],
        Kind::Measurement => &[Harm::ReadingCrosses],
        Kind::Degradation => &[Harm::TimeFalls, Harm::ReadingCrosses, Harm::ReadingIsLost],
    };
    let shared = [
        Harm::SurvivorFails,
        Harm::GoodSampleIsRemoved,
        Harm::SampleIsRepeated,
    ];
    [&shared, own].concat()
}

fn blow() -> impl Strategy<Value = Blow> {
    let parts = (
        any_sample(),
        any::<Index>(),
        select(&[0.5, 0.9, 0.99, 0.1][..]),
    );
    parts.prop_map(|(sample, reading, share)| Blow {
        sample,
        reading,
        share,
    })
}

/// The best verdict that may follow one that is not a pass.
fn best_after(harm: Harm, kind: Kind, before: &Outcome) -> Verdict {
    // A test that is no longer finished can still gain the samples that `accept` asks for.
    let may_reopen = harm.may_reopen(kind) || before.fails_for_too_few_samples();

    if before.verdict == Verdict::Fail && !may_reopen {
        Verdict::Fail
    } else {
        Verdict::Incomplete
    }
}

impl Harm {
    /// Whether it takes away evidence that a `fail` may rest on: a finished test, or a line.
    fn may_reopen(self, kind: Kind) -> bool {
        match self {
            Self::GoodSampleIsRemoved | Self::ReadingIsLost => true,
            Self::TimeFalls => kind == Kind::Degradation,
            _ => false,
        }
    }

    /// `None` if the sample that the blow strikes cannot suffer it.
    fn done_to(self, case: &Case, blow: Blow) -> Option<Case> {
        let mut worse = case.clone();
        let at = blow.sample % case.samples.len();
        let sample = &mut worse.samples[at];

        match self {
            Self::SurvivorFails => fail(&mut sample.record)?,
            Self::TimeFalls => shorten(&mut sample.record, blow.share),
            Self::StressFalls => sample.volts = Some(sample.volts? * blow.share),
            Self::ReadingCrosses => {
                *good_value(&mut sample.record, blow.reading)? = LIMIT * (2.0 - blow.share);
            }
            Self::ReadingIsLost => good_reading(&mut sample.record, blow.reading)?.value = None,
            Self::SampleIsRepeated => worse.samples.push(case.samples[at].clone()),
            Self::GoodSampleIsRemoved => {
                if case.samples.len() > 1 && is_good(case, sample) {
                    worse.samples.remove(at);
                }
            }
        }
        (worse.samples != case.samples).then_some(worse)
    }
}

fn fail(record: &mut Record) -> Option<()> {
    match record {
        Record::Survived(time) => *record = Record::Failed(*time),
        Record::Item {
            is_marked_failed, ..
        } => *is_marked_failed = true,
        Record::Path(readings) => readings.last_mut()?.is_marked_failed = true,
        _ => return None,
    }
    Some(())
}

fn shorten(record: &mut Record, share: f64) {
    match record {
        Record::Survived(time) | Record::Failed(time) => *time *= share,
        Record::FailedBetween { from, to } => {
            *from *= share;
            *to *= share;
        }
        Record::Path(readings) => {
            for reading in readings {
                reading.hours *= share;
            }
        }
        Record::Pending | Record::Item { .. } => {}
    }
}

fn good_reading(record: &mut Record, which: Index) -> Option<&mut Reading> {
    let Record::Path(readings) = record else {
        return None;
    };
    Some(which.get_mut(readings)).filter(|reading| !reading.is_bad())
}

fn good_value(record: &mut Record, which: Index) -> Option<&mut f64> {
    match record {
        Record::Item { value, .. } => Some(value).filter(|value| **value <= LIMIT),
        _ => good_reading(record, which)?.value.as_mut(),
    }
}

/// Whether it has done all that the plan asks. To remove any other sample hides what it lacks.
fn is_good(case: &Case, sample: &Sample) -> bool {
    let plan = &case.plan;
    let has_finished = match &sample.record {
        Record::Survived(time) => *time >= plan.end && sample.volts >= plan.levels.first().copied(),
        Record::Item { .. } => true,
        // A path may be good as far as it was read, and still lead to the limit too soon.
        Record::Path(_) => passes_alone(case, sample),
        _ => false,
    };
    has_finished && !sample.is_stranger && !sample.record.has_failed()
}

fn passes_alone(case: &Case, sample: &Sample) -> bool {
    let mut alone = case.clone();
    alone.samples = vec![sample.clone()];
    alone.plan.keys.retain(|key| !key.starts_with("samples"));
    Outcome::of(Style::PLAIN.write(&alone)).verdict == Verdict::Pass
}
