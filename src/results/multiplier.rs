//! Multipliers in headers, such as the `x1000` of `Cycles (x1000)`.

/// A header that says by what its cells are to be multiplied.
#[derive(Debug, PartialEq)]
pub struct Multiplied {
    /// The header without the multiplier.
    pub rest: String,
    pub factor: f64,
}

/// Of two that start alike, the longer comes first.
const WORDS: [(&str, f64); 9] = [
    ("hundreds", 1e2),
    ("thousands", 1e3),
    ("thousand", 1e3),
    ("millions", 1e6),
    ("million", 1e6),
    ("1000s", 1e3),
    ("000s", 1e3),
    ("'000s", 1e3),
    ("'000", 1e3),
];
/// These stand at the start of the brackets, with no space before the unit.
const KOREAN: [(&str, f64); 3] = [("백만", 1e6), ("천", 1e3), ("만", 1e4)];
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// A multiplier at the start of some text.
struct Leading<'a> {
    factor: f64,
    after: &'a str,
}

/// Takes the multiplier out of a header. A bare `(1000 h)` has none: it may be a read point.
pub fn split(header: &str) -> Option<Multiplied> {
    // Miles take no prefix, as a unit.
    if header.eq_ignore_ascii_case("kilomiles") {
        let rest = "miles".to_owned();
        return Some(Multiplied { rest, factor: 1e3 });
    }

    for (at, _) in header.char_indices() {
        let (before, text) = header.split_at(at);
        let starts_word = !before.ends_with(char::is_alphanumeric) || text.starts_with(['×', '*']);
        if !starts_word {
            continue;
        }

        // `X100` alone is a name.
        let opens_brackets = before.ends_with(['(', '[']);
        let by_sign = if at > 0 { after_times_sign(text) } else { None };
        let mut found = by_sign.or_else(|| word(text));
        if opens_brackets {
            found = found.or_else(|| power(text)).or_else(|| korean(text));
        }

        if let Some(Leading { factor, after }) = found {
            let rest = joined(before, after);
            return Some(Multiplied { rest, factor });
        }
    }
    None
}

/// What stood around a multiplier, without the words and brackets that only served it.
fn joined(before: &str, after: &str) -> String {
    let before = before.trim_end_matches([' ', ',', '_']);
    let before = match before.strip_suffix("in") {
        Some(rest) if rest.ends_with([' ', '(', '[']) => rest.trim_end(),
        _ => before,
    };
    let after = after.trim_start_matches([' ', ',']);
    let after = after.strip_prefix("of ").unwrap_or(after);

    let text = format!("{before} {after}");
    text.replace("( )", "").replace("[ ]", "").trim().to_owned()
}

fn word(text: &str) -> Option<Leading<'_>> {
    WORDS.iter().find_map(|&(word, factor)| {
        let (start, after) = text.split_at_checked(word.len())?;
        let is_whole = start.eq_ignore_ascii_case(word) && !after.starts_with(char::is_alphabetic);
        is_whole.then_some(Leading { factor, after })
    })
}

fn korean(text: &str) -> Option<Leading<'_>> {
    KOREAN.iter().find_map(|&(word, factor)| {
        let after = text.strip_prefix(word)?;
        let units = ["회", "시간", "사이클", "km", " ", ")", "]"];
        let has_unit = units.iter().any(|unit| after.starts_with(unit));
        has_unit.then_some(Leading { factor, after })
    })
}

fn after_times_sign(text: &str) -> Option<Leading<'_>> {
    let number = text.strip_prefix(['x', 'X', '×', '*'])?.trim_start();
    power(number).or_else(|| round_number(number))
}

/// `10^3`, `10³` or `1e3`.
fn power(text: &str) -> Option<Leading<'_>> {
    let is_raised = |c: char| c == '⁻' || SUPERSCRIPTS.contains(c);
    let typed = ["10^", "1e", "1E"]
        .iter()
        .find_map(|start| text.strip_prefix(start));

    let (exponent, after) = if let Some(rest) = typed {
        let after = rest.trim_start_matches(|c: char| c.is_ascii_digit() || "+-−".contains(c));
        (rest.strip_suffix(after)?.replace('−', "-"), after)
    } else {
        let rest = text.strip_prefix("10")?;
        let after = rest.trim_start_matches(is_raised);
        (
            rest.strip_suffix(after)?.chars().map(lowered).collect(),
            after,
        )
    };

    let exponent = exponent
        .parse::<i8>()
        .ok()
        .filter(|power| (-15..=15).contains(power))?;
    let factor = format!("1e{exponent}").parse().ok()?;
    Some(Leading { factor, after })
}

fn lowered(raised: char) -> char {
    let mut pairs = SUPERSCRIPTS.chars().zip('0'..='9');
    pairs
        .find(|(own, _)| *own == raised)
        .map_or('-', |(_, digit)| digit)
}

/// `100`, `1,000` and their like.
fn round_number(text: &str) -> Option<Leading<'_>> {
    let mut after = text.strip_prefix('1')?;
    let mut factor = 1.0;
    loop {
        if let Some(rest) = after.strip_prefix('0') {
            factor *= 10.0;
            after = rest;
        } else if let Some(rest) = after.strip_prefix(",000").or(after.strip_prefix(" 000")) {
            factor *= 1000.0;
            after = rest;
        } else {
            break;
        }
    }

    let goes_on = after.starts_with(|c: char| c.is_numeric() || ".^⁻".contains(c));
    ((10.0..=1e15).contains(&factor) && !goes_on).then_some(Leading { factor, after })
}
