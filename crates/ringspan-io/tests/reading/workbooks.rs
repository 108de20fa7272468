//! Workbooks: XLSX, XLSB, XLS and ODS.

use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook};

use crate::binary_workbooks::{MERGED, ROWS, Rows, xls, xls_records, xlsb, xlsb_records};
use crate::memory::peak_megabytes;
use crate::support::{assert_refused, assert_says, beside, describe, load, ods, options, xlsx};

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

const SHOWN: &str = "w* 1000 0 | e* 2000 0 | a=6 1.234 500";

/// [`ROWS`] under a merged title, as a library writes them that cannot calculate.
fn with_formula(formula: impl Into<Formula>) -> Vec<u8> {
    let (mut workbook, formula, plain) = (Workbook::new(), formula.into(), Format::new());
    let sheet = workbook.add_worksheet();
    sheet.merge_range(0, 0, 0, 4, "Site", &plain).unwrap();
    sheet.merge_range(2, 3, 3, 3, "", &plain).unwrap();
    for (row, cells) in (1..).zip(ROWS) {
        for (column, cell) in (0..).zip(*cells) {
            match cell.parse::<f64>() {
                Ok(number) => sheet.write(row, column, number),
                _ if *cell == "=" => sheet.write(row, column, formula.clone()),
                _ => sheet.write(row, column, *cell),
            }
            .unwrap();
        }
    }
    workbook.save_to_buffer().unwrap()
}

#[test]
fn every_format_fills_merged_cells_and_calculates_formulas() {
    let row = |(row, cells): (usize, &&[&str])| {
        let cell = |cell: &&str| match *cell {
            "=" => r#"<table-cell formula="of:=SUM([.B2:.B3];0)/[.C4]"/>"#.to_owned(),
            "hub" if row == 1 => {
                r#"<table-cell number-rows-spanned="2"><p>hub</p></table-cell>"#.into()
            }
            _ if cell.parse::<f64>().is_ok() => {
                format!(r#"<table-cell value-type="float" value="{cell}"/>"#)
            }
            _ => format!("<table-cell><p>{cell}</p></table-cell>"),
        };
        format!("<table-row>{}</table-row>", cells.iter().map(cell).collect::<String>())
    };
    let content =
        format!("<table>{}</table>", ROWS.iter().enumerate().map(row).collect::<String>());
    let files = [
        with_formula("=(B3+B4)/C5"),
        ods(content.as_bytes()),
        xls(&xls_records(ROWS, MERGED)),
        xlsb(&xlsb_records(ROWS, MERGED)),
    ];
    for file in files {
        let input = load(file, "");
        assert_eq!((describe(&input).as_str(), input.warnings()), (SHOWN, &[][..]));
    }
}

#[test]
fn a_formula_beyond_arithmetic_needs_its_result() {
    for formula in ["=VLOOKUP(A5,Other!A:B,2)", "=E5+1"] {
        let phrases = ["row 5, column `demand`", "E5 were never calculated", "recalculate it"];
        assert_refused(with_formula(formula), "", &phrases);
        let recalculated = with_formula(Formula::new(formula).set_result("6"));
        assert_eq!(describe(&load(recalculated, "")), SHOWN);
    }
}

#[test]
fn a_calculated_zero_stands_and_shared_formulas_move() {
    let sheet = |first: &str, second: &str| {
        let text = |text| format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#);
        let row = |x, cell| format!("<row><c><v>{x}</v></c><c><v>500</v></c><c>{cell}</c></row>");
        let headings = ["x", "y", "demand"].map(text).concat();
        let rows = format!("<row>{headings}</row>{}{}", row(2, first), row(3, second));
        describe(&load(xlsx(rows.as_bytes()), r#""hub_at": [[0, 0]]"#))
    };
    let calculated = sheet("<f>F(A2)</f><v>0</v>", "<f>F(A3)</f><v>4</v>");
    assert_eq!(calculated, "hub* 0 0 | 1=0 2 500 | 2=4 3 500");
    let shared =
        sheet(r#"<f t="shared" ref="C2:C3" si="0">A2*2</f><v/>"#, r#"<f t="shared" si="0"/>"#);
    assert_eq!(shared, "hub* 0 0 | 1=4 2 500 | 2=6 3 500");
}

#[test]
fn a_merged_number_counts_for_each_row_with_a_warning() {
    let rows: Rows = &[&["x", "y", "demand"], &["1000", "0", "4"], &["2000", "0"]];
    let input = load(xls(&xls_records(rows, [1, 2, 2])), r#""hub_at": [[0, 0]]"#);
    assert_eq!(describe(&input), "hub* 0 0 | 1=4 1000 0 | 2=4 2000 0");
    assert_says(&input.warnings()[0], &["merged cells, as in C2", "give each row its share"]);
}

#[test]
fn ducts_may_be_in_the_binary_formats() {
    let rows: Rows = &[&["from", "to", "length"], &["a", "b", "5"]];
    for file in [xls(&xls_records(rows, [0; 3])), xlsb(&xlsb_records(rows, [0; 3]))] {
        let input = beside("id,role\na,hub\nb,", "ducts", file, "").unwrap();
        assert_eq!(input.instance().cost(0, 1), 5.0);
    }
}

#[test]
fn a_string_that_an_xls_shares_is_counted_for_each_cell() {
    let long = "x".repeat(8_000);
    let row = [long.as_str(); 100];
    let file = xls(&xls_records(&[&row[..]; 100], [0; 3]));
    let ((), used) = peak_megabytes(|| assert_refused(&file, "", &["limit of 64 MB"]));
    assert!(used < 5.0, "{used} MB");
    assert_refused(&file[..600], "", &["damaged or locked"]);
}
