//! A degradation test in words, tables and formulas.

use libm::exp;

use super::crossing::Crossing;
use super::form::{Drift, PathForm};
use super::judge::Judgement;
use super::paths::{Path, Paths};
use super::plots;
use super::results::{Conditions, Degraded};
use super::spec::Spec;
use crate::assess::rules::{Decision, Standing};
use crate::assess::{Assessed, Leeway};
use crate::kinds::Planned;
use crate::kinds::life::{planned_fit, without_lives};
use crate::present::{Message, Part, Results, Value, say};
use crate::units::{Quantity, compare};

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

/// `lacking` says what holds the verdict back, and `of_lives` is what a life test says of the times
/// to the limit, where they are fitted.
pub fn assessed(
    spec: &Spec,
    paths: &Paths,
    judgement: &Judgement,
    lacking: Vec<Message>,
    of_lives: Option<Assessed>,
) -> Assessed {
    let decision = judgement.decision;
    let degraded = Degraded::new(spec, paths, judgement);
    let mut assessed = Assessed {
        decision,
        ..of_lives.unwrap_or(Assessed::bare(decision))
    };

    assessed.parts.splice(0..0, parts(spec, paths, &degraded));
    assessed.values.extend(degraded.record());
    assessed.notes = notes(spec, paths);

    // The lives of a fit rest on the form of the paths as much as the times do.
    if paths.form_rejected.is_some() && spec.lives.is_some() {
        assessed.leeway = without_lives();
    }
    let Leeway { least, most, .. } = Degraded::leeway(spec, paths);
    assessed.leeway.least.extend(least);
    assessed.leeway.most.extend(most);

    // The worst path decides a target on every sample, so a fit's words give way to it.
    if spec.goal_for_every_sample().is_some() || assessed.shown == Value::Missing {
        assessed.shown = worst_time(spec, paths, judgement).into();
        assessed.findings = Vec::from_iter(every_sample(spec, paths, decision, &degraded));
    }
    if decision.waits_only_for_samples() || judgement.form_is_decisive {
        assessed.findings.clear();
    }
    assessed.findings.extend(lacking);

    assessed
}

fn notes(spec: &Spec, paths: &Paths) -> Vec<Message> {
    let mut notes = Vec::new();

    let failed: Vec<f64> = paths.all.iter().filter_map(Path::failed_by).collect();
    if let Some(first) = failed.iter().copied().reduce(f64::min) {
        let time = Value::Exact(paths.evidence.time(first));
        notes.push(say!(
            "note.reached_limit",
            failures = failed.len(),
            tested = paths.all.len(),
            time = time
        ));
    }

    // Readings alone cannot show that the samples are not past the limit from the start.
    match (spec.drift, paths.drift) {
        (None, Some(Drift::Rising)) => {
            notes.push(say!("note.taken_as_rising", limit = &spec.limit))
        }
        (None, Some(Drift::Falling)) => {
            notes.push(say!("note.taken_as_falling", limit = &spec.limit))
        }
        (Some(_), _) | (None, None) => {}
    }

    notes
}

/// What is known of the worst sample's crossing, and no more.
fn worst_time(spec: &Spec, paths: &Paths, judgement: &Judgement) -> Option<Message> {
    let unit = spec.time_unit(paths.evidence);
    let time = |base| Quantity::of_base(base, unit);

    let known = paths
        .all
        .iter()
        .filter_map(|path| Some((path, path.good_until()?)));
    let (path, good_until) = match judgement.decision.standing() {
        Standing::Failed => paths
            .worst()
            .map(|worst| (worst.path, worst.time_to_limit))?,
        _ => known.min_by(|(_, a), (_, b)| a.total_cmp(b))?,
    };

    Some(match path.crossing? {
        Crossing::Seen { after, by, .. } if after < by => say!(
            "degradation.shown_between",
            after = time(after),
            by = time(by)
        ),
        Crossing::Seen { by, .. } => say!("degradation.shown", time = time(by)),
        Crossing::Beyond { last } => say!("degradation.shown_beyond", time = time(last)),
        Crossing::Predicted(_) if good_until.is_infinite() => say!("degradation.shown_never"),
        Crossing::Predicted(_) => say!("degradation.shown_projected", time = time(good_until)),
    })
}

fn every_sample(
    spec: &Spec,
    paths: &Paths,
    decision: Decision,
    degraded: &Degraded,
) -> Option<Message> {
    let goal = spec.goal_for_every_sample()?;
    let life = &goal.target.life;
    let time = degraded.every_sample.as_ref()?.demonstrated.as_ref();

    let first_seen = paths
        .all
        .iter()
        .filter_map(Path::failed_by)
        .reduce(f64::min);
    let was_seen_to_fail = first_seen.is_some_and(|by| compare(by, goal.life.base()).is_le());
    match decision.standing() {
        Standing::Met if time.is_some_and(|time| time.value.is_infinite()) => {
            Some(say!("degradation.met_never", life = life))
        }
        Standing::Met => Some(say!("degradation.met", time = time, life = life)),
        Standing::Failed if was_seen_to_fail => Some(say!("every.fail", life = life)),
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
