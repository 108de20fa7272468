//! Small files that describe huge things are refused in little memory.

use crate::memory::peak_megabytes;
use crate::support::{assert_refused, assert_says, ods, options, xlsx};

#[track_caller]
fn assert_refused_within(megabytes: f64, content: impl AsRef<[u8]>, phrase: &str) {
    let ((), used) = peak_megabytes(|| assert_refused(content, "", &[phrase]));
    assert!(used < megabytes, "{used} MB");
}

#[test]
fn a_declared_size_allocates_nothing() {
    let tsp = |size: &str, kind: &str| {
        format!(
            "DIMENSION: {size}\nEDGE_WEIGHT_TYPE: {kind}\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nNODE_COORD_SECTION\n1 0 0\nEDGE_WEIGHT_SECTION\n0"
        )
    };
    assert_refused_within(1.0, tsp("1000000000", "EUC_2D"), "limit of 10000000");
    assert_refused_within(1.0, tsp("99999999999999999999999", "EUC_2D"), "beyond");
    assert_refused_within(1.0, tsp("10000000", "EUC_2D"), "has 1 lines");
    assert_refused_within(1.0, tsp("10001", "EXPLICIT"), "limit of 10000");
    assert_refused_within(1.0, tsp("10000", "EXPLICIT"), "has 1 numbers");
    assert_refused_within(1.0, tsp("10000", "MAN_2D"), "has 1 lines");
    assert_refused_within(1.0, "1000000000\n0 1\n1 0", "limit of 10000");
    assert_refused_within(1.0, "9999\n0 1\n1 0", "but 4 follow");
}

#[test]
fn nesting_is_limited() {
    assert_refused_within(1.0, "[".repeat(100_000), "nest deeper");
    assert_refused_within(1.0, format!("<kml>{}", "<Folder>".repeat(100_000)), "nest deeper");
}

#[test]
fn xml_entities_are_not_expanded() {
    let kml = r#"<?xml version="1.0"?><!DOCTYPE kml [<!ENTITY a "xxxx"><!ENTITY b "&a;&a;">]>
        <kml><Placemark><name>&b;</name><Point><coordinates>1,2</coordinates></Point></Placemark></kml>"#;
    assert_refused_within(1.0, kml, "such as `&b;`");
}

#[test]
fn a_far_cell_costs_one_row() {
    let rows = r#"<row><c r="A1" t="s"><v>0</v></c><c r="B1" t="s"><v>1</v></c></row>
        <row><c r="XFD1048576"><v>1</v></c></row>"#;
    assert_refused_within(10.0, xlsx(rows.as_bytes()), "row 1048576");
    assert_refused_within(10.0, xlsx(rows.replace("XFD", "ZZZZZ").as_bytes()), "damaged");
}

#[test]
fn repeated_cells_are_counted_before_they_fill_memory() {
    let sheet = |rows: u64, columns: u64| {
        let text = "x".repeat(1000);
        ods(format!(
            r#"<table><table-row number-rows-repeated="{rows}">
            <table-cell number-columns-repeated="{columns}"><p>{text}</p></table-cell></table-row></table>"#
        ).as_bytes())
    };
    assert_refused_within(1.0, sheet(1, 1_000_000_000), "limit of 16384");
    assert_refused_within(1.0, sheet(1_000_000_000, 1), "limit of 10000000");
    assert_refused_within(150.0, sheet(1_000_000, 16_000), "spreads out");
}

#[test]
fn an_archive_is_measured_before_it_is_unpacked() {
    let mut bomb = ods(&vec![b' '; 21_000_000]);
    assert_refused_within(1.0, &bomb, "unpacks to 21 MB");
    // The same, with a directory that claims a small size.
    let directory = bomb.windows(4).rposition(|mark| mark == b"PK\x01\x02").unwrap();
    bomb[directory + 24..directory + 28].copy_from_slice(&100u32.to_le_bytes());
    assert_refused_within(1.0, &bomb, "damaged");
}

#[test]
fn a_huge_file_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(2_000_000_001).unwrap();
    let (read, used) = peak_megabytes(|| ringspan_io::read(file.path(), &options("")));
    assert_says(&read.unwrap_err().to_string(), &["limit of 2 GB"]);
    assert!(used < 1.0);
}
