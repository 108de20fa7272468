//! OpenStreetMap's JSON, as its API and the Overpass API reply.

use super::{Drawing, Element, Extract, Member, Point, Stop};
use crate::Error;
use crate::input::Remarks;
use crate::read::json::{self, Json};
use crate::read::table::numbers;

pub(in crate::read::polygons) fn read(
    file: &str,
    text: &str,
    remarks: &mut Remarks,
) -> Result<Drawing, Error> {
    let mut extract = Extract::default();
    json::read_records(file, text, &mut |reply| {
        extract.add_remark(&reply.get("remark").to_cell());
        let of_kind = |kind| reply.get("elements").items().iter().filter(move |it| is(it, kind));
        of_kind("relation").for_each(|relation| extract.add_relation(element(relation)));
        of_kind("way").try_for_each(|way| extract.add_way(element(way)))?;
        for node in of_kind("node") {
            let [id, version] = ["id", "version"].map(|key| integer(node.get(key)).unwrap_or(0));
            extract.add_node(id, version, position(node));
        }
        Ok(())
    })?;
    extract.into_drawing(file, remarks)
}

fn is(element: &Json, kind: &str) -> bool {
    element.get("type").to_cell() == kind
}

fn integer(value: &Json) -> Option<i64> {
    value.to_cell().parse().ok()
}

fn position(holder: &Json) -> Option<Point> {
    let [lon, lat] = ["lon", "lat"].map(|key| numbers::strict(&holder.get(key).to_cell()).ok());
    Some([lon?, lat?])
}

fn stops(holder: &Json) -> Vec<Stop> {
    let (nodes, points) = (holder.get("nodes").items(), holder.get("geometry").items());
    let stop = |index| Stop {
        node: nodes.get(index).and_then(integer),
        position: points.get(index).and_then(position),
    };
    (0..nodes.len().max(points.len())).map(stop).collect()
}

fn element(stated: &Json) -> Element {
    let member = |member: &Json| Member {
        way: integer(member.get("ref")).unwrap_or(0),
        is_hole: member.get("role").to_cell() == "inner",
        stops: stops(member),
    };
    let tags = stated.get("tags").members().iter();
    let members = stated.get("members").items().iter().filter(|member| is(member, "way"));
    Element {
        id: integer(stated.get("id")).unwrap_or(0),
        version: integer(stated.get("version")).unwrap_or(0),
        is_deleted: matches!(stated.get("visible"), Json::Bool(false)),
        tags: tags.map(|(key, value)| (key.clone(), value.to_cell())).collect(),
        stops: stops(stated),
        members: members.map(member).collect(),
    }
}
