//! Opening a workbook within the limits, and taking the cells out of its sheets.

use std::io::{self, Cursor, Read};

use calamine::{Data, Ods, Range, Reader, Sheets, Xls, XlsError, XlsOptions, Xlsx, XlsxError};
use zip::ZipArchive;

use super::error::BookError;
use super::ods;
use super::sheet::{Place, Sheet, Shown};
use crate::limits;
use crate::results::grid::{Format, Grid};

/// The start of an xlsx or ods file.
const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";
/// The start of an xls file.
const COMPOUND_FILE_SIGNATURE: &[u8] = &[0xd0, 0xcf, 0x11, 0xe0];

type Bytes<'a> = Cursor<&'a [u8]>;

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_SIGNATURE) || bytes.starts_with(COMPOUND_FILE_SIGNATURE)
}

/// An open workbook.
pub struct Book<'a> {
    file: &'a str,
    extension: &'static str,
    sheets: Sheets<Bytes<'a>>,
}

impl<'a> Book<'a> {
    pub fn open(file: &'a str, bytes: &'a [u8]) -> Result<Self, BookError> {
        let book = |extension, sheets| Self {
            file,
            extension,
            sheets,
        };
        if !bytes.starts_with(ZIP_SIGNATURE) {
            return Ok(book("xls", Sheets::Xls(open_xls(bytes)?)));
        }

        let Some(content) = unpack(bytes)? else {
            let xlsx = Xlsx::new(Cursor::new(bytes)).map_err(BookError::damaged)?;
            return Ok(book("xlsx", Sheets::Xlsx(xlsx)));
        };

        // The reader expands repeat counts in memory, so a few bytes could take gigabytes.
        if ods::spanned_cells(&content) > limits::WORKBOOK_CELLS as f64 {
            return Err(BookError::too_many_cells());
        }
        let ods = Ods::new(Cursor::new(bytes)).map_err(BookError::damaged)?;
        Ok(book("ods", Sheets::Ods(ods)))
    }

    pub fn sheet_names(&self) -> Vec<String> {
        self.sheets.sheet_names()
    }

    pub fn empty_grid(&self, sheet: &str) -> Grid {
        let format = Format::Workbook {
            extension: self.extension,
            sheet: sheet.to_owned(),
        };
        Grid::new(self.file, format)
    }

    /// The cells of one sheet.
    pub fn grid(&mut self, name: &str) -> Result<Grid, BookError> {
        let sheet = match &mut self.sheets {
            Sheets::Xlsx(xlsx) => xlsx_sheet(xlsx, name)?,
            sheets => {
                let range = sheets.worksheet_range(name).map_err(BookError::damaged)?;
                let mut sheet = range_sheet(&range)?;
                if let Sheets::Xls(xls) = sheets {
                    sheet.fill_merged(&xls.merge_cells_by_sheet_name(name).unwrap_or_default())?;
                }
                sheet
            }
        };

        let mut grid = self.empty_grid(name);
        sheet.move_into(&mut grid).map_err(BookError::limit)?;
        Ok(grid)
    }
}

fn open_xls(bytes: &[u8]) -> Result<Xls<Bytes<'_>>, BookError> {
    // The reader fills in every cell between the corners, so one stray cell could take gigabytes.
    let mut options = XlsOptions::default();
    options.max_cells = limits::WORKBOOK_CELLS;

    Xls::new_with_options(Cursor::new(bytes), options).map_err(|error| match error {
        XlsError::CellLimitExceeded { .. } => BookError::too_many_cells(),
        error => BookError::damaged(error),
    })
}

/// Unpacks an archive to count its bytes, since the sizes that it declares can be false.
/// Returns its `content.xml`, which only OpenDocument has.
fn unpack(bytes: &[u8]) -> Result<Option<String>, BookError> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(BookError::damaged)?;
    let content_index = archive.index_for_name("content.xml");

    let mut content = None;
    let mut room = limits::UNPACKED_BYTES;
    for index in 0..archive.len() {
        // One byte more than there is room for shows that the limit is passed.
        let member = archive.by_index(index).map_err(BookError::damaged)?;
        let mut member = member.take(room + 1);
        let size = if content_index == Some(index) {
            let size = member.read_to_string(content.insert(String::new()));
            size.map(|size| size as u64)
        } else {
            io::copy(&mut member, &mut io::sink())
        };

        let size = size.map_err(BookError::damaged)?;
        if size > room {
            return Err(BookError::too_many_bytes());
        }
        room -= size;
    }
    Ok(content)
}

/// Reads cell by cell, which gives number formats and takes no memory for empty cells.
fn xlsx_sheet(xlsx: &mut Xlsx<Bytes>, name: &str) -> Result<Sheet, BookError> {
    let merged = xlsx.merge_cells_by_sheet_name(name).unwrap_or_default();
    let mut sheet = Sheet::default();
    let mut reader = match xlsx.worksheet_cells_reader(name) {
        // A chart has a sheet of its own, with no cells.
        Err(XlsxError::NotAWorksheet(_)) => return Ok(sheet),
        reader => reader.map_err(BookError::damaged)?,
    };

    while let Some((cell, style)) = reader
        .next_cell_with_style_id()
        .map_err(BookError::damaged)?
    {
        let style = reader.styles().get(style);
        let format = style.and_then(|style| style.number_format.as_ref());
        let shown = format.map_or(Shown::AsStored, |format| Shown::by(&format.format_code));

        let (row, column) = cell.get_position();
        let value = cell.get_value().clone().into();
        sheet.put(Place { row, column }, &value, shown)?;
    }

    sheet.fill_merged(&merged)?;
    Ok(sheet)
}

fn range_sheet(range: &Range<Data>) -> Result<Sheet, BookError> {
    let (top, left) = range.start().unwrap_or_default();

    let mut sheet = Sheet::default();
    for (down, across, value) in range.used_cells() {
        let place = Place {
            row: top + down as u32,
            column: left + across as u32,
        };
        sheet.put(place, value, Shown::AsStored)?;
    }
    Ok(sheet)
}
