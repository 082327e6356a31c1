//! Lining up text in columns, where a wide character such as `◎` or `가` may take two.

use unicode_width::UnicodeWidthStr;

/// `text` followed by the spaces that make it `width` columns wide.
pub fn padded(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}

/// The width of each column's widest cell, and at least 1.
pub fn widths<R: AsRef<[C]>, C: AsRef<str>>(rows: impl IntoIterator<Item = R>) -> Vec<usize> {
    let mut widths = Vec::new();
    for row in rows {
        let cells = row.as_ref();
        if widths.len() < cells.len() {
            widths.resize(cells.len(), 1);
        }

        for (width, cell) in widths.iter_mut().zip(cells) {
            *width = cell.as_ref().width().max(*width);
        }
    }
    widths
}
