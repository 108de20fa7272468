//! Small files that describe huge things are refused in little memory.

use std::io::Read;

use flate2::read::ZlibEncoder;
use ringspan_io::DesignFile;

use crate::memory::peak_megabytes;
use crate::support::{assert_refused, assert_says, field, ods, options, pbf, xlsx, zip};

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
    assert_refused_within(1.0, format!("<graphml>{}", "<node>".repeat(100_000)), "nest deeper");
    assert_refused_within(1.0, format!("graph [ {}", "a [ ".repeat(100_000)), "nest deeper");
    assert_refused_within(2.0, ods("<table-row>".repeat(5_000).as_bytes()), "nest deeper");
    let design = format!(r#"{{"input": {}"#, "[".repeat(100_000));
    assert_says(&DesignFile::parse("design", &design).unwrap_err().to_string(), &["limit"]);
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
    assert_refused_within(1.0, zip(&[("doc.kml", &vec![b' '; 21_000_000])]), "unpacks to 21 MB");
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

/// `count` items, numbered from 0.
fn repeated(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

#[track_caller]
fn assert_ducts_refused_within(megabytes: f64, sites: &str, ducts: &[u8], phrase: &str) {
    let mut options = options(r#""ducts": "ducts""#);
    options.ducts_content = Some(ducts.to_vec());
    let read = || ringspan_io::read_bytes("sites", sites.as_bytes(), &options).map(drop);
    let (read, used) = peak_megabytes(read);
    assert_says(&read.unwrap_err().to_string(), &[phrase]);
    assert!(used < megabytes, "{used} MB");
}

#[test]
fn columns_are_limited_in_every_kind_of_table() {
    const WIDE: usize = 16_385;
    let files = [
        repeated(WIDE, |at| format!("c{at},")),
        format!("[{{{}\"x\": 1}}]", repeated(WIDE, |at| format!("\"c{at}\": 1,"))),
        format!(
            "<kml><Placemark>{}</Placemark></kml>",
            repeated(WIDE, |at| format!("<SimpleData name=\"c{at}\">1</SimpleData>"))
        ),
        format!("graph [ node [ {} ] ]", repeated(WIDE, |at| format!("c{at} 1 "))),
        format!("<graphml>{}</graphml>", repeated(WIDE, |at| format!("<key id=\"c{at}\"/>"))),
    ];
    files.iter().for_each(|file| assert_refused_within(20.0, file, "limit of 16384"));
    let frame = ringspan_io::read_table("frame", &vec!["c"; WIDE], [["1"]], &options(""));
    assert_says(&frame.unwrap_err().to_string(), &["limit of 16384"]);
}

#[test]
fn sheets_are_limited() {
    assert_refused_within(5.0, ods("<table/>".repeat(1001).as_bytes()), "limit of 1000");
    let mut workbook = rust_xlsxwriter::Workbook::new();
    for _ in 0..1001 {
        workbook.add_worksheet();
    }
    assert_refused_within(10.0, workbook.save_to_buffer().unwrap(), "limit of 1000");
}

#[test]
fn a_matrix_is_measured_by_its_ids() {
    let matrix =
        repeated(10_001, |at| format!(",p{at}")) + &repeated(10_001, |at| format!("\np{at},1"));
    assert_refused_within(20.0, matrix, "limit of 10000");
}

#[test]
fn places_along_ducts_are_limited() {
    let sites = "id,role\nhub,hub\n".to_owned() + &repeated(20_000, |at| format!("s{at},site\n"));
    assert_ducts_refused_within(20.0, &sites, b"from,to,length\nhub,s0,1\n", "20000");
}

#[test]
fn a_street_is_counted_before_it_becomes_ducts() {
    let nodes = field(8, &vec![2; 10_000_002]);
    let way = field(3, &[vec![1 << 3, 7], field(2, &[1]), field(3, &[2]), nodes].concat());
    let strings = ["", "highway", "primary"].map(|text| field(1, text.as_bytes())).concat();
    let block = [field(1, &strings), field(2, &way)].concat();
    let extract = pbf(&field(1, &block));
    assert_ducts_refused_within(200.0, "lat,lon,role\n0,0,hub\n", &extract, "limit of 10000000");
}

#[test]
fn a_block_of_an_extract_is_measured_before_it_is_decoded() {
    let extract = |ways: usize| {
        let block = [field(1, &[]), field(2, &field(3, &[1 << 3, 7]).repeat(ways))].concat();
        let mut packed = Vec::new();
        ZlibEncoder::new(&block[..], Default::default()).read_to_end(&mut packed).unwrap();
        pbf(&field(3, &packed))
    };
    let sites = "lat,lon,role\n0,0,hub\n";
    assert_ducts_refused_within(1.0, sites, &extract(1_000_000), "limit of 1000000");
    assert_ducts_refused_within(1.0, sites, &extract(100), "no way has a `highway` tag");
}

#[test]
fn numbers_are_limited_in_every_format() {
    let tsp = "DIMENSION: 1\nEDGE_WEIGHT_TYPE: EUC_2D\n";
    let files = [
        "x,y,role\n0,0,hub\n2e15,0,site\n".to_owned(),
        "x,y,demand,role\n0,0,,hub\n1,0,2e15,site\n".into(),
        ",a,b\na,0,2e15\nb,2e15,0\n".into(),
        r#"{"type": "Feature", "geometry": {"type": "Point", "coordinates": [2e15, 0]}}"#.into(),
        "<kml><Placemark><Point><coordinates>2e15,0</coordinates></Point></Placemark></kml>".into(),
        format!("{tsp}NODE_COORD_SECTION\n1 2e15 0\n"),
        format!("{tsp}CAPACITY: 2e15\nNODE_COORD_SECTION\n1 0 0\n"),
        "2\n0 2e15\n2e15 0\n".into(),
        "graph [ node [ id 1 role \"hub\" ] node [ id 2 ] edge [ source 1 target 2 length 2e15 ] ]"
            .into(),
        "NODES (\n a ( 2e15 0 )\n)\n".into(),
    ];
    files.iter().for_each(|file| assert_refused_within(1.0, file, "beyond ±1e15"));
    let sites = "id,x,y,role\na,0,0,hub\nb,1,0,site\n";
    for ducts in ["from,to,length\na,b,2e15\n", "wkt,id\n\"LINESTRING (0 0, 2e15 0)\",1\n"] {
        assert_ducts_refused_within(1.0, sites, ducts.as_bytes(), "beyond ±1e15");
    }
}
