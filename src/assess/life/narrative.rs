//! A fit's results as tables and worked formulas.

use super::{Fitted, Judged};
use crate::assess::steps;
use crate::present::{Message, Part, Record, Value, record, say};
use crate::stats::bounds::{Bounds, MANY_LEVELS, Method};
use crate::stats::censoring::Rule;
use crate::stats::claim::{Claim, Metric};

/// The stopping rules that calibration repeated, and where each came from.
fn rules(fitted: &Fitted) -> Vec<(&'static str, &'static str, bool)> {
    let rule = |protocol: &crate::stats::censoring::Protocol| {
        let name = match protocol.rule {
            Rule::Complete => "complete",
            Rule::FailureCount => "failure_count",
            Rule::SetTime => "set_time",
            Rule::Staggered => "staggered",
        };
        (
            name,
            if protocol.stated { "plan" } else { "data" },
            protocol.is_inspected(),
        )
    };
    let mut rules: Vec<_> = fitted.protocols.iter().map(rule).collect();
    rules.sort_unstable();
    rules.dedup();
    rules
}

/// `stopping` of the results.
pub fn stopping(fitted: &Fitted) -> Value {
    Value::list(rules(fitted).into_iter().map(|(rule, source, inspected)| {
        record!(rule = rule, source = source, inspected = inspected)
    }))
}

fn records(value: Option<&Value>) -> Vec<Record> {
    let Some(Value::List(items)) = value else {
        return Vec::new();
    };
    items
        .iter()
        .filter_map(|item| {
            if let Value::Record(record) = item {
                Some(record.clone())
            } else {
                None
            }
        })
        .collect()
}

/// The percentiles' own bounds, and a row for those of each simpler method.
fn percentiles(parent: &Record) -> (Vec<Record>, Vec<Record>) {
    let (mut own, mut others) = (records(parent.get("percentiles")), Vec::new());
    for row in &mut own {
        for name in Method::NAMES {
            if let Some(Value::Record(bounds)) = row.shift_remove(name) {
                others.push(
                    record!(
                        fraction = &row["fraction"],
                        method = say!(format!("method.{name}"))
                    )
                    .into_iter()
                    .chain(bounds)
                    .collect(),
                );
            }
        }
    }
    (own, others)
}

/// Each percentile's row, after a first column that says what it is of.
fn led_by(name: &str, lead: &Value, parent: &Record) -> Vec<Record> {
    let row = |row: Record| {
        [(name.to_owned(), lead.clone())]
            .into_iter()
            .chain(row)
            .filter(|field| field.0 != "standard_error")
            .collect()
    };
    percentiles(parent).0.into_iter().map(row).collect()
}

fn parameters(fitted: &Fitted, caption: Message, values: &Record) -> Part {
    let names = [
        "tested",
        "failures",
        "shape",
        "sigma",
        "scale",
        "mean",
        "temperature_index",
        "halving_interval",
        "log_likelihood",
    ];
    let Part::Facts(caption, mut facts) = Part::picked(caption, values, &names) else {
        return Part::Facts(say!(""), Vec::new());
    };
    for stress in &fitted.study.spec.stresses.0 {
        let label = say!(
            "stress.parameter",
            stress = &stress.title,
            parameter = say!(format!("symbol.{}", stress.law.kind.parameter))
        );
        facts.extend(
            values
                .get("stresses")
                .and_then(|all| all.at(&crate::present::Step::Field(stress.id.clone())))
                .map(|value| (label, value.clone())),
        );
    }
    Part::Facts(caption, facts)
}

pub fn parts(fitted: &Fitted, values: &Record, judged: Option<&Judged>) -> Vec<Part> {
    let (study, spec) = (fitted.study, fitted.study.spec);
    let (interval, method) = (
        Value::percent(spec.interval),
        say!(format!("method.{}", fitted.method.name())),
    );
    let mut parts = vec![parameters(fitted, say!("caption.estimates"), values)];
    let mut by_mode = Vec::new();
    for (id, title) in &study.modes {
        if let Some(Value::Record(mode)) = values
            .get("modes")
            .and_then(|modes| modes.at(&crate::present::Step::Field(id.clone())))
        {
            parts.push(parameters(
                fitted,
                say!("caption.mode_estimates", mode = title),
                mode,
            ));
            by_mode.extend(led_by("mode", &title.into(), mode));
        }
    }
    let (own, others) = percentiles(values);
    let predicted: Vec<_> = records(values.get("predictions"))
        .iter()
        .flat_map(|at| led_by("stresses", &at["stresses"], at))
        .collect();
    for (key, rows) in [
        ("caption.percentiles", own),
        ("caption.other_methods", others),
        ("caption.mode_percentiles", by_mode),
        ("caption.predictions", predicted),
    ] {
        parts.extend((!rows.is_empty()).then(|| {
            Part::table(
                say!(key, interval = &interval, method = method.clone()),
                &rows,
            )
        }));
    }
    if let Some((goal, judged)) = spec.goal.as_ref().zip(judged) {
        let row = |(method, bound): (Method, &Option<crate::units::Quantity>)| {
            let bound = bound.as_ref()?;
            Some(record!(
                method = say!(format!("method.{}", method.name())),
                lower = bound,
                meets_target = goal.is_met(bound),
                decides = method == fitted.method
            ))
        };
        let rows: Vec<_> = Method::ALL
            .into_iter()
            .zip(&judged.bounds)
            .filter_map(row)
            .collect();
        parts.push(Part::table(
            say!(
                "caption.bounds",
                name = goal.target.name(),
                confidence = goal.confidence.map(Value::percent)
            ),
            &rows,
        ));
    }
    parts.extend(how_bounded(fitted, judged).into_iter().map(Part::Text));
    parts.extend(formulas(fitted, judged));
    parts
}

fn how_bounded(fitted: &Fitted, judged: Option<&Judged>) -> Vec<Message> {
    let rule = |(rule, source, inspected): (&str, &str, bool)| {
        let rule = say!(format!("stopping.{rule}"));
        say!(
            format!("stopping.from_{source}"),
            rule = if inspected {
                say!("stopping.inspected", rule = rule)
            } else {
                rule
            }
        )
    };
    let mut notes = vec![match (fitted.study.spec.method, fitted.method) {
        (_, Method::Calibrated) => {
            let (fit, study) = (&fitted.fit, fitted.study);
            let percentile = Claim::new(
                &fit.model,
                Metric::Quantile(study.spec.percentiles[0]),
                &study.service,
            );
            let replicates = judged.map_or_else(
                || Bounds::new(fit, &percentile, &fitted.protocols).replicates(),
                |judged| judged.replicates,
            );
            say!(
                "bounds.calibrated",
                replicates = replicates,
                rules = Value::list(rules(fitted).into_iter().map(rule))
            )
        }
        (Method::Calibrated, _) if fitted.study.groups.len() > MANY_LEVELS => {
            say!("bounds.many_levels")
        }
        (Method::Calibrated, _) => say!("bounds.many_failures"),
        _ => say!("bounds.uncalibrated"),
    }];
    notes.extend(
        fitted
            .study
            .spec
            .regression
            .map(|_| say!("bounds.regression")),
    );
    notes
}

fn formulas(fitted: &Fitted, judged: Option<&Judged>) -> Vec<Part> {
    let (study, spec, family) = (fitted.study, fitted.study.spec, fitted.fit.model.family);
    let mut parts = Vec::new();
    if let [line] = &fitted.lines[..] {
        let lowest = study.data.levels.first().into_iter().flatten();
        for ((stress, slope), level) in spec
            .stresses
            .0
            .iter()
            .zip(spec.stresses.slopes(&line.slopes))
            .zip(lowest)
            .filter(|pair| !pair.0.0.varies())
        {
            parts.extend(steps::factor(stress, *level, slope));
        }
        let (location, p, law) = (
            line.location(&study.service),
            spec.fraction(),
            (family, line.sigma),
        );
        let (scale, life) = (
            study.life(libm::exp(location)),
            study.life(libm::exp(location + line.sigma * family.quantile(p))),
        );
        parts.push(steps::with_scale(
            steps::in_family("quantile", law, &life, p, &life),
            &scale,
        ));
    }
    if let Some((goal, critical)) = spec
        .goal
        .as_ref()
        .zip(judged.and_then(|judged| judged.critical))
    {
        let (bound, height) = (
            judged.map(|judged| &judged.demonstrated),
            study.log_likelihood(&fitted.fit),
        );
        let estimate = fitted.claim(goal).and_then(|claim| {
            Some((
                claim.natural(fitted.fit.estimate(&claim)?.0),
                fitted.fit.estimate(&claim)?.1,
            ))
        });
        let is_life = !matches!(
            goal.metric(),
            Some(crate::stats::claim::Metric::Reliability(_))
        );
        parts.extend(match (fitted.method, estimate) {
            (Method::Wald, Some((estimate, error))) => is_life.then(|| {
                Part::Formula(
                    say!(
                        "bound_wald",
                        estimate = goal.shown(estimate),
                        z = critical,
                        error = error
                    ),
                    bound.into(),
                )
            }),
            _ => Some(Part::Formula(
                say!(
                    "bound_profile",
                    height = height,
                    r = critical,
                    held = height - 0.5 * critical * critical
                ),
                bound.into(),
            )),
        });
    }
    parts
}
