//! Text whose cells are separated by spaces.
//!
//! Spaces also stand within cells, and cannot show an empty one. So every row must have a cell for
//! each header, and a file that reads as a single column stays one.

use std::iter::once;

use super::lines::{
    Line, LineError, Score, TRIAL_LINES, TextFile, have_row_names, is_digit_group, is_number,
    names_samples, unquoted,
};
use super::table::{HINT, Table};
use super::words::{Gap, counts, grouped};
use crate::results::grid::Grid;
use crate::results::numbers::{Unread, parts, plain};
use crate::results::vocabulary::is_failure;
use crate::units::Units;

/// A header stands at most so many lines above the first row, since units or a rule may follow it.
const HEADER_REACH: usize = 3;
/// A header is scored with so many rows below it.
const SCORED_ROWS: usize = 3;
/// A line of more bytes is no header.
const HEADER_BYTES: usize = 1 << 14;

/// The start of a file, and how well it reads without splitting at spaces.
struct Trial<'a> {
    file: TextFile<'a>,
    lines: Vec<Line<'a>>,
    score: Score<'a>,
    rival_score: usize,
}

/// The cells of a file that is separated by spaces; `None` for any other. `rival_score` is that of
/// the best other separator.
pub fn read(file: TextFile, score: Score, rival_score: usize) -> Result<Option<Grid>, LineError> {
    let trial = Trial {
        file,
        lines: file.lines().take(TRIAL_LINES).collect(),
        score,
        rival_score,
    };
    let Some(table) = trial.best_table()? else {
        return Ok(None);
    };

    // A whole line may score as well as its words do, and then the numbers of the rows decide.
    let has_numbers = table.gap.split(table.first_row.text).any(is_number);
    let is_level = table.score == rival_score && (rival_score == 0 || has_numbers);
    if (table.score <= rival_score && !is_level) || trial.is_one_column(&table)? {
        return Ok(None);
    }

    match table.grid(file) {
        Ok(grid) => Ok(Some(grid)),
        // Nothing shows that spaces were meant, so the fault lies elsewhere.
        Err(_) if table.score == 0 || rival_score > 0 => Ok(None),
        Err(error) => Err(error),
    }
}

impl<'a> Trial<'a> {
    fn best_table(&self) -> Result<Option<Table<'a>>, LineError> {
        let narrow = self.table(Gap::Narrow);
        let Ok(Some(wide)) = self.table(Gap::Wide) else {
            return narrow;
        };
        let Ok(Some(narrow)) = narrow else {
            return Ok(Some(wide));
        };

        let fits = |table: &Table| self.below(table).all(|line| table.fits(line));
        if !fits(&wide) || wide.headers.len() == narrow.headers.len() && fits(&narrow) {
            return Ok(Some(narrow));
        }
        let is_quantity = |cell: &str| {
            cell.contains(' ') && unit_of_value(cell).is_some_and(|unit| is_unit(&unit))
        };
        let has_units = self
            .below(&wide)
            .any(|line| Gap::Wide.split(line.text).any(is_quantity));
        if !fits(&narrow) || wide.score > narrow.score || has_units {
            return Ok(Some(wide));
        }

        let has_thousands = |line: Line| Gap::Wide.split(line.text).any(is_grouped_number);
        if wide.score == narrow.score
            && wide.score > self.rival_score
            && let Some(line) = self.below(&wide).find(|line| has_thousands(*line))
        {
            return Err(one_or_two(line));
        }
        Ok(Some(narrow))
    }

    fn below(&self, table: &Table) -> impl Iterator<Item = Line<'a>> {
        let header = table.header.number;
        let lines = self.lines.iter().copied();
        lines.filter(move |line| line.number > header)
    }

    /// The table under the header that reads best.
    fn table(&self, gap: Gap) -> Result<Option<Table<'a>>, LineError> {
        let Some(first) = self.first_row(gap) else {
            return Ok(None);
        };
        let first_row = self.lines[first];
        let above = || self.lines[..first].iter().rev().take(HEADER_REACH);

        // Tabs may stand for spaces, but only under a header that no other separator splits.
        let nearest = above().find(|line| !line.is_comment() && !line.is_rule());
        let is_foreign = |line: Line| has_separator(line) || line.text.trim().contains('\t');
        if has_separator(first_row)
            || (self.rival_score > 0 && first_row.text.contains(['\t', ',']) && nearest.is_none())
            || is_foreign(*nearest.unwrap_or(&first_row))
        {
            return Ok(None);
        }

        let mut best: Option<Table> = None;
        for header in above().copied().chain(once(first_row)) {
            if header.is_rule() || is_foreign(header) || header.text.len() > HEADER_BYTES {
                continue;
            }
            let Some(headers) = self.headers(header, first, gap) else {
                continue;
            };

            let score = self.score_of(header, &headers, first, gap);
            if best.as_ref().is_none_or(|best| score > best.score) {
                best = Some(Table {
                    gap,
                    header,
                    headers,
                    first_row,
                    score,
                });
            }
        }

        // A line that reads as a header, but not of these rows, is the fault to point at.
        let is_unheaded = |table: &Table| table.score == 0 && table.is_headless();
        if self.rival_score > 0 || nearest.is_none() || !best.as_ref().is_none_or(is_unheaded) {
            return Ok(best);
        }
        let reads_as_header = |line: &&Line| {
            line.text.len() <= HEADER_BYTES
                && !line.is_comment()
                && self.score_of(**line, &gap.split_header(line.text), first, gap) > 0
        };
        let Some(line) = above().find(reads_as_header) else {
            return Ok(None);
        };

        let width = gap.split(first_row.text).count();
        let message = format!("it is not clear how these words head rows of {width} cells");
        Err(line.ambiguous(message, HINT))
    }

    /// The index of the first line that is like most of the rows, if they have several cells.
    fn first_row(&self, gap: Gap) -> Option<usize> {
        let width = |line: &Line| gap.split(line.text).count();
        let has_number = |line: &Line| gap.split(line.text).any(is_number);
        let lines = self.lines.iter().enumerate();
        let lines: Vec<_> = lines
            .filter(|(_, line)| !line.is_comment() && !line.is_rule())
            .collect();

        // Readings that only say `pass` have no numbers, and start below the first line.
        let numbered = lines.iter().filter(|(_, line)| has_number(line));
        let widths: Vec<_> = numbered.map(|(_, line)| width(line)).collect();
        let frequency = |width: &usize| widths.iter().filter(|other| *other == width).count();
        let Some(usual) = widths.iter().copied().max_by_key(frequency) else {
            let (index, line) = lines.get(1)?;
            return (width(line) > 1).then_some(*index);
        };
        if usual < 2 {
            return None;
        }

        // A title may have as many words and a number too, but no row follows it.
        let mut pairs = lines.iter().enumerate();
        let found = pairs.find(|(at, (_, line))| {
            let goes_on = lines.get(at + 1).is_none_or(|(_, next)| has_number(next));
            width(line) == usual && has_number(line) && (goes_on || widths.len() == 1)
        });
        found.map(|(_, (index, _))| *index)
    }

    /// A header for each cell of the rows, if the line has them.
    fn headers(&self, line: Line, first: usize, gap: Gap) -> Option<Vec<String>> {
        let first_row = self.lines[first];
        if line.number == first_row.number {
            return Some(gap.split(line.text).map(str::to_owned).collect());
        }

        let width = gap.split(first_row.text).count();
        let words = gap.split_header(line.text);
        let spread = Gap::Wide.split_header(line.text);
        if words.len() == width {
            return Some(words);
        }
        if spread.len() == width {
            return Some(spread);
        }
        if words.len() > width && !line.is_comment() {
            return grouped(&words, width, &|headers| {
                self.score_of(line, headers, first, gap)
            });
        }

        let names: Vec<_> = words.iter().map(String::as_str).collect();
        let rows = self.lines[first..].iter().filter(|line| !line.is_comment());
        let rows: Vec<Vec<_>> = rows.map(|line| gap.split(line.text).collect()).collect();
        have_row_names(&names, &rows).then(|| once(String::new()).chain(words).collect())
    }

    fn score_of(&self, header: Line, headers: &[String], first: usize, gap: Gap) -> usize {
        let mut grid = self.file.grid(Some(' '));
        let mut is_whole = header
            .push(headers.iter().map(|cell| unquoted(cell)), &mut grid)
            .is_ok();

        let rows = self.lines[first..]
            .iter()
            .filter(|line| line.number > header.number);
        for row in rows.filter(|line| !line.is_comment()).take(SCORED_ROWS) {
            is_whole &= row
                .push(gap.split(row.text).map(unquoted), &mut grid)
                .is_ok();
        }
        if is_whole { (self.score)(&grid) } else { 0 }
    }

    /// Whether each row is one value, such as `1 200` or `500 h`.
    fn is_one_column(&self, table: &Table<'a>) -> Result<bool, LineError> {
        let rows: Vec<_> = self
            .below(table)
            .filter(|line| is_number(line.text.trim()))
            .collect();
        let units: Option<Vec<_>> = rows.iter().map(|line| unit_of_value(line.text)).collect();
        let (Some(units), Some(&row)) = (units, rows.first()) else {
            return Ok(false);
        };
        let all_grouped = rows.iter().all(|line| is_grouped_number(line.text.trim()));
        let all_split = rows
            .iter()
            .all(|line| table.gap.split(line.text).count() > 1);

        let is_counted = rows.len() > 4 && starts_with_counter(&rows);

        // The whole line is a header that is known.
        if self.rival_score > 0 && !table.is_headless() {
            let heads_samples = table
                .headers
                .first()
                .is_some_and(|first| names_samples(first));
            if all_grouped && (heads_samples || is_counted) {
                return Err(one_or_two(row));
            }
            return Ok(true);
        }

        let first = self
            .lines
            .partition_point(|line| line.number < table.first_row.number);
        let score = |headers: &[String]| self.score_of(table.header, headers, first, table.gap);
        let is_known = |index| counts(&table.headers, index, &score);
        if !table.is_headless() && (0..table.headers.len()).all(is_known) {
            return Ok(false);
        }
        if all_grouped && units.iter().all(String::is_empty) && table.score > 0 {
            return if is_counted {
                Ok(false)
            } else {
                Err(one_or_two(row))
            };
        }

        Ok(!all_split || units.iter().all(|unit| unit.is_empty() || is_unit(unit)))
    }
}

/// Whether a separator stands outside quotes and brackets, and is no decimal comma.
fn has_separator(line: Line) -> bool {
    let bytes = line.text.as_bytes();
    let is_digit = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_digit);

    let mut in_quotes = false;
    let mut in_brackets = false;
    for (at, byte) in bytes.iter().enumerate() {
        match byte {
            b'"' => in_quotes = !in_quotes,
            b'(' | b'[' => in_brackets = true,
            b')' | b']' => in_brackets = false,
            _ if in_quotes || in_brackets => {}
            b',' if at > 0 && is_digit(at - 1) && is_digit(at + 1) => {}
            b',' | b';' | b'|' => return true,
            _ => {}
        }
    }
    false
}

/// The unit, which may be empty, of text that reads as one value.
fn unit_of_value(text: &str) -> Option<String> {
    let text = plain(text.trim());
    let parts = parts(&text)?;

    let is_read = parts.number(None) != Err(Unread::NotANumber) || parts.clock().is_some();
    let has_second_number = parts.unit.split_whitespace().any(is_number);
    (is_read && !has_second_number).then(|| parts.unit.to_owned())
}

/// `F` and `S` are units too, but more likely statuses.
fn is_unit(word: &str) -> bool {
    is_failure(word).is_none() && Units::default().parse(word).is_ok()
}

/// Whether text is a number with a space between its thousands.
fn is_grouped_number(text: &str) -> bool {
    text.split(' ').nth(1).is_some_and(is_digit_group) && unit_of_value(text).is_some()
}

fn starts_with_counter(rows: &[Line]) -> bool {
    let first_word = |line: &Line| line.text.split_whitespace().next()?.parse::<usize>().ok();
    rows.iter()
        .zip(1..)
        .all(|(line, place)| first_word(line) == Some(place))
}

fn one_or_two(line: Line) -> LineError {
    line.ambiguous(
        "a space here could stand between two cells, or between thousands",
        "separate the cells with commas, or write the numbers without spaces",
    )
}
