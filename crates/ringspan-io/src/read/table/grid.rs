//! Rows of text cells, packed into one string.

use std::borrow::Cow;

use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::read::limits::{self, MAX_BYTES, MAX_PLACES};

/// Set in a cell's end where the file stored a number and no text.
const STORED_NUMBER: u32 = 1 << 31;

/// Rows of trimmed cells. Rows may differ in length, and a cell that is not there reads as empty.
#[derive(Clone, Debug)]
pub(crate) struct Grid {
    text: String,
    /// Where each cell ends in `text`.
    cell_ends: Vec<u32>,
    /// Where each row ends in `cell_ends`.
    row_ends: Vec<u32>,
    /// Each row's number in its file.
    lines: Vec<u32>,
    /// The most that [`bytes`](Self::bytes) may reach.
    allowance: usize,
    overflowed: bool,
}

impl Default for Grid {
    fn default() -> Self {
        Self::within(MAX_BYTES)
    }
}

impl Grid {
    /// An empty grid that refuses to grow past `allowance` bytes.
    pub fn within(allowance: usize) -> Self {
        Self {
            text: String::new(),
            cell_ends: Vec::new(),
            row_ends: Vec::new(),
            lines: Vec::new(),
            allowance: allowance.min(MAX_BYTES),
            overflowed: false,
        }
    }

    /// Adds a cell to the open row.
    #[inline]
    pub fn push(&mut self, cell: &str) {
        self.push_marked(&composed(trim(cell)), 0);
    }

    /// Adds a cell that the file stored as a number, so that its point is surely a decimal point.
    pub fn push_number(&mut self, digits: &str) {
        self.push_marked(digits, STORED_NUMBER);
    }

    #[inline]
    fn push_marked(&mut self, cell: &str, mark: u32) {
        if self.bytes() + cell.len() > self.allowance {
            self.overflowed = true;
        } else {
            self.text.push_str(cell);
            self.cell_ends.push(self.text.len() as u32 | mark);
        }
    }

    /// Closes the open row, and drops it if it is empty. The error tells of a limit.
    pub fn end_row(&mut self, line: usize) -> Result<(), String> {
        let start = self.row_start(self.len());
        while self.cell_ends.len() > start && self.cell_at(self.cell_ends.len() - 1).is_empty() {
            self.cell_ends.pop();
        }
        if self.cell_ends.len() > start || self.overflowed { self.end_record(line) } else { Ok(()) }
    }

    /// Closes the open row, even if it is empty. The error tells of a limit.
    pub fn end_record(&mut self, line: usize) -> Result<(), String> {
        self.keep_row(line);
        if self.overflowed {
            Err(limits::spread_past(self.allowance))
        } else if self.len() > MAX_PLACES + super::HEADER_SEARCH_ROWS {
            Err(format!(
                "there are more rows than the limit of {MAX_PLACES}; plan the area in parts"
            ))
        } else {
            limits::check_columns(self.width(self.len() - 1))
        }
    }

    /// Closes a row that is copied from a grid within the limits.
    pub fn keep_row(&mut self, line: usize) {
        self.row_ends.push(self.cell_ends.len() as u32);
        self.lines.push(u32::try_from(line).unwrap_or(u32::MAX));
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.row_ends.len()
    }

    /// The memory in use.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.text.len() + size_of::<u32>() * (self.cell_ends.len() + 2 * self.len())
    }

    pub fn line(&self, row: usize) -> usize {
        self.lines[row] as usize
    }

    /// The cells of a row up to its last that is not empty.
    #[inline]
    pub fn width(&self, row: usize) -> usize {
        self.row_ends[row] as usize - self.row_start(row)
    }

    pub fn row(&self, row: usize) -> impl Iterator<Item = &str> + Clone {
        (self.row_start(row)..self.row_ends[row] as usize).map(|index| self.cell_at(index))
    }

    #[inline]
    pub fn cell(&self, row: usize, column: usize) -> &str {
        self.index_of(row, column).map_or("", |index| self.cell_at(index))
    }

    pub fn is_stored_number(&self, row: usize, column: usize) -> bool {
        self.index_of(row, column).is_some_and(|index| self.cell_ends[index] & STORED_NUMBER != 0)
    }

    #[inline]
    fn index_of(&self, row: usize, column: usize) -> Option<usize> {
        (row < self.len() && column < self.width(row)).then(|| self.row_start(row) + column)
    }

    #[inline]
    fn row_start(&self, row: usize) -> usize {
        row.checked_sub(1).map_or(0, |above| self.row_ends[above] as usize)
    }

    #[inline]
    fn cell_at(&self, index: usize) -> &str {
        let end_of = |index: usize| (self.cell_ends[index] & !STORED_NUMBER) as usize;
        &self.text[index.checked_sub(1).map_or(0, end_of)..end_of(index)]
    }
}

/// With each accent joined to its letter, so that names which look the same are the same.
#[inline]
pub(crate) fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc(text) { text.into() } else { text.nfc().collect() }
}

/// Without spaces, and the invisible marks that pasting leaves, at either end.
#[inline]
pub(crate) fn trim(cell: &str) -> &str {
    let is_plain = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_graphic);
    if is_plain(cell.as_bytes().first()) && is_plain(cell.as_bytes().last()) {
        return cell;
    }
    cell.trim_matches(|letter: char| {
        letter.is_whitespace()
            || matches!(letter, '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}' | '\u{feff}')
    })
}
