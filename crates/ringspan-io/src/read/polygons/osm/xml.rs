//! OpenStreetMap's XML.

use ringspan::Position;

use super::{Drawing, Element, Extract, Member, Point, Stop};
use crate::Error;
use crate::input::Remarks;
use crate::read::network::osm_xml::{edit, number, position};
use crate::read::xml::{self, Step};

pub(in crate::read::polygons) fn read(
    file: &str,
    text: &str,
    remarks: &mut Remarks,
) -> Result<Drawing, Error> {
    let mut extract = Extract::default();
    each(file, text, "relation", |relation| {
        extract.add_relation(relation);
        Ok(())
    })?;
    each(file, text, "way", |way| extract.add_way(way))?;
    let mut remark: Option<String> = None;
    xml::walk(file, text, |step| {
        match step {
            Step::Open(node) if node.name() == "node" && node.attribute("id").is_some() => {
                extract.add_node(number(&node, "id")?, edit(&node).version, point(&node)?);
            }
            Step::Open(element) if element.name() == "remark" => remark = Some(String::new()),
            Step::Text(text) => remark.iter_mut().for_each(|it| it.push_str(text)),
            Step::Close("remark") => extract.add_remark(&remark.take().unwrap_or_default()),
            _ => {}
        }
        Ok(())
    })?;
    extract.into_drawing(file, remarks)
}

fn point(element: &xml::Element) -> Result<Option<Point>, String> {
    Ok(position(element)?.map(Position::east_north))
}

/// Visits each way, or each relation.
fn each(
    file: &str,
    text: &str,
    kind: &str,
    mut visit: impl FnMut(Element) -> Result<(), String>,
) -> Result<(), Error> {
    let mut open: Option<Element> = None;
    xml::walk(file, text, |step| {
        match (step, &mut open) {
            (Step::Open(start), None) if start.name() == kind => {
                let (id, edit) = (number(&start, "id")?, edit(&start));
                let (version, is_deleted) = (edit.version, edit.is_deleted);
                open = Some(Element { id, version, is_deleted, ..Element::default() });
            }
            (Step::Open(child), Some(element)) => add_child(&child, element)?,
            (Step::Close(name), Some(_)) if name == kind => visit(open.take().unwrap_or_default())?,
            _ => {}
        }
        Ok(())
    })
}

fn add_child(child: &xml::Element, element: &mut Element) -> Result<(), String> {
    let text = |name| child.attribute(name).unwrap_or_default().into_owned();
    match child.name() {
        "tag" => element.tags.push((text("k"), text("v"))),
        "member" if text("type") == "way" => element.members.push(Member {
            way: number(child, "ref")?,
            is_hole: text("role") == "inner",
            stops: Vec::new(),
        }),
        "nd" => {
            let node = child.attribute("ref").map(|_| number(child, "ref")).transpose()?;
            let stops = element.members.last_mut().map_or(&mut element.stops, |it| &mut it.stops);
            stops.push(Stop { node, position: point(child)? });
        }
        _ => {}
    }
    Ok(())
}
