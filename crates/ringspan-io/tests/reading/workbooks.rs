//! XLSX and ODS.

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use crate::support::{assert_refused, assert_says, describe, load, ods, options};

/// A sheet of notes, and then a table under a title on each named sheet.
fn workbook(sheets: &[&str]) -> Workbook {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().set_name("Notes").unwrap().write(0, 0, "Read me").unwrap();
    for (name, x) in sheets.iter().zip(1..) {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        sheet.write(0, 0, "Sites").unwrap();
        sheet.write_row(2, 1, ["Id", "X", "Y", "Demand", "Role"]).unwrap();
        sheet.write_row(3, 1, ["007", "0", "0,5", "", "hub"]).unwrap();
        sheet.write_row(5, 1, [7.0, f64::from(x), 1.234, 2.0]).unwrap();
    }
    workbook
}

#[test]
fn the_one_sheet_with_sites_is_found() {
    let bytes = workbook(&["North"]).save_to_buffer().unwrap();
    assert_eq!(describe(&load(bytes, "")), "007* 0 0.5 | 7=2 1 1.234");
}

#[test]
fn among_several_the_user_chooses() {
    let bytes = workbook(&["North", "South"]).save_to_buffer().unwrap();
    assert_refused(&bytes, "", &["--sheet", "`North`, `South`"]);
    assert_refused(&bytes, r#""sheet": "East""#, &["no sheet `East`", "`Notes`"]);
    for sheet in [r#""sheet": "south""#, r#""sheet": "3""#] {
        assert_eq!(describe(&load(&bytes, sheet)), "007* 0 0.5 | 7=2 2 1.234");
    }
    assert_refused(&bytes[..bytes.len() / 2], "", &["damaged"]);
}

#[test]
fn a_number_that_became_a_date_is_refused() {
    let mut workbook = workbook(&["North"]);
    let (day, format) =
        (ExcelDateTime::from_ymd(2024, 5, 1).unwrap(), Format::new().set_num_format("d.m"));
    workbook.worksheet_from_index(1).unwrap().write_with_format(5, 4, &day, &format).unwrap();
    let phrases = ["sheet `North`, row 6, column `Demand`", "2024-05-01"];
    assert_refused(workbook.save_to_buffer().unwrap(), "", &phrases);
}

#[test]
fn ods_spells_out_repeats_and_leaves_out_comments() {
    let input = load(ods(crate::seeds::ODS.as_bytes()), "");
    assert_eq!(describe(&input), "old mill* 1.234 1.234 | b=1 5 5");
}

#[test]
fn a_doubt_about_the_sheet_of_ducts_names_their_option() {
    let mut workbook = Workbook::new();
    for (name, length) in [("Built", "5"), ("Geplant fu\u{308}r 2030", "3")] {
        let sheet = workbook.add_worksheet().set_name(name).unwrap();
        sheet.write_row_matrix(0, 0, [["from", "to", "length"], ["a", "b", length]]).unwrap();
    }
    let mut options = options(r#""ducts": "ducts""#);
    options.ducts_content = Some(workbook.save_to_buffer().unwrap());
    let read = |options: &_| ringspan_io::read_bytes("sites", b"id,role\na,hub\nb,site", options);
    assert_says(&read(&options).unwrap_err().to_string(), &["with --ducts-sheet: `Built`"]);
    options.ducts_sheet = Some("geplant f\u{fc}r 2030".into());
    assert_eq!(read(&options).unwrap().instance().cost(0, 1), 3.0);
    assert_refused(
        "x,y,role\n0,0,hub",
        r#""matrix_sheet": "1""#,
        &["--matrix-sheet does not apply"],
    );
}
