//! The plots of a fitted life test.

use libm::{exp, log};

use super::Fitted;
use crate::model::law::Domain;
use crate::model::{Stress, Target};
use crate::present::{Axis, Mark, Message, Part, Plot, Scale, Value, say};
use crate::stats::bounds::wald_band;
use crate::stats::exposure::{Blend, Exposure};
use crate::stats::model::{series_hazard, series_quantile};
use crate::stats::nonparametric::{Position, plotting_positions};
use crate::stats::numeric::{extent, grid};
use crate::stats::sample::{Group, Life};
use crate::units::Unit;

/// More levels than this are pooled at use conditions on the probability paper.
const LEVELS_DRAWN: usize = 8;

pub fn of_fit(fitted: &Fitted, points: &[Vec<Position>]) -> Vec<Part> {
    let stresses = fitted.study.spec.stresses.0.iter().enumerate();
    let drawn = stresses
        .filter(|(_, stress)| !stress.law.is_factor() && !fitted.study.spec.stresses.vary());
    let mut plots = vec![fitted.paper(points)];
    plots.extend(drawn.map(|(index, stress)| fitted.against_stress(index, stress)));
    plots.extend(fitted.at_use());
    plots.into_iter().map(Part::from).collect()
}

/// Standardised residuals against the fitted scale, where there are levels to compare.
pub fn residuals(fitted: &Fitted) -> Option<Part> {
    let (study, [line]) = (fitted.study, &fitted.lines[..]) else {
        return None;
    };
    let by_scale = study.groups.len() > 1 && !study.spec.stresses.vary();
    let x = if by_scale {
        Axis::new(say!("axis.fitted_scale"), &study.unit, Scale::Log)
    } else {
        Axis::new(say!("axis.expected_residual"), &Unit::one(), Scale::Linear)
    };
    let mut plot = Plot::new(
        say!("caption.residuals"),
        x,
        Axis::new(say!("axis.residual"), &Unit::one(), Scale::Linear),
    );
    if by_scale {
        for (style, failed, label) in [
            (0, true, say!("status.failed")),
            (5, false, say!("status.survived")),
        ] {
            let lives = fitted
                .drawn_lives()
                .into_iter()
                .filter(|(_, life)| life.failed() == failed);
            let point = |(index, life): (usize, Life)| {
                let exposure = &study.groups[index].exposure;
                (
                    exp(line.time_of(exposure, 0.0)),
                    line.z(exposure, middle(&life)),
                )
            };
            plot.add(Mark::Points(style), label, lives.map(point));
        }
        plot.add(Mark::Level(1), Value::Missing, [(0.0, 0.0)]);
    } else {
        let (family, location) = (fitted.fit.model.family, line.location(&study.service));
        let points: Vec<_> = fitted
            .pooled()
            .into_iter()
            .map(|(y, p)| (family.quantile(p), (y - location) / line.sigma))
            .collect();
        let (low, high) = extent(points.iter().map(|point| point.0));
        plot.add(Mark::Points(0), Value::Missing, points);
        plot.add(
            Mark::Guide(1),
            Value::Missing,
            [(low - 1.0, low - 1.0), (high + 1.0, high + 1.0)],
        );
    }
    Some(plot.into())
}

/// Where to draw a life: at its time, or in the middle of its interval.
fn middle(life: &Life) -> f64 {
    if life.failed() && life.low.is_finite() {
        0.5 * (life.low + life.high)
    } else {
        life.last_seen()
    }
}

impl Fitted<'_> {
    fn life_label(&self) -> Message {
        say!(if self.study.spec.is_life {
            "axis.life"
        } else {
            "axis.strength"
        })
    }

    fn quantile(&self, at: &Blend, p: f64) -> f64 {
        exp(series_quantile(self.fit.model.family, &self.lines, at, p))
    }

    /// An even selection of the lives, each with its group's index.
    fn drawn_lives(&self) -> Vec<(usize, Life)> {
        let groups = &self.study.groups;
        let step = groups
            .iter()
            .map(|group| group.lives.len())
            .sum::<usize>()
            .div_ceil(Plot::POINTS)
            .max(1);
        groups
            .iter()
            .enumerate()
            .flat_map(|(index, group)| group.lives.iter().map(move |life| (index, *life)))
            .step_by(step)
            .collect()
    }

    /// The plotting positions of all lives, converted to use conditions by the first mode's model.
    fn pooled(&self) -> Vec<Position> {
        let (study, slopes) = (self.study, &self.lines[0].slopes);
        let shift = study.service.ln_exposure(slopes);
        let converted = |group: &Group, y| group.exposure.used(y, slopes) - shift;
        if let [group] = &study.groups[..] {
            return Plot::thinned(plotting_positions(&group.lives))
                .into_iter()
                .map(|(y, p)| (converted(group, y), p))
                .collect();
        }
        let lives = study.groups.iter().flat_map(|group| {
            group.lives.iter().map(|life| Life {
                low: converted(group, life.low),
                high: converted(group, life.high),
                ..*life
            })
        });
        Plot::thinned(plotting_positions(
            &Group::new(Exposure::Steady(Default::default()), lives.collect()).lives,
        ))
    }

    fn paper(&self, points: &[Vec<Position>]) -> Plot {
        let (study, spec, family) = (self.study, self.study.spec, self.fit.model.family);
        let apart = !spec.stresses.0.is_empty()
            && !spec.stresses.vary()
            && study.groups.len() <= LEVELS_DRAWN;
        let pooled = if apart || (self.lines.len() > 1 && self.fit.model.slopes > 0) {
            Vec::new()
        } else {
            self.pooled()
        };
        let (least, most) = extent(
            points
                .iter()
                .flatten()
                .chain(&pooled)
                .map(|point| point.1)
                .chain([0.02, 0.95, spec.fraction()]),
        );
        let (low, high) = (
            (0.6 * least).max(1e-9),
            1.0 - (0.6 * (1.0 - most)).max(1e-6),
        );
        let fractions =
            grid(family.quantile(low), family.quantile(high), 25).map(|z| family.failed(z));
        let y = Axis::new(
            say!("axis.failed"),
            &Unit::percent(),
            Scale::Probability(family),
        )
        .within(low, high);
        let caption = say!(
            if apart || spec.stresses.0.is_empty() {
                "caption.paper"
            } else {
                "caption.paper_pooled"
            },
            distribution = say!(format!("distribution.{}", family.name()))
        );
        let mut plot = Plot::new(
            caption,
            Axis::new(self.life_label(), &study.unit, Scale::Log),
            y,
        );
        let band = wald_band(&self.fit, &study.service, fractions.clone(), spec.interval);
        let outline = band
            .iter()
            .map(|(p, lower, _)| (*lower, *p))
            .chain(band.iter().rev().map(|(p, _, upper)| (*upper, *p)));
        plot.add(
            Mark::Band,
            say!("legend.band", interval = Value::percent(spec.interval)),
            outline,
        );
        for (index, (group, points)) in study
            .groups
            .iter()
            .zip(points)
            .enumerate()
            .filter(|_| apart)
        {
            let Exposure::Steady(condition) = &group.exposure else {
                continue;
            };
            let at = Blend::steady(condition.clone());
            plot.add(
                Mark::Points(index),
                spec.stresses.label(&study.data.levels[index]),
                points.iter().map(|(y, p)| (exp(*y), *p)),
            );
            plot.add(
                Mark::Guide(0),
                Value::Missing,
                fractions.clone().map(|p| (self.quantile(&at, p), p)),
            );
        }
        plot.add(
            Mark::Points(0),
            say!("legend.observed"),
            pooled.into_iter().map(|(y, p)| (exp(y), p)),
        );
        for (index, ((_, title), line)) in study.modes.iter().zip(&self.lines).enumerate() {
            let life = |p| exp(line.location(&study.service) + line.sigma * family.quantile(p));
            plot.add(
                Mark::Guide(index + 1),
                title,
                fractions.clone().map(|p| (life(p), p)),
            );
        }
        let label = say!(if spec.stresses.0.is_empty() {
            "legend.fit"
        } else {
            "legend.use"
        });
        plot.add(
            Mark::Line(0),
            label,
            fractions.map(|p| (self.quantile(&study.service, p), p)),
        );
        plot.add(
            Mark::Points(Plot::TARGET),
            say!("label.target"),
            spec.goal
                .iter()
                .filter_map(|goal| Some((goal.life.base(), goal.target.fraction()?))),
        );
        plot
    }

    /// Life against one stress, with the others at use conditions.
    fn against_stress(&self, index: usize, stress: &Stress) -> Plot {
        let (study, spec) = (self.study, self.study.spec);
        // On this axis the log of life is straight.
        let scale = match stress.law.kind.domain {
            Domain::AbsoluteTemperature => Scale::Arrhenius,
            Domain::Positive => Scale::Log,
            Domain::Any => Scale::Linear,
        };
        let x = Axis::new(&stress.title, stress.unit(), scale);
        let mut plot = Plot::new(
            say!("caption.life_stress", stress = &stress.title),
            x,
            Axis::new(self.life_label(), &study.unit, Scale::Log),
        );
        let at = |level: f64| spec.stresses.service(Some((index, level)));
        for (style, failed, label) in [
            (0, true, say!("status.failed")),
            (5, false, say!("status.survived")),
        ] {
            let point = |(group, life): (usize, Life)| {
                let (level, slopes) = (
                    study.data.levels[group][index],
                    &self.lines[life.mode as usize].slopes,
                );
                (
                    level,
                    exp(study.groups[group].exposure.used(middle(&life), slopes)
                        - at(level).ln_exposure(slopes)),
                )
            };
            plot.add(
                Mark::Points(style),
                label,
                self.drawn_lives()
                    .into_iter()
                    .filter(|(_, life)| life.failed() == failed)
                    .map(point),
            );
        }
        let tested = extent(study.data.levels.iter().map(|settings| settings[index]));
        let service = stress.service.iter().map(|part| part.0.base());
        let (low, high) = extent(
            service
                .clone()
                .chain(
                    stress
                        .node
                        .quantities("predict")
                        .iter()
                        .map(|level| level.base()),
                )
                .chain([tested.0, tested.1]),
        );
        for (style, p) in [(0, spec.fraction()), (3, 0.5)]
            .into_iter()
            .filter(|(style, p)| *style == 0 || *p != spec.fraction())
        {
            let curve = |from: f64, to: f64| {
                grid(from, to, 12)
                    .filter(move |_| from < to)
                    .map(|level| (level, self.quantile(&at(level), p)))
            };
            plot.add(
                Mark::Line(style),
                Target::percentile_name(p),
                curve(tested.0, tested.1),
            );
            plot.add(
                Mark::Line(1),
                say!("legend.extrapolated"),
                curve(low, tested.0),
            );
            plot.add(
                Mark::Line(1),
                say!("legend.extrapolated"),
                curve(tested.1, high),
            );
        }
        plot.add(
            Mark::Upright(2),
            say!("legend.use_level"),
            service.map(|level| (level, 0.0)),
        );
        let target = spec
            .goal
            .iter()
            .filter(|goal| goal.target.fraction().is_some() && stress.service.len() == 1);
        plot.add(
            Mark::Points(Plot::TARGET),
            say!("label.target"),
            target.map(|goal| (stress.reference(), goal.life.base())),
        );
        plot
    }

    /// Reliability and hazard at use conditions.
    fn at_use(&self) -> [Plot; 2] {
        let (study, family) = (self.study, self.fit.model.family);
        let (start, end) = (
            self.quantile(&study.service, 0.001),
            self.quantile(&study.service, 0.99),
        );
        let times = grid(
            if start > 0.3 * end {
                start
            } else {
                end / 200.0
            },
            end,
            60,
        );
        let hazard = |time: f64| series_hazard(family, &self.lines, &study.service, log(time));
        let x = || Axis::new(self.life_label(), &study.unit, Scale::Linear);
        let mut reliability = Plot::new(
            say!("caption.reliability"),
            x(),
            Axis::new(say!("axis.reliability"), &Unit::percent(), Scale::Linear).within(0.0, 1.0),
        );
        reliability.add(
            Mark::Line(0),
            Value::Missing,
            times.clone().map(|time| (time, exp(-hazard(time)))),
        );
        let mut rate = Plot::new(
            say!("caption.hazard"),
            x(),
            Axis::new(say!("axis.hazard"), &study.unit.reciprocal(), Scale::Linear),
        );
        rate.add(
            Mark::Line(0),
            Value::Missing,
            times.map(|time| {
                (
                    time,
                    (hazard(time * 1.000_001) - hazard(time)) / (time * 1e-6),
                )
            }),
        );
        [reliability.half(), rate.half()]
    }
}
