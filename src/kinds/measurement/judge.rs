//! The verdict of a measurement.

use super::spec::Spec;
use crate::assess::rules::{Census, Decision, Standing};
use crate::results::{Evidence, Sample};
use crate::units::compare;

pub fn judge(spec: &Spec, evidence: &Evidence) -> Decision {
    let census = Census::of(evidence, spec.samples);

    let standing = match nonconforming(spec, evidence) {
        None => Standing::Unjudged,
        // With no more items than may fail, nothing could have failed.
        Some(_) if census.tested <= spec.failures_allowed => Standing::Open,
        Some(count) if count > spec.failures_allowed => Standing::Failed,
        Some(_) => Standing::Met,
    };

    Decision::new(standing, census)
}

/// `None` where there is neither a limit nor a status to tell by.
pub fn nonconforming(spec: &Spec, evidence: &Evidence) -> Option<u64> {
    if spec.unit().is_none() && !evidence.has_status {
        return None;
    }

    let items = evidence.samples().filter(|item| !conforms(spec, *item));
    Some(items.map(Sample::count).sum())
}

/// Both limits are inclusive.
pub fn conforms(spec: &Spec, item: Sample) -> bool {
    let within_limits = item.readings().iter().all(|reading| {
        let too_low = spec
            .lower_limit
            .as_ref()
            .is_some_and(|limit| compare(reading.value, limit.base()).is_lt());
        let too_high = spec
            .upper_limit
            .as_ref()
            .is_some_and(|limit| compare(reading.value, limit.base()).is_gt());
        !too_low && !too_high
    });

    within_limits && !item.failed()
}

#[cfg(test)]
mod tests {
    use crate::kinds::testing::verdict;
    use crate::present::Verdict;

    const LIMITS: &str = "kind = measurement; lower_limit = 4 V; upper_limit = 6 V";

    #[test]
    fn a_reading_on_a_limit_conforms() {
        assert_eq!(verdict(LIMITS, "value (V)\n4\n6\n"), Verdict::Pass);
        assert_eq!(verdict(LIMITS, "value (V)\n3.9999\n6\n"), Verdict::Fail);
        assert_eq!(verdict(LIMITS, "value (V)\n4\n6.0001\n"), Verdict::Fail);
    }

    #[test]
    fn an_item_marked_failed_is_nonconforming_whatever_it_reads() {
        assert_eq!(verdict(LIMITS, "value (V),status\n5,fail\n"), Verdict::Fail);
    }

    #[test]
    fn an_allowance_needs_more_items_than_it_allows() {
        let keys = format!("{LIMITS}; failures_allowed = 1");

        assert_eq!(verdict(&keys, "value (V)\n5\n"), Verdict::Incomplete);
        assert_eq!(verdict(&keys, "value (V)\n5\n7\n"), Verdict::Pass);
        assert_eq!(verdict(&keys, "value (V)\n3\n5\n7\n"), Verdict::Fail);
    }

    #[test]
    fn readings_without_limits_are_not_judged() {
        assert_eq!(
            verdict("kind = measurement", "value (V)\n5\n"),
            Verdict::None
        );
    }
}
