//! What the words of an unknown header suggest. The reader takes none of them on trust.

use crate::results::clues::words;
use crate::results::numbers::{parts, plain};
use crate::results::request::Request;
use crate::units::{Dimension, Unit};

pub const TIME: &str = "time times life lifetime age duration mileage distance cycles \
    megacycles reversals 시간 수명 횟수";
pub const STRENGTH: &str = "strength breakdown burst rupture fracture tensile 강도 파괴";
/// Numbers under one of these are names.
pub const LABEL: &str = "lot batch group chamber operator channel position no 로트 번호";
/// A unit beside one of these is not the whole of the scale.
const MULTIPLIERS: &str = "k kilo mega hundred hundreds thousand thousands million millions \
    log ln per 천 만";

/// A cell that holds a number.
pub struct Figure {
    pub number: f64,
    pub unit: Option<Unit>,
}

pub fn figure(cell: &str, request: Request) -> Option<Figure> {
    let text = plain(cell);
    let parts = parts(text.trim_start_matches(['<', '≤', '=', ' ']))?;

    // Only the rough size matters here, so either decimal sign will do.
    let number = parts.number(Some('.')).or(parts.number(Some(','))).ok();
    let number = number.or_else(|| parts.clock()?.first().copied())?;
    let unit = match parts.unit {
        "" => None,
        symbol => Some(request.units.parse(symbol).ok()?),
    };
    Some(Figure { number, unit })
}

/// Whether a header has one of the `listed` words. Korean ones may be part of a longer word.
pub fn mentions(header: &str, listed: &str) -> bool {
    let words = words(header);
    listed.split(' ').any(|known| {
        words.iter().any(|word| word == known) || (!known.is_ascii() && header.contains(known))
    })
}

/// Whether a unit is one in which lives are given. Millimetres are more likely wear.
pub fn measures_life(unit: &Unit) -> bool {
    matches!(unit.dimension(), Dimension::TIME | Dimension::CYCLES)
        || ["km", "mi"].contains(&unit.symbol())
}

/// The unit among a header's words, as in `Hours to failure` or `field_kv_mm`.
pub fn unit_in(header: &str, request: Request) -> Option<Unit> {
    if mentions(header, MULTIPLIERS) || header.contains(|c: char| c.is_ascii_digit()) {
        return None;
    }

    // Only the small letters of `kV` are one word.
    let words = words(&header.replace("kV", "kv"));
    let mut candidates = Vec::new();
    if let [.., above, below] = &words[..]
        && above.ends_with('v')
        && below.ends_with('m')
    {
        candidates.push(format!("{above}/{below}"));
    }

    if let [.., degrees, scale] = &words[..]
        && degrees.starts_with("deg")
    {
        candidates.push(format!("°{scale}"));
    }

    // A letter or two could stand for anything, except at the end.
    candidates.extend(words.iter().filter(|word| word.len() > 3).cloned());
    if header.ends_with('%') {
        candidates.push("%".to_owned());
    }
    candidates.extend(words.last().cloned());
    candidates
        .iter()
        .find_map(|word| unit_of_word(word, request))
}

fn unit_of_word(word: &str, request: Request) -> Option<Unit> {
    // The letter case is lost, so only these short symbols are plain.
    let symbol = match word {
        "v" => "V",
        "kv" => "kV",
        "kv/mm" => "kV/mm",
        "mpa" => "MPa",
        "kn" => "kN",
        "h" | "hr" | "km" | "mm" | "%" | "°c" | "°f" => word,
        _ if word.len() > 2 => word,
        _ => return None,
    };
    request.units.parse(symbol).ok()
}
