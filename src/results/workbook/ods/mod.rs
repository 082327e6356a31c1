//! What the workbook reader does not tell of an OpenDocument spreadsheet.

mod extent;
mod styles;
mod tables;

pub use extent::spanned_cells;
pub use tables::markup_by_sheet;
