//! The verdict of a degradation test.

use libm::log;

use super::paths::{Path, Paths};
use super::spec::Spec;
use crate::assess::rules::{Census, Decision, Standing};
use crate::kinds::life::{self, Analysis};
use crate::results::{Evidence, Sample};
use crate::stats::sample::Life;
use crate::units::Quantity;

/// A path that was followed for this share of the duration misses it by rounding alone.
const WHOLE: f64 = 0.999_999;

pub struct Judgement<'a> {
    pub decision: Decision,
    pub gap: Option<Gap<'a>>,
    /// The worst sample's time to the limit, where a target on every sample is held against it.
    pub least_life: Option<Quantity>,
    /// What the rule of a life test makes of the times to the limit, where they are fitted.
    pub lives: Option<life::Judgement<'a>>,
}

/// A sample that keeps the paths from supporting a claim.
#[derive(Clone, Copy)]
pub struct Gap<'a> {
    pub sample: Sample<'a>,
    pub lack: Lack,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Lack {
    /// It has too few readings for a line.
    OneReading,
    /// Neither the plan nor the readings say which way is worse.
    NoDirection,
    /// It is at the limit from the start, and no distribution holds a life of zero.
    PastLimit,
    /// Its readings end before both the duration and the limit.
    ShortPath,
}

/// `analysis` is that of what [`lives`] gives.
pub fn judge<'a>(spec: &Spec, paths: &Paths<'a>, analysis: Option<&'a Analysis>) -> Judgement<'a> {
    let gap = gap(spec, paths);
    // The samples are counted below, as paths.
    let lives = analysis.map(|analysis| life::judge(analysis, Census::default()));

    let mut least_life = None;
    let mut falls_short = false;
    if let Some(goal) = spec.goal_for_every_sample()
        && let Some(worst) = paths.worst()
    {
        let least = goal.shown(worst.time_to_limit);
        falls_short = !goal.is_met(&least);
        least_life = Some(least);
    }

    // A sample that reaches the limit too soon fails the test, whatever the others lack.
    let standing = if falls_short {
        Standing::Failed
    } else if gap.is_some() {
        Standing::Open
    } else if least_life.is_some() {
        Standing::Met
    } else if let Some(lives) = &lives {
        match lives.decision.standing() {
            // Unlike a life test's, a bound that falls short does not wait for missing samples.
            Standing::NotShown => Standing::Failed,
            standing => standing,
        }
    } else {
        Standing::Unjudged
    };

    let census = Census {
        planned: spec.samples,
        tested: paths.all.len() as u64,
        ..Census::of(paths.evidence, spec.samples)
    };
    Judgement {
        decision: Decision::new(standing, census),
        gap,
        least_life,
        lives,
    }
}

/// The times to the limit as lives; `None` if the plan fits none, or the paths have a gap.
pub fn lives(spec: &Spec, paths: &Paths) -> Option<Evidence> {
    if spec.lives.is_none() || gap(spec, paths).is_some() {
        return None;
    }

    let readings = paths.evidence;
    let mut lives = Evidence::new(&readings.provenance.file, &readings.time_unit);
    lives.levels.clone_from(&readings.levels);

    for path in &paths.all {
        // A path that never gets there survived to its last reading.
        let time = path.time_to_limit?;
        let life = if time.is_finite() {
            Life::exact(log(time), 1.0)
        } else {
            Life::survivor(log(path.last_time()), 1.0)
        };
        lives.push_life(path.sample.name(), &life, path.sample.level(), 0);
    }
    Some(lives)
}

/// The first sample with the gravest lack.
fn gap<'a>(spec: &Spec, paths: &Paths<'a>) -> Option<Gap<'a>> {
    let all = || paths.all.iter();
    let gap = |path: &Path<'a>, lack| {
        let sample = path.sample;
        Some(Gap { sample, lack })
    };

    if let Some(path) = all().find(|path| path.time_to_limit.is_none()) {
        return match path.trend {
            None => gap(path, Lack::OneReading),
            Some(_) => gap(path, Lack::NoDirection),
        };
    }

    if spec.lives.is_some()
        && let Some(path) = all().find(|path| path.time_to_limit == Some(0.0))
    {
        return gap(path, Lack::PastLimit);
    }

    // A sample that has reached the limit need not be followed further.
    let duration = spec.duration.as_ref()?.base();
    let is_short = |path: &&Path| {
        let last = path.last_time();
        last < WHOLE * duration && path.time_to_limit.is_none_or(|time| time > last)
    };
    gap(all().find(is_short)?, Lack::ShortPath)
}

#[cfg(test)]
mod tests {
    use crate::kinds::testing;
    use crate::present::Verdict;

    /// At 10 V: A after 1000 h, B after 500 h.
    const TWO_PATHS: &str = "A,0,0\nA,100,1\nB,0,0\nB,100,2\n";

    fn verdict(keys: &str, rows: &str) -> Verdict {
        let keys = format!("kind = degradation; limit = 10 V; {keys}");
        testing::verdict(&keys, &format!("sample,time (h),value (V)\n{rows}"))
    }

    #[test]
    fn the_worst_path_decides_a_target_on_every_sample() {
        assert_eq!(verdict("target = life >= 499 h", TWO_PATHS), Verdict::Pass);
        assert_eq!(verdict("target = life >= 501 h", TWO_PATHS), Verdict::Fail);
        assert_eq!(verdict("", TWO_PATHS), Verdict::None);
    }

    /// From 1 V to 2 V in 100 h, doubling reaches 10 V after 100 h × log₂ 10 = 332.2 h. From 1 V
    /// at 25 h to 2 V at 100 h, the square root does so after 25 h × 10² = 2500 h.
    #[test]
    fn the_form_of_the_path_sets_the_time() {
        let doubling = |hours: u32| {
            let keys = format!("path = exponential; target = life >= {hours} h");
            verdict(&keys, "A,0,1\nA,100,2\n")
        };
        let square_root = |hours: u32| {
            let keys = format!("path = power; target = life >= {hours} h");
            verdict(&keys, "A,25,1\nA,100,2\n")
        };

        assert_eq!(doubling(332), Verdict::Pass);
        assert_eq!(doubling(333), Verdict::Fail);
        assert_eq!(square_root(2499), Verdict::Pass);
        assert_eq!(square_root(2501), Verdict::Fail);
    }

    /// The line through these readings is 3 V + 0.01 V/h, which reaches 10 V after 700 h.
    #[test]
    fn a_reading_at_the_limit_outranks_a_later_line() {
        let rows = "A,0,0\nA,100,10\nA,200,2\n";

        assert_eq!(verdict("target = life >= 101 h", rows), Verdict::Fail);
    }

    #[test]
    fn a_gap_holds_back_a_pass_but_not_a_failure() {
        let with_one_reading = format!("{TWO_PATHS}C,0,0\n");
        let one_reading = |keys| verdict(keys, &with_one_reading);
        let short = |keys| verdict(&format!("duration = 200 h; {keys}"), TWO_PATHS);

        assert_eq!(one_reading("target = life >= 499 h"), Verdict::Incomplete);
        assert_eq!(one_reading("target = life >= 501 h"), Verdict::Fail);
        assert_eq!(short("target = life >= 499 h"), Verdict::Incomplete);
        assert_eq!(short("target = life >= 501 h"), Verdict::Fail);
    }

    #[test]
    fn paths_that_leave_the_limit_need_a_stated_direction() {
        let away = |keys| verdict(&format!("target = life >= 1 h; {keys}"), "A,0,5\nA,9,4\n");

        assert_eq!(away(""), Verdict::Incomplete);
        assert_eq!(away("direction = rising"), Verdict::Pass);
        assert_eq!(away("direction = falling"), Verdict::Fail);
    }

    /// The mean of the two lives is 750 h, and its log has the standard error 1/√2. So Wald's bound
    /// is 750 h × exp(−1.28155 / √2) = 303.04 h.
    #[test]
    fn with_a_distribution_the_bound_on_the_lives_decides() {
        let mean_life = |hours: u32, samples: u32| {
            let keys = format!(
                "distribution = exponential; bounds = wald; target = MTTF >= {hours} h
                confidence = 90 %; samples = {samples}"
            );
            verdict(&keys, TWO_PATHS)
        };

        assert_eq!(mean_life(303, 2), Verdict::Pass);
        assert_eq!(mean_life(304, 2), Verdict::Fail);
        assert_eq!(mean_life(303, 3), Verdict::Incomplete);
        assert_eq!(mean_life(304, 3), Verdict::Fail);
    }
}
