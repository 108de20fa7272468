//! Tables from any format: a header row, and data rows under it.

pub(crate) mod columns;
pub(crate) mod csv;
mod decimals;
mod grid;
pub(crate) mod names;
pub(crate) mod numbers;
pub(crate) mod prices;
pub(crate) mod records;

pub(crate) use decimals::Numbers;
pub(crate) use grid::{Grid, composed, trim};

use crate::Error;
use crate::error::{Faults, quoted, quoted_list};
use crate::input::Remarks;
use crate::read::angle;
use columns::Field;

/// Titles and remarks above a header take fewer rows than this.
const HEADER_SEARCH_ROWS: usize = 100;

/// What a table came from, which decides how a message points into it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Origin {
    Text {
        separator: char,
    },
    Sheet,
    /// Each row is one of these, such as a "feature".
    Records(&'static str),
}

impl Origin {
    pub fn row_noun(self) -> &'static str {
        match self {
            Self::Text { .. } => "line",
            Self::Sheet => "row",
            Self::Records(noun) => noun,
        }
    }
}

/// Cells as a file holds them, before a header is looked for.
pub(crate) struct Sheet {
    /// What messages call it: the file, and the sheet if there is one.
    pub name: String,
    pub origin: Origin,
    pub grid: Grid,
}

/// Data rows, counted from 0, under named columns.
#[derive(Clone)]
pub(crate) struct Table {
    /// What messages call it: the file, and the sheet if there is one.
    pub name: String,
    pub origin: Origin,
    pub headings: Vec<String>,
    /// The coordinate system that the file declares for x and y.
    pub crs: Option<String>,
    grid: Grid,
    /// Where each data row is in `grid`.
    rows: Vec<u32>,
}

impl Table {
    /// Takes the row that names most of `fields` as the header, and leaves out titles above it and
    /// comments and repeated headers below it.
    pub fn new(sheet: Sheet, fields: &[Field], remarks: &mut Remarks) -> Result<Self, Error> {
        let Sheet { name, origin, grid } = sheet;
        if grid.len() == 0 {
            return Err(Error::in_file(&name, "it has no cells; check what wrote it"));
        }
        let (header, named) = find_header(&grid, fields);
        if is_data_by_number(&grid, header, named, fields) {
            return Ok(Self::without_header(Sheet { name, origin, grid }, header, remarks));
        }
        let headings: Vec<String> = grid.row(header).map(str::to_owned).collect();
        let mut table = Self { name, origin, headings, crs: None, grid, rows: Vec::new() };
        let (grid, noun) = (&table.grid, origin.row_noun());
        let is_data = |&row: &usize| grid.row(row).filter(|cell| numbers::is_one(cell)).count() > 1;
        if let Some(row) = (0..header).find(is_data) {
            remarks.warn(format!(
                "{}: {noun} {} holds numbers, but was left out because the header is in {noun} {}",
                table.name,
                grid.line(row),
                grid.line(header)
            ));
        }
        let repeats_header = |row: usize| grid.row(row).eq(grid.row(header));
        let rows = (header + 1..grid.len()).filter(|&row| !is_comment(grid, row));
        table.rows = rows.filter(|&row| !repeats_header(row)).map(|row| row as u32).collect();
        table.check_widths(header)?;
        Ok(table)
    }

    /// A table whose data starts at the row `first`, and whose columns go by their numbers.
    fn without_header(sheet: Sheet, first: usize, remarks: &mut Remarks) -> Self {
        let grid = &sheet.grid;
        let rows: Vec<_> = (first..grid.len()).filter(|&row| !is_comment(grid, row)).collect();
        let width = rows.iter().map(|&row| grid.width(row)).max().unwrap_or(0);
        let (noun, line) = (sheet.origin.row_noun(), grid.line(first));
        remarks.note(format!("Header: none in {}, whose data starts in {noun} {line}", sheet.name));
        let rows = rows.into_iter().map(|row| row as u32).collect();
        Self { rows, ..Self::with_headings(sheet, vec![String::new(); width]) }
    }

    /// A table whose every row is data.
    pub fn with_headings(sheet: Sheet, headings: Vec<String>) -> Self {
        let Sheet { name, origin, grid } = sheet;
        Self { name, origin, headings, crs: None, rows: (0..grid.len() as u32).collect(), grid }
    }

    /// In text, a row longer than the header has a stray separator, which shifts its cells.
    fn check_widths(&mut self, header: usize) -> Result<(), Error> {
        let width_of = |row: usize| self.width(row);
        let Origin::Text { separator } = self.origin else {
            let widest = (0..self.len()).map(width_of).max().unwrap_or(0);
            self.headings.resize(widest.max(self.headings.len()), String::new());
            return Ok(());
        };
        let (mut faults, width) = (Faults::default(), self.headings.len());
        let also = if separator == ',' { ", a number with a decimal comma too" } else { "" };
        for row in (0..self.len()).filter(|&row| width_of(row) > width) {
            faults.add(|| {
                format!(
                    "{}: {} cells stand under the {width} headings of line {}; name every column, \
                     and put quotes around a cell that holds {separator:?}{also}",
                    self.row_place(row),
                    width_of(row),
                    self.grid.line(header)
                )
            });
        }
        faults.into_result(&self.name)
    }

    /// The number of data rows.
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Trimmed, and empty where the row is short.
    #[inline]
    pub fn cell(&self, row: usize, column: usize) -> &str {
        self.grid.cell(self.rows[row] as usize, column)
    }

    pub fn column(&self, column: usize) -> impl Iterator<Item = &str> {
        (0..self.len()).map(move |row| self.cell(row, column))
    }

    /// The cells of a row up to its last that is not empty.
    pub fn width(&self, row: usize) -> usize {
        self.grid.width(self.rows[row] as usize)
    }

    /// The row's number as the user sees it.
    pub fn line(&self, row: usize) -> usize {
        self.grid.line(self.rows[row] as usize)
    }

    /// Such as "line 4".
    pub fn row_place(&self, row: usize) -> String {
        format!("{} {}", self.origin.row_noun(), self.line(row))
    }

    /// Such as "line 4, column `x`".
    pub fn cell_place(&self, row: usize, column: usize) -> String {
        let noun = if matches!(self.origin, Origin::Records(_)) { "field" } else { "column" };
        format!("{}, {noun} {}", self.row_place(row), self.heading(column))
    }

    /// The heading in quotes, or the column's number where it has none.
    pub fn heading(&self, column: usize) -> String {
        match self.headings[column].as_str() {
            "" => (column + 1).to_string(),
            heading => quoted(heading),
        }
    }

    /// The first column with one of the names `a|b|c`.
    pub fn find(&self, names: &str) -> Option<usize> {
        self.headings.iter().position(|heading| columns::Heading::new(heading).is(names))
    }

    /// For a message that says which columns there are.
    pub fn list_headings(&self) -> String {
        quoted_list(self.headings.iter().filter(|heading| !heading.is_empty()))
    }

    /// Keeps the data rows that `keep` accepts.
    pub fn retain(&mut self, mut keep: impl FnMut(&Self, usize) -> bool) {
        self.rows =
            (0..self.len()).filter(|&row| keep(self, row)).map(|row| self.rows[row]).collect();
    }

    fn is_stored_number(&self, row: usize, column: usize) -> bool {
        self.grid.is_stored_number(self.rows[row] as usize, column)
    }
}

/// The first row that names most of `fields`, and how many it names.
pub(crate) fn find_header(grid: &Grid, fields: &[Field]) -> (usize, usize) {
    let searched = 0..grid.len().min(HEADER_SEARCH_ROWS);
    let named_in = |row: usize| {
        let (numbers, words): (Vec<_>, Vec<_>) =
            grid.row(row).filter(|cell| !cell.is_empty()).partition(|cell| is_value(cell));
        let headings: Vec<_> = words.iter().map(|word| columns::Heading::new(word)).collect();
        let names = |field: &&Field| headings.iter().any(|heading| field.rank(heading).is_some());
        let is_known =
            |heading: &&columns::Heading| fields.iter().any(|field| field.rank(heading).is_some());
        // A row split at the wrong mark has all its names in one cell.
        let named =
            fields.iter().filter(names).count().min(headings.iter().filter(is_known).count());
        // A title may say `site` by chance, and so may data.
        let is_title = words.len() == 1 && row + 1 < grid.len() && grid.width(row + 1) > 1;
        let is_data = row > 0 && !numbers.is_empty() && named < 3;
        if is_title || is_data { 0 } else { named }
    };
    let best = searched.clone().rev().map(|row| (row, named_in(row))).max_by_key(|found| found.1);
    best.filter(|found| found.1 > 0).unwrap_or_else(|| {
        let is_wide = |&row: &usize| grid.row(row).filter(|cell| !cell.is_empty()).count() > 1;
        (searched.into_iter().find(is_wide).unwrap_or(0), 0)
    })
}

/// Whether the row that would be the header, which names `named` of the fields, holds values in
/// the columns that the user gave by number.
fn is_data_by_number(grid: &Grid, row: usize, named: usize, fields: &[Field]) -> bool {
    let numbers: Vec<usize> =
        fields.iter().filter_map(|field| field.given?.trim().parse().ok()).collect();
    let holds_value = |cell: &str| {
        let parts = || cell.split([',', ';', ' ']).filter(|part| !part.is_empty());
        let is_pair = || parts().count() > 1 && parts().all(numbers::is_one);
        is_value(cell) || angle::parse(cell).is_ok() || is_pair()
    };
    let cells = numbers.iter().filter_map(|number| Some(grid.cell(row, number.checked_sub(1)?)));
    let values: Vec<_> = cells.filter(|cell| holds_value(cell)).collect();
    // One whole number among known headings is a heading too, such as a year.
    let is_heading = matches!(values[..], [only] if named > 0 && only.parse::<u32>().is_ok());
    // A data frame without names heads its columns 0, 1, 2.
    let counts_columns = grid.row(row).zip(0..).all(|(cell, number)| cell.parse() == Ok(number))
        && numbers.iter().all(|&number| number < grid.width(row));
    !(values.is_empty() || is_heading || counts_columns)
}

/// A number or WKT, which could pass for the heading `point` with a unit in brackets.
fn is_value(cell: &str) -> bool {
    let starts_number = |first: char| first.is_ascii_digit() || first == '-';
    let holds_pair =
        |inside: &str| inside.split(' ').filter(|part| part.starts_with(starts_number)).count() > 1;
    numbers::is_one(cell) || cell.split_once('(').is_some_and(|(_, inside)| holds_pair(inside))
}

/// `#` also starts names, so a row that holds a number is data.
fn is_comment(grid: &Grid, row: usize) -> bool {
    let first = grid.cell(row, 0);
    let marked = matches!(
        first.as_bytes(),
        [b'#'] | [b'#', b' ', ..] | [b'/', b'/', ..] | [b'`', b'`', b'`', ..]
    );
    marked && !grid.row(row).any(numbers::is_one)
}
