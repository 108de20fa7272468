//! Tells a file's format by its content, so that a wrong extension or none does no harm.

use super::archive::Archive;
use super::source::Source;
use super::{farm, network, orlib, tsplib};
use crate::{Error, InputFormat};

/// Refuses the binary formats that people are likely to try, each with its own remedy.
pub(super) fn refuse_foreign(source: &Source) -> Result<(), Error> {
    const UNPACK: &str = "unpack it, and give the file inside";
    const TAR_MARK: std::ops::Range<usize> = 257..262;
    if source.bytes.get(TAR_MARK) == Some(b"ustar") && source.bytes[..100].contains(&0) {
        return Err(Error::in_file(&source.name, format!("this is a tar archive; {UNPACK}")));
    }
    let known: [(&[u8], &str, &str); 6] = [
        (b"\xFD7zXZ\0", "packed with xz", UNPACK),
        (b"\x28\xB5\x2F\xFD", "packed with zstd", UNPACK),
        (b"7z\xBC\xAF", "a 7-Zip archive", UNPACK),
        (b"Rar!\x1A\x07", "a RAR archive", UNPACK),
        (b"PAR1", "a Parquet file", "export it as CSV"),
        (b"%PDF-", "a PDF", "ask for the table that it was made from"),
    ];
    match known.iter().find(|(start, ..)| source.bytes.starts_with(start)) {
        Some((_, what, remedy)) => {
            Err(Error::in_file(&source.name, format!("this is {what}; {remedy}")))
        }
        None if ["shp", "gpkg"].contains(&&*source.extension()) && source.bytes.contains(&0) => {
            let message = "its header is damaged; copy it again, or export the layer anew";
            Err(Error::in_file(&source.name, message))
        }
        None => Ok(()),
    }
}

pub(super) fn of_archive(archive: &Archive) -> Result<InputFormat, Error> {
    let kinds = [
        ("workbook.xml", InputFormat::Xlsx),
        ("workbook.bin", InputFormat::Xlsx),
        ("content.xml", InputFormat::Ods),
        (".kml", InputFormat::Kml),
    ];
    let found = kinds.into_iter().find(|(part, _)| !archive.find(part).is_empty());
    found.map(|(_, format)| format).ok_or_else(|| {
        let message = "this archive is no workbook and no KMZ file, and holds no .shp or .gpkg; unpack \
                       it, or save it as one";
        Error::in_file(&archive.source.name, message)
    })
}

pub(super) fn is_json(text: &str) -> bool {
    let start =
        text.trim_start_matches(|letter: char| letter.is_whitespace() || letter == '\u{1e}');
    // A heading may stand in brackets too.
    let opens_list = |rest: &str| rest.trim_start().starts_with(['{', '[', ']']);
    start.starts_with('{') || start.strip_prefix('[').is_some_and(opens_list)
}

pub(super) fn is_kml(text: &str) -> bool {
    text.trim_start().starts_with('<')
        && ["<kml", ":kml", "Placemark"].iter().any(|mark| text.contains(mark))
}

pub(super) fn of_text(source: &Source, text: &str) -> Result<InputFormat, Error> {
    let (start, extension) = (text.trim_start(), source.extension());
    Ok(if network::is_graph(text) {
        InputFormat::Graph
    } else if is_json(text) {
        InputFormat::GeoJson
    } else if is_kml(text) {
        InputFormat::Kml
    } else if start.starts_with('<')
        && (start.starts_with("<?xml") || text.contains("</"))
        && extension != "csv"
    {
        let message = "this XML is neither KML nor GraphML; give sites as KML, GeoJSON or a table, \
                       and streets with --ducts";
        return Err(Error::in_file(&source.name, message));
    } else if farm::recognises(text) {
        InputFormat::Yaml
    } else if tsplib::recognises(text) {
        InputFormat::Tsplib
    } else if orlib::recognises(text) && extension != "csv" {
        InputFormat::Orlib
    } else {
        // A broken file gets the message of the format that it was meant to be.
        match extension.as_str() {
            "tsp" | "vrp" | "atsp" => InputFormat::Tsplib,
            "json" | "geojson" => InputFormat::GeoJson,
            "yaml" | "yml" => InputFormat::Yaml,
            "gml" | "graphml" => InputFormat::Graph,
            _ => InputFormat::Csv,
        }
    })
}
