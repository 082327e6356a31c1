//! A degradation test in words, tables and formulas.

use libm::exp;

use super::paths::{Drift, PathForm, Paths};
use super::plots;
use super::results::{Conditions, Degraded};
use super::spec::Spec;
use crate::assess::Assessed;
use crate::assess::rules::{Decision, Standing};
use crate::kinds::Planned;
use crate::kinds::life::planned_fit;
use crate::present::{Message, Part, Record, Results, Value, say};
use crate::units::Quantity;

/// The table of times lists no more paths than this.
const PATHS_LISTED: usize = 100;

pub fn planned(spec: &Spec) -> Planned {
    let limit = &spec.limit;

    let mut planned = Planned::default();
    if let Some(lives) = &spec.lives {
        planned = planned_fit(lives);
    } else if let Some(goal) = &spec.goal {
        planned.required = goal.message().into();
        planned.limits = goal.limits();
        let rule = say!("degradation.rule", limit = limit, life = &goal.target.life);
        planned.criteria.push(rule);
    }
    planned.limits.push(limit.clone());

    let path = say!(format!("path.{}", spec.form.name()));
    let assumption = say!("assume.path", path = path, limit = limit);
    planned.assumptions.insert(0, assumption);

    planned.instructions.push(say!("degradation.run"));
    if let Some(time) = &spec.duration {
        let until = say!("degradation.until", time = time);
        planned.instructions.push(until);
    }

    planned.values = Conditions::new(spec).record();
    let facts = Part::facts(say!("caption.conditions"), planned.values.clone());
    planned.conditions.insert(0, facts);
    planned
}

/// `of_lives` is what a life test says of the times to the limit, where they are fitted.
pub fn assessed(
    spec: &Spec,
    paths: &Paths,
    decision: Decision,
    degraded: &Degraded,
    of_lives: Option<Assessed>,
) -> Assessed {
    let mut parts = parts(spec, paths, degraded);
    let mut values = Record::new();
    let mut findings = Vec::new();

    let shown = match of_lives {
        Some(of_lives) => {
            parts.extend(of_lives.parts);
            values = of_lives.values;
            findings = of_lives.findings;
            of_lives.shown
        }
        None => worst_time(spec, paths).into(),
    };
    values.extend(degraded.record());

    // The worst path decides a target on every sample, so the fit's findings give way to it.
    if decision.waits_only_for_samples() {
        findings.clear();
    } else if let Some(finding) = every_sample(spec, decision, degraded) {
        findings = vec![finding];
    }

    Assessed {
        values,
        shown,
        findings,
        parts,
        ..Assessed::bare(decision)
    }
}

fn worst_time(spec: &Spec, paths: &Paths) -> Option<Message> {
    let unit = spec.time_unit(paths.evidence);
    let time = Quantity::of_base(paths.worst()?.time_to_limit, unit);
    Some(say!("degradation.shown", time = time))
}

fn every_sample(spec: &Spec, decision: Decision, degraded: &Degraded) -> Option<Message> {
    let life = &spec.goal_for_every_sample()?.target.life;
    let time = degraded.every_sample.as_ref()?.demonstrated.as_ref();

    match decision.standing() {
        Standing::Met => Some(say!("degradation.met", time = time, life = life)),
        Standing::Failed => Some(say!("degradation.not_met", time = time, life = life)),
        Standing::Unjudged | Standing::Open | Standing::NotShown => None,
    }
}

fn parts(spec: &Spec, paths: &Paths, degraded: &Degraded) -> Vec<Part> {
    let mut parts = Vec::new();
    match paths.drift {
        Some(Drift::Rising) => parts.push(Part::Text(say!("degradation.rising"))),
        Some(Drift::Falling) => parts.push(Part::Text(say!("degradation.falling"))),
        None => {}
    }

    let listed = degraded.paths.iter().take(PATHS_LISTED);
    let rows: Vec<_> = listed.map(Results::record).collect();
    parts.push(Part::table(say!("caption.times_to_limit"), &rows));

    parts.extend(formula(spec.form, paths));
    parts.push(plots::paths(spec, paths).into());
    parts
}

/// How the worst path's line gives its time, in the file's units.
fn formula(form: PathForm, paths: &Paths) -> Option<Part> {
    let evidence = paths.evidence;
    let worst = paths.worst()?;
    let trend = worst.path.trend?;
    let time = worst.time_to_limit;

    // A time that a reading has set does not follow from the line.
    let is_on_line = (trend.value_at(time) / paths.limit - 1.0).abs() < 1e-6;
    if !time.is_finite() || !is_on_line {
        return None;
    }

    let step = evidence.time_unit.to_base(1.0);
    let start = match form {
        PathForm::Linear => trend.intercept,
        PathForm::Exponential => exp(trend.intercept),
        PathForm::Power => trend.value_at(step),
    };
    let slope: Value = match form {
        PathForm::Linear => {
            Quantity::of_base(trend.slope * step, &evidence.value_unit.difference()).into()
        }
        PathForm::Exponential => (trend.slope * step).into(),
        PathForm::Power => trend.slope.into(),
    };

    let formula = say!(
        format!("limit_{}", form.name()),
        sample = worst.path.sample.label(),
        limit = evidence.value(paths.limit),
        start = evidence.value(start),
        slope = slope,
        step = evidence.time(step)
    );
    Some(Part::Formula(formula, evidence.time(time).into()))
}
