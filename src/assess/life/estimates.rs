//! The results of a fitted life test, by the names that JSON and expressions use.

use libm::{exp, log};
use rayon::prelude::*;

use super::{Fitted, Interim, Study, checks, finding, narrative, plots, warnings};
use crate::diagnostic::Diagnostics;
use crate::present::{Record, Value, Verdict, record, say};
use crate::stats::bounds::{Bounds, Method};
use crate::stats::censoring::{Protocol, Stated};
use crate::stats::claim::{Claim, Metric};
use crate::stats::existence::NoEstimate;
use crate::stats::exposure::{Blend, Exposure};
use crate::stats::fit::Fit;
use crate::stats::model::{Line, series_quantile};
use crate::stats::numeric::root;
use crate::units::Quantity;

impl Study<'_> {
    pub(super) fn level_records(&self) -> Vec<Record> {
        let level = |(settings, group): (&Vec<f64>, &crate::stats::sample::Group)| {
            record!(
                stresses = self.spec.stresses.record(settings),
                samples = group.samples() as u64,
                failures = group.failures() as u64
            )
        };
        self.data
            .levels
            .iter()
            .zip(&self.groups)
            .map(level)
            .collect()
    }

    /// Level records without what only JSON shows.
    pub(super) fn printable(&self, levels: &[Record]) -> Vec<Record> {
        let shown = |level: &Record| {
            let mut level = level.clone();
            level.retain(|name, value| name != "points" && *value != Value::Record(Record::new()));
            level
        };
        levels
            .iter()
            .take(crate::stats::checks::LEVELS)
            .map(shown)
            .collect()
    }

    /// One mode's shape, scale and mean at use conditions, and its stress parameters.
    fn parameters(&self, line: &Line) -> Record {
        let (family, location, stresses) = (
            self.spec.distribution.family,
            line.location(&self.service),
            &self.spec.stresses,
        );
        let (name, spread) = family.spread(line.sigma);
        let stress = |(stress, slope): (&crate::model::Stress, f64)| {
            let parameter = (
                stress.law.kind.parameter.to_owned(),
                stress.law.parameter_for(slope, stress.unit()).into(),
            );
            (stress.id.clone(), Record::from_iter([parameter]).into())
        };
        let mut values = Record::from_iter([(name.to_owned(), spread.into())]);
        values.extend(record!(
            scale = self.life(exp(location)),
            mean = Some(self.life(exp(location + family.ln_mean(line.sigma))))
                .filter(|mean| mean.value.is_finite()),
            stresses = stresses
                .0
                .iter()
                .zip(stresses.slopes(&line.slopes))
                .map(stress)
                .collect::<Record>(),
        ));
        values
    }

    /// A log likelihood for lives in the unit that is shown.
    pub(super) fn log_likelihood(&self, fit: &Fit) -> f64 {
        let exact = fit
            .groups
            .iter()
            .flat_map(|group| &group.lives)
            .filter(|life| life.is_exact());
        fit.log_likelihood()
            + exact.map(|life| life.count).sum::<f64>() * log(self.unit.to_base(1.0))
    }
}

impl Fitted<'_> {
    pub(super) fn describe(&self, result: &mut Interim, out: &mut Diagnostics) {
        let (study, spec) = (self.study, self.study.spec);
        let claim = spec.goal.as_ref().and_then(|goal| self.claim(goal));
        let mut kept = None;
        let judged = spec
            .goal
            .as_ref()
            .zip(claim.as_ref())
            .map(|(goal, claim)| self.judge(goal, claim, &mut kept));
        if let Some(None) = judged {
            return study.refuse(NoEstimate::Flat, result, out);
        }
        let judged = judged.flatten();
        let shared = spec.goal.as_ref().and_then(|goal| goal.metric()).zip(kept);
        let percentiles = self.percentiles(&study.service, shared);
        if study.modes.is_empty() {
            result.values.extend(study.parameters(&self.lines[0]));
        }
        let checked = checks::run(self, judged.as_ref(), out);
        result.values.extend(record!(
            log_likelihood = study.log_likelihood(&self.fit),
            bounds = self.method.name(),
            stopping = narrative::stopping(self),
            levels = Value::list(checked.levels.clone()),
            percentiles = Value::list(percentiles.clone()),
            predictions = Value::list(self.predictions()),
            modes = (!study.modes.is_empty()).then(|| self.modes()),
            checks = checked.values.clone(),
        ));
        result
            .values
            .extend(self.thermal_index().into_iter().flatten());
        result.shown = say!(
            "life.estimate",
            name = crate::model::Target::percentile_name(spec.percentiles[0]),
            value = &percentiles[0]["estimate"]
        )
        .into();
        if let Some((goal, judged)) = spec.goal.as_ref().zip(judged.as_ref()) {
            let by_method = Method::NAMES
                .iter()
                .zip(&judged.bounds)
                .map(|(name, bound)| ((*name).to_owned(), bound.clone().into()));
            let estimate = claim.as_ref().and_then(|claim| {
                Some(goal.shown(claim.natural(claim.value(&self.fit.model.theta(&self.lines))?)))
            });
            result.values.extend(record!(
                estimate = estimate.clone(),
                demonstrated = &judged.demonstrated,
                lower_bounds = by_method.collect::<Record>()
            ));
            result.verdict = Verdict::of(goal.is_met(&judged.demonstrated));
            result.shown = goal.target.reaching(&judged.demonstrated).into();
            result.findings.push(finding(
                goal,
                &judged.demonstrated,
                say!(format!("method.{}", self.method.name())),
            ));
            let hopeful = estimate.is_some_and(|estimate| goal.is_met(&estimate));
            result
                .findings
                .extend((result.verdict == Verdict::Fail).then(|| {
                    say!(if hopeful {
                        "life.too_little_data"
                    } else {
                        "life.estimate_short"
                    })
                }));
            warnings::beyond_the_test(study, goal, out);
        }
        warnings::of_fit(self, out);
        result.parts = narrative::parts(self, &result.values, judged.as_ref());
        result.parts.extend(plots::of_fit(self, &checked.points));
        result.parts.extend(checked.parts);
        result.parts.extend(plots::residuals(self));
    }

    /// Each percentile at a service condition. `shared` holds simulations that the target has already run.
    fn percentiles(&self, at: &Blend, mut shared: Option<(Metric, Bounds)>) -> Vec<Record> {
        let (spec, level) = (self.study.spec, 0.5 + 0.5 * self.study.spec.interval);
        let row = |p: f64, bounds: Option<Bounds>| {
            let claim = Claim::new(&self.fit.model, Metric::Quantile(p), at);
            let ends = |mut bounds: Bounds| {
                let used = Method::ALL.into_iter().take(self.method as usize + 1);
                used.map(|method| {
                    (
                        method,
                        bounds.lower(method, level),
                        bounds.upper(method, level),
                    )
                })
                .collect::<Vec<_>>()
            };
            let mut ends = bounds.map_or_else(
                || ends(Bounds::new(&self.fit, &claim, &self.protocols)),
                ends,
            );
            let (_, lower, upper) = ends.pop().unwrap_or((self.method, 0.0, f64::INFINITY));
            let life = |base| self.study.life(base);
            let mut row = record!(
                fraction = Value::percent(p),
                estimate = life(exp(series_quantile(
                    self.fit.model.family,
                    &self.lines,
                    at,
                    p
                ))),
                standard_error = self
                    .fit
                    .estimate(&claim)
                    .map(|(v, error)| life(exp(v) * error)),
                lower = life(lower),
                upper = life(upper),
            );
            // The simpler methods' bounds are what other programs print.
            row.extend(ends.into_iter().map(|(method, lower, upper)| {
                (
                    method.name().to_owned(),
                    record!(lower = life(lower), upper = life(upper)).into(),
                )
            }));
            row
        };
        let jobs: Vec<_> = spec
            .percentiles
            .iter()
            .map(|p| {
                (
                    *p,
                    shared
                        .take_if(|shared| shared.0 == Metric::Quantile(*p))
                        .map(|shared| shared.1),
                )
            })
            .collect();
        jobs.into_par_iter()
            .map(|(p, bounds)| row(p, bounds))
            .collect()
    }

    fn predictions(&self) -> Vec<Record> {
        let stresses = &self.study.spec.stresses;
        let asked = stresses.0.iter().enumerate().flat_map(|(index, stress)| {
            stress
                .node
                .quantities("predict")
                .into_iter()
                .map(move |level| (index, level))
        });
        let prediction = |(index, level): (usize, Quantity)| {
            let percentiles =
                self.percentiles(&stresses.service(Some((index, level.base()))), None);
            record!(
                stresses = Record::from_iter([(stresses.0[index].id.clone(), level.into())]),
                percentiles = Value::list(percentiles)
            )
        };
        asked.map(prediction).collect()
    }

    /// Each competing mode alone, with the others as survivors.
    fn modes(&self) -> Record {
        let study = self.study;
        let mode = |(index, (id, _)): (usize, &(String, String))| {
            let groups: Vec<_> = study
                .groups
                .iter()
                .map(|group| group.for_mode(index))
                .collect();
            let fit = Fit::new(
                self.fit.model.family,
                self.fit.model.sigma,
                self.fit.model.slopes,
                1,
                &groups,
            )
            .ok()?;
            let protocols = if self.method == Method::Calibrated {
                Protocol::of(&groups, &Stated::default())
            } else {
                Vec::new()
            };
            let alone = Fitted {
                study,
                lines: fit.lines(),
                fit,
                protocols,
                method: self.method,
            };
            let mut values = record!(failures = crate::stats::sample::failures(&groups) as u64);
            values.extend(study.parameters(&alone.lines[0]));
            values.insert(
                "percentiles".to_owned(),
                Value::list(alone.percentiles(&study.service, None)),
            );
            Some((id.clone(), values.into()))
        };
        study.modes.iter().enumerate().filter_map(mode).collect()
    }

    /// The factor of a steady level over service, for a fit of one mode.
    pub(super) fn acceleration(&self, exposure: &Exposure) -> Option<f64> {
        let (Exposure::Steady(condition), [line]) = (exposure, &self.lines[..]) else {
            return None;
        };
        (!self.study.spec.stresses.0.is_empty()).then(|| {
            exp(line.location(&self.study.service) - line.mu - condition.shift(&line.slopes))
        })
    }

    /// The temperature at which the median life is `index_life`, and the rise from there that halves it.
    fn thermal_index(&self) -> Option<Record> {
        let spec = self.study.spec;
        let (life, index) = (spec.node.number("index_life")?, spec.thermal()?);
        let median = |kelvin: f64| {
            series_quantile(
                self.fit.model.family,
                &self.lines,
                &spec.stresses.service(Some((index, kelvin))),
                0.5,
            )
        };
        let stress = &spec.stresses.0[index];
        let kelvin = |life: f64| {
            root(
                |u| log(life) - median(exp(u)),
                log(stress.reference()),
                0.05,
                2.0,
                1e-13,
            )
            .map(exp)
        };
        let (at, half) = (kelvin(life)?, kelvin(0.5 * life)?);
        Some(record!(
            temperature_index = Quantity::of_base(at, stress.unit()),
            halving_interval = Quantity::of_base(half - at, &stress.unit().difference())
        ))
    }
}
