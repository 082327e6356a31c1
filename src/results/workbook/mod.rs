//! Excel and OpenDocument workbooks.

mod book;
mod error;
mod ods;
mod sheet;

use std::panic::{AssertUnwindSafe, catch_unwind};

use unicode_normalization::UnicodeNormalization;

use self::book::Book;
pub use self::book::is_workbook;
use self::error::BookError;
use super::grid::Grid;
use crate::diagnostic::{Code, Diagnostics, suggest};
use crate::source::Span;

/// Reads the named sheet, or else the only one in which `score` finds a header.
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
    let names = book.sheet_names();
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

    for name in book.sheet_names() {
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
    Ok(chosen)
}
