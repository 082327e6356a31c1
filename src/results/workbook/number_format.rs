//! What a number format adds to a cell: a unit, a mark, or a power of ten.
//!
//! Codes are Excel's (ECMA-376, part 1, 18.8.31). Rounding is never applied.

use std::cmp::Ordering;
use std::str::Chars;

use unicode_normalization::UnicodeNormalization;

use crate::results::grid::TYPED;

/// A code has sections for positive numbers, negative numbers, zero and text.
const SECTIONS: usize = 4;
/// What a section for negative numbers shows as their sign.
const MINUS_SIGNS: [char; 7] = ['-', '−', '–', '(', ')', '△', '▲'];
/// What may stand between digits without changing the number, as in `# ##0` and `# ?/8`.
const BETWEEN_DIGITS: &str = " \u{a0}\u{202f}'’/";
/// Words after a number that say no more than that it counts things.
const COUNTING_WORDS: [&str; 8] = ["pc", "pcs", "pcs.", "ea", "units", "samples", "개", "대"];

/// A parsed format code. The default shows a value as it is stored.
#[derive(Default)]
pub struct NumberFormat {
    sections: Vec<Section>,
}

#[derive(Default)]
struct Section {
    condition: Option<Condition>,
    /// The text before the value, or all the text if the value has no place.
    prefix: String,
    suffix: String,
    has_digits: bool,
    has_text: bool,
    has_point: bool,
    /// The digits before the point that are shown even if they are zero.
    width: usize,
    per_cent_signs: usize,
    /// Each comma after the last digit divides by a thousand.
    scaling_commas: usize,
    /// Whether text among the digits makes another number of them.
    splits_digits: bool,
}

/// Such as `[>=1000]`.
struct Condition {
    orderings: Vec<Ordering>,
    bound: f64,
}

impl NumberFormat {
    pub fn parse(code: &str) -> Self {
        let mut sections = Vec::new();
        let mut section = Section::default();
        let mut rest = code.chars();
        while let Some(symbol) = rest.next() {
            if symbol != ';' {
                section.read(symbol, &mut rest);
            } else if sections.len() + 1 < SECTIONS {
                sections.push(section);
                section = Section::default();
            }
        }

        sections.push(section);
        Self { sections }
    }

    /// Whether it shows every value as it is stored, but for rounding.
    pub fn is_plain(&self) -> bool {
        self.sections.iter().all(|section| {
            section.prefix.is_empty()
                && section.suffix.is_empty()
                && section.scaling_commas == 0
                && !section.splits_digits
        })
    }

    /// A number as it shows, with all its digits; `None` if it shows as another number.
    pub fn number(&self, number: f64) -> Option<String> {
        let Some(section) = self.section_for(number) else {
            return Some(stored(number));
        };

        let mut prefix = section.prefix.trim_start();
        let mut suffix = section.suffix.trim_end();

        // Accountants write zero as a dash.
        if number == 0.0 && prefix.trim_end() == "-" && suffix.is_empty() {
            return Some(stored(0.0));
        }
        if !section.has_digits && !section.has_text {
            // A number that is not shown still counts.
            let says_something = prefix.contains(char::is_alphanumeric);
            return Some(if says_something {
                prefix.nfc().collect()
            } else {
                stored(number)
            });
        }

        // A negative number keeps its own sign: in brackets it would be read as a survivor.
        if number < 0.0 && self.sections.len() > 1 {
            prefix = prefix.trim_matches(|c| c == ' ' || MINUS_SIGNS.contains(&c));
            suffix = suffix.trim_matches(MINUS_SIGNS);
        }
        section.show(prefix, number, suffix)
    }

    /// A text with what the format puts around it.
    pub fn around_text(&self, text: String) -> String {
        match self.sections.last() {
            Some(section) if section.has_text && !text.is_empty() => {
                format!("{}{text}{}", section.prefix, section.suffix)
            }
            _ => text,
        }
    }

    /// A duration with the format's survivor's mark. Its other text only names hours and minutes.
    pub fn duration(&self, clock: String) -> String {
        let Some(section) = self.sections.first() else {
            return clock;
        };

        let text = format!("{}{}", section.prefix, section.suffix);
        let text = text.trim();
        if text.starts_with('<') {
            format!("<{clock}")
        } else if text.starts_with(['>', '≥']) || text.ends_with(['+', '*', '†']) {
            format!("{clock}+")
        } else if text.starts_with(['(', '[']) && text.ends_with([')', ']']) {
            format!("({clock})")
        } else {
            clock
        }
    }

    fn section_for(&self, number: f64) -> Option<&Section> {
        let for_text = self.sections.last().is_some_and(|last| last.has_text);
        let count = self.sections.len() - usize::from(for_text);

        let mut sections = self.sections[..count].iter().enumerate();
        let found = sections.find(|(index, section)| match (&section.condition, index) {
            (Some(condition), _) => condition.holds(number),
            (None, 0) if count == 2 => number >= 0.0,
            (None, 0) if count > 2 => number > 0.0,
            (None, 1) if count > 2 => number < 0.0,
            (None, _) => true,
        });

        // A format for text alone puts its text around numbers too.
        let only_section = self.sections.first().filter(|first| first.has_text);
        found.map(|(_, section)| section).or(only_section)
    }
}

impl Section {
    /// Takes in one symbol of a code, and whatever belongs to it in `rest`.
    fn read(&mut self, symbol: char, rest: &mut Chars) {
        match symbol {
            '"' => rest.take_while(|c| *c != '"').for_each(|c| self.add(c)),
            '\\' => rest.take(1).for_each(|c| self.add(c)),
            // These pad with the next character, or with its width.
            '_' | '*' => drop(rest.next()),
            '[' => self.read_bracket(&rest.take_while(|c| *c != ']').collect::<String>()),
            '@' => self.has_text = true,
            '%' => {
                self.per_cent_signs += 1;
                self.add(' ');
                self.add('%');
            }
            '0' | '#' | '?' => {
                self.width += usize::from(symbol == '0' && !self.has_point);
                self.add_digit();
            }
            // The fixed denominator of a fraction.
            '1'..='9' if self.has_digits && self.suffix.ends_with('/') => {
                *rest = rest.as_str().trim_start_matches(char::is_numeric).chars();
                self.add_digit();
            }
            '.' if self.suffix.is_empty() => self.has_point = true,
            ',' if self.has_digits && self.suffix.is_empty() => self.scaling_commas += 1,
            'E' | 'e' if self.has_digits && rest.as_str().starts_with(['+', '-']) => {
                rest.next();
            }
            'G' | 'g' if starts_with_word(rest.as_str(), "eneral") => {
                rest.nth("eneral".len() - 1);
                self.add_digit();
            }
            _ => self.add(symbol),
        }
    }

    /// A currency, a condition, or something that adds nothing, such as a colour.
    fn read_bracket(&mut self, content: &str) {
        if let Some(currency) = content.strip_prefix('$') {
            let symbol = currency.chars().take_while(|c| *c != '-');
            symbol.for_each(|c| self.add(c));
        } else if let Some(condition) = Condition::parse(content) {
            self.condition = Some(condition);
        }
    }

    fn add(&mut self, literal: char) {
        let literal = if literal == TYPED { ' ' } else { literal };
        if self.has_digits || self.has_text {
            self.suffix.push(literal);
        } else {
            self.prefix.push(literal);
        }
    }

    fn add_digit(&mut self) {
        self.splits_digits |= self.suffix.chars().any(|c| !BETWEEN_DIGITS.contains(c));
        self.suffix.clear();
        self.scaling_commas = 0;
        self.has_digits = true;
    }

    fn show(&self, prefix: &str, number: f64, suffix: &str) -> Option<String> {
        let adds_digits = prefix.ends_with(|c: char| c.is_ascii_digit())
            || prefix == "."
            || prefix.ends_with("0.")
            || suffix
                .trim_start_matches([' ', '.', ','])
                .starts_with(|c: char| c.is_ascii_digit());
        if self.splits_digits || adds_digits {
            return None;
        }

        // `1.5k` is the stored 1500 and `1.5 kΩ` says what it is, but a bare `1.5` could be either.
        let word = suffix.trim_start();
        let only_names_scale = match self.scaling_commas {
            0 => COUNTING_WORDS.contains(&word.to_lowercase().as_str()),
            _ if !word.contains(char::is_alphabetic) => return None,
            1 => ["k", "K", "천"].contains(&word),
            2 => ["M", "백만"].contains(&word),
            _ => false,
        };
        if only_names_scale {
            return Some(format!("{TYPED}{prefix}{number}"));
        }

        // Zeros in front are part of a name such as `S-007`.
        let is_name = prefix.contains(char::is_alphabetic);
        let width = if is_name { self.width.min(32) } else { 0 };
        let power = 2 * self.per_cent_signs as i64 - 3 * self.scaling_commas as i64;
        let number = times_power_of_ten(number, power)?;
        let text = format!("{TYPED}{prefix}{number:0width$}{suffix}");
        Some(if text.is_ascii() {
            text
        } else {
            text.nfc().collect()
        })
    }
}

impl Condition {
    fn parse(text: &str) -> Option<Self> {
        let bound = text.trim_start_matches(['<', '=', '>']);
        let signs = &text[..text.len() - bound.len()];
        let orderings = signs.chars().map(|sign| match sign {
            '<' => Ordering::Less,
            '=' => Ordering::Equal,
            _ => Ordering::Greater,
        });

        Some(Self {
            orderings: orderings.take(2).collect(),
            bound: bound.trim().parse().ok()?,
        })
    }

    fn holds(&self, number: f64) -> bool {
        let ordering = number.partial_cmp(&self.bound);
        ordering.is_some_and(|ordering| self.orderings.contains(&ordering))
    }
}

/// A number with no format.
pub fn stored(number: f64) -> String {
    format!("{TYPED}{number}")
}

fn starts_with_word(text: &str, word: &str) -> bool {
    let start = text.get(..word.len());
    start.is_some_and(|start| start.eq_ignore_ascii_case(word))
}

/// Moves the point within the 15 digits of a spreadsheet, since 100 × 0.07 is not quite 7.
fn times_power_of_ten(number: f64, power: i64) -> Option<f64> {
    if power == 0 {
        return Some(number);
    }

    let scientific = format!("{number:.14e}");
    let (mantissa, exponent) = scientific.split_once('e')?;
    let exponent = exponent.parse::<i64>().ok()? + power;
    format!("{mantissa}e{exponent}").parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::results::grid::shown;

    #[track_caller]
    fn assert_shows(code: &str, number: f64, expected: &str) {
        let text = NumberFormat::parse(code).number(number);
        assert_eq!(text.as_deref().map(shown), Some(expected), "{code}");
    }

    #[test]
    fn harmless_formats_leave_every_digit() {
        for code in [
            "General",
            "@",
            "0.0",
            "#,##0.00_);[Red](#,##0.00)",
            "[Blue]0;[Red]0",
            "0.00E+00",
            "# ?/16",
            r"#\ ##0",
            "[$-409]00000",
            r#"_-* #,##0_-;\-* #,##0_-;_-* "-"_-;_-@_-"#,
            r#"_(* #,##0_);_(* \(#,##0\);_(* "-"??_);_(@_)"#,
            r#"0.0,"k""#,
            r#"0" pcs""#,
            ";;;",
        ] {
            assert_shows(code, 1234.5678, "1234.5678");
            assert_shows(code, -1234.5678, "-1234.5678");
            assert_shows(code, 0.0, "0");
        }
    }

    #[test]
    fn units_marks_and_per_cent_are_shown() {
        assert_shows(r#"0.0" mΩ""#, 1.234, "1.234 mΩ");
        assert_shows(r"General\ \h", 500.0, "500 h");
        assert_shows("0+", 500.0, "500+");
        assert_shows(r"\(0\)", 500.0, "(500)");
        assert_shows("0%", 0.07, "7 %");
        assert_shows("0%;(0%)", -0.07, "-7 %");
        assert_shows(r#"0"%""#, 7.0, "7%");
        assert_shows(r#"0.0," kV""#, 1234.0, "1.234 kV");
        assert_shows(r#""S-"000"#, 7.0, "S-007");
    }

    #[test]
    fn a_condition_chooses_the_section() {
        let code = r#"[>=1000]0"+";0"#;
        assert_shows(code, 1000.0, "1000+");
        assert_shows(code, 999.0, "999");
        assert_shows(r#""failed";;"survived""#, 0.0, "survived");
    }

    #[test]
    fn a_format_that_shows_another_number_is_not_read() {
        for code in ["0.0,", "#,##0,,", r#"0"."0"#, r#"0"000""#, r#""0."0"#] {
            assert_eq!(NumberFormat::parse(code).number(1500.0), None, "{code}");
        }
    }
}
