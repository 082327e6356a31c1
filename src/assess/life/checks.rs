//! Whether the data bear out the model.

use libm::exp;
use rayon::prelude::*;

use super::{Fitted, Judged};
use crate::diagnostic::{Code, Diagnostics};
use crate::present::{Part, Plot, Record, Value, record, say};
use crate::stats::bounds::{Bounds, Method};
use crate::stats::checks::{LEVELS, RatioTest, by_level};
use crate::stats::claim::Claim;
use crate::stats::family::Family;
use crate::stats::nonparametric::{Position, plotting_positions};

/// A check fails below this p-value.
const SIGNIFICANCE: f64 = 0.05;
/// A distribution fits as well if its log likelihood is within this of the chosen one's, or higher.
const AS_WELL: f64 = 2.0;

pub struct Checked {
    /// `levels[]` of the results.
    pub levels: Vec<Record>,
    /// `checks` of the results.
    pub values: Record,
    /// Each level's points on the probability paper.
    pub points: Vec<Vec<Position>>,
    pub parts: Vec<Part>,
}

pub fn run(fitted: &Fitted, judged: Option<&Judged>, out: &mut Diagnostics) -> Checked {
    let (study, family) = (fitted.study, fitted.fit.model.family);
    let (by_level, (distributions, reversed)) =
        rayon::join(|| by_level(&fitted.fit), || distributions(fitted, judged));
    let points: Vec<_> = study
        .groups
        .iter()
        .take(LEVELS)
        .map(|group| Plot::thinned(plotting_positions(&group.lives)))
        .collect();
    let mut levels = study.level_records();
    for (index, (level, group)) in levels.iter_mut().zip(&study.groups).enumerate() {
        let alone = by_level
            .alone
            .get(index)
            .and_then(Option::as_ref)
            .map(|found| &found.0);
        let point = |(y, p): &Position| record!(time = study.life(exp(*y)), fraction = *p);
        level.insert(
            "acceleration_factor".to_owned(),
            fitted.acceleration(&group.exposure).into(),
        );
        level.insert(
            format!("own_{}", family.spread(1.0).0),
            alone.map(|line| family.spread(line.sigma).1).into(),
        );
        level.extend(record!(
            own_scale = alone.map(|line| study.life(exp(line.mu))),
            points = points
                .get(index)
                .map(|points| Value::list(points.iter().map(point)))
        ));
    }
    let (mut values, mut rows, mut parts) = (Record::new(), Vec::new(), Vec::new());
    for (name, test) in [
        ("common_shape", by_level.common_shape),
        ("life_stress", by_level.life_stress),
    ] {
        let Some(RatioTest {
            statistic,
            freedom,
            p_value,
        }) = test
        else {
            continue;
        };
        let result = record!(
            statistic = statistic,
            degrees_of_freedom = freedom,
            p_value = p_value,
            passed = p_value >= SIGNIFICANCE
        );
        rows.push(
            record!(check = say!(format!("check.{name}")))
                .into_iter()
                .chain(result.clone())
                .collect(),
        );
        values.insert(name.to_owned(), result.into());
        if p_value < SIGNIFICANCE {
            out.warn(
                Code::ModelCheck,
                &study.spec.node.span,
                say!(format!("warning.{name}"), p = p_value),
            );
        }
    }
    for (other, bound) in reversed {
        let note = say!(
            "warning.other_distribution",
            distribution = say!(format!("distribution.{}", other.name())),
            bound = bound
        );
        out.warn_near(
            Code::ModelCheck,
            study.spec.node.at("distribution"),
            note,
            &study
                .spec
                .goal
                .iter()
                .flat_map(|goal| goal.limits())
                .collect::<Vec<_>>(),
        );
    }
    if study.groups.len() > 1 {
        parts.push(Part::table(
            say!("caption.levels"),
            &study.printable(&levels),
        ));
    }
    parts.extend((!rows.is_empty()).then(|| Part::table(say!("caption.checks"), &rows)));
    let worded = |row: &Record| {
        let mut row = row.clone();
        if let Some(Value::Text(name)) = row.get("distribution").cloned() {
            row["distribution"] = say!(format!("distribution.{name}")).into();
        }
        row
    };
    let name = study
        .spec
        .goal
        .as_ref()
        .filter(|_| judged.is_some())
        .map_or(
            crate::model::Target::percentile_name(study.spec.fraction()).into(),
            |goal| goal.target.name(),
        );
    parts.extend((distributions.len() > 1).then(|| {
        Part::table(
            say!("caption.distributions", name = name),
            &distributions.iter().map(worded).collect::<Vec<_>>(),
        )
    }));
    values.insert("distributions".to_owned(), Value::list(distributions));
    Checked {
        levels,
        values,
        points,
        parts,
    }
}

/// Every family side by side, and those that fit as well but would reverse the verdict.
fn distributions(fitted: &Fitted, judged: Option<&Judged>) -> (Vec<Record>, Vec<(Family, Value)>) {
    let (study, chosen) = (fitted.study, fitted.fit.model);
    let goal = study.spec.goal.as_ref().filter(|_| judged.is_some());
    let height = study.log_likelihood(&fitted.fit);
    let compare = |family: Family| {
        let own = family == chosen.family && chosen.sigma.is_none();
        let fit = if own {
            fitted.fit.clone()
        } else {
            study.fit_as(family, None).ok()?
        };
        let metric = goal
            .and_then(|goal| goal.metric())
            .unwrap_or(crate::stats::claim::Metric::Quantile(study.spec.fraction()));
        let claim = Claim::new(&fit.model, metric, &study.service);
        let shown = |value: f64| goal.map_or_else(|| study.life(value), |goal| goal.shown(value));
        let (ln_l, estimate) = (
            study.log_likelihood(&fit),
            claim.natural(fit.estimate(&claim)?.0),
        );
        let row = record!(
            distribution = family.name(),
            log_likelihood = ln_l,
            aic = 2.0 * (fit.model.freedom() as f64 - ln_l),
            estimate = shown(estimate)
        );
        // A plan that fixes its shape has chosen not to learn it from these few data.
        let rival = goal
            .zip(judged)
            .filter(|_| !own && chosen.sigma.is_none() && ln_l >= height - AS_WELL);
        let reversal = rival.and_then(|(goal, judged)| {
            let reverses =
                |bound: f64| goal.is_met(&shown(bound)) != goal.is_met(&judged.demonstrated);
            // The chosen family's critical value is a close guide, and spares the simulation where nothing is in doubt.
            let rough = || Some(claim.natural(fit.profile(&claim, judged.critical?)?.0));
            if fitted.method == Method::Calibrated && rough().is_some_and(|bound| !reverses(bound))
            {
                return None;
            }
            let bound =
                Bounds::new(&fit, &claim, &fitted.protocols).lower(fitted.method, goal.confidence?);
            reverses(bound).then(|| (family, shown(bound).into()))
        });
        Some((row, reversal))
    };
    let (rows, reversals): (Vec<_>, Vec<_>) =
        Family::ALL.into_par_iter().filter_map(compare).unzip();
    (rows, reversals.into_iter().flatten().collect())
}
