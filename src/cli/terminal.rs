//! Colours, columns and wrapping, for a terminal or a pipe.

use anstyle::{AnsiColor, Style};
use indicatif::ProgressBar;
use textwrap::{Options, WordSeparator};
use unicode_width::UnicodeWidthStr;

use crate::present::Verdict;
use crate::syntax::{padded, widths};

const WIDTH: usize = 100;

/// Text without control characters, which could otherwise drive the terminal.
pub fn harmless(text: &str) -> String {
    text.replace(|c: char| c.is_control() || c == '\u{a0}', " ")
}

pub fn bold(text: &str) -> String {
    let style = Style::new().bold();
    format!("{style}{}{style:#}", harmless(text))
}

/// A word in the colour of a verdict.
pub fn coloured(word: &str, verdict: Verdict) -> String {
    let colour = match verdict {
        Verdict::None => AnsiColor::Cyan,
        Verdict::Pass => AnsiColor::Green,
        Verdict::Incomplete => AnsiColor::Yellow,
        Verdict::Fail => AnsiColor::Red,
    };
    let style = colour.on_default().bold();
    format!("{style}{word}{style:#}")
}

/// A bar on standard error, if that is a terminal and there is more than one step.
pub fn progress(steps: u64) -> ProgressBar {
    if steps > 1 {
        ProgressBar::new(steps)
    } else {
        ProgressBar::hidden()
    }
}

/// Text broken into indented lines.
pub fn wrapped(text: &str, indent: usize) -> String {
    let margin = " ".repeat(indent);
    let options = Options::new(WIDTH)
        .initial_indent(&margin)
        .subsequent_indent(&margin)
        .word_separator(WordSeparator::AsciiSpace);
    textwrap::fill(text, options) + "\n"
}

#[derive(Clone, Copy)]
pub enum Align {
    Left,
    Right,
}

/// Rows in columns that are aligned on the left.
pub fn columns(rows: &[Vec<String>], indent: usize) -> String {
    let widths = widths(rows);
    rows.iter()
        .map(|row| line(row, &widths, &[], indent))
        .collect()
}

/// Rows in columns, with a rule under the first. A column beyond `aligns` is aligned on the left.
pub fn headed_columns(rows: &[Vec<String>], aligns: &[Align], indent: usize) -> String {
    let widths = widths(rows);
    let rule: Vec<_> = widths.iter().map(|width| "─".repeat(*width)).collect();

    let mut text = String::new();
    for (index, row) in rows.iter().enumerate() {
        text += &line(row, &widths, aligns, indent);
        if index == 0 {
            text += &line(&rule, &widths, aligns, indent);
        }
    }
    text
}

fn line(cells: &[String], widths: &[usize], aligns: &[Align], indent: usize) -> String {
    // Padding goes by width on the screen, where a Korean letter takes two columns.
    let mut aligned = Vec::new();
    for (column, (cell, width)) in cells.iter().zip(widths).enumerate() {
        aligned.push(match aligns.get(column) {
            Some(Align::Right) => " ".repeat(width.saturating_sub(cell.width())) + cell,
            Some(Align::Left) | None => padded(cell, *width),
        });
    }
    format!("{}{}\n", " ".repeat(indent), aligned.join("  ").trim_end())
}
