//! Excel and OpenDocument workbooks, and the choice of their sheet.

mod arithmetic;
mod biff;
mod cells;
mod excel;
mod formulas;
mod merged;
mod ods;
mod tab;

use super::archive::Archive;
use super::choice::Choice;
use super::source::Source;
use super::table::columns::Field;
use super::table::{Sheet, find_header};
use super::{detect, matrix};
use crate::error::{quoted, quoted_list};
use crate::input::Remarks;
use crate::{Error, InputFormat};
use tab::{Tab, is_meant, is_named};

/// Whether the file is in the container of `.xls`, which a locked workbook of any age is in too.
pub(super) fn is_xls(source: &Source) -> bool {
    source.bytes.starts_with(b"\xD0\xCF\x11\xE0")
}

/// Whether the file is no text, but a workbook or another archive.
pub(super) fn may_be_one(source: &Source) -> bool {
    Archive::is_one(source) || is_xls(source)
}

/// The sheet of the user's `choice`, or else the only one that has `fields` or a matrix.
/// `archive` is the source, if it is open already.
pub(super) fn read(
    source: &Source,
    archive: Option<Archive>,
    choice: Choice,
    fields: &[Field],
    remarks: &mut Remarks,
) -> Result<Sheet, Error> {
    let (mut tabs, file) = (read_tabs(source, archive, choice.wanted)?, &source.name);
    if matches!(&tabs[..], [only] if !choice.is_binding() && !is_meant(choice.wanted, &only.name, 0))
    {
        return read(source, None, choice.lifted(), fields, remarks);
    }
    let index = choose(&tabs, choice, fields).map_err(|why| Error::in_file(file, why))?;
    if tabs.len() > 1 {
        remarks.note(format!("Sheet: {} of {file}", quoted(&tabs[index].name)));
    }
    let tab = tabs.swap_remove(index);
    drop(tabs);
    tab.into_sheet(file, remarks)
}

fn read_tabs(
    source: &Source,
    archive: Option<Archive>,
    wanted: Option<&str>,
) -> Result<Vec<Tab>, Error> {
    let Some(mut archive) = archive else {
        if is_xls(source) {
            return excel::read_xls(source, wanted);
        }
        return read_tabs(source, Some(Archive::open(source)?), wanted);
    };
    match detect::of_archive(&archive)? {
        InputFormat::Ods => ods::read(&mut archive, wanted),
        InputFormat::Kml => {
            Err(Error::in_file(&source.name, "this is no table; give CSV or a workbook"))
        }
        _ if archive.find("workbook.xml").is_empty() => excel::read_xlsb(&archive, wanted),
        _ => excel::read_xlsx(&mut archive, wanted),
    }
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
