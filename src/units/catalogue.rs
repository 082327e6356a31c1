//! The units that people type, and how they are read.

use unicode_normalization::UnicodeNormalization;

use super::unit::Origin;
use super::{Dimension as D, Fault, Unit};

pub(super) const ELECTRONVOLT: f64 = 1.602_176_634e-19;
const GRAVITY: f64 = 9.806_65;

/// Units that take SI prefixes. Case matters: `mΩ` is not `MΩ`.
const PREFIXED: &[(&str, D, f64)] = &[
    ("s", D::TIME, 1.0),
    ("m", D::LENGTH, 1.0),
    ("g", D::MASS, 1e-3),
    ("A", D::CURRENT, 1.0),
    ("V", D::VOLTAGE, 1.0),
    ("W", D::POWER, 1.0),
    ("VA", D::POWER, 1.0),
    ("var", D::POWER, 1.0),
    ("Ω", D::RESISTANCE, 1.0),
    ("N", D::FORCE, 1.0),
    ("Nm", D::ENERGY, 1.0),
    ("Pa", D::PRESSURE, 1.0),
    ("bar", D::PRESSURE, 1e5),
    ("Torr", D::PRESSURE, 101_325.0 / 760.0),
    ("J", D::ENERGY, 1.0),
    ("Wh", D::ENERGY, 3600.0),
    ("eV", D::ENERGY, ELECTRONVOLT),
    ("Hz", D::FREQUENCY, 1.0),
    ("cycles", D::CYCLES, 1.0),
    ("F", D([4, 0, -2, -1, 2, 0]), 1.0),
    ("H", D([-2, 0, 2, 1, -2, 0]), 1.0),
    ("S", D([3, 0, -2, -1, 2, 0]), 1.0),
    ("C", D([1, 0, 0, 0, 1, 0]), 1.0),
    ("Ah", D([1, 0, 0, 0, 1, 0]), 3600.0),
    ("L", D([0, 0, 3, 0, 0, 0]), 1e-3),
];

const PREFIXES: &[(&str, f64)] = &[
    ("p", 1e-12),
    ("n", 1e-9),
    ("µ", 1e-6),
    ("m", 1e-3),
    ("c", 1e-2),
    ("k", 1e3),
    ("M", 1e6),
    ("G", 1e9),
    ("T", 1e12),
];

/// Units without prefixes.
const PLAIN: &[(&str, D, f64)] = &[
    ("%", D::NONE, 0.01),
    ("ppm", D::NONE, 1e-6),
    ("pu", D::NONE, 1.0),
    // A count of particles, so that kJ/mol is an activation energy.
    ("mol", D::NONE, 6.022_140_76e23),
    ("min", D::TIME, 60.0),
    ("h", D::TIME, 3600.0),
    ("kh", D::TIME, 3.6e6),
    ("d", D::TIME, 86_400.0),
    ("weeks", D::TIME, 604_800.0),
    ("K", D::TEMPERATURE, 1.0),
    ("mi", D::LENGTH, 1609.344),
    ("in", D::LENGTH, 0.0254),
    ("ft", D::LENGTH, 0.3048),
    ("t", D::MASS, 1000.0),
    ("lb", D::MASS, 0.453_592_37),
    ("kgf", D::FORCE, GRAVITY),
    ("tf", D::FORCE, 1000.0 * GRAVITY),
    ("lbf", D::FORCE, 0.453_592_37 * GRAVITY),
    ("hPa", D::PRESSURE, 100.0),
    ("atm", D::PRESSURE, 101_325.0),
    ("mmHg", D::PRESSURE, 133.322_387_415),
    ("psi", D::PRESSURE, 6_894.757_293_168),
    ("ksi", D::PRESSURE, 6_894_757.293_168),
    ("rpm", D::FREQUENCY, 1.0 / 60.0),
    ("gn", D([-2, 0, 1, 0, 0, 0]), GRAVITY),
    ("Grms", D([-2, 0, 1, 0, 0, 0]), GRAVITY),
];

/// Spellings in any letter case, and the symbol that each stands for.
const WORDS: &[(&str, &str)] = &[
    ("s", "sec secs second seconds 초"),
    ("min", "min mins minute minutes 분"),
    ("h", "hr hrs hour hours 시간"),
    ("d", "day days 일"),
    ("weeks", "wk week weeks 주"),
    ("months", "mo month months 개월"),
    ("y", "yr yrs year years 년"),
    (
        "cycles",
        "cyc cycle cycles op ops operation operations rev revs revolutions 회 사이클",
    ),
    ("kcycles", "kcycle kcycles kilocycles"),
    ("°C", "°c degc celsius ºc oc ˚c"),
    ("°F", "°f degf fahrenheit ºf"),
    ("K", "kelvin"),
    ("ΔK", "δk δ°c deltak deltac"),
    ("%", "%rh rh% percent pct"),
    ("pu", "pu p.u."),
    ("V", "volt volts vac vdc vrms"),
    ("kV", "kvac kvdc kvrms"),
    ("A", "amp amps ampere amperes"),
    ("mi", "mile miles"),
    ("km", "kilometres kilometers"),
    ("Torr", "torr"),
    ("kgf", "kgf"),
];

/// Reads unit symbols. It holds the length of a year, which a plan may set.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Units {
    /// Seconds in `y`.
    pub year: f64,
}

impl Default for Units {
    fn default() -> Self {
        Self {
            year: 365.0 * 86_400.0,
        }
    }
}

impl Units {
    /// Reads a unit such as `kV/mm`, `°C` or `hours`.
    pub fn parse(&self, text: &str) -> Result<Unit, Fault> {
        // NFKC folds ℃, ㎸, ², the ohm sign and the micro sign into ordinary letters.
        let folded: String = text
            .replace(['º', '˚'], "°")
            .nfkc()
            .filter(|c| !c.is_whitespace())
            .collect();
        let folded = folded.replace('μ', "µ");
        self.atom(&folded)
            .or_else(|| self.compound(&folded))
            .ok_or_else(|| self.unknown(text, &folded))
    }

    /// Reads a unit in a results file, where a header may be all in one letter case. Another case is
    /// taken only if it is the one reading with the expected dimension, which rules out `m` against `M`.
    pub fn parse_like(&self, text: &str, expected: &Unit) -> Result<Unit, Fault> {
        let exact = self.parse(text);
        if exact
            .as_ref()
            .is_ok_and(|unit| unit.dimension == expected.dimension)
        {
            return exact;
        }
        let mut readings = self
            .other_cases(text)
            .into_iter()
            .filter(|unit| unit.dimension == expected.dimension);
        match (readings.next(), readings.next()) {
            (Some(only), None) => Ok(only),
            _ => exact,
        }
    }

    fn atom(&self, text: &str) -> Option<Unit> {
        let lower = text.to_lowercase();
        let word = WORDS
            .iter()
            .find(|(_, words)| words.split(' ').any(|word| word == lower));
        let text = word.map_or(text, |(symbol, _)| symbol);
        let temperature = |symbol, scale, origin| {
            Some(Unit {
                origin,
                ..Unit::new(symbol, D::TEMPERATURE, scale)
            })
        };
        match text {
            "y" => return Some(Unit::new("y", D::TIME, self.year)),
            "months" => return Some(Unit::new("months", D::TIME, self.year / 12.0)),
            "°C" => return temperature("°C", 1.0, Origin::Point(273.15)),
            "°F" => return temperature("°F", 5.0 / 9.0, Origin::Point(459.67 * 5.0 / 9.0)),
            "ΔK" => return temperature("K", 1.0, Origin::Difference),
            _ => {}
        }
        if let Some(&(symbol, dimension, scale)) =
            PLAIN.iter().chain(PREFIXED).find(|unit| unit.0 == text)
        {
            return Some(Unit::new(symbol, dimension, scale));
        }
        let ohm = ["ohms", "Ohms", "ohm", "Ohm"]
            .iter()
            .find_map(|word| text.strip_suffix(word));
        if let Some(prefix) = ohm {
            return self.atom(&format!("{prefix}Ω"));
        }
        PREFIXES.iter().find_map(|&(prefix, factor)| {
            let rest = text
                .strip_prefix(prefix)
                .or_else(|| text.strip_prefix('u').filter(|_| prefix == "µ"))?;
            let &(symbol, dimension, scale) = PREFIXED.iter().find(|unit| unit.0 == rest)?;
            Some(Unit::new(
                &format!("{prefix}{symbol}"),
                dimension,
                scale * factor,
            ))
        })
    }

    fn compound(&self, text: &str) -> Option<Unit> {
        let (mut symbol, mut dimension, mut scale) = (String::new(), D::NONE, 1.0);
        for (index, group) in text.split('/').enumerate() {
            for (place, factor) in group.split(['·', '⋅', '*']).enumerate() {
                symbol.push_str(if place > 0 {
                    "·"
                } else {
                    ["/", ""][usize::from(index == 0)]
                });
                if factor == "1" && index == 0 && text.contains('/') {
                    symbol.push('1');
                    continue;
                }
                let name =
                    factor.trim_end_matches(|c: char| c.is_ascii_digit() || "^-−".contains(c));
                let digits = factor[name.len()..]
                    .trim_start_matches('^')
                    .replace('−', "-");
                let power: i8 = if name.len() == factor.len() {
                    1
                } else {
                    digits.parse().ok()?
                };
                let unit = self
                    .atom(name)
                    .filter(|_| (1..=4).contains(&power.unsigned_abs()))?;
                let signed = if index == 0 { power } else { -power };
                dimension = dimension.times(unit.dimension, signed)?;
                scale *= libm::pow(unit.scale, signed.into());
                symbol.push_str(&unit.symbol);
                if power != 1 {
                    symbol.push_str(&format!("^{power}").replace("^2", "²").replace("^3", "³"));
                }
            }
        }
        scale
            .is_normal()
            .then(|| Unit::new(&symbol, dimension, scale))
    }

    fn other_cases(&self, text: &str) -> Vec<Unit> {
        let wanted = text
            .trim()
            .to_lowercase()
            .replace("ohms", "ω")
            .replace("ohm", "ω");
        let prefixed = PREFIXES.iter().flat_map(|prefix| {
            PREFIXED
                .iter()
                .map(|unit| format!("{}{}", prefix.0, unit.0))
        });
        let all = PLAIN
            .iter()
            .chain(PREFIXED)
            .map(|unit| unit.0.to_owned())
            .chain(["y".to_owned()])
            .chain(prefixed);
        all.filter(|symbol| symbol.to_lowercase() == wanted)
            .filter_map(|symbol| self.atom(&symbol))
            .collect()
    }

    fn unknown(&self, text: &str, folded: &str) -> Fault {
        let near: Vec<_> = self
            .other_cases(folded)
            .iter()
            .map(|unit| format!("`{}`", unit.symbol))
            .collect();
        let hint = if near.is_empty() {
            "use a unit such as h, d, y, cycles, km, °C, %, V, A, Ω, N or Pa; to divide, put spaces around `/`"
                .to_owned()
        } else {
            format!(
                "letter case matters in a unit: did you mean {}?",
                near.join(" or ")
            )
        };
        Fault::new(format!("unknown unit `{text}`"), hint)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn base(value: f64, unit: &str) -> f64 {
        Units::default().parse(unit).unwrap().to_base(value)
    }

    #[test]
    fn spellings_agree_with_the_si_definitions() {
        for (value, unit, expected) in [
            (20.0, "℃", 293.15),
            (212.0, "degF", 373.15),
            (2.0, "Hours", 7200.0),
            (5.0, "m\u{2126}", 5e-3),
            (5.0, "Mohm", 5e6),
            (3.0, "\u{3bc}m", 3e-6),
            (1.0, "kV/mm", 1e6),
            (1.0, "N/mm²", 1e6),
            (3600.0, "cycles/h", 1.0),
            (96.485_332_12, "kJ/mol", ELECTRONVOLT),
        ] {
            assert!((base(value, unit) / expected - 1.0).abs() < 1e-9, "{unit}");
        }
    }

    #[test]
    fn letter_case_is_never_guessed_between_milli_and_mega() {
        let units = Units::default();
        assert_eq!(
            units
                .parse_like("KV", &units.parse("V").unwrap())
                .unwrap()
                .symbol(),
            "kV"
        );
        assert!(
            units
                .parse_like("MOHM", &units.parse("Ω").unwrap())
                .is_err()
        );
        assert!(units.parse("kv").unwrap_err().hint.contains("`kV`"));
    }
}
