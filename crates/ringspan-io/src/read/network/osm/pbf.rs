//! OpenStreetMap's binary format.

use std::io::{self, Read};

use flate2::read::ZlibDecoder;
use osmpbf::{BlobDecode, BlobReader, Element, Info, WayNodeLocation};
use protobuf::well_known_types::empty::Empty;
use protobuf::{Message, UnknownValueRef};
use ringspan::Position;

use super::{Ducts, Edit, Reading, Stop, Streets, Tags, Way};
use crate::Error;
use crate::input::Remarks;
use crate::read::limits::block_allowance;

pub(in crate::read) fn recognises(bytes: &[u8]) -> bool {
    bytes.get(4..15) == Some(b"\x0a\x09OSMHeader")
}

pub(in crate::read::network) fn read(
    bytes: &[u8],
    reading: &Reading,
    remarks: &mut Remarks,
) -> Result<Ducts, Error> {
    let mut streets = Streets::new(reading)?;
    let refuse = |why| Error::in_file(reading.file, why);
    check_blocks(bytes).map_err(refuse)?;
    // Dividing gives the very number that the XML's decimals do.
    let at = |lat: i64, lon: i64| Position::Earth { lat: lat as f64 / 1e9, lon: lon as f64 / 1e9 };
    let edit = |info: Info| Edit {
        version: info.version().unwrap_or(0).into(),
        is_deleted: info.deleted(),
    };
    let add_ways = |element: Element| {
        let Element::Way(way) = element else { return Ok(()) };
        let mut tags = Tags::default();
        way.tags().for_each(|(key, value)| tags.set_in_osm(key, value));
        // Osmium writes a position off the Earth for a node that it did not find.
        let is_found = |it: &WayNodeLocation| it.lat().abs() <= 90.0 && it.lon().abs() <= 180.0;
        let mut locations = way.node_locations();
        let stop = |node| {
            let location = locations.next().filter(is_found);
            Stop { node: Some(node), position: location.map(|it| at(it.nano_lat(), it.nano_lon())) }
        };
        streets.add_way(Way { id: way.id(), edit: edit(way.info()), tags }, way.refs().map(stop))
    };
    each_element(bytes, add_ways).map_err(refuse)?;
    let add_nodes = |element: Element| {
        match element {
            Element::Node(node) => {
                let position = at(node.nano_lat(), node.nano_lon());
                streets.add_node(node.id(), edit(node.info()), Some(position));
            }
            Element::DenseNode(node) => {
                let edit = node.info().map_or(Edit::default(), |info| Edit {
                    version: info.version().into(),
                    is_deleted: info.deleted(),
                });
                streets.add_node(node.id(), edit, Some(at(node.nano_lat(), node.nano_lon())));
            }
            _ => {}
        }
        Ok(())
    };
    each_element(bytes, add_nodes).map_err(refuse)?;
    streets.into_ducts(reading, remarks)
}

/// Measures each packed block, which the library would decode unseen into up to a hundred times
/// its unpacked size. Damage is left for the library to report.
pub(in crate::read) fn check_blocks(mut rest: &[u8]) -> Result<(), String> {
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
pub(in crate::read) fn each_element(
    bytes: &[u8],
    mut visit: impl FnMut(Element) -> Result<(), String>,
) -> Result<(), String> {
    let damaged = |why: osmpbf::Error| format!("the extract is damaged ({why}); download it again");
    for blob in BlobReader::new(bytes) {
        if let BlobDecode::OsmData(block) = blob.map_err(damaged)?.decode().map_err(damaged)? {
            block.elements().try_for_each(&mut visit)?;
        }
    }
    Ok(())
}
