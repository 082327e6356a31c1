//! How a test was stopped and inspected, and running that test again on simulated samples.

use libm::log;
use rand_pcg::Pcg64Mcg;
use rand_pcg::rand_core::Rng;

use super::exposure::Exposure;
use super::family::Family;
use super::model::Line;
use super::numeric::extent;
use super::sample::{Group, Life};
use crate::limits;

/// Log times this close are one time; units and spreadsheets round less than this.
const SAME: f64 = 1e-9;
/// Staggered running times are pooled into this many cohorts, to keep a replicate's cost bounded.
const COHORTS: usize = 100;

/// A seeded stream of random numbers.
pub struct RandomGenerator(Pcg64Mcg);

impl RandomGenerator {
    /// Stream `index` of `seed`. A stream for each trial makes results independent of threads.
    pub fn new(seed: u64, index: u64) -> Self {
        // Rounds of multiplying and folding keep the streams of neighbouring numbers apart.
        let stir = |state: u128| {
            (state ^ (state >> 64))
                .wrapping_mul(0x9e37_79b9_7f4a_7c15_f39c_c060_5ced_c835)
                .rotate_left(43)
        };
        let state = stir(stir(stir(
            (u128::from(seed) << 64 | u128::from(index)).wrapping_add(1),
        )));
        Self(Pcg64Mcg::new(state))
    }

    /// A uniform number strictly between 0 and 1.
    pub fn uniform(&mut self) -> f64 {
        ((self.0.next_u64() >> 12) as f64 + 0.5) / (1u64 << 52) as f64
    }
}

/// The stopping rule that a plan states.
#[derive(Debug, Clone, Default)]
pub struct Stated {
    /// The log time at which each level stops.
    pub time: Option<f64>,
    /// The failure at which each level stops.
    pub failures: Option<u64>,
    /// The log times of inspections, rising.
    pub inspections: Vec<f64>,
}

/// The kind of rule that stopped a group.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rule {
    Complete,
    FailureCount,
    SetTime,
    Staggered,
}

/// Samples that would all be taken off test at one log time.
#[derive(Debug, Clone)]
struct Cohort {
    samples: f64,
    stop: f64,
    inspected: bool,
}

/// All that is needed to run one group's test again.
#[derive(Clone)]
pub struct Protocol {
    pub exposure: Exposure,
    pub rule: Rule,
    /// Whether the rule is the plan's, not one inferred from the data.
    pub stated: bool,
    cohorts: Vec<Cohort>,
    failures: f64,
    inspections: Vec<f64>,
}

impl Protocol {
    /// The test of `samples` that a plan states.
    pub fn planned(exposure: Exposure, samples: f64, stated: &Stated) -> Self {
        let last = stated.inspections.last().copied();
        let stop = stated
            .time
            .or(last)
            .unwrap_or(f64::INFINITY)
            .min(exposure.end());
        let rule = match stated.failures {
            Some(_) => Rule::FailureCount,
            None if stop.is_finite() => Rule::SetTime,
            None => Rule::Complete,
        };
        let failures = stated.failures.map_or(f64::INFINITY, |count| count as f64);
        let cohorts = vec![Cohort {
            samples,
            stop,
            inspected: last.is_some(),
        }];
        Self {
            exposure,
            rule,
            stated: true,
            cohorts,
            failures,
            inspections: stated.inspections.clone(),
        }
    }

    /// Each group's protocol: the stated one where the data agree with it, otherwise the one that the data show.
    pub fn of(groups: &[Group], stated: &Stated) -> Vec<Self> {
        let pooled = inspection_times(groups.iter().flat_map(|group| &group.lives));
        let protocol = |group: &Group| {
            let mut inspections = stated.inspections.clone();
            if inspections.is_empty() {
                inspections = if group.failures() > 0.0 {
                    inspection_times(&group.lives)
                } else {
                    pooled.clone()
                };
            }
            let exact: f64 = group
                .lives
                .iter()
                .filter(|life| life.is_exact())
                .map(|life| life.count)
                .sum();
            let inspected = !inspections.is_empty() && 2.0 * exact <= group.failures();
            let mut protocol = Self::planned(group.exposure.clone(), group.samples(), stated);
            protocol.inspections = inspections;
            protocol.cohorts[0].inspected = inspected;
            let says = stated.time.is_some()
                || stated.failures.is_some()
                || !stated.inspections.is_empty();
            if !(says && protocol.explains(group)) {
                protocol.infer(group, inspected);
            }
            protocol
        };
        groups.iter().map(protocol).collect()
    }

    fn explains(&self, group: &Group) -> bool {
        let last_failure = extent(
            group
                .lives
                .iter()
                .filter(|life| life.failed())
                .map(|life| life.high),
        )
        .1;
        let stop = if group.failures() == self.failures {
            last_failure
        } else {
            self.cohorts[0].stop
        };
        // A laboratory rounds the stopping time up a little; 2 % is still the stated rule.
        let on_time = |life: &Life| {
            if life.failed() {
                life.high <= stop + 0.02
            } else {
                (life.low - stop).abs() <= 0.02
            }
        };
        group.failures() <= self.failures && group.lives.iter().all(on_time)
    }

    fn infer(&mut self, group: &Group, inspected: bool) {
        let last_failure = extent(
            group
                .lives
                .iter()
                .filter(|life| life.failed())
                .map(|life| life.high),
        )
        .1;
        let (first, last) = extent(
            group
                .lives
                .iter()
                .filter(|life| !life.failed())
                .map(|life| life.low),
        );
        let together = last - first <= SAME && first >= last_failure - SAME;
        let end = if inspected {
            last_failure.max(last)
        } else {
            group.exposure.end()
        };
        (self.stated, self.failures) = (false, f64::INFINITY);
        let stop;
        (self.rule, stop) = if first.is_infinite() {
            (Rule::Complete, end)
        } else if together && !inspected && last <= last_failure + SAME {
            self.failures = group.failures();
            (Rule::FailureCount, end)
        } else if together {
            (Rule::SetTime, last)
        } else {
            (self.rule, self.cohorts) = (Rule::Staggered, staggered(group, inspected, end));
            return;
        };
        self.cohorts = vec![Cohort {
            samples: group.samples(),
            stop,
            inspected,
        }];
    }

    pub fn is_inspected(&self) -> bool {
        self.cohorts.iter().any(|cohort| cohort.inspected)
    }

    /// Whether the test ends by its failures alone, so that it looks the same at every location and scale.
    pub(super) fn is_equivariant(&self) -> bool {
        matches!(self.exposure, Exposure::Steady(_))
            && self
                .cohorts
                .iter()
                .all(|c| c.stop.is_infinite() && !c.inspected)
    }

    /// Runs the test on samples whose modes follow `lines`, and puts what it would record in `lives`.
    pub fn run(
        &self,
        family: Family,
        lines: &[Line],
        random: &mut RandomGenerator,
        lives: &mut Vec<Life>,
    ) {
        lives.clear();
        for cohort in &self.cohorts {
            // Failures are drawn in order of time, so the cost does not grow with the survivors.
            let (mut left, mut stop, first) = (cohort.samples, cohort.stop, lives.len());
            let mut hazards = [0.0; limits::FACTORS];
            while left > 0.0 {
                let (mut y, mut mode) = (f64::INFINITY, 0);
                for (index, (line, hazard)) in lines.iter().zip(&mut hazards).enumerate() {
                    *hazard -= log(random.uniform()) / left;
                    let next = line.time_of(&self.exposure, family.at_hazard(*hazard));
                    if next < y {
                        (y, mode) = (next, index as u32);
                    }
                }
                if y >= stop {
                    break;
                }
                if lines.len() > 1 {
                    for (line, hazard) in lines.iter().zip(&mut hazards) {
                        *hazard = family.cumulative_hazard(line.z(&self.exposure, y));
                    }
                }
                let life = Life {
                    mode,
                    ..if cohort.inspected {
                        self.found(y, stop)
                    } else {
                        Life::exact(y, 1.0)
                    }
                };
                match lives[first..]
                    .last_mut()
                    .filter(|last| (last.low, last.high) == (life.low, life.high))
                {
                    Some(last) => last.count += 1.0,
                    None => lives.push(life),
                }
                left -= 1.0;
                if cohort.samples - left >= self.failures.min(limits::SIMULATED_SAMPLES as f64) {
                    stop = life.high;
                }
            }
            if left > 0.0 && stop.is_finite() {
                lives.push(Life::survivor(stop, left));
            }
        }
    }

    /// The inspections between which a failure at `y` is found.
    fn found(&self, y: f64, stop: f64) -> Life {
        let next = self.inspections.partition_point(|time| *time < y);
        let low = next
            .checked_sub(1)
            .map_or(f64::NEG_INFINITY, |before| self.inspections[before]);
        Life {
            low,
            high: self
                .inspections
                .get(next)
                .map_or(stop, |time| time.min(stop)),
            count: 1.0,
            mode: 0,
        }
    }
}

fn inspection_times<'a>(lives: impl IntoIterator<Item = &'a Life>) -> Vec<f64> {
    let between = lives
        .into_iter()
        .filter(|life| life.failed() && !life.is_exact());
    let mut times: Vec<f64> = between
        .flat_map(|life| [life.low, life.high])
        .filter(|y| y.is_finite())
        .collect();
    times.sort_by(f64::total_cmp);
    times.dedup_by(|a, b| *a - *b <= SAME);
    times
}

/// Survivors keep their own stopping times. A failed sample gets one from the Kaplan-Meier curve of the
/// stopping times beyond its failure, at evenly spread quantiles.
fn staggered(group: &Group, inspected: bool, end: f64) -> Vec<Cohort> {
    let (mut at_risk, mut running, mut curve, mut stops) =
        (group.samples(), 1.0, Vec::new(), Vec::new());
    let mut failed = Vec::new();
    for life in &group.lives {
        if life.failed() {
            failed.push((running, life));
        } else {
            running *= 1.0 - life.count / at_risk;
            curve.push((life.low, running));
            stops.push((inspected, life.low, life.count));
        }
        at_risk -= life.count;
    }
    let mut spread = 0.5;
    for (running, life) in failed {
        let draws = life.count.min(1000.0);
        for _ in 0..draws as usize {
            spread = (spread + 0.618_033_988_749_895) % 1.0;
            let stop = curve
                .get(curve.partition_point(|point| point.1 > running * spread))
                .map_or(end, |point| point.0);
            stops.push((!life.is_exact(), stop.max(life.high), life.count / draws));
        }
    }
    stops.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let share = if curve.len() > COHORTS {
        group.samples() / COHORTS as f64
    } else {
        0.0
    };
    let mut cohorts: Vec<Cohort> = Vec::new();
    for (inspected, stop, samples) in stops {
        match cohorts.last_mut().filter(|c| c.inspected == inspected) {
            Some(last) if last.stop == stop => last.samples += samples,
            Some(last) if last.samples < share && stop.is_finite() => {
                last.samples += samples;
                last.stop += (stop - last.stop) * samples / last.samples;
            }
            _ => cohorts.push(Cohort {
                samples,
                stop,
                inspected,
            }),
        }
    }
    cohorts
}
