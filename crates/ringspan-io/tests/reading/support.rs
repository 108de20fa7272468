//! Short ways to read a file from memory, and to build archives.

use std::io::{Cursor, Read, Write};
use std::path::PathBuf;

use ringspan::{Design, Options, Topology};
use ringspan_io::{Input, ReadOptions, read_bytes};
use zip::write::SimpleFileOptions;

pub fn data(path: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(path)
}

/// From the members of a JSON object, such as `"hubs": ["a"]`.
pub fn options(members: &str) -> ReadOptions {
    serde_json::from_str(&format!("{{{members}}}")).unwrap()
}

/// Reads a file that has no extension to tell its format.
#[track_caller]
pub fn load(content: impl AsRef<[u8]>, members: &str) -> Input {
    match read_bytes("file", content.as_ref(), &options(members)) {
        Ok(input) => input,
        Err(fault) => panic!("{fault}\nin {}", String::from_utf8_lossy(content.as_ref())),
    }
}

/// Reads sites with a second file, which the option `key` names.
pub fn beside(
    sites: &str,
    key: &str,
    file: impl AsRef<[u8]>,
    members: &str,
) -> Result<Input, String> {
    let path = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&path, file).unwrap();
    let named = format!(r#""{key}": {}"#, serde_json::to_string(path.path()).unwrap());
    let members = if members.is_empty() { named } else { format!("{named}, {members}") };
    read_bytes("file", sites.as_bytes(), &options(&members)).map_err(|fault| fault.to_string())
}

/// Reads sites beside a file called `zones`, which `members` name.
pub fn with_zones(sites: &str, zones: impl AsRef<[u8]>, members: &str) -> Result<Input, String> {
    let mut options = options(members);
    options.polygons_content.push(("zones".into(), zones.as_ref().to_vec()));
    read_bytes("sites", sites.as_bytes(), &options).map_err(|fault| fault.to_string())
}

pub fn within(sites: &str, zones: impl AsRef<[u8]>) -> Result<Input, String> {
    with_zones(sites, zones, r#""area": ["zones"]"#)
}

pub fn avoiding(sites: &str, zones: impl AsRef<[u8]>) -> Result<Input, String> {
    with_zones(sites, zones, r#""avoid": ["zones"]"#)
}

pub fn solve(input: &Input, topology: Topology, capacity: f64) -> Result<Design, ringspan::Error> {
    let mut options = Options::default();
    (options.rules.topology, options.rules.capacity) = (topology, Some(capacity));
    (options.iterations, options.threads) = (Some(100), Some(1));
    ringspan::solve(input.instance(), &options)
}

/// The upper triangle, row by row.
pub fn costs(input: &Input) -> Vec<f64> {
    let (instance, size) = (input.instance(), input.instance().places().len());
    (0..size).flat_map(|a| (a + 1..size).map(move |b| instance.cost(a, b))).collect()
}

#[track_caller]
pub fn assert_refused(content: impl AsRef<[u8]>, members: &str, phrases: &[&str]) {
    match read_bytes("file", content.as_ref(), &options(members)) {
        Ok(input) => panic!("expected {phrases:?}, but read {}", describe(&input)),
        Err(fault) => assert_says(&fault.to_string(), phrases),
    }
}

#[track_caller]
pub fn assert_says(message: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(message.contains(phrase), "{phrase:?} is not in {message:?}");
    }
}

/// Such as `hub* 0 0 | a=2 3 4`: id, `*` or demand, then east and north to six decimals.
pub fn describe(input: &Input) -> String {
    let describe = |place: &ringspan::Place| {
        let role = if place.is_hub { "*".into() } else { format!("={}", place.demand) };
        let parts = place.position.into_iter().flat_map(|position| position.east_north());
        let position: String =
            parts.map(|part| format!(" {}", (part * 1e6).round() / 1e6)).collect();
        format!("{}{role}{position}", place.id)
    };
    input.instance().places().iter().map(describe).collect::<Vec<_>>().join(" | ")
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    read_all(flate2::read::GzEncoder::new(bytes, flate2::Compression::default()))
}

pub fn bzip2(bytes: &[u8]) -> Vec<u8> {
    read_all(bzip2::read::BzEncoder::new(bytes, bzip2::Compression::fast()))
}

fn read_all(mut reader: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).unwrap();
    bytes
}

pub fn zip(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        // Packing is slow to start, and only large parts need it.
        let method = match content.len() {
            ..100_000 => zip::CompressionMethod::Stored,
            _ => zip::CompressionMethod::Deflated,
        };
        archive.start_file(*name, SimpleFileOptions::default().compression_method(method)).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A workbook with this `content.xml`.
pub fn ods(content: &[u8]) -> Vec<u8> {
    zip(&[("content.xml", content)])
}

/// The part of a workbook that says where another is.
pub fn link(kind: &str, target: &str) -> String {
    let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    format!(
        r#"<Relationships><Relationship Id="r" Type="{kinds}/{kind}" Target="{target}"/></Relationships>"#
    )
}

/// A workbook with these rows of cells in its one sheet.
pub fn xlsx(rows: &[u8]) -> Vec<u8> {
    let sheet = [b"<worksheet><sheetData>", rows, b"</sheetData></worksheet>"].concat();
    zip(&[
        ("_rels/.rels", link("officeDocument", "xl/workbook.xml").as_bytes()),
        ("xl/_rels/workbook.xml.rels", link("worksheet", "worksheets/1.xml").as_bytes()),
        ("xl/workbook.xml", br#"<workbook><sheets><sheet name="A" r:id="r"/></sheets></workbook>"#),
        ("xl/sharedStrings.xml", b"<sst><si><t>x</t></si><si><t>y</t></si></sst>"),
        ("xl/worksheets/1.xml", &sheet),
    ])
}

/// A number of a protocol buffer.
pub fn varint(value: u64) -> Vec<u8> {
    match value {
        ..128 => vec![value as u8],
        _ => [vec![value as u8 | 128], varint(value >> 7)].concat(),
    }
}

/// A length-delimited field of a protocol buffer.
pub fn field(number: u8, body: &[u8]) -> Vec<u8> {
    [&[number << 3 | 2], &varint(body.len() as u64)[..], body].concat()
}

/// An OpenStreetMap extract with this one blob of data: field 1 holds it plain, and 3 packed.
pub fn pbf(data: &[u8]) -> Vec<u8> {
    let block = |kind: &str, blob: &[u8]| {
        let header = [field(1, kind.as_bytes()), vec![3 << 3], varint(blob.len() as u64)].concat();
        [&(header.len() as u32).to_be_bytes()[..], &header, blob].concat()
    };
    [block("OSMHeader", &field(1, &field(4, b"OsmSchema-V0.6"))), block("OSMData", data)].concat()
}
