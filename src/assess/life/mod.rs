//! Estimating life at use conditions from a life test, and judging it against the target.

mod checks;
mod estimates;
mod narrative;
mod plots;
mod spec;
mod warnings;

use libm::log;
pub use spec::Spec;

use super::{Interim, modes};
use crate::diagnostic::{Code, Diagnostics};
use crate::planner::Goal;
use crate::present::{Message, Part, Value, Verdict, record, say};
use crate::results::{Evidence, Sample};
use crate::stats::bounds::{Bounds, Method, without_failures};
use crate::stats::censoring::Protocol;
use crate::stats::claim::Claim;
use crate::stats::existence::NoEstimate;
use crate::stats::exposure::Blend;
use crate::stats::family::Family;
use crate::stats::fit::Fit;
use crate::stats::model::Line;
use crate::stats::numeric::extent;
use crate::stats::regression::rank_line;
use crate::stats::sample::{Group, Life};
use crate::units::{Quantity, Unit, compare};

/// A test's data, arranged for the statistics.
pub struct Study<'a> {
    spec: &'a Spec,
    data: &'a Evidence,
    groups: Vec<Group>,
    /// The identifier and title of each mode that is fitted; empty unless `by_mode`.
    modes: Vec<(String, String)>,
    service: Blend,
    /// The unit in which lives are given.
    unit: Unit,
}

/// A study with its estimate.
struct Fitted<'a> {
    study: &'a Study<'a>,
    fit: Fit<'a>,
    /// The estimator's lines, which under rank regression are not the fit's.
    lines: Vec<Line>,
    protocols: Vec<Protocol>,
    method: Method,
}

/// The target's lower bound by each method, and how the chosen one came about.
struct Judged {
    bounds: [Option<Quantity>; 3],
    demonstrated: Quantity,
    critical: Option<f64>,
    replicates: usize,
}

impl<'a> Study<'a> {
    pub fn new(spec: &'a Spec, data: &'a Evidence) -> Self {
        let identify = |name: &String| {
            let (id, title, _) = modes::identify(name, &spec.modes);
            (id, title)
        };
        let named: Vec<_> = data
            .modes
            .iter()
            .skip(1)
            .filter(|_| spec.by_mode)
            .map(identify)
            .collect();
        let mut modes = named.clone();
        modes.sort();
        modes.dedup_by(|a, b| a.0 == b.0);
        let index: Vec<usize> = named
            .iter()
            .map(|mode| modes.partition_point(|other| other.0 < mode.0))
            .collect();
        let mut sizes = vec![0; data.levels.len()];
        data.samples().for_each(|row| sizes[row.level()] += 1);
        let mut lives: Vec<Vec<Life>> = sizes.into_iter().map(Vec::with_capacity).collect();
        for row in data.samples() {
            let mode = (row.mode())
                .checked_sub(1)
                .and_then(|mode| index.get(mode))
                .map_or(0, |mode| *mode as u32);
            lives[row.level()].push(Life {
                mode,
                ..spec.life(row)
            });
        }
        let exposures: Vec<_> = data
            .levels
            .iter()
            .map(|settings| spec.stresses.exposure(settings))
            .collect();
        let groups = Group::all(exposures, lives);
        let unit = spec
            .goal
            .as_ref()
            .map_or(&data.time_unit, |goal| &goal.life.unit)
            .clone();
        Self {
            spec,
            data,
            groups,
            modes,
            service: spec.stresses.service(None),
            unit,
        }
    }

    fn life(&self, base: f64) -> Quantity {
        Quantity::of_base(base, &self.unit)
    }

    fn fit_as(&self, family: Family, sigma: Option<f64>) -> Result<Fit<'_>, NoEstimate> {
        Fit::new(
            family,
            sigma,
            self.spec.stresses.free().count(),
            self.modes.len().max(1),
            &self.groups,
        )
    }

    fn fit(&self) -> Result<Fitted<'_>, NoEstimate> {
        let fit = self.fit_as(self.spec.distribution.family, self.spec.distribution.sigma)?;
        let lines = match self.spec.regression {
            Some(axis) => vec![rank_line(&fit.model, &self.groups, axis).ok_or(NoEstimate::Flat)?],
            None => fit.lines(),
        };
        let method = self.spec.method.for_fit(&fit);
        let protocols = if method == Method::Calibrated {
            Protocol::of(&self.groups, &self.spec.stated)
        } else {
            Vec::new()
        };
        Ok(Fitted {
            study: self,
            fit,
            lines,
            protocols,
            method,
        })
    }

    /// Without failures but with everything else given: μ at use at its lower bound.
    fn worst_location(&self, confidence: f64) -> Option<f64> {
        let sigma = self
            .spec
            .distribution
            .sigma
            .filter(|_| self.spec.stresses.free().count() == 0)?;
        Some(
            without_failures(
                self.spec.distribution.family,
                sigma,
                &self.groups,
                1.0 - confidence,
            )?
            .location(&self.service),
        )
    }

    fn bound_without_failures(&self, goal: &Goal) -> Option<Quantity> {
        let (family, sigma) = (self.spec.distribution.family, self.spec.distribution.sigma?);
        Some(goal.shown(goal.at_location(family, sigma, self.worst_location(goal.confidence?)?)))
    }

    /// The verdict alone, and whether each method would pass. A simulation needs no more.
    pub fn verdicts(&self) -> (Verdict, [bool; 3]) {
        let Some(goal) = &self.spec.goal else {
            return (
                if self.fit().is_ok() {
                    Verdict::None
                } else {
                    Verdict::Incomplete
                },
                [false; 3],
            );
        };
        let same = |verdict| (verdict, [verdict == Verdict::Pass; 3]);
        match self
            .fit()
            .map(|fitted| fitted.judge(goal, &fitted.claim(goal)?, &mut None))
        {
            _ if goal.confidence.is_none() => same(self.every_sample(goal).0),
            Ok(Some(judged)) => (
                Verdict::of(goal.is_met(&judged.demonstrated)),
                judged.bounds.map(|b| b.is_some_and(|b| goal.is_met(&b))),
            ),
            Err(NoEstimate::NoFailures)
                if self
                    .bound_without_failures(goal)
                    .is_some_and(|bound| goal.is_met(&bound)) =>
            {
                same(Verdict::Pass)
            }
            _ => same(Verdict::Incomplete),
        }
    }

    /// A target on every sample needs no fit.
    fn every_sample(&self, goal: &Goal) -> (Verdict, Option<Quantity>) {
        let short = |time: f64| compare(time, goal.life.base()).is_lt();
        let least = extent(self.data.samples().map(|row| row.run().last_good)).0;
        let verdict = match self
            .data
            .samples()
            .any(|row| row.failed() && short(row.run().end))
        {
            true => Verdict::Fail,
            false if least.is_finite() && !short(least) => Verdict::Pass,
            false => Verdict::Incomplete,
        };
        (verdict, least.is_finite().then(|| goal.shown(least)))
    }

    pub fn assess(&self, out: &mut Diagnostics) -> Option<Interim> {
        if self.modes.len() > crate::limits::FACTORS {
            let message = format!(
                "the results name more than {} failure modes",
                crate::limits::FACTORS
            );
            return out.error(
                Code::Limit,
                self.spec.node.at("by_mode"),
                message,
                "merge related modes",
            );
        }
        let mut result = Interim {
            samples: self.data.tested(),
            ..Interim::default()
        };
        let failures = crate::stats::sample::failures(&self.groups) as u64;
        result.values = record!(
            distribution = self.spec.distribution.name(),
            estimator = self.spec.node.text("estimator"),
            tested = result.samples,
            failures = failures
        );
        warnings::against_plan(self, out);
        let every = self
            .spec
            .goal
            .as_ref()
            .filter(|goal| goal.confidence.is_none());
        match self.fit() {
            Ok(fitted) => fitted.describe(&mut result, out),
            Err(NoEstimate::NoFailures) if self.worst_location(0.5).is_some() => {
                self.without_failures(&mut result, out)
            }
            Err(_) if every.is_some() => {}
            Err(reason) => self.refuse(reason, &mut result, out),
        }
        if let Some(goal) = every {
            let (verdict, least) = self.every_sample(goal);
            (result.verdict, result.shown) = (
                verdict,
                least
                    .clone()
                    .map(|least| goal.target.reaching(least))
                    .into(),
            );
            result.findings.push(say!(
                format!("every.{}", verdict.name()),
                life = &goal.target.life
            ));
            result
                .values
                .insert("demonstrated".to_owned(), least.into());
        }
        Some(result)
    }

    fn refuse(&self, reason: NoEstimate, result: &mut Interim, out: &mut Diagnostics) {
        let alone = |index: usize| {
            self.groups
                .iter()
                .map(|group| group.for_mode(index))
                .collect::<Vec<_>>()
        };
        let (distribution, slopes) = (self.spec.distribution, self.spec.stresses.free().count());
        let lacking = (0..self.modes.len()).find(|index| {
            Fit::new(
                distribution.family,
                distribution.sigma,
                slopes,
                1,
                &alone(*index),
            )
            .is_err()
        });
        let subject = lacking.map_or(say!("no_estimate.data"), |index| {
            say!("no_estimate.mode", mode = &self.modes[index].1)
        });
        let note = say!(
            format!("warning.no_estimate.{}", reason.name()),
            subject = subject
        );
        out.warn(Code::NoEstimate, &self.spec.node.span, note);
        (result.verdict, result.shown) = (Verdict::Incomplete, say!("no_estimate.shown").into());
        result.findings.push(say!("no_estimate.finding"));
        let levels = self.level_records();
        result.parts.extend(
            (!levels.is_empty())
                .then(|| Part::table(say!("caption.levels"), &self.printable(&levels))),
        );
        result.values.extend(record!(
            no_estimate = reason.name(),
            levels = Value::list(levels)
        ));
    }

    /// With no failure there is no estimate, but a given shape still sets a lower bound.
    fn without_failures(&self, result: &mut Interim, out: &mut Diagnostics) {
        let (spec, family) = (self.spec, self.spec.distribution.family);
        let percentile = |p: &f64| {
            let lower = self
                .worst_location(0.5 + 0.5 * spec.interval)
                .zip(spec.distribution.sigma)
                .map(|(mu, sigma)| self.life(libm::exp(mu + sigma * family.quantile(*p))));
            record!(
                fraction = Value::percent(*p),
                estimate = Value::Missing,
                lower = lower,
                upper = Value::Missing
            )
        };
        let percentiles: Vec<_> = spec.percentiles.iter().map(percentile).collect();
        result.findings.push(say!("life.no_failures"));
        result.parts.push(Part::table(
            say!(
                "caption.percentiles",
                interval = Value::percent(spec.interval),
                method = say!("method.zero_failure")
            ),
            &percentiles,
        ));
        result.values.extend(record!(
            bounds = "zero_failure",
            percentiles = Value::list(percentiles),
            levels = Value::list(self.level_records())
        ));
        if let Some((goal, bound)) = spec
            .goal
            .as_ref()
            .and_then(|goal| Some((goal, self.bound_without_failures(goal)?)))
        {
            // Nothing has failed, so more running can still show the target.
            result.verdict = if goal.is_met(&bound) {
                Verdict::Pass
            } else {
                Verdict::Incomplete
            };
            result.shown = goal.target.reaching(&bound).into();
            result
                .findings
                .push(finding(goal, &bound, say!("method.zero_failure")));
            result
                .values
                .insert("demonstrated".to_owned(), bound.into());
            warnings::beyond_the_test(self, goal, out);
        }
    }
}

fn finding(goal: &Goal, bound: &Quantity, method: Message) -> Message {
    let (name, confidence) = (goal.target.name(), goal.confidence.map(Value::percent));
    let key = if goal.is_met(bound) {
        "life.met"
    } else {
        "life.not_met"
    };
    say!(
        key,
        name = name,
        confidence = confidence,
        method = method,
        bound = bound,
        target = goal.target.threshold()
    )
}

impl Spec {
    fn life(&self, row: Sample) -> Life {
        let count = row.count() as f64;
        match row.failed() {
            true if row.run().last_good < row.run().end => Life {
                low: log(row.run().last_good),
                high: log(row.run().end),
                count,
                mode: 0,
            },
            true => Life::exact(log(row.run().end), count),
            false if self.fail_next_cycle => Life::exact(
                log(row.run().end + 0.5 * row.ageing_cycle().unwrap_or(f64::NAN)),
                count,
            ),
            false => Life::survivor(log(row.run().end), count),
        }
    }
}

impl<'a> Fitted<'a> {
    fn claim(&self, goal: &Goal) -> Option<Claim> {
        Some(Claim::new(
            &self.fit.model,
            goal.metric()?,
            &self.study.service,
        ))
    }

    /// `None` if the metric has no finite estimate. The simulations are left in `kept`, for the percentiles.
    fn judge<'b>(
        &'b self,
        goal: &Goal,
        claim: &'b Claim,
        kept: &mut Option<Bounds<'b>>,
    ) -> Option<Judged> {
        let confidence = goal.confidence?;
        self.fit.estimate(claim)?;
        let bounds = kept.insert(Bounds::new(&self.fit, claim, &self.protocols));
        let wanted = |method: Method| method != Method::Calibrated || self.method == method;
        let all = Method::ALL
            .map(|method| wanted(method).then(|| goal.shown(bounds.lower(method, confidence))));
        let demonstrated = all[self.method as usize].clone()?;
        Some(Judged {
            bounds: all,
            demonstrated,
            critical: bounds.critical(self.method, confidence),
            replicates: bounds.replicates(),
        })
    }
}
