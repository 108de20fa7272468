//! Workbooks in Excel's two binary formats, built record by record after [MS-XLS] and [MS-XLSB].

use std::io::{Cursor, Write};

use crate::support::{varint, zip};

/// Each row's cells. A number is stored as one, and `=` is the formula `2*3` with a result of 0.
pub type Rows<'a> = &'a [&'a [&'a str]];

/// Its first row, last row and column, from 0.
pub type Merged = [u16; 3];

/// `2*3` in the postfix of both formats.
const FORMULA: &[u8] = b"\x1E\x02\0\x1E\x03\0\x05";

fn cells<'a>(row: &'a [&'a str]) -> impl Iterator<Item = (u16, &'a str)> {
    (0..).zip(row.iter().copied()).filter(|(_, cell)| !cell.is_empty())
}

fn shorts(numbers: &[u16]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

fn longs(numbers: &[u16]) -> Vec<u8> {
    numbers.iter().flat_map(|&number| u32::from(number).to_le_bytes()).collect()
}

/// The records of an `.xls` file with one sheet. Equal texts share one string.
pub fn xls_records(rows: Rows, [first, last, column]: Merged) -> Vec<u8> {
    let record = |kind, body: &[u8]| [&shorts(&[kind, body.len() as u16]), body].concat();
    let begin = |kind| record(0x809, &shorts(&[0x600, kind, 0, 0, 0, 0, 0, 0]));
    let (mut sheet, mut strings) = (begin(0x10), Vec::new());
    for (row, line) in (0..).zip(rows) {
        for (column, cell) in cells(line) {
            let (kind, value) = match cell.parse::<f64>() {
                Ok(number) => (0x203, number.to_le_bytes().to_vec()),
                _ if cell == "=" => (0x6, [&[0; 14][..], &shorts(&[7]), FORMULA].concat()),
                _ => {
                    strings.extend((!strings.contains(&cell)).then_some(cell));
                    (0xFD, longs(&[strings.iter().position(|it| *it == cell).unwrap() as u16]))
                }
            };
            sheet.extend(record(kind, &[shorts(&[row, column, 0]), value].concat()));
        }
    }
    sheet.extend(record(0xE5, &shorts(&[1, first, last, column, column])));
    let string = |text: &&str| [&shorts(&[text.len() as u16]), &[0][..], text.as_bytes()].concat();
    let table =
        longs(&[strings.len() as u16; 2]).into_iter().chain(strings.iter().flat_map(string));
    let table = record(0xFC, &table.collect::<Vec<_>>());
    let globals = |start| {
        let entry = record(0x85, &[&longs(&[start]), &b"\0\0\x01\0A"[..]].concat());
        [begin(0x5), entry, table.clone(), record(0xA, &[])].concat()
    };
    [globals(globals(0).len() as u16), sheet, record(0xA, &[])].concat()
}

/// An `.xls` file with these records.
pub fn xls(records: &[u8]) -> Vec<u8> {
    let blank = Cursor::new(Vec::new());
    let mut file = cfb::CompoundFile::create_with_version(cfb::Version::V3, blank).unwrap();
    file.create_stream("Workbook").unwrap().write_all(records).unwrap();
    file.into_inner().into_inner()
}

fn xlsb_record(kind: u64, body: &[u8]) -> Vec<u8> {
    [&varint(kind), &varint(body.len() as u64), body].concat()
}

fn wide(text: &str) -> Vec<u8> {
    let units: Vec<u16> = text.encode_utf16().collect();
    [longs(&[units.len() as u16]), shorts(&units)].concat()
}

/// The records of an `.xlsb` sheet.
pub fn xlsb_records(rows: Rows, [first, last, column]: Merged) -> Vec<u8> {
    let mut records = vec![(0x81, vec![]), (0x94, longs(&[0, 9, 0, 9])), (0x91, vec![])];
    for (row, line) in (0..).zip(rows) {
        records.push((0, longs(&[row, 0, 0, 0, 0])));
        for (column, cell) in cells(line) {
            let (kind, value) = match cell.parse::<f64>() {
                Ok(number) => (5, number.to_le_bytes().to_vec()),
                _ if cell == "=" => (9, [&[0; 10][..], &longs(&[7]), FORMULA, &[0; 4]].concat()),
                _ => (6, wide(cell)),
            };
            records.push((kind, [longs(&[column, 0]), value].concat()));
        }
    }
    let area = longs(&[first, last, column, column]);
    records.extend([(0x92, vec![]), (0xB1, longs(&[1])), (0xB0, area), (0xB2, vec![])]);
    records.push((0x82, vec![]));
    records.iter().flat_map(|(kind, body)| xlsb_record(*kind, body)).collect()
}

/// An `.xlsb` file with this one sheet.
pub fn xlsb(sheet: &[u8]) -> Vec<u8> {
    let entry = [longs(&[0, 1]), wide("r"), wide("A")].concat();
    let records = [(0x83, &[][..]), (0x8F, &[]), (0x9C, &entry), (0x90, &[]), (0x84, &[])];
    zip(&[
        (
            "xl/_rels/workbook.bin.rels",
            crate::support::link("worksheet", "worksheets/1.bin").as_bytes(),
        ),
        ("xl/workbook.bin", &records.map(|(kind, body)| xlsb_record(kind, body)).concat()),
        ("xl/worksheets/1.bin", sheet),
    ])
}

/// Two hubs whose role is [`MERGED`], and a site whose demand is a formula.
pub const ROWS: Rows = &[
    &["id", "x", "y", "role", "demand"],
    &["w", "1000", "0", "hub"],
    &["e", "2000", "0"],
    &["a", "1.234", "500", "", "="],
];
pub const MERGED: Merged = [1, 2, 3];
