//! Figures that can be compared, but of which one was probably not meant as it is written.

use super::{Dimension, Fault, Quantity};

const ICE_POINT: f64 = 273.15;
/// −60 °C. Outside cryogenics nothing is tested colder, so fewer kelvin than this are a rise.
const COLDEST: f64 = 213.15;

/// What a figure in kelvin may be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kelvin {
    /// A temperature or a rise, as a limit or a reading may be.
    Either,
    /// Its place calls for a temperature, so only one that is absurd as such is doubted.
    Temperature,
    /// Its name says that it is a rise or a swing.
    Rise,
}

impl Quantity {
    /// Refuses two figures of a plan if either one is in doubt beside the other.
    pub fn require_plain_meaning(&self, other: &Self, meant: Kelvin) -> Result<(), Fault> {
        self.require_one_kind_of_temperature(other, meant)?;
        self.require_unit_of_share(other)?;
        other.require_unit_of_share(self)
    }

    /// Refuses a figure in K beside one in °C or °F, if both could be rises.
    pub fn require_one_kind_of_temperature(
        &self,
        other: &Self,
        meant: Kelvin,
    ) -> Result<(), Fault> {
        let (kelvin, point) = match (self.unit.is_point(), other.unit.is_point()) {
            (false, true) => (self, other),
            (true, false) => (other, self),
            _ => return Ok(()),
        };
        if kelvin.dimension() != Dimension::TEMPERATURE {
            return Ok(());
        }

        let celsius = point.base() - ICE_POINT;
        let is_absurdly_cold = kelvin.base() < COLDEST && point.base() >= COLDEST;
        let is_nearer_as_a_rise = kelvin.base() < celsius + 0.5 * ICE_POINT;
        let could_be_a_rise = match meant {
            Kelvin::Either => is_absurdly_cold || is_nearer_as_a_rise,
            Kelvin::Temperature => is_absurdly_cold,
            Kelvin::Rise => true,
        };
        if !could_be_a_rise {
            return Ok(());
        }

        let as_meant = format!(
            "`{} {}` if that is what `{kelvin}` means",
            Self::number(kelvin.value),
            point.unit.symbol()
        );
        let as_written = format!(
            "`{}` in place of `{kelvin}` if it is that temperature",
            Self::of_base(kelvin.base(), &point.unit)
        );
        let as_rises = format!(
            "`{} K` in place of `{point}` if both are rises",
            Self::number(point.value * point.unit.scale)
        );
        let hint = match meant {
            Kelvin::Temperature => format!("write {as_meant}, or {as_written}"),
            Kelvin::Either | Kelvin::Rise => {
                format!("use one unit for both: write {as_rises}, or {as_written}")
            }
        };
        Err(Fault::new(
            format!("`{kelvin}` beside `{point}` could be a temperature or a rise"),
            hint,
        ))
    }

    /// Refuses this limit if it is a bare number above 1 and `value` is in per cent or the like.
    pub fn require_unit_of_share(&self, value: &Self) -> Result<(), Fault> {
        let is_share = value.dimension() == Dimension::NONE && value.unit.scale < 1.0;
        if !is_share || !self.unit.symbol().is_empty() || self.value.abs() <= 1.0 {
            return Ok(());
        }

        let as_ratio = Self::of_base(self.value, &value.unit);
        Err(Fault::new(
            format!("`{self}` has no unit, so beside `{value}` it means `{as_ratio}`"),
            format!(
                "in the plan write `{self} {}` or `{as_ratio}`, whichever is meant",
                value.unit.symbol()
            ),
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::units::Units;

    fn quantity(value: f64, unit: &str) -> Quantity {
        Quantity::new(value, Units::default().parse(unit).unwrap())
    }

    fn is_doubted(kelvin: f64, celsius: f64, meant: Kelvin) -> bool {
        let kelvin = &quantity(kelvin, "K");
        let celsius = &quantity(celsius, "°C");
        let forward = kelvin.require_one_kind_of_temperature(celsius, meant);
        assert_eq!(
            forward.is_err(),
            celsius
                .require_one_kind_of_temperature(kelvin, meant)
                .is_err()
        );
        forward.is_err()
    }

    #[test]
    fn kelvin_that_could_be_a_rise_are_doubted() {
        assert!(is_doubted(80.0, 65.0, Kelvin::Either));
        assert!(is_doubted(210.0, 65.0, Kelvin::Either));
        assert!(is_doubted(300.0, 250.0, Kelvin::Either));
        assert!(is_doubted(40.0, 125.0, Kelvin::Temperature));
        assert!(is_doubted(358.15, 65.0, Kelvin::Rise));
    }

    #[test]
    fn real_temperatures_still_convert() {
        assert!(!is_doubted(358.15, 125.0, Kelvin::Either));
        assert!(!is_doubted(233.15, -40.0, Kelvin::Either));
        assert!(!is_doubted(77.0, -150.0, Kelvin::Either));
        assert!(!is_doubted(300.0, 250.0, Kelvin::Temperature));
    }

    #[test]
    fn a_bare_limit_is_a_fraction_only_up_to_one() {
        let reading = quantity(40.0, "%");

        assert!(
            Quantity::number(0.5)
                .require_unit_of_share(&reading)
                .is_ok()
        );
        assert!(
            Quantity::number(5.0)
                .require_unit_of_share(&reading)
                .is_err()
        );
        assert!(
            Quantity::number(5.0)
                .require_unit_of_share(&quantity(40.0, "ppm"))
                .is_err()
        );
        assert!(quantity(500.0, "%").require_unit_of_share(&reading).is_ok());
    }
}
