//! What a quantity measures.

/// Exponents of time, cycles, length, mass, current and temperature.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Dimension(pub(super) [i8; 6]);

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

    const NAMED: [(Self, &'static str, &'static str); 14] = [
        (Self::NONE, "a pure number", ""),
        (Self::TIME, "a time", "s"),
        (Self::CYCLES, "a number of cycles", "cycles"),
        (Self::LENGTH, "a length", "m"),
        (Self::MASS, "a mass", "kg"),
        (Self::CURRENT, "a current", "A"),
        (Self::TEMPERATURE, "a temperature", "K"),
        (Self::FREQUENCY, "a rate of cycles", "Hz"),
        (Self::FORCE, "a force", "N"),
        (Self::PRESSURE, "a pressure", "Pa"),
        (Self::ENERGY, "an energy", "J"),
        (Self::POWER, "a power", "W"),
        (Self::VOLTAGE, "a voltage", "V"),
        (Self::RESISTANCE, "a resistance", "Ω"),
    ];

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
        let whole = raised
            .iter()
            .all(|e| (e - e.round()).abs() < 1e-9 && e.abs() < 100.0);
        whole.then(|| Self(raised.map(|e| e.round() as i8)))
    }

    /// Whether life can be measured in it.
    pub fn is_life(self) -> bool {
        [Self::TIME, Self::CYCLES, Self::LENGTH].contains(&self)
    }

    /// A phrase for messages, such as "a voltage".
    pub fn name(self) -> Option<&'static str> {
        Self::NAMED
            .iter()
            .find(|named| named.0 == self)
            .map(|named| named.1)
    }

    /// The symbol of the coherent unit, where it has a simple one.
    pub(super) fn base_symbol(self) -> Option<&'static str> {
        Self::NAMED
            .iter()
            .find(|named| named.0 == self)
            .map(|named| named.2)
    }

    /// The coherent unit written out, such as `m^2·s^-1`.
    pub(super) fn expanded_symbol(self) -> String {
        let factors = ["s", "cycles", "m", "kg", "A", "K"]
            .into_iter()
            .zip(self.0)
            .filter(|(_, e)| *e != 0);
        factors
            .map(|(s, e)| {
                if e == 1 {
                    s.to_owned()
                } else {
                    format!("{s}^{e}")
                }
            })
            .collect::<Vec<_>>()
            .join("·")
    }
}
