//! Planning a life test: its levels, their samples, and the precision to expect.

use libm::{exp, log};

use super::Guess;
use crate::diagnostic::{Code, Diagnostics};
use crate::model::{Distribution, Node, Stresses};
use crate::present::{Record, Value, record, say};
use crate::stats::censoring::Stated;
use crate::stats::family::normal_quantile;
use crate::stats::information::{Information, Precision, failing, ideal_group, time_of_fraction};
use crate::stats::model::{Line, Model};
use crate::stats::numeric::{minimum, root};

/// The share of the samples that a compromise plan puts at its middle level.
const MIDDLE_SHARE: f64 = 0.2;

/// One planned level.
#[derive(Debug, Clone)]
pub struct Level {
    pub settings: Vec<f64>,
    pub samples: Option<u64>,
    /// The guessed chance that one sample fails during the test.
    pub failing: Option<f64>,
}

/// A planned life test.
#[derive(Debug, Clone, Default)]
pub struct Design {
    /// Empty if the plan leaves the levels to the results.
    pub levels: Vec<Level>,
    pub samples: Option<u64>,
    /// The standard error of the log of the percentile that the test is sized for.
    pub log_error: Option<f64>,
}

/// The guesses, ready to be asked about levels.
struct Oracle<'a> {
    guess: &'a Guess,
    lines: Vec<Line>,
    precision: Precision,
    stresses: &'a Stresses,
    stated: &'a Stated,
}

impl Oracle<'_> {
    /// A level's chance of failure and its information. A stop at a failure count falls near its expected time.
    fn level(&self, settings: &[f64], samples: Option<u64>) -> (f64, Information) {
        let (family, exposure) = (self.guess.family, self.stresses.exposure(settings));
        let share = self
            .stated
            .failures
            .zip(samples)
            .map(|(failures, samples)| failures as f64 / samples as f64)
            .filter(|share| *share < 1.0);
        let counted = share.map_or(f64::INFINITY, |share| {
            time_of_fraction(family, &self.lines, &exposure, share)
        });
        let stop = self
            .stated
            .time
            .or(self.stated.inspections.last().copied())
            .unwrap_or(f64::INFINITY)
            .min(counted)
            .min(exposure.end());
        let ideal = ideal_group(
            family,
            &self.lines,
            &exposure,
            stop,
            &self.stated.inspections,
        );
        (
            failing(family, &self.lines, &exposure, stop),
            self.precision.information(ideal),
        )
    }

    /// The levels and shares with the least variance: the highest, a lower one, and for a compromise one midway.
    fn choose(&self, index: usize, highest: f64, middle_share: f64) -> (Vec<Vec<f64>>, Vec<f64>) {
        let stress = &self.stresses.0[index];
        let settings = |level: f64| {
            self.stresses
                .0
                .iter()
                .map(|other| other.setting().unwrap_or(level))
                .collect::<Vec<_>>()
        };
        let top = self.level(&settings(highest), None).1;
        let best = |place: f64| {
            let low = stress.reference() + place * (highest - stress.reference());
            let x = stress.law.kind.covariate;
            let middle = root(
                |u| 0.5 * (x(low) + x(highest)) - x(low + u * (highest - low)),
                0.5,
                0.1,
                0.5,
                0.0,
            )
            .unwrap_or(0.5);
            let levels = [low, low + middle * (highest - low), highest];
            let (lower, between) = (
                self.level(&settings(low), None).1,
                (middle_share > 0.0).then(|| self.level(&settings(levels[1]), None).1),
            );
            let shares = |low: f64| [low, middle_share, 1.0 - middle_share - low];
            let error = |low| {
                self.precision
                    .error(shares(low).into_iter().zip([
                        &lower,
                        between.as_ref().unwrap_or(&top),
                        &top,
                    ]))
                    .unwrap_or(f64::INFINITY)
            };
            let share = minimum(error, 0.02, 0.98 - middle_share);
            (error(share), levels, shares(share))
        };
        let (_, levels, shares) = best(minimum(|place| best(place).0, 0.0, 0.98));
        levels
            .into_iter()
            .zip(shares)
            .filter(|level| level.1 > 0.0)
            .map(|(level, share)| (settings(level), share))
            .unzip()
    }
}

impl Design {
    /// `fraction` is that of the percentile to be estimated.
    pub fn read(
        test: &Node,
        stresses: &Stresses,
        stated: &Stated,
        guessed: Option<(&Guess, Distribution, f64)>,
        out: &mut Diagnostics,
    ) -> Option<Self> {
        let oracle = guessed.and_then(|(guess, distribution, fraction)| {
            let mut lines = guess.lines(stresses);
            lines
                .iter_mut()
                .for_each(|line| line.sigma = distribution.sigma.unwrap_or(line.sigma));
            let model = Model {
                family: guess.family,
                sigma: distribution.sigma,
                slopes: stresses.free().count(),
                modes: lines.len(),
                centre: 0.0,
            };
            Some(Oracle {
                guess,
                precision: Precision::new(model, &lines, fraction, &stresses.service(None))?,
                lines,
                stresses,
                stated,
            })
        });
        if oracle.is_none() {
            test.forbid(
                &["design", "precision"],
                "without guesses in `planning`",
                out,
            );
        }
        let (settings, shares) = match oracle.as_ref().zip(test.text("design")) {
            Some((oracle, design)) => {
                let (index, highest) = highest(test, stresses, out)?;
                oracle.choose(
                    index,
                    highest,
                    if design == "compromise" {
                        MIDDLE_SHARE
                    } else {
                        0.0
                    },
                )
            }
            None => given_levels(test, stresses, out)?,
        };
        let mut design = Self {
            samples: test.count("samples"),
            ..Self::default()
        };
        let error = |samples: &[f64], counts: &[Option<u64>]| {
            let oracle = oracle.as_ref()?;
            let parts: Vec<_> = settings
                .iter()
                .zip(counts)
                .map(|(settings, count)| oracle.level(settings, *count).1)
                .collect();
            oracle.precision.error(samples.iter().copied().zip(&parts))
        };
        let unit_error = error(&shares, &vec![None; shares.len()]);
        if oracle.is_some() && unit_error.is_none() {
            let hint = "give each stress its `levels` (two or more where its model is estimated), and run long enough to see failures";
            return out.error(
                Code::InsufficientPlan,
                test.at("planning"),
                "at the guessed life, this test cannot give an estimate",
                hint,
            );
        }
        if let Some((wanted, unit_error)) = test.quantity("precision").zip(unit_error) {
            design.samples = Some(samples_for(test, wanted, unit_error, shares.len(), out)?);
        }
        if design
            .samples
            .is_some_and(|samples| samples < shares.len() as u64)
        {
            return out.error(
                Code::InsufficientPlan,
                test.at("samples"),
                "there are fewer samples than levels",
                "`samples` counts all levels together",
            );
        }
        let counts: Vec<_> = design.samples.map_or(vec![None; shares.len()], |total| {
            apportion(total, &shares).into_iter().map(Some).collect()
        });
        let whole: Option<Vec<f64>> = counts
            .iter()
            .map(|count| count.map(|count| count as f64))
            .collect();
        design.log_error = whole.and_then(|samples| error(&samples, &counts));
        for (settings, samples) in settings.into_iter().zip(counts) {
            let failing = oracle
                .as_ref()
                .map(|oracle| oracle.level(&settings, samples).0);
            let none = failing
                .zip(samples)
                .map_or(0.0, |(p, n)| exp(n as f64 * libm::log1p(-p)));
            if none > 0.1 {
                out.warn(
                    Code::FewFailures,
                    test.at("planning"),
                    say!(
                        "warning.few_failures",
                        level = stresses.label(&settings),
                        chance = Value::percent(none)
                    ),
                );
            }
            design.levels.push(Level {
                settings,
                samples,
                failing,
            });
        }
        Some(design)
    }

    pub fn records(&self, stresses: &Stresses) -> Vec<Record> {
        let level = |level: &Level| {
            let expected = level.failing.zip(level.samples).map(|(p, n)| p * n as f64);
            record!(
                stresses = stresses.record(&level.settings),
                samples = level.samples,
                expected_failures = expected
            )
        };
        self.levels.iter().map(level).collect()
    }

    /// The factor by which the two-sided bounds will lie from the estimate.
    pub fn precision(&self, interval: f64) -> Option<f64> {
        self.log_error
            .map(|error| exp(normal_quantile(0.5 + 0.5 * interval) * error))
    }
}

fn highest(test: &Node, stresses: &Stresses, out: &mut Diagnostics) -> Option<(usize, f64)> {
    test.forbid(&["allocation", "stop_after_failures"], "with `design`", out);
    let open: Vec<_> = stresses
        .0
        .iter()
        .enumerate()
        .filter(|(_, stress)| stress.setting().is_none())
        .collect();
    let [(index, stress)] = open[..] else {
        return out.error(
            Code::Conflict,
            test.at("design"),
            "`design` chooses the levels of exactly one stress",
            "give that stress `highest`, and any other its `test`",
        );
    };
    let highest = stress.node.quantity("highest").or_else(|| {
        stress
            .node
            .missing("highest", "`design` needs the top level", "…", out)
    })?;
    if stress
        .service
        .iter()
        .any(|(level, _)| highest.base() <= level.base())
    {
        return out.error(
            Code::OutOfRange,
            stress.node.at("highest"),
            "the highest level is not above the use level",
            "give the highest level at which the mechanism stays the same",
        );
    }
    Some((index, highest.base()))
}

/// Every combination of the plan's levels, with its share of the samples.
fn given_levels(
    test: &Node,
    stresses: &Stresses,
    out: &mut Diagnostics,
) -> Option<(Vec<Vec<f64>>, Vec<f64>)> {
    stresses
        .0
        .iter()
        .for_each(|stress| stress.node.forbid(&["highest"], "without `design`", out));
    let lists = stresses.0.iter().map(|stress| {
        stress.setting().map_or_else(
            || stress.levels.iter().map(|level| level.base()).collect(),
            |one| vec![one],
        )
    });
    let settings = Stresses::combinations(lists);
    let mut shares: Vec<f64> = test
        .quantities("allocation")
        .iter()
        .map(|share| share.pure().unwrap_or(f64::NAN))
        .collect();
    let rising = stresses
        .0
        .iter()
        .all(|stress| stress.levels == stress.node.quantities("levels"));
    if !test.has("allocation") {
        shares = vec![1.0; settings.len()];
    } else if shares.len() != settings.len() || !rising || shares.iter().any(|share| share.is_nan())
    {
        let hint = "list the levels from the lowest up, and give a share or a count for each";
        return out.error(
            Code::Conflict,
            test.at("allocation"),
            format!("`allocation` does not fit the {} levels", settings.len()),
            hint,
        );
    }
    let total: f64 = shares.iter().sum();
    Some((
        settings,
        shares.into_iter().map(|share| share / total).collect(),
    ))
}

fn samples_for(
    test: &Node,
    wanted: &crate::units::Quantity,
    unit_error: f64,
    levels: usize,
    out: &mut Diagnostics,
) -> Option<u64> {
    test.forbid(
        &["samples", "stop_after_failures"],
        "with `precision`, which solves the samples",
        out,
    );
    let factor = out.place(Code::Dimension, test.at("precision"), wanted.pure())?;
    let reach = normal_quantile(0.5 + 0.5 * test.number("interval")?) * unit_error / log(factor);
    if factor <= 1.0 || reach * reach > crate::limits::SAMPLES as f64 {
        let hint = "give the factor from the estimate to either bound, such as 2";
        return out.error(
            Code::OutOfRange,
            test.at("precision"),
            "no sample size gives this precision",
            hint,
        );
    }
    Some(((reach * reach).ceil() as u64).max(2 * levels as u64))
}

/// Whole numbers in the given shares, by largest remainder, and at least one each.
fn apportion(total: u64, shares: &[f64]) -> Vec<u64> {
    let mut counts: Vec<u64> = shares
        .iter()
        .map(|share| ((share * total as f64) as u64).max(1))
        .collect();
    while counts.iter().sum::<u64>() != total {
        let excess = |at: &usize| counts[*at] as f64 - shares[*at] * total as f64;
        let by_excess = |a: &usize, b: &usize| excess(a).total_cmp(&excess(b));
        if counts.iter().sum::<u64>() < total {
            let Some(at) = (0..counts.len()).min_by(by_excess) else {
                break;
            };
            counts[at] += 1;
        } else {
            let Some(at) = (0..counts.len())
                .filter(|at| counts[*at] > 1)
                .max_by(by_excess)
            else {
                break;
            };
            counts[at] -= 1;
        }
    }
    counts
}
