//! Measuring an OpenDocument spreadsheet before it is read.

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

/// How far one sheet reaches. The counts are floats, which a hostile file cannot make wrap around.
#[derive(Default)]
struct Extent {
    /// The last row and column of the current cell, with its repeats.
    row: f64,
    column: f64,
    /// The last row and column that hold anything.
    filled_rows: f64,
    filled_columns: f64,
    in_cell: bool,
}

impl Extent {
    fn open(&mut self, element: &BytesStart) {
        match element.name().into_inner() {
            "table:table-row" => {
                self.row += repeats(element, "table:number-rows-repeated");
                self.column = 0.0;
            }
            name if is_cell(name) => {
                self.column += repeats(element, "table:number-columns-repeated");
                self.in_cell = true;
                if has_value(element) {
                    self.fill();
                }
            }
            // Such as a comment.
            name if self.in_cell && name.starts_with("office:") => self.fill(),
            _ => {}
        }
    }

    /// Sheets end in a million empty rows, so only a cell that holds something counts.
    fn fill(&mut self) {
        self.filled_rows = self.row;
        self.filled_columns = self.filled_columns.max(self.column);
    }

    fn cells(&self) -> f64 {
        self.filled_rows * self.filled_columns
    }
}

/// The cells that all sheets of a `content.xml` span, once its repeat counts are expanded.
pub fn spanned_cells(xml: &str) -> f64 {
    // This must get at least as far into a damaged file as the workbook reader does.
    let mut reader = Reader::from_str(xml);
    let config = reader.config_mut();
    config.check_end_names = false;
    config.allow_unmatched_ends = true;
    config.allow_dangling_amp = true;
    config.expand_empty_elements = true;

    let mut cells = 0.0;
    let mut sheet = Extent::default();
    loop {
        match reader.read_event() {
            Ok(Event::Start(element)) => sheet.open(&element),
            Ok(Event::End(element)) => match element.name().into_inner() {
                "table:table" => {
                    cells += sheet.cells();
                    sheet = Extent::default();
                }
                name if is_cell(name) => sheet.in_cell = false,
                _ => {}
            },
            // That reader stops at the same error, and says what it is.
            Ok(Event::Eof) | Err(_) => return cells + sheet.cells(),
            Ok(_) => {}
        }
    }
}

fn is_cell(name: &str) -> bool {
    name == "table:table-cell" || name == "table:covered-table-cell"
}

fn has_value(cell: &BytesStart) -> bool {
    let mut attributes = cell.attributes();
    attributes.with_checks(false).flatten().any(|attribute| {
        let name = attribute.key.into_inner();
        name.starts_with("office:") || name == "table:formula"
    })
}

/// How many rows or cells an element stands for.
fn repeats(element: &BytesStart, name: &str) -> f64 {
    let stated = || {
        let attribute = element.try_get_attribute(name).ok()??;
        let text = attribute.normalized_value(XmlVersion::Implicit1_0).ok()?;
        text.parse::<f64>().ok()
    };
    stated().filter(|count| *count >= 0.0).unwrap_or(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A value in A1, then one in B4 to D5, and empty cells to the edges of the sheet.
    const SHEET: &str = r#"
        <table:table>
          <table:table-row><table:table-cell office:value="1"/></table:table-row>
          <table:table-row table:number-rows-repeated="2"><table:table-cell/></table:table-row>
          <table:table-row table:number-rows-repeated = '2'>
            <table:covered-table-cell/>
            <table:table-cell table:formula="of:=1>0" table:number-columns-repeated="3"/>
            <table:table-cell table:number-columns-repeated="16380"/>
          </table:table-row>
          <table:table-row table:number-rows-repeated="1048571">
            <table:table-cell table:number-columns-repeated="16384"/>
          </table:table-row>
        </table:table>"#;

    #[test]
    fn a_sheet_spans_to_its_last_filled_row_and_column() {
        assert_eq!(spanned_cells(SHEET), 5.0 * 4.0);
    }

    #[test]
    fn sheets_add_up() {
        assert_eq!(spanned_cells(&SHEET.repeat(3)), 3.0 * 20.0);
    }

    #[test]
    fn a_file_that_breaks_off_counts_as_far_as_it_goes() {
        let broken = SHEET.replace("</table:table>", "<table:tab");

        assert_eq!(spanned_cells(&broken), 20.0);
    }
}
