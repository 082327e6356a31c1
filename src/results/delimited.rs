//! CSV and TSV files.

use std::borrow::Cow;

use super::grid::{Grid, TYPED};
use super::header::SEARCHED;
use crate::diagnostic::{Code, Diagnostics};
use crate::present::{record, say};
use crate::source::{Source, Span, decode};
use crate::units::Fault;

/// No text has this byte, so splitting at it keeps a single column with decimal commas whole.
const NONE: u8 = 0;
const SEPARATORS: [(u8, &str); 5] = [
    (NONE, "single"),
    (b'\t', "tabs"),
    (b';', "semicolons"),
    (b',', "commas"),
    (b'|', "bars"),
];

/// Reads the file with the separator under which `score` finds the best header.
pub fn read(
    file: &str,
    bytes: &[u8],
    encoding: Option<&str>,
    score: &dyn Fn(&Grid) -> usize,
    out: &mut Diagnostics,
) -> Option<Grid> {
    let decoded = out.place(Code::BadValue, &Span::file(file), decode(bytes, encoding))?;
    let text = if decoded.text.contains(TYPED) {
        decoded.text.replace(TYPED, " ").into()
    } else {
        decoded.text
    };
    let first = text.lines().next().unwrap_or_default();
    let hint = first
        .trim_matches('"')
        .to_lowercase()
        .strip_prefix("sep=")
        .and_then(|rest| rest.bytes().next())
        .filter(u8::is_ascii);
    let text = if hint.is_some() {
        &text[first.len()..]
    } else {
        &text
    };
    let head = &text[..text.floor_char_boundary(1 << 18)];
    let merit = |separator: u8| {
        let grid = split(file, head, separator, SEARCHED).ok()?;
        Some((
            score(&grid),
            (0..grid.len()).take(1).map(|row| grid.width(row)).max(),
        ))
    };
    // Among equals the last wins, so go through them backward.
    let best = SEPARATORS
        .iter()
        .rev()
        .map(|known| known.0)
        .max_by_key(|separator| merit(*separator));
    let separator = hint.or(best).unwrap_or(b',');
    match split(file, text, separator, usize::MAX) {
        Ok(mut grid) => {
            let name = SEPARATORS
                .iter()
                .find(|known| known.0 == separator)
                .map_or("other", |known| known.1);
            grid.about = record!(
                format = say!(format!("reading.{name}")),
                encoding = decoded.encoding
            );
            Some(grid)
        }
        Err((code, line, fault)) => {
            let shown = text
                .lines()
                .nth(line - 1)
                .unwrap_or_default()
                .chars()
                .take(200)
                .collect();
            out.place(
                code,
                &Source::excerpt(file, shown, line).span(0..200),
                Err(fault),
            )
        }
    }
}

fn split(file: &str, text: &str, separator: u8, most: usize) -> Result<Grid, (Code, usize, Fault)> {
    let mark = char::from(separator);
    let spaced = format!("{mark} \"");
    let text = if text.contains(&spaced) {
        text.replace(&spaced, &format!("{mark}\"")).into()
    } else {
        Cow::Borrowed(text)
    };
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let (mut grid, mut record) = (Grid::new(file), csv::StringRecord::new());
    grid.separator = (separator != NONE).then_some(mark);
    let count = |wanted: u8| memchr::memchr_iter(wanted, text.as_bytes()).count() + 1;
    let lines = count(b'\n');
    grid.reserve(text.len(), count(separator) + lines, lines);
    while grid.len() < most {
        let (start, line) = (
            reader.position().byte() as usize,
            reader.position().line() as usize,
        );
        match reader.read_record(&mut record) {
            Ok(true) => {}
            Ok(false) => break,
            Err(error) => {
                return Err((
                    Code::BadValue,
                    line,
                    Fault::new(error.to_string(), "save the file again as CSV"),
                ));
            }
        }
        let raw = text
            .get(start..reader.position().byte() as usize)
            .unwrap_or_default();
        let line = line + raw.bytes().take_while(|byte| *byte == b'\n').count();
        // A stray quote would swallow the rows below it without a trace.
        let is_row =
            |part: &str| record.len() > 1 && part.matches(mark).count() + 1 >= record.len();
        let swallows = || {
            record.iter().any(|cell| cell.lines().skip(1).any(is_row))
                || raw.matches('"').count() % 2 == 1
        };
        if most == usize::MAX && record.as_slice().contains('\n') && swallows() {
            let fault = Fault::new(
                "a quote opens here and takes in the lines below",
                "close it in the same cell, or remove it",
            );
            return Err((Code::BadValue, line, fault));
        }
        grid.push(line, record.iter())
            .map_err(|fault| (Code::Limit, line, fault))?;
    }
    Ok(grid)
}
