//! What a quantity measures.

/// The coherent unit of each base dimension, in the order of the exponents.
const BASE_SYMBOLS: [&str; 6] = ["s", "cycles", "m", "kg", "A", "K"];

/// Exponents of time, cycles, length, mass, current and temperature.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Dimension([i8; 6]);

impl Dimension {
    pub const NONE: Self = Self([0; 6]);
    pub const TIME: Self = Self([1, 0, 0, 0, 0, 0]);
    pub const CYCLES: Self = Self([0, 1, 0, 0, 0, 0]);
    pub const LENGTH: Self = Self([0, 0, 1, 0, 0, 0]);
    pub const MASS: Self = Self([0, 0, 0, 1, 0, 0]);
    pub const CURRENT: Self = Self([0, 0, 0, 0, 1, 0]);
    pub const TEMPERATURE: Self = Self([0, 0, 0, 0, 0, 1]);
    pub const FREQUENCY: Self = Self([-1, 1, 0, 0, 0, 0]);
    pub const FORCE: Self = Self([-2, 0, 1, 1, 0, 0]);
    pub const PRESSURE: Self = Self([-2, 0, -1, 1, 0, 0]);
    pub const ENERGY: Self = Self([-2, 0, 2, 1, 0, 0]);
    pub const POWER: Self = Self([-3, 0, 2, 1, 0, 0]);
    pub const VOLTAGE: Self = Self([-3, 0, 2, 1, -1, 0]);
    pub const RESISTANCE: Self = Self([-3, 0, 2, 1, -2, 0]);

    pub(super) const CAPACITANCE: Self = Self([4, 0, -2, -1, 2, 0]);
    pub(super) const INDUCTANCE: Self = Self([-2, 0, 2, 1, -2, 0]);
    pub(super) const CONDUCTANCE: Self = Self([3, 0, -2, -1, 2, 0]);
    pub(super) const CHARGE: Self = Self([1, 0, 0, 0, 1, 0]);
    pub(super) const VOLUME: Self = Self([0, 0, 3, 0, 0, 0]);
    pub(super) const ACCELERATION: Self = Self([-2, 0, 1, 0, 0, 0]);

    /// This dimension times `other` to the given power; `None` if an exponent overflows.
    pub fn times(self, other: Self, power: i8) -> Option<Self> {
        let mut product = self.0;
        for (exponent, factor) in product.iter_mut().zip(other.0) {
            *exponent = exponent.checked_add(factor.checked_mul(power)?)?;
        }
        Some(Self(product))
    }

    /// This dimension to a power that leaves every exponent whole.
    pub fn power(self, power: f64) -> Option<Self> {
        let raised = self.0.map(|exponent| f64::from(exponent) * power);

        // The cube root of a volume is whole only up to rounding.
        let is_small_integer =
            |exponent: &f64| (exponent - exponent.round()).abs() < 1e-9 && exponent.abs() < 100.0;
        if !raised.iter().all(is_small_integer) {
            return None;
        }

        Some(Self(raised.map(|exponent| exponent.round() as i8)))
    }

    /// Whether life can be measured in it.
    pub fn is_life(self) -> bool {
        [Self::TIME, Self::CYCLES, Self::LENGTH].contains(&self)
    }

    /// A phrase for messages, such as "a voltage".
    pub fn name(self) -> Option<&'static str> {
        self.named().map(|named| named.phrase)
    }

    /// The symbol of the coherent unit, where it has a simple one.
    pub(super) fn base_symbol(self) -> Option<&'static str> {
        self.named().map(|named| named.symbol)
    }

    /// The coherent unit written out, such as `s^-1·m^2`.
    pub(super) fn expanded_symbol(self) -> String {
        let Self(exponents) = self;

        let mut factors = Vec::new();
        for (symbol, exponent) in BASE_SYMBOLS.into_iter().zip(exponents) {
            match exponent {
                0 => {}
                1 => factors.push(symbol.to_owned()),
                _ => factors.push(format!("{symbol}^{exponent}")),
            }
        }
        factors.join("·")
    }

    fn named(self) -> Option<&'static Named> {
        NAMED.iter().find(|named| named.dimension == self)
    }
}

/// A dimension that messages have a phrase for, and the symbol of its coherent unit.
struct Named {
    dimension: Dimension,
    phrase: &'static str,
    symbol: &'static str,
}

const fn named(dimension: Dimension, phrase: &'static str, symbol: &'static str) -> Named {
    Named {
        dimension,
        phrase,
        symbol,
    }
}

const NAMED: &[Named] = &[
    named(Dimension::NONE, "a pure number", ""),
    named(Dimension::TIME, "a time", "s"),
    named(Dimension::CYCLES, "a number of cycles", "cycles"),
    named(Dimension::LENGTH, "a length", "m"),
    named(Dimension::MASS, "a mass", "kg"),
    named(Dimension::CURRENT, "a current", "A"),
    named(Dimension::TEMPERATURE, "a temperature", "K"),
    named(Dimension::FREQUENCY, "a rate of cycles", "Hz"),
    named(Dimension::FORCE, "a force", "N"),
    named(Dimension::PRESSURE, "a pressure", "Pa"),
    named(Dimension::ENERGY, "an energy", "J"),
    named(Dimension::POWER, "a power", "W"),
    named(Dimension::VOLTAGE, "a voltage", "V"),
    named(Dimension::RESISTANCE, "a resistance", "Ω"),
];
