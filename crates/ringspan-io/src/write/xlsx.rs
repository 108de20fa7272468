//! Schedules as an Excel workbook, a sheet for each table.

use std::io::{self, Seek, Write};
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use ringspan::Rules;
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook, Worksheet, XlsxError};
use unicode_width::UnicodeWidthStr;

use super::inks::INK;
use super::scene::Scene;
use super::schedule::{Cell, Kind, Table, Tables};
use super::text::shortened;
use crate::Input;

/// Excel's limits: rows below the headings, UTF-16 units in a cell, and columns beside our own.
const MAX_ROWS: usize = 1_048_575;
const LONGEST_TEXT: usize = 32_767;
const MAX_CARRIED: usize = 16_360;
/// A cell in memory takes about 150 bytes. Smaller workbooks do without a temporary folder.
const MAX_CELLS_IN_MEMORY: usize = 2_000_000;
/// At 100 bytes a cell, a sheet then reaches 4 GB and needs Zip64, which not every program opens.
const MAX_CELLS_IN_PLAIN_ZIP: usize = 40_000_000;
/// Columns are as wide as their first rows need, within these numbers of letters.
const MEASURED_ROWS: usize = 200;
const WIDTHS: [usize; 2] = [10, 44];

pub(super) fn unfit(input: &Input, _: &Rules) -> Option<String> {
    let count = input.extra_columns().len();
    (count > MAX_CARRIED).then(|| {
        format!("a sheet has no room for the input's {count} unused columns; write .csv instead")
    })
}

pub(super) fn write(scene: &Scene, out: &mut dyn Write) -> io::Result<()> {
    let tables = Tables::new(scene).all();
    let is_large = tables.iter().map(cells).sum::<usize>() > MAX_CELLS_IN_MEMORY;
    let made = || {
        let mut packed = tempfile::spooled_tempfile(if is_large { 0 } else { usize::MAX });
        workbook(&tables, MAX_ROWS, is_large)?.save_to_writer(&mut packed)?;
        packed.rewind()?;
        Ok(packed)
    };
    // The library panics where it cannot write to one of its temporary files.
    let why = match catch_unwind(AssertUnwindSafe(made)) {
        Ok(Ok(mut packed)) => return io::copy(&mut packed, out).map(drop),
        Err(panic) if !is_large => resume_unwind(panic),
        Err(_)
        | Ok(Err(XlsxError::TempFileError(..) | XlsxError::IoError(_) | XlsxError::ZipError(_))) => {
            format!(
                "a workbook of this size needs room in {}; free some, name another folder in TMPDIR, \
             or write .csv instead",
                std::env::temp_dir().display()
            )
        }
        Ok(Err(cause)) => format!("the workbook cannot be made: {cause}; write .csv instead"),
    };
    Err(io::Error::other(why))
}

fn cells(table: &Table) -> usize {
    table.rows * table.columns.len()
}

/// A table with more than `most_rows` goes on in sheets named `Links 2` and so on. If it
/// `is_large`, finished rows wait in temporary files.
fn workbook(tables: &[Table], most_rows: usize, is_large: bool) -> Result<Workbook, XlsxError> {
    let mut workbook = Workbook::new();
    // A fixed date keeps the bytes the same from run to run.
    let created = ExcelDateTime::from_ymd(2000, 1, 1)?;
    workbook.set_properties(&DocProperties::new().set_creation_datetime(&created));
    workbook.use_zip_large_file(tables.iter().any(|table| cells(table) > MAX_CELLS_IN_PLAIN_ZIP));
    for table in tables {
        let name = table.name[..1].to_uppercase() + &table.name[1..];
        for (part, first) in (1..).zip((0..table.rows.max(1)).step_by(most_rows)) {
            let sheet = if is_large {
                workbook.add_worksheet_with_constant_memory()?
            } else {
                workbook.add_worksheet()
            };
            sheet.set_name(if part == 1 { name.clone() } else { format!("{name} {part}") })?;
            let rows = first..table.rows.min(first + most_rows);
            lay_out(sheet, table, rows.clone())?;
            fill(sheet, table, rows)?;
        }
    }
    Ok(workbook)
}

/// The headings, and the format and width of each column.
fn lay_out(sheet: &mut Worksheet, table: &Table, rows: Range<usize>) -> Result<(), XlsxError> {
    let heading = Format::new().set_bold().set_font_color("#ffffff").set_background_color(INK);
    for (at, column) in (0..).zip(&table.columns) {
        let format = Format::new().set_num_format(match column.name.as_str() {
            // So that a name stays text even when someone edits its cell.
            _ if column.kind == Kind::Text => "@",
            "gap" => "0.00%",
            "cost" | "lower_bound" | "length" => "#,##0.0##",
            "spoke_length" | "added_length" | "drop_length" => "#,##0.0##",
            name if table.name == "totals" && name.ends_with("_cost") => "#,##0.0##",
            name if table.name == "totals" && name.ends_with("_length") => "#,##0.0##",
            _ => "General",
        });
        let letters = |row| match (column.cell)(row) {
            Cell::Text(text) => text.width(),
            Cell::Number(number) => format!("{number:.0}").len() * 4 / 3 + 6,
            Cell::Integer(whole) => whole.to_string().len(),
            _ => 0,
        };
        let measured = rows.clone().take(MEASURED_ROWS).map(letters);
        let width = measured.fold(column.name.width() + 2, usize::max);
        sheet.set_column_format(at, &format)?;
        sheet.set_column_width(at, (width + 2).clamp(WIDTHS[0], WIDTHS[1]) as f64)?;
        sheet.write_string_with_format(0, at, fitted(&column.name), &heading)?;
    }
    sheet.set_freeze_panes(1, 0)?.set_landscape().set_repeat_rows(0, 0)?;
    if rows.len() > 1 {
        sheet.autofilter(0, 0, rows.len() as u32, table.columns.len() as u16 - 1)?;
    }
    Ok(())
}

/// Row by row, as a large sheet takes nothing into a row that it has left.
fn fill(sheet: &mut Worksheet, table: &Table, rows: Range<usize>) -> Result<(), XlsxError> {
    for (line, row) in (1..).zip(rows) {
        for (at, column) in (0..).zip(&table.columns) {
            match (column.cell)(row) {
                Cell::Empty => continue,
                Cell::Text(text) => sheet.write_string(line, at, fitted(&text)),
                Cell::Number(number) => sheet.write_number(line, at, number),
                Cell::Integer(whole) => sheet.write_number(line, at, whole as f64),
                Cell::Flag(flag) => sheet.write_boolean(line, at, flag),
            }?;
        }
    }
    Ok(())
}

/// Text that a cell can hold. The library escapes control characters, but not these two.
fn fitted(text: &str) -> String {
    let text = text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    let mut units = 0;
    let fitting = text.chars().position(|character| {
        units += character.len_utf16();
        units > LONGEST_TEXT
    });
    fitting.map_or_else(|| text.clone(), |most| shortened(&text, most))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use calamine::{Reader, Xlsx};
    use ringspan::{Design, Distance, Instance, Place, Position};

    use super::*;
    use crate::write::plan::Plan;

    #[test]
    fn a_long_table_goes_on_in_further_sheets_in_memory_and_on_disk() {
        let place = |x: usize| {
            if x == 0 { Place::hub("0") } else { Place::site(format!("={x}<\u{1}"), 1.0) }
        };
        let places = (0..7).map(|x| place(x).at(Position::Plane { x: x as f64, y: 0.0 }));
        let instance = Instance::new(places.collect(), Distance::Straight).unwrap();
        let input = Input::from(instance.with_capacity(6.0));
        let groups = [(1..7).collect()];
        let design = Design::from_groups(input.instance(), &Rules::default(), &groups).unwrap();
        let plan = Plan::new(&input, &design).unwrap();
        let scene = Scene::new(&plan);

        let [small, large] = [false, true].map(|is_large| {
            let mut workbook = workbook(&Tables::new(&scene).all(), 3, is_large).unwrap();
            let bytes = workbook.save_to_buffer().unwrap();
            let sheets = Xlsx::new(io::Cursor::new(bytes)).unwrap().worksheets().into_iter();
            let rows = |sheet: calamine::Range<_>| sheet.rows().map(<[_]>::to_vec).collect();
            sheets.map(|(name, sheet)| (name, rows(sheet))).collect::<BTreeMap<_, Vec<_>>>()
        });
        assert_eq!(small, large);
        let ids = ["Sites", "Sites 2", "Sites 3"].map(|name| {
            let ids: Vec<String> = small[name].iter().map(|row| row[0].to_string()).collect();
            ids.join(" ").replace("<\u{1}", "")
        });
        assert_eq!(ids, ["id 0 =1 =2", "id =3 =4 =5", "id =6"]);
    }

    #[test]
    fn a_full_sheet_ends_on_excels_last_row() {
        let mut sheet = Worksheet::new();
        assert!(sheet.write_number(MAX_ROWS as u32, 0, 1).is_ok());
        assert!(sheet.write_number(MAX_ROWS as u32 + 1, 0, 1).is_err());
    }

    #[test]
    fn long_text_is_cut_to_what_a_cell_holds() {
        assert_eq!(fitted(&"a".repeat(LONGEST_TEXT)).len(), LONGEST_TEXT);
        assert!(fitted(&"𝄞".repeat(20_000)).encode_utf16().count() <= LONGEST_TEXT);
    }
}
