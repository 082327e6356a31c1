//! The markup of an xls file, from its records as [MS-XLS] describes them.

use std::collections::HashMap;
use std::io::{Cursor, Read};
use std::iter;

use cfb::CompoundFile;
use encoding_rs::{EUC_KR, Encoding, MACINTOSH, SHIFT_JIS, UTF_16LE, WINDOWS_1252};

use super::error::BookError;
use super::markup::{Markup, Place, Stored, Style};

const FORMULA: u16 = 0x0006;
const END: u16 = 0x000a;
const FONT: u16 = 0x0031;
const CODE_PAGE: u16 = 0x0042;
const UNCALCULATED: u16 = 0x005e;
const SHEET: u16 = 0x0085;
const SHORT_NUMBERS: u16 = 0x00bd;
const RICH_LABEL: u16 = 0x00d6;
const CELL_STYLE: u16 = 0x00e0;
const SHARED_LABEL: u16 = 0x00fd;
const CALCULATION_ENGINE: u16 = 0x01c1;
const NUMBER: u16 = 0x0203;
const LABEL: u16 = 0x0204;
const BOOLEAN: u16 = 0x0205;
const ROW: u16 = 0x0208;
const SHORT_NUMBER: u16 = 0x027e;
const FORMAT: u16 = 0x041e;
const BEGIN: u16 = 0x0809;

/// The version of Excel 95, whose text is in a code page.
const BIFF5: u16 = 0x0500;
const FONT_IS_STRUCK: u16 = 0x0008;
const ROW_IS_HIDDEN: u16 = 0x0020;
const ALWAYS_CALCULATE: u16 = 0x0001;

/// What holds for all sheets of an xls file.
pub struct XlsParts {
    stream: Vec<u8>,
    /// Where each sheet starts in the stream.
    offsets: Vec<usize>,
    styles: Vec<Style>,
    /// A file that does not name what computed it is recalculated when it is opened.
    names_engine: bool,
}

#[derive(Clone, Copy)]
struct Record<'a> {
    kind: u16,
    data: &'a [u8],
}

impl XlsParts {
    pub fn read(bytes: &[u8]) -> Result<Self, BookError> {
        let stream = workbook_stream(bytes)?;
        let globals = || records(&stream).take_while(|record| record.kind != END);
        let of_kind = |kind| globals().filter(move |record| record.kind == kind);

        let is_old = of_kind(BEGIN).any(|record| record.word(0) == BIFF5);
        let code_page = of_kind(CODE_PAGE).last().map_or(0, |record| record.word(0));
        let old_encoding = is_old.then(|| encoding(code_page));

        // Of the built-in formats, only the percentages change what a number means.
        let mut formats = HashMap::from([9, 10].map(|id| (id, Style::new("0%", false))));
        for record in of_kind(FORMAT) {
            let code = record.format_code(old_encoding);
            formats.insert(record.word(0), Style::new(&code, false));
        }

        let struck_fonts: Vec<bool> = of_kind(FONT)
            .map(|font| font.word(2) & FONT_IS_STRUCK != 0)
            .collect();
        let styles = of_kind(CELL_STYLE).map(|style| {
            // No font has the number 4.
            let font = usize::from(style.word(0));
            let font = if font > 4 { font - 1 } else { font };
            Style {
                is_struck: struck_fonts.get(font) == Some(&true),
                ..formats.get(&style.word(2)).cloned().unwrap_or_default()
            }
        });

        let offset = |sheet: Record| usize::from(sheet.word(0)) | usize::from(sheet.word(2)) << 16;
        let styles = styles.collect();
        let offsets = of_kind(SHEET).map(offset).collect();
        let names_engine = of_kind(CALCULATION_ENGINE).next().is_some();
        Ok(Self {
            stream,
            offsets,
            styles,
            names_engine,
        })
    }

    /// The markup of the sheet at `index` among all sheets.
    pub fn markup(&self, index: usize) -> Markup {
        let offset = self.offsets.get(index);
        let stream = offset.and_then(|offset| self.stream.get(*offset..));

        let mut markup = Markup::default();
        let mut is_uncalculated = false;
        let mut is_recalculated = !self.names_engine;
        for record in sheet_records(stream.unwrap_or_default()) {
            self.set_styles(record, &mut markup);
            match record.kind {
                UNCALCULATED => is_uncalculated = true,
                ROW if record.word(12) & ROW_IS_HIDDEN != 0 => {
                    markup.hide_rows(record.place().row, 1);
                }
                FORMULA => {
                    is_recalculated |= record.word(14) & ALWAYS_CALCULATE != 0;
                    markup.add_formula(record.place(), record.stored());
                }
                _ => {}
            }
        }

        // Old programs that do compute name no engine either.
        if is_uncalculated || (is_recalculated && !markup.has_results) {
            markup.distrust_fillers();
        }
        markup
    }

    fn set_styles(&self, record: Record, markup: &mut Markup) {
        let cells = match record.kind {
            SHORT_NUMBERS => record.data.len().saturating_sub(6) / 6,
            NUMBER | SHORT_NUMBER | FORMULA | BOOLEAN | LABEL | RICH_LABEL | SHARED_LABEL => 1,
            _ => 0,
        };

        for cell in 0..cells {
            let mut place = record.place();
            place.column += cell as u32;
            if let Some(style) = self.styles.get(usize::from(record.word(4 + 6 * cell))) {
                markup.set_style(place, style);
            }
        }
    }
}

impl Record<'_> {
    /// Zero past the end.
    fn word(self, at: usize) -> u16 {
        match self.data.get(at..at + 2) {
            Some(&[low, high]) => u16::from_le_bytes([low, high]),
            _ => 0,
        }
    }

    fn place(self) -> Place {
        Place {
            row: self.word(0).into(),
            column: self.word(2).into(),
        }
    }

    /// A formula's result is a number, or else a type and two bytes of ones.
    fn stored(self) -> Stored {
        match self.data.get(6..14) {
            Some([0, 0, 0, 0, 0, 0, 0, 0] | [3, .., 0xff, 0xff]) => Stored::Filler,
            _ => Stored::Result,
        }
    }

    fn format_code(self, old_encoding: Option<&'static Encoding>) -> String {
        let bytes = |start: usize, length: usize| {
            let rest = self.data.get(start..).unwrap_or_default();
            rest.get(..length).unwrap_or(rest)
        };
        if let Some(encoding) = old_encoding {
            let text = bytes(3, usize::from(self.word(2) & 0xff));
            return encoding.decode_without_bom_handling(text).0.into_owned();
        }

        let length = usize::from(self.word(2));
        let is_wide = self.word(4) & 1 != 0;
        if is_wide {
            let (text, _) = UTF_16LE.decode_without_bom_handling(bytes(5, 2 * length));
            text.into_owned()
        } else {
            bytes(5, length).iter().copied().map(char::from).collect()
        }
    }
}

fn workbook_stream(bytes: &[u8]) -> Result<Vec<u8>, BookError> {
    let mut file = CompoundFile::open(Cursor::new(bytes)).map_err(BookError::damaged)?;
    let stream = file.open_stream("Workbook");
    let stream = stream.or_else(|_| file.open_stream("Book"));

    let mut content = Vec::new();
    let mut stream = stream.map_err(BookError::damaged)?.take(bytes.len() as u64);
    stream
        .read_to_end(&mut content)
        .map_err(BookError::damaged)?;
    Ok(content)
}

fn encoding(code_page: u16) -> &'static Encoding {
    match code_page {
        932 => SHIFT_JIS,
        949 => EUC_KR,
        10_000 => MACINTOSH,
        _ => Encoding::for_label(format!("windows-{code_page}").as_bytes()).unwrap_or(WINDOWS_1252),
    }
}

/// The records of a stream, as far as they are whole.
fn records(mut stream: &[u8]) -> impl Iterator<Item = Record<'_>> {
    iter::from_fn(move || {
        let (kind, rest) = stream.split_first_chunk()?;
        let (length, rest) = rest.split_first_chunk()?;
        let (data, rest) = rest.split_at_checked(u16::from_le_bytes(*length).into())?;

        stream = rest;
        let kind = u16::from_le_bytes(*kind);
        Some(Record { kind, data })
    })
}

/// The records of the sheet that starts the stream, without those of the charts in it.
fn sheet_records(stream: &[u8]) -> impl Iterator<Item = Record<'_>> {
    let mut records = records(stream);
    let mut depth = 0_usize;
    iter::from_fn(move || {
        loop {
            let record = records.next()?;
            match record.kind {
                BEGIN => depth += 1,
                END if depth <= 1 => return None,
                END => depth -= 1,
                _ if depth <= 1 => return Some(record),
                _ => {}
            }
        }
    })
}
