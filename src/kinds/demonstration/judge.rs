//! The verdict of a demonstration.

use super::tally::Tally;
use crate::assess::rules::{Census, Decision, Standing};
use crate::planner::Demonstration;
use crate::results::Evidence;
use crate::units::Quantity;

/// A decision with its grounds.
pub struct Judged<'a> {
    pub decision: Decision,
    pub tally: Tally<'a>,
    /// The lower bound that the runs support.
    pub bound: Option<Quantity>,
}

pub fn judge<'a>(plan: &'a Demonstration, evidence: &Evidence) -> Judged<'a> {
    let census = Census::of(evidence, Some(plan.trial.samples));
    let tally = Tally::new(plan, evidence);
    let bound = tally.bound();

    // Either the planned samples have all run their course, or unequal runs are worth as much.
    let has_run = tally.finished() >= plan.trial.samples
        || (tally.adds_up() && census.tested >= plan.trial.samples);
    let meets_target = bound.as_ref().is_some_and(|bound| plan.goal.is_met(bound));

    let standing = if tally.early_failures() > plan.trial.failures {
        Standing::Failed
    } else if has_run && meets_target {
        Standing::Met
    } else {
        Standing::Open
    };

    Judged {
        decision: Decision::new(standing, census),
        tally,
        bound,
    }
}

#[cfg(test)]
mod tests {
    use crate::kinds::testing;
    use crate::present::Verdict;

    /// By hand, 6 samples need 1,000 h × √(ln 0.1 / (6 ln 0.9)) = 1,908.5 h each.
    const SIX: &str = "kind = demonstration; target = B10 >= 1000 h; confidence = 90 %
        distribution = weibull(shape = 2); samples = 6";

    fn verdict(keys: &str, rows: &str) -> Verdict {
        testing::verdict(keys, &format!("time (h),status,count\n{rows}\n"))
    }

    #[test]
    fn the_planned_samples_must_reach_the_planned_time() {
        assert_eq!(verdict(SIX, "1909,survived,6"), Verdict::Pass);
        assert_eq!(verdict(SIX, "1908,survived,6"), Verdict::Incomplete);
        assert_eq!(verdict(SIX, "9000,survived,5"), Verdict::Incomplete);
    }

    #[test]
    fn one_failure_too_many_decides_at_once() {
        assert_eq!(verdict(SIX, "1908,failed,1"), Verdict::Fail);
    }

    #[test]
    fn unequal_times_add_up_by_their_squares() {
        // 6 × 1,908.5² = 21.85e6 lies between 3 × (1,500² + 2,240²) and 3 × (1,500² + 2,250²).
        assert_eq!(
            verdict(SIX, "1500,survived,3\n2250,survived,3"),
            Verdict::Pass
        );
        assert_eq!(
            verdict(SIX, "1500,survived,3\n2240,survived,3"),
            Verdict::Incomplete
        );
    }

    #[test]
    fn a_failed_sample_that_was_not_replaced_leaves_the_total_time_short() {
        // χ²(0.9, 4) / 2 = 3.890, so two positions need 1,945 h each.
        let keys = "kind = demonstration; target = MTBF >= 1000 h; confidence = 90 %
            samples = 2; failures_allowed = 1";
        let unreplaced = "1945,survived,1\n500,failed,1";
        let replaced = format!("{unreplaced}\n1445,survived,1");

        assert_eq!(verdict(keys, unreplaced), Verdict::Incomplete);
        assert_eq!(verdict(keys, &replaced), Verdict::Pass);
    }
}
