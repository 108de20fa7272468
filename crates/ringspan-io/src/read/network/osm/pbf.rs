//! OpenStreetMap's binary format.

use std::io::{self, Read};

use flate2::read::ZlibDecoder;
use osmpbf::{BlobDecode, BlobReader, Element};
use protobuf::well_known_types::empty::Empty;
use protobuf::{Message, UnknownValueRef};

use super::{Ducts, Reading, Streets};
use crate::Error;
use crate::input::Remarks;
use crate::read::limits::block_allowance;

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
    check_blocks(bytes).map_err(refuse)?;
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

/// Measures each packed block, which the library would decode unseen into up to a hundred times
/// its unpacked size. Damage is left for the library to report.
fn check_blocks(mut rest: &[u8]) -> Result<(), String> {
    /// The number of a blob's field `zlib_data`.
    const PACKED: u32 = 3;
    while let Some(blob) = take_blob(&mut rest) {
        if let Some(UnknownValueRef::LengthDelimited(packed)) = blob.unknown_fields().get(PACKED) {
            let limit = block_allowance(packed.len());
            let mut unpacked = ZlibDecoder::new(packed).take(limit + 1);
            if io::copy(&mut unpacked, &mut io::sink()).is_ok_and(|size| size > limit) {
                return Err(format!(
                    "a block of {} bytes unpacks to more than its limit of {limit}; download the \
                     extract again, or convert it to .osm",
                    packed.len()
                ));
            }
        }
    }
    Ok(())
}

/// The next blob, as a message whose fields are known by number alone.
fn take_blob(rest: &mut &[u8]) -> Option<Empty> {
    /// The number of a header's field `datasize`.
    const BLOB_SIZE: u32 = 3;
    let header_size = u32::from_be_bytes(rest.split_off(..4)?.try_into().ok()?);
    let header = Empty::parse_from_bytes(rest.split_off(..header_size as usize)?).ok()?;
    let UnknownValueRef::Varint(size) = header.unknown_fields().get(BLOB_SIZE)? else {
        return None;
    };
    // The library also takes a blob that the file's end cuts short.
    Empty::parse_from_bytes(rest.split_off(..rest.len().min(size as u32 as usize))?).ok()
}

/// Unpacks one block at a time.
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
