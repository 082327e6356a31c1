//! Plots of a fitted life test: life against stress, reliability, hazard and residuals.

use libm::{exp, log};

use super::paper::{life_axis, pooled_positions};
use super::study::{Fitted, Study};
use crate::model::law::Domain;
use crate::model::{Stress, Target};
use crate::present::{Axis, Mark, Plot, Scale, Value, say};
use crate::stats::model::{Line, series_hazard};
use crate::stats::numeric::{Extent, extent, grid};
use crate::stats::sample::Life;
use crate::units::{Quantity, Unit};

/// Life against each steady stress, with the others at use conditions.
pub fn against_stresses(fitted: &Fitted) -> Vec<Plot> {
    let stresses = &fitted.study.spec.stresses;

    let mut plots = Vec::new();
    for (index, stress) in stresses.iter().enumerate() {
        if !stress.law.is_factor() && !stresses.vary() {
            plots.push(against_stress(fitted, index, stress));
        }
    }
    plots
}

fn against_stress(fitted: &Fitted, index: usize, stress: &Stress) -> Plot {
    let study = fitted.study;
    let spec = study.spec;

    // On this axis the log of life is straight.
    let scale = match stress.law.kind.domain {
        Domain::AbsoluteTemperature => Scale::Arrhenius,
        Domain::Positive => Scale::Log,
        Domain::Any => Scale::Linear,
    };
    let caption = say!("caption.life_stress", stress = &stress.title);
    let x = Axis::new(&stress.title, stress.unit(), scale);
    let mut plot = Plot::new(caption, x, life_axis(study, Scale::Log));

    // Each life is converted to the use levels of the other stresses.
    add_lives(&mut plot, study, |group, life| {
        let level = study.evidence.levels[group][index];
        let slopes = &fitted.lines[life.mode as usize].slopes;
        let used = study.groups[group].exposure.used(drawn_at(life), slopes);
        let at = spec.stresses.service_with(index, level);
        (level, exp(used - at.ln_exposure(slopes)))
    });

    add_percentile(&mut plot, fitted, index, spec.fraction(), Mark::Line(0));
    if spec.fraction() != 0.5 {
        add_percentile(&mut plot, fitted, index, 0.5, Mark::Line(3));
    }

    let use_levels = stress.service.iter().map(|part| (part.level.base(), 0.0));
    plot.add(Mark::Upright(2), say!("legend.use_level"), use_levels);

    // Under a mission profile the target belongs to no one level.
    if let Some(goal) = &spec.goal
        && goal.target.fraction().is_some()
        && stress.service.len() == 1
    {
        let target = [(stress.reference(), goal.life.base())];
        plot.add(Mark::Points(Plot::TARGET), say!("label.target"), target);
    }
    plot
}

/// One percentile against the stress at `index`, marked as extrapolated beyond the tested levels.
fn add_percentile(plot: &mut Plot, fitted: &Fitted, index: usize, fraction: f64, mark: Mark) {
    let study = fitted.study;
    let spec = study.spec;

    let levels = study.evidence.levels.iter().map(|settings| settings[index]);
    let tested = extent(levels);
    let in_service = spec.stresses[index].service.iter();
    let wanted = in_service
        .map(|part| &part.level)
        .chain(&spec.predictions[index])
        .map(Quantity::base);
    let Extent { low, high } = extent(wanted.chain([tested.low, tested.high]));

    let point = |level: f64| {
        let at = spec.stresses.service_with(index, level);
        (level, fitted.quantile(&at, fraction))
    };
    if tested.low < tested.high {
        let curve = grid(tested.low, tested.high, 12).map(point);
        plot.add(mark, Target::percentile_name(fraction), curve);
    }
    for (from, to) in [(low, tested.low), (tested.high, high)] {
        if from < to {
            let curve = grid(from, to, 12).map(point);
            plot.add(Mark::Line(1), say!("legend.extrapolated"), curve);
        }
    }
}

/// An even selection of the failures and the survivors. `place` takes a life's group and the life.
fn add_lives(plot: &mut Plot, study: &Study, place: impl Fn(usize, &Life) -> (f64, f64)) {
    let total: usize = study.groups.iter().map(|group| group.lives.len()).sum();
    let step = total.div_ceil(Plot::POINTS).max(1);
    let groups = study.groups.iter().enumerate();
    let lives = groups.flat_map(|(index, group)| group.lives.iter().map(move |life| (index, life)));

    let mut failures = Vec::new();
    let mut survivors = Vec::new();
    for (group, life) in lives.step_by(step) {
        if life.failed() {
            failures.push(place(group, life));
        } else {
            survivors.push(place(group, life));
        }
    }

    plot.add(Mark::Points(0), say!("status.failed"), failures);
    plot.add(Mark::Points(5), say!("status.survived"), survivors);
}

/// The log time at which a life is drawn: its own, or the middle of its interval.
fn drawn_at(life: &Life) -> f64 {
    if life.failed() && life.low.is_finite() {
        0.5 * (life.low + life.high)
    } else {
        life.last_seen()
    }
}

/// Reliability at use conditions.
pub fn reliability(fitted: &Fitted) -> Plot {
    let x = life_axis(fitted.study, Scale::Linear);
    let y = Axis::new(say!("axis.reliability"), &Unit::percent(), Scale::Linear).within(0.0, 1.0);
    let mut plot = Plot::new(say!("caption.reliability"), x, y);

    let point = |time| (time, exp(-cumulative_hazard(fitted, time)));
    plot.add(Mark::Line(0), Value::Missing, times(fitted).map(point));
    plot.half()
}

/// The hazard rate at use conditions.
pub fn hazard(fitted: &Fitted) -> Plot {
    let study = fitted.study;
    let x = life_axis(study, Scale::Linear);
    let y = Axis::new(say!("axis.hazard"), &study.unit.reciprocal(), Scale::Linear);
    let mut plot = Plot::new(say!("caption.hazard"), x, y);

    let point = |time: f64| {
        let rise = cumulative_hazard(fitted, time * 1.000_001) - cumulative_hazard(fitted, time);
        (time, rise / (time * 1e-6))
    };
    plot.add(Mark::Line(0), Value::Missing, times(fitted).map(point));
    plot.half()
}

fn cumulative_hazard(fitted: &Fitted, time: f64) -> f64 {
    let service = &fitted.study.service;
    series_hazard(fitted.family(), &fitted.lines, service, log(time))
}

/// Times up to B99. They start near zero unless the lives are so alike that most would be blank.
fn times(fitted: &Fitted) -> impl Iterator<Item = f64> {
    let service = &fitted.study.service;
    let first = fitted.quantile(service, 0.001);
    let end = fitted.quantile(service, 0.99);

    let start = if first > 0.3 * end {
        first
    } else {
        end / 200.0
    };
    grid(start, end, 60)
}

/// The standardised residuals of a fit of one mode.
pub fn residuals(fitted: &Fitted) -> Option<Plot> {
    let study = fitted.study;
    let line = fitted.only_line()?;

    // Only several steady levels have scales to compare.
    if study.groups.len() > 1 && !study.spec.stresses.vary() {
        Some(residuals_by_scale(study, line))
    } else {
        Some(residuals_by_rank(fitted, line))
    }
}

fn residuals_by_scale(study: &Study, line: &Line) -> Plot {
    let x = Axis::new(say!("axis.fitted_scale"), &study.unit, Scale::Log);
    let mut plot = residual_plot(x);

    add_lives(&mut plot, study, |group, life| {
        let exposure = &study.groups[group].exposure;
        let scale = exp(line.time_of(exposure, 0.0));
        (scale, line.z(exposure, drawn_at(life)))
    });
    plot.add(Mark::Level(1), Value::Missing, [(0.0, 0.0)]);
    plot
}

fn residuals_by_rank(fitted: &Fitted, line: &Line) -> Plot {
    let x = Axis::new(say!("axis.expected_residual"), &Unit::one(), Scale::Linear);
    let mut plot = residual_plot(x);

    let location = line.location(&fitted.study.service);
    let mut points = Vec::new();
    for position in pooled_positions(fitted) {
        let expected = fitted.family().quantile(position.fraction);
        points.push((expected, (position.log_time - location) / line.sigma));
    }

    let Extent { low, high } = extent(points.iter().map(|(expected, _)| *expected));
    let diagonal = [(low - 1.0, low - 1.0), (high + 1.0, high + 1.0)];
    plot.add(Mark::Points(0), Value::Missing, points);
    plot.add(Mark::Guide(1), Value::Missing, diagonal);
    plot
}

fn residual_plot(x: Axis) -> Plot {
    let y = Axis::new(say!("axis.residual"), &Unit::one(), Scale::Linear);
    Plot::new(say!("caption.residuals"), x, y)
}
