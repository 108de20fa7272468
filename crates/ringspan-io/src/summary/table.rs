//! Text in columns.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

/// Fits the narrowest terminal in common use.
const PAGE_WIDTH: usize = 80;

/// Lines of a label and its text, with long texts folded under themselves.
pub(super) fn labelled(rows: &[(&str, String)]) -> String {
    let margin = rows.iter().map(|(label, _)| label.width()).max().unwrap_or(0) + 1;
    let mut page = String::new();
    for (label, text) in rows {
        let _ = write!(page, "{label:margin$}");
        let mut column = margin;
        for word in text.split(' ') {
            if column > margin && column + 1 + word.width() > PAGE_WIDTH {
                let _ = write!(page, "\n{:margin$}", "");
                column = margin;
            }
            let _ = write!(page, " {word}");
            column += 1 + word.width();
        }
        page.push('\n');
    }
    page
}

#[derive(Clone, Copy)]
pub(super) enum Align {
    Left,
    Right,
}

/// A table under its headings.
pub(super) fn table(columns: &[(&str, Align)], rows: &[Vec<String>]) -> String {
    let headings: Vec<String> = columns.iter().map(|&(heading, _)| heading.into()).collect();
    let all_rows = || std::iter::once(&headings).chain(rows);
    let widest = |column: usize| all_rows().map(|row| row[column].width()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..columns.len()).map(widest).collect();
    let mut page = String::new();
    for row in all_rows() {
        for ((cell, width), (_, align)) in row.iter().zip(&widths).zip(columns) {
            let padding = width - cell.width();
            let _ = match align {
                Align::Left => write!(page, "{cell}{:padding$}  ", ""),
                Align::Right => write!(page, "{:padding$}{cell}  ", ""),
            };
        }
        page.truncate(page.trim_end_matches(' ').len());
        page.push('\n');
    }
    page
}
