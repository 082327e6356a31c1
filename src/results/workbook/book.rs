//! Opening a workbook within the limits, and taking the cells out of its sheets.

use std::collections::{BTreeMap, HashMap};
use std::io::Cursor;

use calamine::{
    CellType, Data, Ods, Range, Reader, SheetVisible, Xls, XlsError, XlsOptions, Xlsx, XlsxError,
};

use super::archive::Archive;
use super::error::BookError;
use super::markup::{Markup, Place, Style};
use super::ods;
use super::sheet::Sheet;
use super::xls::XlsParts;
use super::xlsx::XlsxParts;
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
    container: Container<'a>,
}

/// The reader of a workbook's values, and the source of its markup.
enum Container<'a> {
    Xlsx(Box<Xlsx<Bytes<'a>>>, XlsxParts<'a>),
    Xls(Xls<Bytes<'a>>, XlsParts),
    Ods(Ods<Bytes<'a>>, HashMap<String, Markup>),
}

/// A sheet in the list of sheets.
pub struct Tab {
    pub name: String,
    pub is_hidden: bool,
}

impl<'a> Container<'a> {
    fn open(bytes: &'a [u8]) -> Result<Self, BookError> {
        if !bytes.starts_with(ZIP_SIGNATURE) {
            return Ok(Self::Xls(open_xls(bytes)?, XlsParts::read(bytes)?));
        }

        // Only OpenDocument has a `content.xml`.
        let mut archive = Archive::open(bytes)?;
        let content = archive.read_text("content.xml")?;
        let Some(cells) = content.map(|content| ods::spanned_cells(&content)) else {
            let xlsx = Xlsx::new(Cursor::new(bytes)).map_err(BookError::damaged)?;
            return Ok(Self::Xlsx(Box::new(xlsx), XlsxParts::read(archive)?));
        };

        // The reader expands repeat counts in memory, so a few bytes could take gigabytes.
        if cells > limits::WORKBOOK_CELLS as f64 {
            return Err(BookError::too_many_cells());
        }
        let ods = Ods::new(Cursor::new(bytes)).map_err(BookError::damaged)?;
        Ok(Self::Ods(ods, ods::markup_by_sheet(&mut archive)?))
    }
}

impl<'a> Book<'a> {
    pub fn open(file: &'a str, bytes: &'a [u8]) -> Result<Self, BookError> {
        let container = Container::open(bytes)?;
        Ok(Self { file, container })
    }

    pub fn tabs(&self) -> Vec<Tab> {
        let sheets = match &self.container {
            Container::Xlsx(xlsx, _) => xlsx.sheets_metadata(),
            Container::Xls(xls, _) => xls.sheets_metadata(),
            Container::Ods(ods, _) => ods.sheets_metadata(),
        };

        let tabs = sheets.iter().map(|sheet| Tab {
            name: sheet.name.clone(),
            is_hidden: sheet.visible != SheetVisible::Visible,
        });
        tabs.collect()
    }

    pub fn empty_grid(&self, sheet: &str) -> Grid {
        let extension = match self.container {
            Container::Xlsx(..) => "xlsx",
            Container::Xls(..) => "xls",
            Container::Ods(..) => "ods",
        };
        let sheet = sheet.to_owned();
        Grid::new(self.file, Format::Workbook { extension, sheet })
    }

    /// The cells of one sheet.
    pub fn grid(&mut self, name: &str) -> Result<Grid, BookError> {
        let grid = self.empty_grid(name);
        match &mut self.container {
            Container::Xlsx(xlsx, parts) => {
                let mut markup = parts.markup(name)?;
                markup.merged = xlsx.merge_cells_by_sheet_name(name).unwrap_or_default();
                let sheet = xlsx_sheet(xlsx, name, &mut markup)?;
                filled(grid, sheet, &markup)
            }
            Container::Xls(xls, parts) => {
                let range = xls.worksheet_range(name).map_err(BookError::damaged)?;
                let mut sheets = xls.sheets_metadata().iter();
                let index = sheets.rposition(|sheet| sheet.name == name);

                let mut markup = parts.markup(index.unwrap_or_default());
                markup.merged = xls.merge_cells_by_sheet_name(name).unwrap_or_default();
                if !markup.uncomputed.is_empty() {
                    let formulas = xls.worksheet_formula(name).map_err(BookError::damaged)?;
                    for (place, formula) in used_cells(&formulas) {
                        markup.add_formula_text(place, formula);
                    }
                }
                filled(grid, range_sheet(&range, &markup)?, &markup)
            }
            Container::Ods(ods, markup_by_sheet) => {
                let range = ods.worksheet_range(name).map_err(BookError::damaged)?;
                let Some(markup) = markup_by_sheet.get(name) else {
                    return Err(BookError::damaged(format!("sheet `{name}` is missing")));
                };
                filled(grid, range_sheet(&range, markup)?, markup)
            }
        }
    }
}

fn filled(mut grid: Grid, mut sheet: Sheet, markup: &Markup) -> Result<Grid, BookError> {
    sheet.apply(markup)?;
    sheet.move_into(&mut grid).map_err(BookError::limit)?;

    let hidden = markup.hidden_rows.iter();
    grid.hide(hidden.map(|rows| rows.start.saturating_add(1)..rows.end.saturating_add(1)));
    Ok(grid)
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

/// Reads cell by cell, which gives styles and takes no memory for empty cells.
fn xlsx_sheet(xlsx: &mut Xlsx<Bytes>, name: &str, markup: &mut Markup) -> Result<Sheet, BookError> {
    let mut sheet = Sheet::default();
    let mut reader = match xlsx.worksheet_cells_reader(name) {
        // A chart has a sheet of its own, with no cells.
        Err(XlsxError::NotAWorksheet(_)) => return Ok(sheet),
        reader => reader.map_err(BookError::damaged)?,
    };

    let mut styles = BTreeMap::new();
    while let Some((cell, style_id)) = reader
        .next_cell_with_style_id()
        .map_err(BookError::damaged)?
    {
        let value: Data = cell.get_value().clone().into();
        if value == Data::Empty {
            continue;
        }

        let (row, column) = cell.get_position();
        let place = Place { row, column };
        let declared = reader.styles().get(style_id);
        let style = styles
            .entry(style_id)
            .or_insert_with(|| declared.map(xlsx_style).unwrap_or_default());
        if style.is_struck {
            markup.struck.insert(place);
        }
        sheet.put(place, &value, style.format.as_deref())?;
    }
    Ok(sheet)
}

fn xlsx_style(style: &calamine::Style) -> Style {
    let format = style.number_format.as_ref();
    let code = format.map_or("", |format| &format.format_code);
    let font = style.font.as_ref();
    Style::new(code, font.is_some_and(|font| font.has_strikethrough()))
}

fn range_sheet(range: &Range<Data>, markup: &Markup) -> Result<Sheet, BookError> {
    let mut sheet = Sheet::default();
    for (place, value) in used_cells(range) {
        let format = markup.formats.get(&place);
        sheet.put(place, value, format.map(AsRef::as_ref))?;
    }
    Ok(sheet)
}

fn used_cells<T: CellType>(range: &Range<T>) -> impl Iterator<Item = (Place, &T)> {
    let (top, left) = range.start().unwrap_or_default();
    range.used_cells().map(move |(down, across, value)| {
        let place = Place {
            row: top + down as u32,
            column: left + across as u32,
        };
        (place, value)
    })
}
