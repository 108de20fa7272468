//! XLSX and ODS workbooks, and the choice of their sheet.

mod ods;
mod xlsx;

use super::archive::Archive;
use super::matrix;
use super::table::columns::Field;
use super::table::{Grid, Origin, Sheet, composed, find_header};
use crate::error::{quoted, quoted_list};
use crate::input::Remarks;
use crate::{Error, InputFormat, ReadOptions};

/// One of a workbook's sheets.
struct Tab {
    name: String,
    is_hidden: bool,
    /// Empty for a sheet that was not asked for.
    grid: Grid,
}

/// The user's word on which sheet to read.
#[derive(Clone, Copy)]
pub(super) struct Choice<'a> {
    /// The option that gives it.
    option: &'static str,
    wanted: Option<&'a str>,
}

impl<'a> Choice<'a> {
    pub fn of_sites(options: &'a ReadOptions) -> Self {
        Self { option: "--sheet", wanted: options.sheet.as_deref() }
    }

    pub fn of_matrix(options: &'a ReadOptions) -> Self {
        Self { option: "--matrix-sheet", wanted: options.matrix_sheet.as_deref() }
    }

    pub fn of_ducts(options: &'a ReadOptions) -> Self {
        Self { option: "--ducts-sheet", wanted: options.ducts_sheet.as_deref() }
    }
}

/// Whether the user's choice, if any, may mean the sheet of this name and index.
fn is_meant(wanted: Option<&str>, name: &str, index: usize) -> bool {
    wanted.is_none_or(|wanted| is_named(wanted, name) || wanted.trim().parse() == Ok(index + 1))
}

fn is_named(wanted: &str, name: &str) -> bool {
    composed(wanted.trim()).to_lowercase() == composed(name.trim()).to_lowercase()
}

/// The sheet of the user's `choice`, or else the only one that has `fields` or a matrix.
pub(super) fn read(
    mut archive: Archive,
    format: InputFormat,
    choice: Choice,
    fields: &[Field],
    remarks: &mut Remarks,
) -> Result<Sheet, Error> {
    let mut tabs = match format {
        InputFormat::Ods => ods::read(&mut archive, choice.wanted)?,
        InputFormat::Xlsx => xlsx::read(&archive, choice.wanted)?,
        _ => {
            return Err(Error::in_file(
                &archive.source.name,
                "this is no table; give CSV, XLSX or ODS",
            ));
        }
    };
    let file = &archive.source.name;
    let index = choose(&tabs, choice, fields).map_err(|why| Error::in_file(file, why))?;
    if tabs.len() > 1 {
        remarks.note(format!("Sheet: {} of {file}", quoted(&tabs[index].name)));
    }
    let Tab { name, grid, .. } = tabs.swap_remove(index);
    Ok(Sheet { name: format!("{file}, sheet {}", quoted(&name)), origin: Origin::Sheet, grid })
}

fn choose(tabs: &[Tab], choice: Choice, fields: &[Field]) -> Result<usize, String> {
    if let Some(wanted) = choice.wanted {
        let by_name = tabs.iter().position(|tab| is_named(wanted, &tab.name));
        let by_number =
            || (0..tabs.len()).find(|&index| is_meant(Some(wanted), &tabs[index].name, index));
        return by_name.or_else(by_number).ok_or_else(|| {
            let names = quoted_list(tabs.iter().map(|tab| &tab.name));
            format!("there is no sheet {}; choose one of {names}", quoted(wanted))
        });
    }
    // Three known headings make a full table, so more do not make a sheet the likelier one.
    let fitness = |tab: &Tab| {
        let as_matrix = if matrix::recognises(&tab.grid) { 2 } else { 0 };
        let fit = find_header(&tab.grid, fields).1.min(3).max(as_matrix);
        (fit > 1, !tab.is_hidden, fit, tab.grid.len() > 0)
    };
    let fitnesses: Vec<_> = tabs.iter().map(fitness).collect();
    let best = fitnesses.iter().max().ok_or("it has no sheets; check what wrote it")?;
    let fitting: Vec<usize> = (0..tabs.len()).filter(|&index| fitnesses[index] == *best).collect();
    if fitting.len() == 1 || tabs[fitting[0]].grid.len() == 0 {
        return Ok(fitting[0]);
    }
    let names = quoted_list(fitting.iter().map(|&index| &tabs[index].name));
    Err(format!("several sheets may be meant; choose one with {}: {names}", choice.option))
}
