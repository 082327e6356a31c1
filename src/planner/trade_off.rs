//! Other ways to run a demonstration, and what it proves if its assumptions are off.

use super::{Demonstration, Solved, Trial};
use crate::present::number::rounded_up;
use crate::present::{Record, Value, record, say};
use crate::stats::numeric::root;
use crate::units::Quantity;

impl Demonstration {
    /// Sample sizes around the plan's own.
    pub fn sample_choices(&self) -> Vec<u64> {
        let own = self.trial.samples;
        let mut sizes: Vec<u64> = [own / 2, own, own + own.div_ceil(2), 2 * own, 4 * own]
            .map(|n| n.clamp(1, crate::limits::SAMPLES))
            .into();
        sizes.dedup();
        sizes
    }

    /// The plan's own allowance, and 0, 1 and 2 failures.
    pub fn failure_choices(&self) -> Vec<u64> {
        (0..3)
            .chain((self.trial.failures > 2).then_some(self.trial.failures))
            .collect()
    }

    /// Trials that prove the same target, each with its chance of passing for a product of the true `life`.
    pub fn trade_off(&self, life: f64) -> Vec<Record> {
        let sizes = if self.law.is_some() {
            self.sample_choices()
        } else {
            vec![self.trial.samples]
        };
        let unknown = if self.law.is_some() {
            Solved::Duration
        } else {
            Solved::Samples
        };
        let trials = self.failure_choices().into_iter().flat_map(|failures| {
            sizes.iter().filter_map(move |&samples| {
                self.solve(
                    unknown,
                    Trial {
                        samples,
                        failures,
                        ..self.trial.clone()
                    },
                )
            })
        });
        let row = |trial: Trial| {
            let duration = self.scheduled(trial.duration);
            let calendar = self
                .pace
                .positions
                .and_then(|_| self.pace.calendar_time(trial.samples, &duration));
            record!(
                failures_allowed = trial.failures,
                samples = trial.samples,
                duration = &duration,
                calendar_time =
                    calendar.map(|time| Quantity::new(rounded_up(time.value, 4), time.unit)),
                chance_of_passing = self.law.map(|_| Value::percent(self.chance(&trial, life))),
            )
        };
        trials.map(row).collect()
    }

    /// The true life at which a product passes with this chance.
    pub fn life_passing(&self, chance: f64) -> Option<f64> {
        self.law?;
        root(
            |y| self.chance(&self.trial, libm::exp(y)) - chance,
            libm::log(self.goal.life.base()),
            0.1,
            200.0,
            1e-12,
        )
        .map(libm::exp)
    }

    /// The operating characteristic: the chance of passing at several true lives.
    pub fn characteristic(&self) -> Vec<Record> {
        let mut lives: Vec<f64> = [0.5, 0.8, 0.9, 0.95]
            .into_iter()
            .filter_map(|chance| self.life_passing(chance))
            .collect();
        lives.extend(
            self.law
                .map(|_| self.goal.life.base())
                .into_iter()
                .chain(self.producer.map(|producer| producer.0)),
        );
        lives.sort_by(f64::total_cmp);
        let row = |life| {
            record!(
                true_life = self.goal.in_service(life),
                chance_of_passing = Value::percent(self.chance(&self.trial, life))
            )
        };
        lives.into_iter().map(row).collect()
    }

    /// What the same trial proves if one assumed parameter is really a fifth lower or higher.
    pub fn sensitivity(&self) -> Vec<Record> {
        let mut rows = Vec::new();
        let mut add = |parameter: Value, value: Value, other: Self| {
            let Trial {
                samples,
                failures,
                duration,
                settings,
            } = &self.trial;
            let demonstrated =
                other.proven(*samples, *failures, other.equivalent(settings, *duration));
            let confidence = self
                .goal
                .confidence
                .map(|_| Value::percent(other.confidence(&self.trial)));
            rows.push(record!(
                parameter = parameter,
                true_value = value,
                demonstrated = demonstrated,
                confidence = confidence
            ));
        };
        for (factor, (family, sigma)) in [0.8, 1.2]
            .into_iter()
            .filter_map(|factor| Some((factor, self.law?)))
        {
            let (name, value) = family.spread(sigma);
            let law = Some((family, family.spread(value * factor).1));
            add(
                say!(format!("label.{name}")).into(),
                (value * factor).into(),
                Self {
                    law,
                    ..self.clone()
                },
            );
        }
        for (index, stress) in self.stresses.0.iter().enumerate() {
            for factor in [0.8, 1.2] {
                let mut other = self.clone();
                let changed = &mut other.stresses.0[index];
                changed
                    .law
                    .parameter
                    .iter_mut()
                    .for_each(|parameter| parameter.value *= factor);
                // A stated factor is a level, so its slope must take up the change.
                let stated = |x: f64| libm::log(x * factor) / libm::log(x);
                changed.slope = if stress.law.is_factor() {
                    stress.setting().map(stated)
                } else {
                    changed.law.slope(stress.unit()).ok().flatten()
                };
                let name = say!(
                    "stress.parameter",
                    stress = &stress.title,
                    parameter = say!(format!("symbol.{}", stress.law.kind.parameter))
                );
                add(name.into(), changed.law.parameter.clone().into(), other);
            }
        }
        rows
    }
}
