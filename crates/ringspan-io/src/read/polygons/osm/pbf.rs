//! OpenStreetMap's binary format.

use osmpbf::{Element as Stored, Info, RelMemberType, WayNodeLocation};

use super::{Drawing, Element, Extract, Member, Point, Stop};
use crate::Error;
use crate::input::Remarks;
use crate::read::network::osm_pbf::{check_blocks, each_element};

pub(in crate::read::polygons) fn read(
    file: &str,
    bytes: &[u8],
    remarks: &mut Remarks,
) -> Result<Drawing, Error> {
    gather(bytes).map_err(|why| Error::in_file(file, why))?.into_drawing(file, remarks)
}

fn gather(bytes: &[u8]) -> Result<Extract, String> {
    let mut extract = Extract::default();
    check_blocks(bytes)?;
    each_element(bytes, |stored| {
        let Stored::Relation(relation) = stored else { return Ok(()) };
        let ways = relation.members().filter(|it| it.member_type == RelMemberType::Way);
        let members = ways.map(|way| Member {
            way: way.member_id,
            is_hole: way.role().is_ok_and(|role| role == "inner"),
            stops: Vec::new(),
        });
        let bare = element(relation.id(), &relation.info(), relation.tags());
        extract.add_relation(Element { members: members.collect(), ..bare });
        Ok(())
    })?;
    each_element(bytes, |stored| {
        let Stored::Way(way) = stored else { return Ok(()) };
        // Osmium writes a position off the Earth for a node that it did not find.
        let is_found = |it: &WayNodeLocation| it.lat().abs() <= 90.0 && it.lon().abs() <= 180.0;
        let mut locations = way.node_locations();
        let stop = |node| Stop {
            node: Some(node),
            position: locations.next().filter(is_found).map(|it| at(it.nano_lon(), it.nano_lat())),
        };
        let stops = way.refs().map(stop).collect();
        extract.add_way(Element { stops, ..element(way.id(), &way.info(), way.tags()) })
    })?;
    each_element(bytes, |stored| {
        let (id, version, point) = match stored {
            Stored::Node(it) => (it.id(), it.info().version(), at(it.nano_lon(), it.nano_lat())),
            Stored::DenseNode(it) => {
                (it.id(), it.info().map(|info| info.version()), at(it.nano_lon(), it.nano_lat()))
            }
            _ => return Ok(()),
        };
        extract.add_node(id, version.unwrap_or(0).into(), Some(point));
        Ok(())
    })?;
    Ok(extract)
}

/// Dividing gives the very number that the XML's decimals do.
fn at(nano_lon: i64, nano_lat: i64) -> Point {
    [nano_lon, nano_lat].map(|part| part as f64 / 1e9)
}

fn element<'a>(id: i64, info: &Info, tags: impl Iterator<Item = (&'a str, &'a str)>) -> Element {
    Element {
        id,
        version: info.version().unwrap_or(0).into(),
        is_deleted: info.deleted(),
        tags: tags.map(|(key, value)| (key.to_owned(), value.to_owned())).collect(),
        ..Element::default()
    }
}
