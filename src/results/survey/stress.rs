//! Guessing which columns are stresses.

use super::profile::Profile;
use super::words::mentions;
use crate::results::request::Request;
use crate::results::vocabulary::names_a_rise;
use crate::units::{Dimension, Unit};

/// A sort of stress, and how a column shows it.
struct Sort {
    id: &'static str,
    words: &'static str,
    usual_unit: &'static str,
}

const TEMPERATURE: Sort = Sort {
    id: "temperature",
    words: "temperature temp degrees deg celsius kelvin 온도",
    usual_unit: "°C",
};

/// Any other stress, which may be a pure number.
const OTHER: Sort = Sort {
    id: "stress",
    words: "stress strain level amplitude field 응력 스트레스",
    usual_unit: "",
};

const SORTS: [Sort; 6] = [
    TEMPERATURE,
    Sort {
        id: "voltage",
        words: "voltage volt volts 전압",
        usual_unit: "V",
    },
    Sort {
        id: "current",
        words: "current amps 전류",
        usual_unit: "A",
    },
    Sort {
        id: "humidity",
        words: "humidity rh 습도",
        usual_unit: "%",
    },
    Sort {
        id: "load",
        words: "load force 하중",
        usual_unit: "N",
    },
    Sort {
        id: "pressure",
        words: "pressure 압력",
        usual_unit: "Pa",
    },
];

/// A stress that a file seems to give.
pub struct StressColumn {
    pub id: String,
    /// A wide table has none: its headers are the levels.
    pub header: Option<String>,
    /// The file's unit, or else a usual one.
    pub unit: String,
    pub is_unit_given: bool,
    /// Whether only the header's words give the unit, so that the plan must repeat it.
    pub is_unit_worded: bool,
    pub levels: Vec<f64>,
    /// Whether it is a temperature, and no difference of two.
    pub is_temperature: bool,
}

/// Whether a header speaks of a stress.
pub fn is_named(column: &Profile) -> bool {
    let mut sorts = SORTS.iter().chain([&OTHER]);
    sorts.any(|sort| mentions(column.text(), sort.words))
}

/// The stress that a column gives, by its header or its unit.
pub fn in_column(column: &Profile, request: Request) -> Option<StressColumn> {
    let unit = column.any_unit();
    let sort = sort_of(column.text(), unit, request);

    // A mass or a length is a stress only where it is set to a few levels.
    let is_set = column.repeats() && unit.is_some() && !column.is_in_life_unit();
    let is_stress = sort.id != OTHER.id || is_named(column) || is_set;
    if !column.is_numeric() || !is_stress {
        return None;
    }

    Some(StressColumn {
        id: sort.id.to_owned(),
        header: Some(column.text().to_owned()),
        unit: unit.map_or(sort.usual_unit, Unit::symbol).to_owned(),
        is_unit_given: unit.is_some(),
        is_unit_worded: unit.is_some() && column.unit.is_none(),
        levels: column.numbers.clone(),
        is_temperature: sort.id == TEMPERATURE.id && !names_a_rise(column.text()),
    })
}

/// The stress whose levels head the columns of a wide table.
pub fn in_headings(headed: &[&Profile], request: Request) -> Option<StressColumn> {
    let headings = headed.iter().flat_map(|column| &column.heading);
    let unit = headings.clone().find_map(|heading| heading.unit.as_ref())?;
    let sort = sort_of("", Some(unit), request);

    Some(StressColumn {
        id: sort.id.to_owned(),
        header: None,
        unit: unit.symbol().to_owned(),
        is_unit_given: true,
        is_unit_worded: false,
        levels: headings.map(|heading| heading.number).collect(),
        is_temperature: sort.id == TEMPERATURE.id,
    })
}

/// The unit decides where it can. Per cent could be anything, so it needs a word.
fn sort_of(header: &str, unit: Option<&Unit>, request: Request) -> &'static Sort {
    let has_dimension = |sort: &&Sort| {
        let usual = request.units.parse(sort.usual_unit).ok();
        unit.zip(usual).is_some_and(|(unit, usual)| {
            unit.dimension() == usual.dimension() && unit.dimension() != Dimension::NONE
        })
    };
    let is_worded = |sort: &&Sort| mentions(header, sort.words);

    let by_unit = SORTS.iter().find(has_dimension);
    by_unit.or(SORTS.iter().find(is_worded)).unwrap_or(&OTHER)
}
