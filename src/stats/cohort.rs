//! When each sample would have been taken off test, in a group whose survivors ran unequal times.
//!
//! A survivor shows its stopping time. A failure hides it, and says only that it was later. So the
//! stopping times are themselves censored data, with failures and survivors in exchanged roles.

use super::sample::{Group, Life};

/// Staggered running times are pooled into about this many cohorts, to bound a replicate's cost.
const COHORTS: usize = 100;
/// A row of more failures than this shares this many stopping times.
const DRAWS: f64 = 1000.0;
/// Steps of the golden ratio cover 0..1 evenly, however many are taken, and need no seed.
const GOLDEN_STEP: f64 = 0.618_033_988_749_895;

/// How the failures of some samples are found.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Monitoring {
    Continuous,
    Inspected,
}

/// Samples that would all be taken off test at one log time.
#[derive(Debug, Clone)]
pub struct Cohort {
    pub samples: f64,
    pub stop: f64,
    pub monitoring: Monitoring,
}

/// A row of lives, and the Kaplan-Meier share of stopping times that lie beyond it.
struct Running<'a> {
    life: &'a Life,
    share: f64,
}

/// Survivors keep their own stopping times. A failed sample gets one from the Kaplan-Meier curve of
/// the stopping times beyond its failure, or `end` where that curve never falls so far.
pub fn staggered(group: &Group, monitoring: Monitoring, end: f64) -> Vec<Cohort> {
    let mut curve = Vec::new();
    let mut failed = Vec::new();
    let mut at_risk = group.samples();
    let mut share = 1.0;
    for life in &group.lives {
        if life.failed() {
            failed.push(Running { life, share });
        } else {
            share *= 1.0 - life.count / at_risk;
            curve.push(Running { life, share });
        }
        at_risk -= life.count;
    }

    let own_stop = |survivor: &Running| Cohort {
        samples: survivor.life.count,
        stop: survivor.life.low,
        monitoring,
    };
    let mut cohorts: Vec<Cohort> = curve.iter().map(own_stop).collect();
    cohorts.extend(imputed_stops(&failed, &curve, end));

    let pool_size = if curve.len() > COHORTS {
        group.samples() / COHORTS as f64
    } else {
        0.0
    };
    pooled(cohorts, pool_size)
}

/// Stopping times for the failed samples, at evenly spread quantiles of what is left of the curve.
fn imputed_stops(failed: &[Running], curve: &[Running], end: f64) -> Vec<Cohort> {
    let mut cohorts = Vec::new();
    let mut quantile = 0.5;
    for Running { life, share } in failed {
        let monitoring = if life.is_exact() {
            Monitoring::Continuous
        } else {
            Monitoring::Inspected
        };

        let draws = life.count.min(DRAWS);
        for _ in 0..draws as usize {
            quantile = (quantile + GOLDEN_STEP) % 1.0;
            let index = curve.partition_point(|point| point.share > share * quantile);
            let stop = curve.get(index).map_or(end, |point| point.life.low);

            // The sample was still on test when its failure was found.
            cohorts.push(Cohort {
                samples: life.count / draws,
                stop: stop.max(life.high),
                monitoring,
            });
        }
    }

    cohorts
}

/// Joins cohorts that stop together, and neighbours, at their mean, until they hold `pool_size`.
fn pooled(mut cohorts: Vec<Cohort>, pool_size: f64) -> Vec<Cohort> {
    cohorts.sort_by(|a, b| {
        a.monitoring
            .cmp(&b.monitoring)
            .then(a.stop.total_cmp(&b.stop))
    });

    let mut pools: Vec<Cohort> = Vec::new();
    for cohort in cohorts {
        let alike = |pool: &&mut Cohort| pool.monitoring == cohort.monitoring;
        match pools.last_mut().filter(alike) {
            Some(pool) if pool.stop == cohort.stop => pool.samples += cohort.samples,
            Some(pool) if pool.samples < pool_size && cohort.stop.is_finite() => {
                pool.samples += cohort.samples;
                pool.stop += (cohort.stop - pool.stop) * cohort.samples / pool.samples;
            }
            Some(_) | None => pools.push(cohort),
        }
    }

    pools
}
