//! Numbers as they are typed: decimal signs, separators, units, durations and survivors' marks.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use super::grid::TYPED;

/// Why a cell is not read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unread {
    NotANumber,
    /// `1,234` or `1.234`, in a file that does not show its decimal sign.
    Ambiguous,
    /// It is a number only under the other decimal sign.
    OtherSign,
}

/// A cell taken apart.
#[derive(Debug, PartialEq)]
pub struct Parts<'a> {
    pub digits: &'a str,
    pub unit: &'a str,
    /// Whether it bears a survivor's mark.
    pub marked: bool,
    typed: bool,
}

/// Folds full-width digits, typographic minus signs and `×10^n` into plain ASCII.
pub fn plain(cell: &str) -> Cow<'_, str> {
    if cell.is_ascii() && !cell.contains('^') {
        return cell.into();
    }
    // NFKC would turn 10³ into 103.
    let mut text = String::new();
    for (c, before) in cell.chars().zip([' '].into_iter().chain(cell.chars())) {
        text.extend(("⁰¹²³⁴⁵⁶⁷⁸⁹⁻".contains(c) && before.is_ascii_digit()).then_some('^'));
        text.push(if c == 'º' || c == '˚' { '°' } else { c });
    }
    let text = text
        .nfkc()
        .collect::<String>()
        .replace(['−', '–'], "-")
        .replace('’', "'");
    ["×10^", " × 10^", "x10^", " x 10^", "*10^"]
        .iter()
        .fold(text, |text, times| text.replace(times, "e"))
        .into()
}

/// Splits a cell that has been through [`plain`]; `None` unless it starts as a number does.
pub fn parts(cell: &str) -> Option<Parts<'_>> {
    let (typed, cell) = (cell.starts_with(TYPED), cell.trim_start_matches(TYPED));
    if !cell.is_empty()
        && cell
            .bytes()
            .all(|byte| byte.is_ascii_digit() || byte == b'.')
        && cell.ends_with(|c| c != '.')
    {
        return Some(Parts {
            digits: cell,
            unit: "",
            marked: false,
            typed,
        });
    }
    let bracketed = |open, close| cell.strip_prefix(open)?.strip_suffix(close);
    let inner = (bracketed("(", ")").or_else(|| bracketed("[", "]")))
        .or_else(|| {
            [">=", ">", "≥"]
                .iter()
                .find_map(|mark| cell.strip_prefix(mark))
        })
        .or_else(|| {
            ["+", "*", "†", "이상"]
                .iter()
                .find_map(|mark| cell.strip_suffix(mark))
        });
    let text = inner.unwrap_or(cell).trim();
    let bytes = text.as_bytes();
    let digit = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_digit);
    let signed = |at: usize| matches!(bytes.get(at), Some(b'+' | b'-'));
    let mut end = usize::from(signed(0));
    while digit(end)
        || (matches!(bytes.get(end), Some(b'.' | b',' | b'\'' | b' ' | b':')) && digit(end + 1))
    {
        end += 1;
    }
    if end == 0 || !digit(end - 1) {
        return None;
    }
    if matches!(bytes.get(end), Some(b'e' | b'E'))
        && (digit(end + 1) || (signed(end + 1) && digit(end + 2)))
    {
        end += 2;
        while digit(end) {
            end += 1;
        }
    }
    let rest = if &text[end..] == "." {
        ""
    } else {
        text[end..].trim()
    };
    let unit = rest.strip_prefix(['+', '*']).map(str::trim);
    Some(Parts {
        digits: &text[..end],
        unit: unit.unwrap_or(rest),
        marked: inner.is_some() || unit.is_some(),
        typed,
    })
}

/// The number, if the digits are well formed with `decimal` as their decimal sign.
fn under(digits: &str, decimal: char) -> Option<f64> {
    if !digits.bytes().any(|byte| b",' ".contains(&byte))
        && (decimal == '.' || !digits.contains('.'))
    {
        return digits.parse().ok();
    }
    let (mantissa, exponent) = digits.split_at(digits.find(['e', 'E']).unwrap_or(digits.len()));
    let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, "0"));
    let groups: Vec<&str> = whole.split(['.', ',', '\'', ' ']).collect();
    let first = groups[0].trim_start_matches(['+', '-']);
    let grouped = (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    (groups.len() == 1 || (grouped && exponent.is_empty())).then(|| {
        format!("{}.{fraction}{exponent}", groups.concat())
            .parse()
            .ok()
    })?
}

impl Parts<'_> {
    /// The decimal sign that this cell proves, if it proves one.
    pub fn evidence(&self) -> Option<char> {
        match (under(self.digits, '.'), under(self.digits, ',')) {
            _ if self.typed => None,
            (Some(_), None) => Some('.'),
            (None, Some(_)) => Some(','),
            _ => None,
        }
    }

    /// The number under the file's decimal sign; without one, only if both signs agree.
    pub fn number(&self, decimal: Option<char>) -> Result<f64, Unread> {
        let wanted = if self.typed { Some('.') } else { decimal };
        let first = wanted.unwrap_or('.');
        let other = || under(self.digits, if first == '.' { ',' } else { '.' });
        let number = match (under(self.digits, first), wanted) {
            (Some(number), None)
                if self.digits.contains(['.', ',']) && other().is_some_and(|n| n != number) =>
            {
                Err(Unread::Ambiguous)
            }
            (Some(number), _) => Ok(number),
            (None, None) => other().ok_or(Unread::NotANumber),
            (None, Some(_)) => Err(if other().is_some() {
                Unread::OtherSign
            } else {
                Unread::NotANumber
            }),
        };
        number.and_then(|number| {
            if number.abs() < 1e100 {
                Ok(number)
            } else {
                Err(Unread::NotANumber)
            }
        })
    }

    /// The fields of a duration such as `1234:30:00`.
    pub fn clock(&self) -> Option<Vec<f64>> {
        let fields: Vec<f64> = self
            .digits
            .split(':')
            .map(|field| field.replace(',', ".").parse().ok())
            .collect::<Option<_>>()?;
        let whole = self
            .digits
            .rsplit(':')
            .skip(1)
            .all(|field| field.bytes().all(|b| b.is_ascii_digit()));
        ((2..=3).contains(&fields.len()) && whole && fields[1..].iter().all(|field| *field < 60.0))
            .then_some(fields)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(cell: &str, decimal: Option<char>) -> Result<f64, Unread> {
        parts(&plain(cell))
            .ok_or(Unread::NotANumber)?
            .number(decimal)
    }

    #[test]
    fn ordinary_spellings_give_the_number_meant() {
        for (cell, expected) in [
            ("1,234.5", 1234.5),
            ("1.234,5", 1234.5),
            ("1\u{202f}234,5", 1234.5),
            ("1'234", 1234.0),
            ("0,125", 0.125),
            ("１２３", 123.0),
            ("−4.5e-1", -0.45),
            ("5,1E+04", 51_000.0),
            ("2.5×10³", 2500.0),
        ] {
            assert_eq!(read(cell, None), Ok(expected), "{cell}");
        }
    }

    #[test]
    fn doubtful_spellings_are_not_guessed() {
        assert_eq!(read("1,234", None), Err(Unread::Ambiguous));
        assert_eq!(read("1,234", Some('.')), Ok(1234.0));
        assert_eq!(read("1,234", Some(',')), Ok(1.234));
        assert_eq!(read("12,34", Some('.')), Err(Unread::OtherSign));
        for cell in ["12 34", "1.2.3", "NaN", "inf", "1e999", "#DIV/0!"] {
            assert_eq!(read(cell, None), Err(Unread::NotANumber), "{cell}");
        }
    }
}
