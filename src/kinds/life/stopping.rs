//! Whether a life test has run to the end that its plan states.
//!
//! A bound keeps its confidence only if it is looked at once. One that may pass at any look
//! passes a borderline product far more often.

use libm::exp;

use super::spec::Spec;
use crate::model::Stress;
use crate::results::{Evidence, Sample, Status};

/// A laboratory rounds the stopping time a little.
pub const NEARLY_ALL: f64 = 0.98;

/// What a test has yet to do.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Unfinished {
    /// The first level that has not stopped.
    Level {
        level: usize,
        failures: u64,
        time: Option<Running>,
    },
    /// So many planned levels have no results.
    Levels { run: usize, planned: usize },
}

/// In coherent units.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Running {
    /// How far the least advanced sample on test has got.
    pub reached: f64,
    pub stop: f64,
}

/// `None` for a test that has ended, or whose plan states no end.
pub fn unfinished(spec: &Spec, evidence: &Evidence) -> Option<Unfinished> {
    let stated = &spec.stated;
    let stop = stated
        .time
        .or(stated.inspections.last().copied())
        .map(|time| exp(time).min(spec.stresses.end()));
    if stop.is_none() && stated.failures.is_none() {
        return None;
    }

    let mut levels = vec![Progress::default(); evidence.levels.len()];
    for sample in evidence.samples() {
        levels[sample.level()].count(sample);
    }
    for sample in evidence.samples() {
        levels[sample.level()].place(sample, stop.unwrap_or(spec.stresses.end()));
    }

    for (level, progress) in levels.iter().enumerate() {
        let has_its_failures = stated
            .failures
            .is_some_and(|count| progress.failures >= count);
        if !has_its_failures && let Some(reached) = progress.still_on_test() {
            let time = stop.map(|stop| Running { reached, stop });
            return Some(Unfinished::Level {
                level,
                failures: progress.failures,
                time,
            });
        }
    }

    let planned = spec
        .stresses
        .iter()
        .map(|stress| stress.levels.len().max(1))
        .product();
    let lacks_a_level = |(index, stress): (usize, &Stress)| {
        let mut run: Vec<f64> = evidence
            .levels
            .iter()
            .map(|settings| settings[index])
            .collect();
        run.sort_by(f64::total_cmp);
        run.dedup();
        run.len() < stress.levels.len()
    };
    spec.stresses
        .iter()
        .enumerate()
        .any(lacks_a_level)
        .then_some(Unfinished::Levels {
            run: levels.len(),
            planned,
        })
}

/// One level's samples.
#[derive(Debug, Clone, Default)]
struct Progress {
    samples: u64,
    failures: u64,
    /// The latest time at which any sample was seen.
    latest: f64,
    /// The earliest survivor that is surely short of the end.
    on_test: Option<f64>,
    /// Survivors that the level has left behind, of which the file does not say why.
    behind: u64,
    first_behind: Option<f64>,
}

impl Progress {
    fn count(&mut self, sample: Sample) {
        self.samples += sample.count();
        self.latest = self.latest.max(sample.run().end);
        if sample.failed() {
            self.failures += sample.count();
        }
    }

    fn place(&mut self, sample: Sample, stop: f64) {
        let time = sample.run().end;
        if sample.failed() || time >= NEARLY_ALL * stop {
            return;
        }

        // Samples start together, so one that others have outlasted was taken off the test.
        let was_outlasted = time < NEARLY_ALL * self.latest;
        let earliest = |first: Option<f64>| Some(first.map_or(time, |first| first.min(time)));
        match sample.status() {
            Status::Withdrawn if was_outlasted => {}
            Status::Survived if was_outlasted => {
                self.behind += sample.count();
                self.first_behind = earliest(self.first_behind);
            }
            _ => self.on_test = earliest(self.on_test),
        }
    }

    /// How far the least advanced sample has got, if any has yet to run.
    fn still_on_test(&self) -> Option<f64> {
        // That most samples were withdrawn is less likely than that they started later.
        let most_are_behind = 2 * self.behind >= self.samples;
        self.on_test
            .or(self.first_behind.filter(|_| most_are_behind))
    }
}

#[cfg(test)]
mod tests {
    use crate::kinds::testing;
    use crate::present::Verdict;

    /// Each of these results shows the target by a wide margin.
    fn verdict(rule: &str, rows: &str) -> Verdict {
        let keys =
            format!("kind = life; target = B10 >= 10 h; confidence = 90 %; bounds = wald; {rule}");
        let csv =
            format!("time (h),status,count\n500,failed,1\n700,failed,1\n800,failed,1\n{rows}\n");
        testing::verdict(&keys, &csv)
    }

    #[test]
    fn a_level_stops_at_its_time_or_its_failures_whichever_comes_first() {
        let running = "900,survived,5";

        assert_eq!(verdict("", running), Verdict::Pass);
        assert_eq!(verdict("duration = 1000 h", running), Verdict::Incomplete);
        assert_eq!(verdict("duration = 900 h", running), Verdict::Pass);
        assert_eq!(
            verdict("stop_after_failures = 4", running),
            Verdict::Incomplete
        );
        assert_eq!(
            verdict("stop_after_failures = 4; duration = 900 h", running),
            Verdict::Pass
        );
        assert_eq!(
            verdict("stop_after_failures = 3; duration = 1000 h", running),
            Verdict::Pass
        );
        assert_eq!(
            verdict("inspections = [500 h, 1000 h]", running),
            Verdict::Incomplete
        );
    }

    #[test]
    fn a_level_with_no_sample_left_has_stopped() {
        assert_eq!(verdict("duration = 1000 h", ""), Verdict::Pass);
        assert_eq!(
            verdict("stop_after_failures = 4", "300,survived,1"),
            Verdict::Pass
        );
    }

    #[test]
    fn withdrawn_samples_hold_nothing_up_but_running_ones_do() {
        let verdict = |rows| verdict("duration = 1000 h", &format!("1000,survived,1\n{rows}"));

        assert_eq!(verdict("300,survived,1"), Verdict::Pass);
        assert_eq!(verdict("300,running,1"), Verdict::Incomplete);
        assert_eq!(verdict("300,suspended,9"), Verdict::Pass);
        assert_eq!(verdict("300,survived,9"), Verdict::Incomplete);
    }
}
