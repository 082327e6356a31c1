//! A number with its unit, and arithmetic that checks dimensions.

use std::cmp::Ordering;
use std::fmt;

use super::{Dimension, Fault, Unit};

/// Orders two numbers, taking as equal what differs only by the rounding of a unit conversion.
pub fn compare(a: f64, b: f64) -> Ordering {
    let close = a.is_finite() && b.is_finite() && (a - b).abs() <= 1e-12 * a.abs().max(b.abs());
    if close || a == b {
        Ordering::Equal
    } else {
        a.total_cmp(&b)
    }
}

/// A value in the unit that the user wrote.
#[derive(Debug, Clone)]
pub struct Quantity {
    pub value: f64,
    pub unit: Unit,
}

impl PartialEq for Quantity {
    fn eq(&self, other: &Self) -> bool {
        self.order(other) == Ok(Ordering::Equal)
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Twelve digits hide the noise of conversions and keep all that anyone types.
        let value: f64 = format!("{:.11e}", self.value).parse().unwrap_or(self.value);
        if value != 0.0 && !(1e-4..1e15).contains(&value.abs()) {
            write!(f, "{value:e}")
        } else {
            write!(f, "{value}")
        }?;
        if self.unit.symbol.is_empty() {
            Ok(())
        } else {
            write!(f, " {}", self.unit.symbol)
        }
    }
}

impl Quantity {
    pub fn new(value: f64, unit: Unit) -> Self {
        Self { value, unit }
    }

    pub fn number(value: f64) -> Self {
        Self::new(value, Unit::one())
    }

    /// The quantity whose value in coherent units is `base`, expressed in `unit`.
    pub fn of_base(base: f64, unit: &Unit) -> Self {
        Self::new(unit.of_base(base), unit.clone())
    }

    /// The value in coherent units: seconds, kelvin, fractions.
    pub fn base(&self) -> f64 {
        self.unit.to_base(self.value)
    }

    pub fn dimension(&self) -> Dimension {
        self.unit.dimension
    }

    /// The value of a pure number, with percentages as fractions.
    pub fn pure(&self) -> Result<f64, Fault> {
        if self.dimension() == Dimension::NONE {
            return Ok(self.base());
        }
        Err(Fault::new(
            format!("expected a pure number, found {}", self.unit.describe()),
            "divide by a value in the same unit",
        ))
    }

    pub fn order(&self, other: &Self) -> Result<Ordering, Fault> {
        self.require_like(other, "compare")?;
        Ok(compare(self.base(), other.base()))
    }

    pub fn plus(&self, other: &Self) -> Result<Self, Fault> {
        match (self.unit.is_point(), other.unit.is_point()) {
            (true, true) => Err(Fault::new(
                "two temperatures cannot be added",
                "write the rise in kelvin, as in `40 °C + 10 K`",
            )),
            (false, true) => other.plus(self),
            _ => self.shifted(other, 1.0),
        }
    }

    pub fn minus(&self, other: &Self) -> Result<Self, Fault> {
        if !other.unit.is_point() {
            return self.shifted(other, -1.0);
        }
        self.require_like(other, "subtract")?;
        Ok(Self::new(
            self.base() - other.base(),
            self.unit.difference(),
        ))
    }

    pub fn times(&self, other: &Self) -> Result<Self, Fault> {
        self.product(other, 1)
    }

    pub fn over(&self, other: &Self) -> Result<Self, Fault> {
        self.product(other, -1)
    }

    pub fn power(&self, exponent: f64) -> Result<Self, Fault> {
        self.require_ratio_scale()?;
        let dimension = self.dimension().power(exponent).ok_or_else(|| {
            Fault::new(
                format!(
                    "{} cannot be raised to the power {exponent}",
                    self.unit.describe()
                ),
                "take the power of a ratio",
            )
        })?;
        Ok(Self::new(
            libm::pow(self.base(), exponent),
            Unit::base(dimension),
        ))
    }

    /// Refuses °C and °F, where twice the number is not twice the temperature.
    pub fn require_ratio_scale(&self) -> Result<(), Fault> {
        if !self.unit.is_point() {
            return Ok(());
        }
        Err(Fault::new(
            format!(
                "a ratio or multiple of a temperature in {} means nothing",
                self.unit.symbol
            ),
            "write a temperature difference or an absolute temperature in K",
        ))
    }

    fn shifted(&self, step: &Self, sign: f64) -> Result<Self, Fault> {
        if self.dimension() != step.dimension() {
            self.require_like(step, "add or subtract")?;
        }
        Ok(Self::new(
            self.value + sign * step.value * (step.unit.scale / self.unit.scale),
            self.unit.clone(),
        ))
    }

    fn product(&self, other: &Self, power: i8) -> Result<Self, Fault> {
        self.require_ratio_scale()?;
        other.require_ratio_scale()?;
        let apply = |a: f64, b: f64| if power > 0 { a * b } else { a / b };
        let dimension = (self.dimension().times(other.dimension(), power)).ok_or_else(|| {
            Fault::new(
                "the powers of this unit are too large",
                "simplify the expression",
            )
        })?;
        let plain = |q: &Self| q.unit.symbol.is_empty();
        let base = apply(self.base(), other.base());
        Ok(
            if plain(other)
                || (other.dimension() == Dimension::NONE && dimension != Dimension::NONE)
            {
                Self::new(apply(self.value, other.base()), self.unit.clone())
            } else if power > 0
                && (plain(self)
                    || (self.dimension() == Dimension::NONE && dimension != Dimension::NONE))
            {
                Self::new(self.base() * other.value, other.unit.clone())
            } else if self.dimension() == Dimension::NONE {
                Self::of_base(base, &other.unit.reciprocal())
            } else {
                let symbols = format!("{}{}", self.unit.symbol, other.unit.symbol);
                let simple = dimension.base_symbol().is_some() && dimension != Dimension::FREQUENCY;
                if simple || symbols.contains(['/', '·']) {
                    return Ok(Self::new(base, Unit::base(dimension)));
                }
                let symbol = format!(
                    "{}{}{}",
                    self.unit.symbol,
                    if power > 0 { '·' } else { '/' },
                    other.unit.symbol
                );
                Self::new(
                    apply(self.value, other.value),
                    Unit::new(&symbol, dimension, apply(self.unit.scale, other.unit.scale)),
                )
            },
        )
    }

    fn require_like(&self, other: &Self, verb: &str) -> Result<(), Fault> {
        if self.unit.matches(&other.unit) {
            return Ok(());
        }
        Err(Fault::new(
            format!(
                "cannot {verb} {} and {}",
                self.unit.describe(),
                other.unit.describe()
            ),
            "give both sides units of the same kind",
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::units::Units;

    fn q(value: f64, unit: &str) -> Quantity {
        Quantity::new(value, Units::default().parse(unit).unwrap())
    }

    #[test]
    fn temperatures_and_differences_stay_apart() {
        assert_eq!(
            q(40.0, "°C").plus(&q(10.0, "K")).unwrap().to_string(),
            "50 °C"
        );
        let swing = q(100.0, "°C").minus(&q(40.0, "°C")).unwrap();
        assert_eq!(swing.to_string(), "60 K");
        assert!(swing.order(&q(60.0, "°C")).is_err());
        assert!(q(40.0, "°C").times(&Quantity::number(2.0)).is_err());
    }

    #[test]
    fn products_keep_or_cancel_units() {
        assert_eq!(
            Quantity::number(1.4)
                .times(&q(13.2, "kV"))
                .unwrap()
                .to_string(),
            "18.48 kV"
        );
        assert_eq!(
            q(10.0, "y")
                .times(&q(20.0, "cycles/d"))
                .unwrap()
                .to_string(),
            "73000 cycles"
        );
        assert_eq!(
            q(20.0, "kV").over(&q(2.0, "mm")).unwrap().to_string(),
            "10 kV/mm"
        );
        assert_eq!(q(20.0, "y"), q(7300.0, "d"));
    }
}
