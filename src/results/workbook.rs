//! Excel and OpenDocument workbooks.

use std::collections::BTreeMap;
use std::io::{Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, Dimensions, Ods, Reader, Sheets, Xls, XlsError, XlsOptions, Xlsx};
use unicode_normalization::UnicodeNormalization;

use super::grid::{Grid, TYPED, too_large};
use crate::diagnostic::{Code, Diagnostics, suggest};
use crate::limits;
use crate::present::record;
use crate::source::Span;
use crate::units::{Fault, Quantity};

type Failure = (Code, Fault);
type Book<'a> = Sheets<Cursor<&'a [u8]>>;
/// Cells by row and column.
type Sparse = BTreeMap<(u32, u32), String>;

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(&[0xd0, 0xcf, 0x11, 0xe0])
}

/// Reads the named sheet, or else the only one in which `score` finds a header.
pub fn read(
    file: &str,
    bytes: &[u8],
    sheet: Option<&str>,
    score: &dyn Fn(&Grid) -> usize,
    out: &mut Diagnostics,
) -> Option<Grid> {
    // The workbook reader can panic on a damaged file.
    let result = catch_unwind(AssertUnwindSafe(|| choose(file, bytes, sheet, score)))
        .unwrap_or_else(|_| Err(damaged("it is damaged")));
    result.map_or_else(
        |(code, fault)| out.place(code, &Span::file(file), Err(fault)),
        Some,
    )
}

fn damaged(error: impl std::fmt::Display) -> Failure {
    (
        Code::BadValue,
        Fault::new(
            format!("cannot read the workbook: {error}"),
            "save it again without a password, or as CSV",
        ),
    )
}

fn choose(
    file: &str,
    bytes: &[u8],
    sheet: Option<&str>,
    score: &dyn Fn(&Grid) -> usize,
) -> Result<Grid, Failure> {
    let (mut book, format) = open(bytes)?;
    let names = book.sheet_names();
    let mut read = |name: &String| {
        let about = record!(format = format, sheet = name);
        let mut grid = grid(file, cells(&mut book, name)?).map_err(|fault| (Code::Limit, fault))?;
        (grid.about, grid.is_workbook) = (about, true);
        Ok(grid)
    };
    if let Some(wanted) = sheet {
        let hint = || suggest(wanted, names.iter().map(String::as_str));
        let name = names.iter().find(|name| {
            name.nfc().collect::<String>().trim().to_lowercase() == wanted.to_lowercase()
        });
        return read(name.ok_or_else(|| {
            (
                Code::UnknownName,
                Fault::new(format!("there is no sheet `{wanted}`"), hint()),
            )
        })?);
    }
    let (mut found, mut fallback) = (None, Grid::new(file));
    for name in &names {
        let grid = read(name)?;
        match &found {
            _ if score(&grid) == 0 => fallback = if fallback.is_empty() { grid } else { fallback },
            None => found = Some((name, grid)),
            Some((first, _)) => {
                let message = format!("the sheets `{first}` and `{name}` both hold results");
                return Err((
                    Code::AmbiguousValue,
                    Fault::new(
                        message,
                        format!("choose one with `columns {{ sheet = \"{first}\" }}`"),
                    ),
                ));
            }
        }
    }
    Ok(found.map_or(fallback, |found| found.1))
}

fn open(bytes: &[u8]) -> Result<(Book<'_>, &'static str), Failure> {
    if !bytes.starts_with(b"PK") {
        // The reader fills in every cell between the corners, so one stray cell could take gigabytes.
        let mut options = XlsOptions::default();
        options.max_cells = limits::WORKBOOK_CELLS;
        return match Xls::new_with_options(Cursor::new(bytes), options) {
            Err(XlsError::CellLimitExceeded { .. }) => Err(crowded()),
            book => Ok((Sheets::Xls(book.map_err(damaged)?), "xls")),
        };
    }
    // The sizes that an archive declares can be false, so unpack it once and count.
    let (mut archive, mut left, mut content) = (
        zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?,
        limits::UNPACKED_BYTES,
        None,
    );
    let ods = archive.index_for_name("content.xml");
    for index in 0..archive.len() {
        let mut member = archive.by_index(index).map_err(damaged)?.take(left + 1);
        let size = match ods == Some(index) {
            true => member
                .read_to_string(content.insert(String::new()))
                .map(|size| size as u64),
            false => std::io::copy(&mut member, &mut std::io::sink()),
        };
        left = left.checked_sub(size.map_err(damaged)?).ok_or_else(|| {
            let message = format!(
                "the workbook unpacks to more than {} MiB",
                limits::UNPACKED_BYTES >> 20
            );
            (
                Code::Limit,
                Fault::new(message, "save the sheet with the results as CSV"),
            )
        })?;
    }
    match content.as_deref().map(ods_cells) {
        Some(cells) if cells > limits::WORKBOOK_CELLS as f64 => Err(crowded()),
        Some(_) => Ok((
            Sheets::Ods(Ods::new(Cursor::new(bytes)).map_err(damaged)?),
            "ods",
        )),
        None => Ok((
            Sheets::Xlsx(Xlsx::new(Cursor::new(bytes)).map_err(damaged)?),
            "xlsx",
        )),
    }
}

fn crowded() -> Failure {
    (
        Code::Limit,
        Fault::new(
            format!(
                "the workbook spans more than {} cells",
                limits::WORKBOOK_CELLS
            ),
            "save the results as CSV",
        ),
    )
}

/// The cells that an OpenDocument file spans once its repeat counts are expanded, which the reader does in memory.
fn ods_cells(xml: &str) -> f64 {
    let repeats = |element: &str, key: &str| {
        let rest = element.split('>').next()?.split_once(key)?.1;
        rest.trim_start_matches(['=', '"', '\'', ' '])
            .split(['"', '\''])
            .next()?
            .parse::<f64>()
            .ok()
    };
    let sheet = |sheet: &str| {
        let (mut row_end, mut rows, mut columns) = (0.0, 0.0, 0.0f64);
        for row in sheet.split("<table:table-row").skip(1) {
            row_end += repeats(row, "number-rows-repeated").unwrap_or(1.0);
            let mut cell_end = 0.0;
            for cell in row.split("<table:").filter(|element| {
                element.starts_with("table-cell") || element.starts_with("covered")
            }) {
                cell_end += repeats(cell, "number-columns-repeated").unwrap_or(1.0);
                if cell.contains("office:") || cell.contains("formula") {
                    (rows, columns) = (row_end, columns.max(cell_end));
                }
            }
        }
        rows * columns
    };
    xml.split("</table:table>").map(sheet).sum()
}

fn cells(book: &mut Book, name: &str) -> Result<Sparse, Failure> {
    let (mut cells, mut size) = (Sparse::new(), 0);
    let mut put = |cells: &mut Sparse, place, text: String| {
        size += text.len() as u64;
        cells.extend((!text.is_empty()).then_some((place, text)));
        if cells.len() > limits::WORKBOOK_CELLS || size > limits::UNPACKED_BYTES {
            Err(crowded())
        } else {
            Ok(())
        }
    };
    let merged: Vec<Dimensions> = if let Sheets::Xlsx(xlsx) = book {
        let merged = xlsx.merge_cells_by_sheet_name(name).unwrap_or_default();
        let mut reader = match xlsx.worksheet_cells_reader(name) {
            Err(calamine::XlsxError::NotAWorksheet(_)) => return Ok(cells),
            reader => reader.map_err(damaged)?,
        };
        while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
            let format = reader
                .styles()
                .get(style)
                .and_then(|style| style.number_format.as_ref());
            // Only an unquoted per cent sign makes the spreadsheet show a hundred times the number.
            let percent = format.is_some_and(|f| {
                f.format_code
                    .replace("\\%", "")
                    .split('"')
                    .step_by(2)
                    .any(|part| part.contains('%'))
            });
            put(
                &mut cells,
                cell.get_position(),
                text(&cell.get_value().clone().into(), percent),
            )?;
        }
        merged
    } else {
        let range = book.worksheet_range(name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, cell) in range.used_cells() {
            put(
                &mut cells,
                (top + row as u32, left + column as u32),
                text(cell, false),
            )?;
        }
        if let Sheets::Xls(xls) = book {
            xls.merge_cells_by_sheet_name(name).unwrap_or_default()
        } else {
            Vec::new()
        }
    };
    // A merged cell carries its value down, into rows that hold something else.
    let mut work = 0;
    for Dimensions { start, end } in merged
        .into_iter()
        .filter(|area| area.start.1 == area.end.1 && area.start.0 < area.end.0)
    {
        let Some(value) = cells.get(&start).cloned() else {
            continue;
        };
        let mut rows: Vec<u32> = cells
            .range((start.0 + 1, 0)..=(end.0, u32::MAX))
            .map(|(place, _)| place.0)
            .collect();
        work += rows.len();
        if work > 10 * limits::WORKBOOK_CELLS {
            return Err(crowded());
        }
        rows.dedup();
        rows.into_iter()
            .try_for_each(|row| put(&mut cells, (row, start.1), value.clone()))?;
    }
    Ok(cells)
}

fn grid(file: &str, cells: Sparse) -> Result<Grid, Fault> {
    let (mut grid, mut cells) = (Grid::new(file), cells.into_iter().peekable());
    while let Some(line) = cells.peek().map(|(place, _)| place.0) {
        let mut row = Vec::new();
        while let Some(((_, column), text)) = cells.next_if(|(place, _)| place.0 == line) {
            if column as usize >= limits::COLUMNS {
                return Err(too_large());
            }
            row.resize(column as usize, String::new());
            row.push(text);
        }
        grid.push(line as usize + 1, row.iter().map(String::as_str))?;
    }
    Ok(grid)
}

fn text(cell: &Data, percent: bool) -> String {
    let clock = |seconds: f64| {
        format!(
            "{}:{:02}:{}",
            (seconds / 3600.0).floor(),
            (seconds / 60.0).floor() % 60.0,
            seconds % 60.0
        )
    };
    match cell {
        Data::Int(number) => text(&Data::Float(*number as f64), percent),
        Data::Float(number) if percent => format!("{TYPED}{} %", Quantity::number(100.0 * number)),
        Data::Float(number) => format!("{TYPED}{number}"),
        Data::String(text) => text.replace(TYPED, " ").nfc().collect(),
        // A time of day without a date is a duration of under a day.
        Data::DateTime(moment) if moment.is_duration() || moment.as_f64() < 1.0 => {
            clock((moment.as_f64() * 86_400_000.0).round() / 1000.0)
        }
        Data::DateTime(moment) if moment.as_f64() < 3e6 => {
            let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
        Data::DurationIso(iso) => iso
            .parse::<jiff::SignedDuration>()
            .map_or_else(|_| iso.clone(), |time| clock(time.as_secs_f64())),
        Data::DateTime(_) => "#NUM!".to_owned(),
        other => other.to_string(),
    }
}
