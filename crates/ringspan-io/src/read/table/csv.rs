//! Separated text. The splitter is our own because it must notice a quote that is never closed,
//! which would swallow rows, and allow spaces around quotes.

use super::columns::Field;
use super::{Grid, HEADER_SEARCH_ROWS, Origin, Sheet, find_header, numbers};
use crate::Error;
use crate::error::quoted;

/// In order of preference: a comma is the likeliest to be part of a cell.
const SEPARATORS: [u8; 4] = *b"\t;|,";

/// Splits the text at `separator`, or at the one that best brings out `fields` and numbers.
pub(crate) fn split(
    name: &str,
    text: &str,
    separator: Option<&str>,
    fields: &[Field],
) -> Result<Sheet, Error> {
    let (declared, text) = declared_separator(text);
    let separator = match separator {
        Some(given) => separator_named(given)?,
        None => declared.unwrap_or_else(|| detect_separator(text, fields)),
    };
    let mut grid = Grid::default();
    let mut splitter = Splitter { rest: text, separator, line: 1 };
    splitter.fill(&mut grid, usize::MAX).map_err(|why| Error::at_line(name, splitter.line, why))?;
    Ok(Sheet { name: name.to_owned(), origin: Origin::Text { separator: separator.into() }, grid })
}

/// Excel's first line `sep=;`. Its line end stays, so that lines keep their numbers.
fn declared_separator(text: &str) -> (Option<u8>, &str) {
    match text.as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', mark, b'\n', ..] => (Some(*mark), &text[5..]),
        _ => (None, text),
    }
}

fn separator_named(name: &str) -> Result<u8, Error> {
    match name.to_ascii_lowercase().as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        b"space" => Ok(b' '),
        b"comma" => Ok(b','),
        b"semicolon" => Ok(b';'),
        &[mark] if !mark.is_ascii_alphanumeric() && mark != b'"' && mark != b'\n' => Ok(mark),
        _ => Err(Error::Input(format!(
            "--separator {} is no separator; give one mark such as `;`, or `tab` or `space`",
            quoted(name)
        ))),
    }
}

fn detect_separator(text: &str, fields: &[Field]) -> u8 {
    /// Enough for the first rows of the widest matrix.
    const SAMPLE: usize = 1 << 18;
    let end = (0..=SAMPLE.min(text.len())).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0);
    let score = |separator: u8| {
        let mut grid = Grid::default();
        // A fault only ends the sample here; the real pass reports it.
        let _ =
            Splitter { rest: &text[..end], separator, line: 1 }.fill(&mut grid, HEADER_SEARCH_ROWS);
        let cells = (0..grid.len()).flat_map(|row| grid.row(row));
        let numbers = cells.filter(|cell| numbers::is_one(cell)).count();
        let split_rows = (0..grid.len()).filter(|&row| grid.width(row) > 1).count();
        (find_header(&grid, fields).1, numbers, split_rows)
    };
    let scored = SEPARATORS.iter().rev().map(|&separator| (separator, score(separator)));
    let (separator, (named, numbers, split_rows)) =
        scored.max_by_key(|found| found.1).unwrap_or_default();
    // Spaces stand in names too, so they separate only where nothing else does.
    let by_spaces = || {
        let (space_named, space_numbers, _) = score(b' ');
        space_numbers > numbers && (space_named > 1 || named == 0 && split_rows == 0)
    };
    match (named, split_rows) {
        (0 | 1, _) if by_spaces() => b' ',
        (_, 0) => b',',
        _ => separator,
    }
}

struct Splitter<'a> {
    rest: &'a str,
    /// A space stands for any run of spaces and tabs.
    separator: u8,
    line: usize,
}

impl Splitter<'_> {
    fn fill(&mut self, grid: &mut Grid, most_rows: usize) -> Result<(), String> {
        while !self.rest.is_empty() && grid.len() < most_rows {
            let first_line = self.line;
            loop {
                self.skip_padding();
                if !self.take_quoted(grid)? {
                    let end = self.cell_end(self.rest);
                    grid.push(&self.rest[..end]);
                    self.rest = &self.rest[end..];
                }
                let ends_row = self.rest.as_bytes().first().is_none_or(|&byte| byte == b'\n');
                self.rest = self.rest.get(1..).unwrap_or_default();
                if ends_row {
                    break;
                }
            }
            grid.end_row(first_line)?;
            self.line += 1;
        }
        Ok(())
    }

    fn skip_padding(&mut self) {
        let is_padding = |byte: &u8| *byte == b' ' || *byte == b'\t' && self.separator != b'\t';
        self.rest = &self.rest[self.rest.bytes().take_while(is_padding).count()..];
    }

    fn cell_end(&self, text: &str) -> usize {
        let also = if self.separator == b' ' { b'\t' } else { b'\n' };
        let ends = |byte: u8| byte == self.separator || byte == b'\n' || byte == also;
        text.bytes().position(ends).unwrap_or(text.len())
    }

    /// Takes the next cell if it is in quotes, or in the `="007"` that keeps Excel from rounding.
    fn take_quoted(&mut self, grid: &mut Grid) -> Result<bool, String> {
        let Some(inside) = self.rest.strip_prefix('"').or_else(|| self.rest.strip_prefix("=\""))
        else {
            return Ok(false);
        };
        let unclosed = || "a quote opens here and is not closed; close it or remove it".to_owned();
        let mut from = 0;
        let (cell, after) = loop {
            let quote = from + inside[from..].find('"').ok_or_else(unclosed)?;
            let (cell, after) = (&inside[..quote], &inside[quote + 1..]);
            if after.starts_with('"') {
                from = quote + 2;
                continue;
            }
            let end = self.cell_end(after);
            if after[..end].trim().is_empty() {
                break (cell, &after[end..]);
            } else if cell.ends_with('\\') {
                from = quote + 1;
            } else if cell.contains('\n') {
                return Err(unclosed());
            } else {
                // As in `"Old" Mill`, the quotes are part of the text.
                return Ok(false);
            }
        };
        if from == 0 {
            grid.push(cell)
        } else {
            grid.push(&cell.replace("\"\"", "\""))
        }
        self.line += cell.bytes().filter(|&byte| byte == b'\n').count();
        self.rest = after;
        Ok(true)
    }
}
