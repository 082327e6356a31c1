//! Planning a life test: its levels, their samples, and the precision to expect.

mod allocation;
mod planning_values;
#[cfg(test)]
mod tests;

use libm::{exp, log, log1p};

use self::allocation::{Allocation, OpenStress};
use self::planning_values::PlanningValues;
pub use self::planning_values::Sizing;
use crate::diagnostic::{Code, Diagnostics};
use crate::limits;
use crate::model::{Node, Stresses};
use crate::present::{Value, say};
use crate::stats::censoring::Stated;
use crate::stats::family::normal_quantile;
use crate::units::Quantity;

/// A level is warned of if its chance of ending without any failure is above this.
const RISK_OF_NO_FAILURE: f64 = 0.1;

/// How the levels of a stress are chosen.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Strategy {
    /// Two levels, for the least variance.
    Optimum,
    /// A third level midway, which can show that the model is wrong.
    Compromise,
}

impl Strategy {
    fn named(name: &str) -> Option<Self> {
        match name {
            "optimum" => Some(Self::Optimum),
            "compromise" => Some(Self::Compromise),
            _ => None,
        }
    }

    /// The share of the samples at the middle level.
    fn middle_share(self) -> f64 {
        match self {
            Self::Optimum => 0.0,
            Self::Compromise => 0.2,
        }
    }
}

/// One planned level.
#[derive(Debug, Clone)]
pub struct DesignLevel {
    pub settings: Vec<f64>,
    pub samples: Option<u64>,
    /// The guessed chance that one sample fails during the test.
    pub failing: Option<f64>,
}

impl DesignLevel {
    pub fn expected_failures(&self) -> Option<f64> {
        Some(self.failing? * self.samples? as f64)
    }

    fn chance_of_no_failure(&self) -> Option<f64> {
        Some(exp(self.samples? as f64 * log1p(-self.failing?)))
    }
}

/// A planned life test.
#[derive(Debug, Clone, Default)]
pub struct Design {
    /// `None` if the levels are not left to the planner.
    pub strategy: Option<Strategy>,
    /// The top level that the strategy may use.
    pub highest: Option<f64>,
    /// Empty if the plan leaves the levels to the results.
    pub levels: Vec<DesignLevel>,
    pub samples: Option<u64>,
    /// The standard error of the log of the percentile that the test is sized for.
    pub log_error: Option<f64>,
}

impl Design {
    pub fn read(
        test: &Node,
        stresses: &Stresses,
        stated: &Stated,
        sizing: Option<Sizing>,
        out: &mut Diagnostics,
    ) -> Option<Self> {
        let values = sizing.and_then(|sizing| PlanningValues::new(sizing, stresses, stated));
        let values = values.as_ref();
        if values.is_none() {
            let why = "without guesses in `planning`";
            test.forbid(&["design", "precision"], why, out);
        }

        let mut design = Self {
            strategy: test.text("design").and_then(Strategy::named),
            ..Self::default()
        };
        let allocations = match values.zip(design.strategy) {
            Some((values, strategy)) => {
                let open = OpenStress::read(test, stresses, out)?;
                design.highest = Some(open.highest);
                values.best_allocations(open, strategy.middle_share())
            }
            None => allocation::given(test, stresses, out)?,
        };

        design.samples = match values {
            Some(values) => guessed_samples(test, values, &allocations, out)?,
            None => test.count("samples"),
        };
        if let Some(samples) = design.samples
            && samples < allocations.len() as u64
        {
            return out.error(
                Code::InsufficientPlan,
                test.at("samples"),
                "there are fewer samples than levels",
                "`samples` counts all levels together",
            );
        }

        design.share_out(allocations, values);
        design.warn_of_few_failures(test, stresses, out);
        Some(design)
    }

    /// Gives each level its whole number of samples, and finds what to expect of those.
    fn share_out(&mut self, allocations: Vec<Allocation>, values: Option<&PlanningValues>) {
        let shares: Vec<f64> = allocations.iter().map(|level| level.share).collect();
        let counts = self
            .samples
            .map(|total| allocation::apportion(total, &shares));

        if let Some((values, counts)) = values.zip(counts.as_ref()) {
            self.log_error = values.log_error(&allocations, counts);
        }

        for (index, Allocation { settings, .. }) in allocations.into_iter().enumerate() {
            let samples = counts.as_ref().map(|counts| counts[index]);
            self.levels.push(DesignLevel {
                failing: values.map(|values| values.failing(&settings, samples)),
                settings,
                samples,
            });
        }
    }

    fn warn_of_few_failures(&self, test: &Node, stresses: &Stresses, out: &mut Diagnostics) {
        for level in &self.levels {
            if let Some(chance) = level.chance_of_no_failure()
                && chance > RISK_OF_NO_FAILURE
            {
                let note = say!(
                    "warning.few_failures",
                    level = stresses.label(&level.settings),
                    chance = Value::percent(chance)
                );
                out.warn(Code::FewFailures, test.at("planning"), note);
            }
        }
    }

    /// The factor by which the two-sided bounds will lie from the estimate.
    pub fn precision(&self, interval: f64) -> Option<f64> {
        Some(exp(normal_quantile(0.5 + 0.5 * interval) * self.log_error?))
    }
}

/// The samples of a test with guesses. The inner `None` is a plan that leaves them open.
fn guessed_samples(
    test: &Node,
    values: &PlanningValues,
    allocations: &[Allocation],
    out: &mut Diagnostics,
) -> Option<Option<u64>> {
    let Some(unit_error) = values.log_error_of_one_sample(allocations) else {
        return out.error(
            Code::InsufficientPlan,
            test.at("planning"),
            "at the guessed life, this test cannot give an estimate",
            "give each stress its `levels` (two or more where its model is estimated), \
            and run long enough to see failures",
        );
    };

    let Some(precision) = test.quantity("precision") else {
        return Some(test.count("samples"));
    };

    // However coarse the precision, each level needs two samples to show any scatter.
    let samples = samples_for(test, precision, unit_error, out)?;
    Some(Some(samples.max(2 * allocations.len() as u64)))
}

/// The least n for which z × `unit_error` / √n is within the log of `precision`.
fn samples_for(
    test: &Node,
    precision: &Quantity,
    unit_error: f64,
    out: &mut Diagnostics,
) -> Option<u64> {
    let why = "with `precision`, which solves the samples";
    test.forbid(&["samples", "stop_after_failures"], why, out);
    let factor = out.place(Code::Dimension, test.at("precision"), precision.pure())?;

    let z = normal_quantile(0.5 + 0.5 * test.number("interval")?);
    let root = z * unit_error / log(factor);
    let samples = root * root;
    if factor <= 1.0 || samples > limits::SAMPLES as f64 {
        return out.error(
            Code::OutOfRange,
            test.at("precision"),
            "no sample size gives this precision",
            "give the factor from the estimate to either bound, such as 2",
        );
    }

    Some(samples.ceil() as u64)
}
