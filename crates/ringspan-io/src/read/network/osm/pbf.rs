//! OpenStreetMap's binary format.

use osmpbf::{BlobDecode, BlobReader, Element};

use super::{Ducts, Reading, Streets};
use crate::Error;
use crate::input::Remarks;

pub(in crate::read::network) fn recognises(bytes: &[u8]) -> bool {
    bytes.get(4..15) == Some(b"\x0a\x09OSMHeader")
}

pub(in crate::read::network) fn read(
    bytes: &[u8],
    reading: &Reading,
    remarks: &mut Remarks,
) -> Result<Ducts, Error> {
    let mut streets = Streets::new(reading);
    let refuse = |why| Error::in_file(reading.file, why);
    let add_ways = |element: Element| match element {
        Element::Way(way) => (way.tags().find(|(key, _)| *key == "highway"))
            .map_or(Ok(()), |(_, class)| streets.add_way(way.id(), class, way.refs())),
        _ => Ok(()),
    };
    each_element(bytes, add_ways).map_err(refuse)?;
    // Dividing gives the very number that the XML's decimals do.
    let mut add = |id, lat: i64, lon: i64| streets.add_node(id, lat as f64 / 1e9, lon as f64 / 1e9);
    let add_nodes = |element: Element| {
        match element {
            Element::Node(node) => add(node.id(), node.nano_lat(), node.nano_lon()),
            Element::DenseNode(node) => add(node.id(), node.nano_lat(), node.nano_lon()),
            _ => {}
        }
        Ok(())
    };
    each_element(bytes, add_nodes).map_err(refuse)?;
    streets.into_ducts(reading, remarks)
}

/// Unpacks one block at a time, and the format limits a block to 32 MB.
fn each_element(
    bytes: &[u8],
    mut visit: impl FnMut(Element) -> Result<(), String>,
) -> Result<(), String> {
    let damaged = |why: osmpbf::Error| format!("the extract is damaged ({why}); download it again");
    for blob in BlobReader::new(bytes) {
        match blob.map_err(damaged)?.decode().map_err(damaged)? {
            BlobDecode::OsmData(block) => block.elements().try_for_each(&mut visit)?,
            BlobDecode::OsmHeader(header)
                if header.required_features().iter().any(|it| it == "HistoricalInformation") =>
            {
                return Err(
                    "it holds the map's history; use an extract of its present state".into()
                );
            }
            _ => {}
        }
    }
    Ok(())
}
