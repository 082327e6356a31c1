//! An axis's range and ticks.

use libm::{log10, pow};

use crate::present::number::{exact_digits, exponent, power_of_ten, written};
use crate::present::{Axis, Scale};
use crate::stats::numeric::extent;

/// An axis with its ends fixed.
pub struct Ruler<'a> {
    axis: &'a Axis,
    /// The ends, on the scale on which the axis is even.
    ends: (f64, f64),
    /// A power of ten that is taken out of the labels.
    pub power: i32,
    /// Each tick's place from 0 to 1, and its label; grid lines between labels have none.
    pub ticks: Vec<(f64, String)>,
}

fn label(value: f64) -> String {
    written(value, exact_digits(value, 8).unwrap_or(8))
}

impl<'a> Ruler<'a> {
    /// `gap` is the least distance between labels, as a share of the axis.
    pub fn new(axis: &'a Axis, values: impl Iterator<Item = f64>, gap: f64) -> Self {
        let mut ruler = Self {
            axis,
            ends: (0.0, 1.0),
            power: 0,
            ticks: Vec::new(),
        };
        let (low, high) = extent(
            values
                .map(|value| ruler.even(value))
                .filter(|value| value.is_finite()),
        );
        let margin = if high > low {
            0.05 * (high - low)
        } else if low == 0.0 {
            1.0
        } else {
            0.1 * low.abs()
        };
        ruler.ends = match axis
            .range
            .map(|(low, high)| (ruler.even(low), ruler.even(high)))
        {
            Some((low, high)) if (high - low).is_normal() => (low, high),
            _ if !low.is_finite() => (0.0, 1.0),
            // An axis that nearly reaches zero starts there.
            _ if matches!(axis.scale, Scale::Linear | Scale::Whole)
                && low >= 0.0
                && low < 0.25 * high =>
            {
                (0.0, high + margin)
            }
            _ => (low - margin, high + margin),
        };
        match axis.scale {
            Scale::Log if ruler.ends.1 - ruler.ends.0 > 0.9 => ruler.decades(gap),
            Scale::Probability(_) => ruler.percentages(gap),
            _ => ruler.steps(gap),
        }
        ruler
    }

    /// A value in coherent units, on the even scale.
    fn even(&self, base: f64) -> f64 {
        match self.axis.scale {
            Scale::Linear | Scale::Whole => self.axis.unit.of_base(base),
            Scale::Log => log10(self.axis.unit.of_base(base)),
            Scale::Arrhenius => -1.0 / base,
            Scale::Probability(family) => family.quantile(base),
        }
    }

    /// Where a value lies: 0 and 1 are the ends.
    pub fn place(&self, base: f64) -> f64 {
        (self.even(base) - self.ends.0) / (self.ends.1 - self.ends.0)
    }

    fn add(&mut self, value: f64, label: String, gap: f64) {
        let place = self.place(self.axis.unit.to_base(value));
        let crowded = self
            .ticks
            .iter()
            .any(|tick| !tick.1.is_empty() && (tick.0 - place).abs() < gap);
        if (-1e-9..=1.0 + 1e-9).contains(&place) {
            self.ticks
                .push((place, if crowded { String::new() } else { label }));
        }
    }

    fn steps(&mut self, gap: f64) {
        let shown = |even: f64| match self.axis.scale {
            Scale::Log => pow(10.0, even),
            Scale::Arrhenius => self.axis.unit.of_base(-1.0 / even),
            _ => even,
        };
        let (low, high) = (shown(self.ends.0), shown(self.ends.1));
        let rough = ((high - low) * gap.max(0.11)).max(if self.axis.scale == Scale::Whole {
            1.0
        } else {
            0.0
        });
        let decade = pow(10.0, exponent(rough).into());
        let Some(step) = [1.0, 2.0, 5.0, 10.0]
            .into_iter()
            .map(|factor| factor * decade)
            .find(|step| *step >= rough && step.is_normal())
        else {
            return;
        };
        let size = exponent(low.abs().max(high.abs()));
        self.power = if (-2..5).contains(&size) {
            0
        } else {
            3 * size.div_euclid(3)
        };
        for index in 0..12 {
            let value = ((low / step).ceil() + f64::from(index)) * step + 0.0;
            self.add(
                value,
                label(value / pow(10.0, self.power.into())),
                0.7 * gap,
            );
        }
    }

    fn decades(&mut self, gap: f64) {
        let (low, high, width) = (
            self.ends.0.floor() as i32,
            self.ends.1.ceil() as i32,
            self.ends.1 - self.ends.0,
        );
        let (every, plain) = (((gap * width).ceil() as i32).max(1), low >= -3 && high <= 6);
        for power in (low..=high).filter(|power| power % every == 0 || width < 30.0) {
            let (value, named) = (pow(10.0, power.into()), power % every == 0);
            self.add(
                value,
                if !named {
                    String::new()
                } else if plain {
                    label(value)
                } else {
                    power_of_ten(power)
                },
                0.0,
            );
        }
        for (power, factor) in (low..=high)
            .flat_map(|power| [(power, 2), (power, 5)])
            .filter(|_| width < 5.0)
        {
            let value = f64::from(factor) * pow(10.0, power.into());
            let text = if plain {
                label(value)
            } else {
                format!("{factor}×{}", power_of_ten(power))
            };
            self.add(value, if width < 2.5 { text } else { String::new() }, gap);
        }
    }

    fn percentages(&mut self, gap: f64) {
        for percent in [
            10.0, 50.0, 90.0, 1.0, 99.0, 0.1, 99.9, 0.01, 1e-3, 1e-4, 1e-5, 1e-6, 5.0, 20.0, 2.0,
            70.0, 30.0, 0.5, 0.2,
        ] {
            self.add(percent, label(percent), gap);
        }
        self.ticks.retain(|tick| !tick.1.is_empty());
    }
}
