//! The figures of an endurance test.

use super::judge::standing_at;
use super::spec::Spec;
use crate::assess::rules::Standing;
use crate::present::results;
use crate::results::Evidence;
use crate::stats::numeric::extent;
use crate::units::Quantity;

results! {
    pub struct Conditions {
        /// The samples that are planned.
        samples: Option<u64> => Number,
        /// The count that every sample must complete.
        required: Option<Quantity> => Unnamed,
        /// The time that one sample takes to reach the highest count.
        bench_time: Option<Quantity> => Unnamed,
    }

    pub struct Reached {
        /// The samples in the results.
        tested: u64 => Number,
        /// Those of them that failed, at any count.
        failures: u64 => Number,
        /// The count that every sample was seen to reach.
        completed: Quantity => Life,
        /// The highest grade that every sample completed.
        grade: Option<String> => Text,
    }
}

impl Conditions {
    pub fn new(spec: &Spec) -> Self {
        Self {
            samples: spec.samples,
            required: spec
                .required
                .as_ref()
                .map(|required| required.count.clone()),
            bench_time: spec.pace.bench_time(&spec.highest),
        }
    }
}

impl Reached {
    pub fn new(spec: &Spec, evidence: &Evidence) -> Self {
        let least = extent(evidence.samples().map(|sample| sample.run().last_good)).low;
        let grade = spec
            .grades
            .iter()
            .rfind(|grade| standing_at(&grade.count, evidence) == Standing::Met);

        Self {
            tested: evidence.tested(),
            failures: evidence.failures(),
            completed: Quantity::of_base(least, &spec.highest.unit),
            grade: grade.map(|grade| grade.name.clone()),
        }
    }
}
