//! Excel workbooks, read cell by cell so that empty stretches take no memory.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::{Tab, is_meant};
use crate::Error;
use crate::error::quoted;
use crate::read::archive::{Archive, damaged};
use crate::read::limits;
use crate::read::table::Grid;

pub(super) fn read(archive: &Archive, wanted: Option<&str>) -> Result<Vec<Tab>, Error> {
    let source = archive.source;
    let mut workbook =
        Xlsx::new(Cursor::new(&source.bytes[..])).map_err(|why| damaged(source, why))?;
    limits::check_sheets(workbook.sheets_metadata().len())
        .map_err(|why| Error::in_file(&source.name, why))?;
    let mut allowance = limits::table_allowance(archive.unpacked_bytes);
    let mut tabs = Vec::new();
    for (index, sheet) in workbook.sheets_metadata().to_vec().into_iter().enumerate() {
        let mut grid = Grid::within(allowance);
        if sheet.typ == SheetType::WorkSheet && is_meant(wanted, &sheet.name, index) {
            let mut cells =
                workbook.worksheet_cells_reader(&sheet.name).map_err(|why| damaged(source, why))?;
            let refused = |row: usize, why: String| {
                Error::Input(format!(
                    "{}, sheet {}, row {row}: {why}",
                    source.name,
                    quoted(&sheet.name)
                ))
            };
            let (mut open_row, mut width) = (0, 0);
            while let Some(cell) = cells.next_cell().map_err(|why| damaged(source, why))? {
                if *cell.get_value() == DataRef::Empty {
                    continue;
                }
                let (row, column) =
                    (cell.get_position().0 as usize + 1, cell.get_position().1 as usize);
                if (row, column) < (open_row, width) {
                    return Err(damaged(source, "its cells are out of order"));
                } else if row > open_row {
                    grid.end_row(open_row).map_err(|why| refused(open_row, why))?;
                    (open_row, width) = (row, 0);
                }
                limits::check_columns(column + 1).map_err(|why| refused(row, why))?;
                (width..column).for_each(|_| grid.push(""));
                push(&mut grid, cell.get_value());
                width = column + 1;
            }
            grid.end_row(open_row).map_err(|why| refused(open_row, why))?;
        }
        allowance = allowance.saturating_sub(grid.bytes());
        tabs.push(Tab {
            is_hidden: sheet.visible != SheetVisible::Visible,
            name: sheet.name,
            grid,
        });
    }
    Ok(tabs)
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
