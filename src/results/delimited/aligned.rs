//! Text that is lined up with tabs, where several in a row stand between two cells.
//!
//! In TSV the same tabs mean empty cells. A file is taken as lined up only if every row then has a
//! cell for each header, and if as TSV some cell would stand under no header.

use unicode_width::UnicodeWidthStr;

use super::lines::{
    Line, LineError, Score, TRIAL_LINES, TextFile, have_row_names, is_number, is_quoted, unquoted,
};
use crate::results::grid::Grid;
use crate::results::header_row::SEARCHED_ROWS;

/// Stands for a run of tabs as the separator of a grid.
pub const TAB_RUN: char = '⇥';
/// The usual distances between tab stops.
const TAB_WIDTHS: [usize; 2] = [8, 4];

/// How the rows below a header compare with it.
#[derive(Default)]
struct Survey<'a> {
    /// The first row that has as many cells as the header, but not after the same tabs.
    shifted: Option<Line<'a>>,
    /// Whether as TSV a cell would stand before the first header.
    fills_margin: bool,
    /// Whether as TSV a cell would stand between two headers.
    fills_gap: bool,
    has_short_row: bool,
    /// A program that writes TSV gives each line the same number of tabs.
    is_ragged: bool,
}

/// Whether the header lacks the tab above a column of row names.
pub fn lacks_first_tab(file: TextFile) -> bool {
    let mut lines = file.lines().take(TRIAL_LINES);
    let Some(header) = lines.next().filter(|line| line.number == 1) else {
        return false;
    };

    let header: Vec<_> = header.text.split('\t').collect();
    let rows: Vec<Vec<_>> = lines.map(|line| line.text.split('\t').collect()).collect();
    let is_filled = |cells: &Vec<&str>| cells.iter().all(|cell| !cell.trim().is_empty());
    header.len() > 1
        && is_filled(&header)
        && rows.iter().all(is_filled)
        && have_row_names(&header, &rows)
}

/// The cells of a file that is lined up with tabs; `None` for one that is TSV.
pub fn read(file: TextFile, score: Score) -> Result<Option<Grid>, LineError> {
    let text = file.text;
    if !text.starts_with('\t') && !text.contains("\t\t") && !text.contains("\n\t") {
        return Ok(None);
    }
    let Some(header) = header(file, score) else {
        return Ok(None);
    };
    let Some(survey) = survey(file, header) else {
        return Ok(None);
    };
    let Some(shifted) = survey.shifted else {
        return Ok(None);
    };

    let lines_up =
        |width: &usize| rows(file, header).all(|row| stops(row, *width).eq(stops(header, *width)));
    let has_names = !cells(header).any(is_number);
    let is_plain = survey.is_ragged && has_names && !survey.fills_margin;
    if !survey.has_short_row && (is_plain || TAB_WIDTHS.iter().any(lines_up)) {
        return collapsed(file, usize::MAX).map(Some);
    }

    // Row names fill the margin of a TSV file, and a cell past the last header is refused later.
    let is_tsv = !survey.fills_gap && (!survey.is_ragged || survey.has_short_row);
    if is_tsv {
        return Ok(None);
    }
    Err(shifted.ambiguous(
        "the tabs here could line up the columns, or stand for empty cells",
        "put one tab between cells, and give every column a header",
    ))
}

/// The line that gives the file its score, or else the first with several cells.
fn header<'a>(file: TextFile<'a>, score: Score) -> Option<Line<'a>> {
    let best = score(&collapsed(file, SEARCHED_ROWS).ok()?);
    let mut lines = file.lines().zip(1..=SEARCHED_ROWS);
    let found = lines.find(|(line, count)| {
        cells(*line).count() > 1 && collapsed(file, *count).is_ok_and(|grid| score(&grid) >= best)
    });
    found.map(|(line, _)| line)
}

/// The lines below the header, without comments and notes at the margin.
fn rows<'a>(file: TextFile<'a>, header: Line<'a>) -> impl Iterator<Item = Line<'a>> {
    let margin = places(header).next();
    let is_note = move |line: &Line| {
        cells(*line).nth(1).is_none()
            && places(*line).next() <= margin
            && !cells(*line).any(is_number)
    };
    let below = file.lines().filter(move |line| line.number > header.number);
    below.filter(move |line| !is_note(line))
}

/// `None` as soon as a row shows that the file is TSV.
fn survey<'a>(file: TextFile<'a>, header: Line<'a>) -> Option<Survey<'a>> {
    let tabs = |line: Line| line.text.matches('\t').count();
    let headed: Vec<_> = places(header).collect();
    let first = *headed.first()?;
    let last = *headed.last()?;

    let mut survey = Survey::default();
    for row in rows(file, header) {
        // A quote that stays open holds a tab or a line end, as only TSV has it.
        let width = cells(row).count();
        let is_open = |cell: &str| cell.starts_with('"') && !is_quoted(cell);
        if width > headed.len() || cells(row).any(is_open) {
            return None;
        }

        survey.is_ragged |= tabs(row) != tabs(header);
        if width < headed.len() {
            if headed.len() == last + 1 {
                return None;
            }
            survey.has_short_row = true;
            continue;
        }

        for place in places(row).filter(|place| headed.binary_search(place).is_err()) {
            survey.shifted.get_or_insert(row);
            survey.fills_margin |= place < first;
            survey.fills_gap |= first < place && place < last;
        }
    }
    Some(survey)
}

/// The first `count` lines, with each run of tabs as one separator.
fn collapsed(file: TextFile, count: usize) -> Result<Grid, LineError> {
    let mut grid = file.grid(Some(TAB_RUN));
    for line in file.lines().take(count) {
        line.push(cells(line).map(unquoted), &mut grid)?;
    }
    Ok(grid)
}

fn cells(line: Line<'_>) -> impl Iterator<Item = &str> {
    let pieces = line.text.split('\t').map(str::trim);
    pieces.filter(|cell| !cell.is_empty())
}

/// The columns that a line's cells have as TSV.
fn places(line: Line) -> impl Iterator<Item = usize> {
    let pieces = line.text.split('\t').enumerate();
    pieces.filter_map(|(place, cell)| (!cell.trim().is_empty()).then_some(place))
}

/// The tab stops at which an editor shows a line's cells.
fn stops(line: Line, tab_width: usize) -> impl Iterator<Item = usize> {
    let mut next = 0;
    line.text.split('\t').filter_map(move |cell| {
        let stop = next;
        next += cell.width() / tab_width + 1;
        (!cell.trim().is_empty()).then_some(stop)
    })
}
