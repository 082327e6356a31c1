//! Dates that stand in for a running time.

use jiff::civil::DateTime;

use super::numbers::{Unread, plain};

const MONTHS: [&str; 12] = [
    "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec",
];

/// The numbers of a date, and whether its spelling says that the day comes first.
struct Written {
    year: i16,
    pair: [i8; 2],
    day_first: Option<bool>,
    clock: [i8; 3],
}

fn written(cell: &str) -> Option<Written> {
    let text = plain(cell).to_lowercase();
    let words = || {
        text.split(|c: char| !c.is_alphabetic())
            .filter(|word| !word.is_empty())
    };
    let month = words().find_map(|word| MONTHS.iter().position(|month| word.starts_with(month)));
    let known = |word: &str| {
        "t am pm 오전 오후 년 월 일 시 분 초"
            .split(' ')
            .any(|k| k == word)
            || MONTHS.iter().any(|m| word.starts_with(m))
    };
    let numbers: Vec<&str> = text
        .split(|c: char| !c.is_ascii_digit())
        .filter(|digits| !digits.is_empty())
        .collect();
    let (date, time) = numbers.split_at_checked(if month.is_some() { 2 } else { 3 })?;
    // A time zone or a two-digit year would have to be guessed at.
    if time.len() > 3 || !words().all(known) || text.contains('+') {
        return None;
    }
    let (year, pair, day_first) = match (month, date) {
        (Some(month), [day, year] | [year, day]) if year.len() == 4 => {
            (year, [day.parse().ok()?, month as i8 + 1], Some(true))
        }
        (None, [year, month, day]) if year.len() == 4 => {
            (year, [month.parse().ok()?, day.parse().ok()?], Some(false))
        }
        (None, [first, second, year]) if year.len() == 4 => {
            (year, [first.parse().ok()?, second.parse().ok()?], None)
        }
        _ => return None,
    };
    let mut clock = [0; 3];
    for (field, digits) in clock.iter_mut().zip(time) {
        *field = digits.parse().ok()?;
    }
    if let Some(half) = words().find(|word| ["am", "pm", "오전", "오후"].contains(word)) {
        clock[0] = clock[0] % 12
            + if ["pm", "오후"].contains(&half) {
                12
            } else {
                0
            };
    }
    Some(Written {
        year: year.parse().ok()?,
        pair,
        day_first,
        clock,
    })
}

pub fn is_date(cell: &str) -> bool {
    written(cell).is_some()
}

/// Whether this cell proves that its file writes the day first.
pub fn evidence(cell: &str) -> Option<bool> {
    let [first, second] = written(cell).filter(|date| date.day_first.is_none())?.pair;
    ((first > 12) != (second > 12)).then_some(first > 12)
}

/// Seconds since 1970, with every day 24 hours long.
pub fn seconds(cell: &str, day_first: Option<bool>) -> Result<f64, Unread> {
    let Written {
        year,
        pair: [first, second],
        day_first: own,
        clock: [h, m, s],
    } = written(cell).ok_or(Unread::NotANumber)?;
    let day_first = own
        .or(day_first)
        .or((first == second).then_some(true))
        .ok_or(Unread::Ambiguous)?;
    let (month, day) = if day_first {
        (second, first)
    } else {
        (first, second)
    };
    let moment = DateTime::new(year, month, day, h, m, s, 0).map_err(|_| Unread::NotANumber)?;
    Ok(moment
        .duration_since(jiff::civil::date(1970, 1, 1).at(0, 0, 0, 0))
        .as_secs_f64())
}
