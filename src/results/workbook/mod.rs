//! Excel and OpenDocument workbooks.
//!
//! A workbook means what it shows. The workbook reader gives the values, and `xlsx`, `xls` and
//! `ods` find the `markup` that it passes over. `sheet` makes both into the text of a CSV file.

mod archive;
mod book;
mod error;
mod markup;
mod number_format;
mod ods;
mod sheet;
mod xls;
mod xlsx;
mod xml;

use std::panic::{AssertUnwindSafe, catch_unwind};

use unicode_normalization::UnicodeNormalization;

use self::book::Book;
pub use self::book::is_workbook;
use self::error::BookError;
use super::grid::{Grid, TYPED};
use crate::diagnostic::{Code, Diagnostics, suggest};
use crate::source::Span;

/// Reads the named sheet, or else the only visible one in which `score` finds a header.
pub fn read(
    file: &str,
    bytes: &[u8],
    sheet: Option<&str>,
    score: &dyn Fn(&Grid) -> usize,
    out: &mut Diagnostics,
) -> Option<Grid> {
    let read_sheet = || {
        let mut book = Book::open(file, bytes)?;
        match sheet {
            Some(wanted) => named_sheet(&mut book, wanted),
            None => sheet_with_results(&mut book, score),
        }
    };

    // The workbook reader can panic on a damaged file.
    let error = match catch_unwind(AssertUnwindSafe(read_sheet)) {
        Ok(Ok(grid)) => return Some(grid),
        Ok(Err(error)) => error,
        Err(_) => BookError::damaged("it is damaged"),
    };
    out.place(error.code, &Span::file(file), Err(error.fault))
}

fn named_sheet(book: &mut Book, wanted: &str) -> Result<Grid, BookError> {
    let names: Vec<String> = book.tabs().into_iter().map(|tab| tab.name).collect();
    for name in &names {
        // macOS may store Korean names letter by letter.
        let composed: String = name.nfc().collect();
        if composed.trim().to_lowercase() == wanted.to_lowercase() {
            return book.grid(name);
        }
    }

    Err(BookError::new(
        Code::UnknownName,
        format!("there is no sheet `{wanted}`"),
        suggest(wanted, names.iter().map(String::as_str)),
    ))
}

fn sheet_with_results(book: &mut Book, score: &dyn Fn(&Grid) -> usize) -> Result<Grid, BookError> {
    // If no sheet has a header, the first that holds anything is the one to complain about.
    let mut chosen = book.empty_grid("");
    let mut with_header: Option<String> = None;

    let (hidden, visible): (Vec<_>, Vec<_>) =
        book.tabs().into_iter().partition(|tab| tab.is_hidden);
    for name in visible.into_iter().map(|tab| tab.name) {
        let grid = book.grid(&name)?;
        if score(&grid) == 0 {
            if chosen.is_empty() {
                chosen = grid;
            }
            continue;
        }

        if let Some(first) = with_header {
            return Err(BookError::new(
                Code::AmbiguousValue,
                format!("the sheets `{first}` and `{name}` both hold results"),
                format!("choose one with `columns {{ sheet = \"{first}\" }}`"),
            ));
        }
        chosen = grid;
        with_header = Some(name);
    }

    // Visible numbers are more likely the results than a hidden sheet, which may be an example.
    if with_header.is_some() || has_numbers(&chosen) {
        return Ok(chosen);
    }
    for name in hidden.into_iter().map(|tab| tab.name) {
        if score(&book.grid(&name)?) > 0 {
            return Err(BookError::new(
                Code::AmbiguousValue,
                format!("only the hidden sheet `{name}` holds results"),
                format!(
                    "if they are the real ones, choose it with `columns {{ sheet = \"{name}\" }}`"
                ),
            ));
        }
    }
    Ok(chosen)
}

fn has_numbers(grid: &Grid) -> bool {
    let mut cells = (0..grid.len()).flat_map(|row| grid.cells(row));
    cells.any(|cell| cell.starts_with(TYPED))
}
