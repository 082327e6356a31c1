//! What an assessor would query in a life test.

use libm::exp;

use super::{Fitted, Study};
use crate::assess::{Score, flag_outliers};
use crate::diagnostic::{Code, Diagnostics};
use crate::planner::Goal;
use crate::present::say;
use crate::results::Sample;
use crate::stats::family::Family;
use crate::stats::numeric::extent;

/// An estimated model is stretched far beyond this factor from the nearest tested level, a given one beyond ten times it.
const FAR_FACTOR: f64 = 100.0;
/// A target this many times the longest running lies far beyond the test.
const FAR_TIME: f64 = 3.0;

/// Levels that were planned and not run, or run and not planned; and assumed failures.
pub fn against_plan(study: &Study, out: &mut Diagnostics) {
    let spec = study.spec;
    for (index, stress) in spec
        .stresses
        .0
        .iter()
        .enumerate()
        .filter(|(_, stress)| !stress.varies() && !study.data.is_empty())
    {
        let planned: Vec<f64> = stress
            .levels
            .iter()
            .chain(&stress.test)
            .map(|level| level.base())
            .collect();
        let ran = || study.data.levels.iter().map(|settings| settings[index]);
        let near = |a: f64, b: f64| (a - b).abs() <= 1e-3 * a.abs();
        let unplanned = ran()
            .find(|ran| !planned.is_empty() && !planned.iter().any(|planned| near(*planned, *ran)));
        let unrun = planned
            .iter()
            .copied()
            .find(|planned| !ran().any(|ran| near(*planned, ran)));
        for (key, level) in [
            ("warning.unplanned_level", unplanned),
            ("warning.unrun_level", unrun),
        ] {
            if let Some(level) = level {
                out.warn(
                    Code::DiffersFromPlan,
                    &stress.node.span,
                    say!(key, stress = &stress.title, level = stress.quantity(level)),
                );
            }
        }
    }
    if let Some(duration) = spec
        .node
        .quantity("duration")
        .filter(|_| spec.stated.failures.is_none())
        && let Some(row) = study
            .data
            .samples()
            .find(|row| !row.failed() && row.run().end < 0.98 * duration.base())
    {
        out.warn(
            Code::DiffersFromPlan,
            &row.span(),
            say!(
                "warning.stopped_early",
                sample = row.label(),
                duration = duration
            ),
        );
    }
}

/// A target far beyond any time that was run.
pub fn beyond_the_test(study: &Study, goal: &Goal, out: &mut Diagnostics) {
    let longest = extent(study.data.samples().map(|row| row.run().end)).1;
    if study.spec.stresses.0.is_empty()
        && !goal.target.is_mean()
        && goal.life.base() > FAR_TIME * longest
    {
        out.warn(
            Code::Extrapolation,
            study.spec.node.at("target"),
            say!(
                "warning.far_time",
                life = &goal.life,
                longest = study.life(longest)
            ),
        );
    }
}

pub fn of_fit(fitted: &Fitted, out: &mut Diagnostics) {
    let (study, stresses) = (fitted.study, &fitted.study.spec.stresses);
    for (index, stress) in stresses
        .0
        .iter()
        .enumerate()
        .filter(|(_, stress)| !stress.law.is_factor())
    {
        let slopes: Vec<f64> = fitted
            .lines
            .iter()
            .map(|line| stresses.slopes(&line.slopes)[index])
            .collect();
        if let Some(slope) = slopes.iter().find(|slope| **slope < 0.0) {
            let value = stress.law.parameter_for(*slope, stress.unit());
            out.warn(
                Code::WrongSign,
                stress.node.at("model"),
                say!("warning.wrong_sign", stress = &stress.title, value = value),
            );
        }
        let tested = match stress.steps.is_empty() {
            true => extent(study.data.levels.iter().map(|settings| settings[index])),
            false => extent(stress.steps.iter().map(|step| step.0.base())),
        };
        let service = stress.service.iter().map(|part| ("use", part.0.clone()));
        for (key, level) in service
            .chain(
                stress
                    .node
                    .quantities("predict")
                    .into_iter()
                    .map(|level| ("predict", level)),
            )
            .filter(|_| stress.ramp.is_none())
        {
            let (nearest, x) = (
                level.base().clamp(tested.0, tested.1),
                stress.law.kind.covariate,
            );
            let factor = exp(extent(slopes.iter().map(|slope| {
                (stress.shift(level.base(), *slope) - stress.shift(nearest, *slope)).abs()
            }))
            .1);
            let far = match stress.slope {
                None => {
                    factor > FAR_FACTOR
                        || (x(level.base()) - x(nearest)).abs() > (x(tested.0) - x(tested.1)).abs()
                }
                Some(_) => factor > 10.0 * FAR_FACTOR,
            };
            if far {
                let note = say!(
                    "warning.far_level",
                    stress = &stress.title,
                    level = level,
                    nearest = stress.quantity(nearest),
                    factor = factor
                );
                out.warn(Code::Extrapolation, stress.node.at(key), note);
            }
        }
    }
    // Normal scores let one test serve every family. In a very large sample no single value matters.
    if let ([line], true) = (&fitted.lines[..], study.data.samples().len() <= 10_000) {
        let score = |row: Sample| {
            let z = line.z(
                &study.groups[row.level()].exposure,
                libm::log(row.run().end),
            );
            Family::Lognormal.at_hazard(
                fitted
                    .fit
                    .model
                    .family
                    .cumulative_hazard(z)
                    .clamp(1e-200, 400.0),
            )
        };
        let exact = study
            .data
            .samples()
            .filter(|row| row.failed() && row.run().last_good == row.run().end);
        flag_outliers(
            &exact
                .map(|row| Score {
                    sample: row,
                    value: score(row),
                })
                .collect::<Vec<_>>(),
            &|score| study.data.time(score.sample.run().end),
            out,
        );
    }
}
