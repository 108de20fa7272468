//! Excel's three formats. XLSX and XLSB are read cell by cell, so that empty stretches take no
//! memory.

use std::io::Cursor;
use std::panic::catch_unwind;

use calamine::{
    Data, DataRef, Dimensions, Reader, SheetType, SheetVisible, Xls, XlsError, XlsOptions, Xlsb,
    Xlsx, XlsxFormulaMetadata, expand_shared_formula,
};
use rustc_hash::FxHashMap;

use super::biff;
use super::formulas::{self, Stored};
use super::merged::Merged;
use super::tab::{Tab, is_meant};
use crate::Error;
use crate::error::quoted;
use crate::input::Remarks;
use crate::read::archive::{Archive, damaged};
use crate::read::limits;
use crate::read::source::Source;
use crate::read::table::Grid;
use crate::read::xml::{self, Step};

type Bytes<'a> = Cursor<&'a [u8]>;

/// Row and column, from 0.
type At = (u32, u32);

pub(super) fn read_xlsx(archive: &mut Archive, wanted: Option<&str>) -> Result<Vec<Tab>, Error> {
    let (source, is_uncalculated) = (archive.source, asks_for_calculation(archive)?);
    let workbook = Xlsx::new(Cursor::new(&source.bytes[..])).map_err(|why| damaged(source, why))?;
    read_tabs(source, workbook, archive.unpacked_bytes, wanted, |workbook, name, filler| {
        let mut cells =
            workbook.worksheet_cells_reader(name).map_err(|why| damaged(source, why))?;
        let mut shared = FxHashMap::default();
        while let Some(cell) =
            cells.next_cell_with_formula_metadata().map_err(|why| damaged(source, why))?
        {
            let Some(formula) = cell.formula else {
                filler.add(cell.pos, &cell.value)?;
                continue;
            };
            if let XlsxFormulaMetadata::Shared { shared_index, formula, .. } = &formula
                && formula.len() <= formulas::MAX_LENGTH
            {
                shared.insert(*shared_index, (formula.clone(), cell.pos));
            }
            let stored = match stored(&cell.value) {
                Some(_) if is_uncalculated => Some(Stored::Nothing),
                stored => stored,
            };
            filler.add_formula(cell.pos, &cell.value, stored, || match formula {
                XlsxFormulaMetadata::SharedDerived { shared_index } => {
                    let (text, anchor) = shared.get(&shared_index)?;
                    expand_shared_formula(text, *anchor, cell.pos).ok()
                }
                XlsxFormulaMetadata::Normal { formula }
                | XlsxFormulaMetadata::Shared { formula, .. } => Some(formula),
                _ => None,
            })?;
        }
        drop(cells);
        workbook.merge_cells_by_sheet_name(name).map_err(|why| damaged(source, why))
    })
}

/// Libraries that cannot calculate store 0 for each formula, and ask Excel to do it on opening.
fn asks_for_calculation(archive: &mut Archive) -> Result<bool, Error> {
    let Some(part) = archive.find("workbook.xml").into_iter().next() else { return Ok(false) };
    let (part, mut asks) = (archive.unpack(&part)?, false);
    xml::walk(&part.name, &part.text(None, &mut Remarks::default())?, |step| {
        if let Step::Open(element) = step {
            asks |= matches!(element.attribute("fullCalcOnLoad").as_deref(), Some("1" | "true"));
        }
        Ok(())
    })?;
    Ok(asks)
}

pub(super) fn read_xlsb(archive: &Archive, wanted: Option<&str>) -> Result<Vec<Tab>, Error> {
    let source = archive.source;
    let broken = |why| damaged(source, why);
    let workbook = Xlsb::new(Cursor::new(&source.bytes[..])).map_err(broken)?;
    read_tabs(source, workbook, archive.unpacked_bytes, wanted, |workbook, name, filler| {
        // A formula that the library cannot spell out still has its stored result.
        let formulas = workbook.worksheet_cells_reader(name).map_err(broken)?.formulas();
        let formulas = formulas.unwrap_or_default();
        let formulas: FxHashMap<At, &String> =
            formulas.iter().map(|cell| (cell.get_position(), cell.get_value())).collect();
        let mut cells = workbook.worksheet_cells_reader(name).map_err(broken)?;
        while let Some(cell) = cells.next_cell().map_err(broken)? {
            let at = cell.get_position();
            filler.add_either(at, cell.get_value(), formulas.get(&at).copied())?;
        }
        drop(cells);
        workbook.merge_cells_by_sheet_name(name).map_err(broken)
    })
}

pub(super) fn read_xls(source: &Source, wanted: Option<&str>) -> Result<Vec<Tab>, Error> {
    let (size, broken) = (source.bytes.len(), |why| damaged(source, why));
    let allowance = limits::table_allowance(size);
    let too_large = || Error::in_file(&source.name, limits::spread_past(allowance));
    if biff::spelt_out_bytes(&source.bytes).map_err(|why| damaged(source, why))? > allowance {
        return Err(too_large());
    }
    let mut options = XlsOptions::default();
    options.max_cells = allowance / size_of::<f64>() / 2;
    let bytes = &source.bytes[..];
    // The library panics on some records that are cut short.
    let opened = catch_unwind(|| Xls::new_with_options(Cursor::new(bytes), options));
    let workbook = match opened.map_err(|_| damaged(source, "a record is cut short"))? {
        Err(XlsError::CellLimitExceeded { .. }) => return Err(too_large()),
        opened => opened.map_err(broken)?,
    };
    read_tabs(source, workbook, size, wanted, |workbook, name, filler| {
        let cells = workbook.worksheet_range(name).map_err(broken)?;
        let formulas = workbook.worksheet_formula(name).map_err(broken)?;
        let (top, left) = cells.start().unwrap_or_default();
        for (row, column, value) in cells.used_cells() {
            let at = (top + row as u32, left + column as u32);
            let formula = formulas.get_value(at).filter(|text| !text.is_empty());
            filler.add_either(at, &borrowed(value), formula)?;
        }
        workbook.merge_cells_by_sheet_name(name).map_err(broken)
    })
}

/// `fill` reads the sheet of a name, and returns its merged cells.
fn read_tabs<'a, Workbook: Reader<Bytes<'a>>>(
    source: &Source,
    mut workbook: Workbook,
    unpacked_bytes: usize,
    wanted: Option<&str>,
    fill: impl Fn(&mut Workbook, &str, &mut Filler) -> Result<Vec<Dimensions>, Error>,
) -> Result<Vec<Tab>, Error> {
    limits::check_sheets(workbook.sheets_metadata().len())
        .map_err(|why| Error::in_file(&source.name, why))?;
    let mut allowance = limits::table_allowance(unpacked_bytes);
    let mut tabs = Vec::new();
    for (index, sheet) in workbook.sheets_metadata().to_vec().into_iter().enumerate() {
        let mut tab = Tab::new(&sheet.name, sheet.visible != SheetVisible::Visible, allowance);
        if sheet.typ == SheetType::WorkSheet && is_meant(wanted, &sheet.name, index) {
            let mut filler = Filler { source, tab: &mut tab, line: 0, width: 0 };
            let areas = fill(&mut workbook, &sheet.name, &mut filler)?;
            filler.end_row()?;
            let merged = |Dimensions { start, end }| Merged {
                first_line: start.0 as usize + 1,
                last_line: end.0 as usize + 1,
                column: start.1 as usize,
            };
            tab.merged = areas.into_iter().map(merged).collect();
        }
        allowance = allowance.saturating_sub(tab.bytes());
        tabs.push(tab);
    }
    Ok(tabs)
}

/// Takes a sheet's cells in reading order.
struct Filler<'a> {
    source: &'a Source<'a>,
    tab: &'a mut Tab,
    /// The open row's number from 1, and its cells so far.
    line: usize,
    width: usize,
}

impl Filler<'_> {
    fn add(&mut self, at: At, value: &DataRef) -> Result<(), Error> {
        if *value != DataRef::Empty {
            self.move_to(at)?;
            push(&mut self.tab.grid, value);
        }
        Ok(())
    }

    fn add_either(&mut self, at: At, value: &DataRef, text: Option<&String>) -> Result<(), Error> {
        match text {
            Some(text) => self.add_formula(at, value, stored(value), || Some(text.clone())),
            None => self.add(at, value),
        }
    }

    /// `stored` is `None` where `value` is a real result.
    fn add_formula(
        &mut self,
        at: At,
        value: &DataRef,
        stored: Option<Stored>,
        text: impl FnOnce() -> Option<String>,
    ) -> Result<(), Error> {
        let Some(stored) = stored else {
            self.tab.formulas.has_results = true;
            return self.add(at, value);
        };
        self.move_to(at)?;
        let text = text().unwrap_or_default();
        let added = self.tab.add_formula((self.line, at.1 as usize), &text, stored);
        added.map_err(|why| self.refusal(why))
    }

    fn move_to(&mut self, (row, column): At) -> Result<(), Error> {
        let (line, column) = (row as usize + 1, column as usize);
        if (line, column) < (self.line, self.width) {
            return Err(damaged(self.source, "its cells are out of order"));
        } else if line > self.line {
            self.end_row()?;
            (self.line, self.width) = (line, 0);
        }
        limits::check_columns(column + 1).map_err(|why| self.refusal(why))?;
        (self.width..column).for_each(|_| self.tab.grid.push(""));
        self.width = column + 1;
        Ok(())
    }

    fn end_row(&mut self) -> Result<(), Error> {
        self.tab.grid.end_row(self.line).map_err(|why| self.refusal(why))
    }

    fn refusal(&self, why: String) -> Error {
        let (file, sheet) = (&self.source.name, quoted(&self.tab.name));
        Error::Input(format!("{file}, sheet {sheet}, row {}: {why}", self.line))
    }
}

/// A formula's stored value, if it may stand in for one that was never calculated.
fn stored(value: &DataRef) -> Option<Stored> {
    match value {
        DataRef::Empty => Some(Stored::Nothing),
        DataRef::Int(0) | DataRef::Float(0.0) => Some(Stored::Zero),
        DataRef::SharedString("") => Some(Stored::EmptyText),
        DataRef::String(text) if text.is_empty() => Some(Stored::EmptyText),
        _ => None,
    }
}

fn borrowed(value: &Data) -> DataRef<'_> {
    match value {
        Data::Int(number) => DataRef::Int(*number),
        Data::Float(number) => DataRef::Float(*number),
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => {
            DataRef::SharedString(text)
        }
        Data::Bool(flag) => DataRef::Bool(*flag),
        Data::DateTime(moment) => DataRef::DateTime(*moment),
        Data::Error(error) => DataRef::Error(error.clone()),
        Data::Empty => DataRef::Empty,
    }
}

fn push(grid: &mut Grid, value: &DataRef) {
    match value {
        DataRef::Int(number) => grid.push_number(&number.to_string()),
        DataRef::Float(number) => grid.push_number(&number.to_string()),
        DataRef::SharedString(text) => grid.push(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            grid.push(text)
        }
        DataRef::Bool(flag) => grid.push(if *flag { "true" } else { "false" }),
        // As text, so that `1.5` turned into the first of May is not read as 45,413.
        DataRef::DateTime(moment) => {
            let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
            let date = format!("{year:04}-{month:02}-{day:02}");
            match (hour, minute, second) {
                (0, 0, 0) => grid.push(&date),
                _ => grid.push(&format!("{date} {hour:02}:{minute:02}:{second:02}")),
            }
        }
        DataRef::Error(error) => grid.push(&error.to_string()),
        DataRef::Empty => grid.push(""),
    }
}
