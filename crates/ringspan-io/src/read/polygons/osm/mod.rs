//! The areas of OpenStreetMap: closed ways, and multipolygon and boundary relations.

pub(super) mod json;
pub(super) mod pbf;
pub(super) mod xml;

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Drawing, Geometry, Label, Point, rings};
use crate::Error;
use crate::error::{quoted, quoted_list};
use crate::input::{OSM_CREDIT, Remarks};
use crate::read::crs::settle::Notation;
use crate::read::limits::check_polygons;

/// A closed way with one of these keys is a loop of road, fence or cable, unless it says `area=yes`.
const LINE_KEYS: [&str; 4] = ["highway", "railway", "barrier", "route"];

/// A node of a way. Some files give its position there, with or without its number.
#[derive(Clone, Copy)]
struct Stop {
    node: Option<i64>,
    position: Option<Point>,
}

/// A way of a relation. Some files give its course there.
struct Member {
    way: i64,
    is_hole: bool,
    stops: Vec<Stop>,
}

/// A way or a relation.
#[derive(Default)]
struct Element {
    id: i64,
    version: i64,
    is_deleted: bool,
    tags: Vec<(String, String)>,
    stops: Vec<Stop>,
    members: Vec<Member>,
}

impl Element {
    fn tag(&self, key: &str) -> Option<&str> {
        self.tags.iter().find(|tag| tag.0 == key).map(|tag| tag.1.as_str())
    }

    fn is_closed(&self) -> bool {
        matches!(&self.stops[..], [first, _, _, .., last]
            if first.node == last.node && (first.node.is_some() || first.position == last.position))
    }

    fn is_area(&self) -> bool {
        let is_line = LINE_KEYS.iter().any(|key| self.tag(key).is_some())
            && ["landuse", "leisure", "amenity", "natural"].iter().all(|it| self.tag(it).is_none())
            || matches!(self.tag("power"), Some("line" | "minor_line" | "cable"));
        self.is_closed() && self.tag("area").map_or(!is_line, |area| area != "no")
    }

    fn label(&self, kind: &str) -> Label {
        let mut label = Label::default();
        label.set("id", &format!("{kind}/{}", self.id));
        self.tags.iter().for_each(|(key, value)| label.set(key, value));
        label
    }
}

/// Relations are gathered first, then ways, then nodes, so that only what is needed is kept.
#[derive(Default)]
struct Extract {
    relations: BTreeMap<i64, Element>,
    members: FxHashSet<i64>,
    ways: BTreeMap<i64, Element>,
    /// The latest version of each node that a way names, and its position.
    nodes: FxHashMap<i64, (i64, Option<Point>)>,
    corners: usize,
    /// What the Overpass API said of a reply that it could not finish.
    error: Option<String>,
}

impl Extract {
    fn add_relation(&mut self, relation: Element) {
        let is_area = matches!(relation.tag("type"), Some("multipolygon" | "boundary"));
        if is_area {
            self.members.extend(relation.members.iter().map(|member| member.way));
        }
        Self::keep_latest(&mut self.relations, relation, is_area);
    }

    fn add_way(&mut self, way: Element) -> Result<(), String> {
        let is_needed = way.is_area() || self.members.contains(&way.id);
        if is_needed {
            self.corners += way.stops.len();
            check_polygons(0, self.corners)?;
            for node in way.stops.iter().filter_map(|stop| stop.node) {
                self.nodes.entry(node).or_insert((i64::MIN, None));
            }
        }
        Self::keep_latest(&mut self.ways, way, is_needed);
        Ok(())
    }

    /// A history holds every edit, and a reply may repeat an element without its tags.
    fn keep_latest(all: &mut BTreeMap<i64, Element>, element: Element, is_needed: bool) {
        if all.get(&element.id).is_some_and(|known| known.version >= element.version) {
            return;
        }
        if is_needed && !element.is_deleted {
            all.insert(element.id, element);
        } else {
            all.remove(&element.id);
        }
    }

    fn add_node(&mut self, id: i64, version: i64, position: Option<Point>) {
        if let Some(known) = self.nodes.get_mut(&id).filter(|known| known.0 <= version) {
            *known = (version, position.or(known.1));
        }
    }

    fn add_remark(&mut self, remark: &str) {
        if remark.contains("error") {
            self.error = Some(remark.trim().to_owned());
        }
    }

    /// `None` if the extract lacks a node.
    fn course(&self, stops: &[Stop]) -> Option<Vec<Point>> {
        let position = |stop: &Stop| stop.position.or_else(|| self.nodes.get(&stop.node?)?.1);
        stops.iter().map(position).collect()
    }

    /// `None` if the extract lacks a part of it.
    fn multipolygon(&self, relation: &Element) -> Option<Geometry> {
        let rings = |is_hole: bool| {
            let course = |member: &Member| match &member.stops[..] {
                [] => self.course(&self.ways.get(&member.way)?.stops),
                stops => self.course(stops),
            };
            let members = relation.members.iter().filter(|member| member.is_hole == is_hole);
            let (closed, open) = rings::join(members.map(course).collect::<Option<_>>()?);
            open.is_empty().then(|| closed.into_iter().map(|(_, ring)| ring))
        };
        let mut polygons: Vec<_> = rings(false)?.map(|outline| vec![outline]).collect();
        polygons.first_mut()?.extend(rings(true)?);
        Some(Geometry { polygons, ..Geometry::default() })
    }

    fn into_drawing(self, file: &str, remarks: &mut Remarks) -> Result<Drawing, Error> {
        if let Some(error) = &self.error {
            let message = format!(
                "the Overpass API did not finish ({}), so areas are missing; ask again with a \
                 higher `timeout` or a smaller area",
                quoted(error)
            );
            return Err(Error::in_file(file, message));
        }
        let mut drawing = Drawing::new(file, Notation::Degrees);
        drawing.credit = Some(OSM_CREDIT);
        // A member without tags only shapes its relation.
        let is_own = |way: &&Element| {
            way.is_area() && !(way.tags.is_empty() && self.members.contains(&way.id))
        };
        let ways = self.ways.values().filter(is_own).map(|way| {
            let polygons = self.course(&way.stops).map(|outline| vec![vec![outline]]);
            ("way", way, polygons.map(|polygons| Geometry { polygons, ..Geometry::default() }))
        });
        let relations = self.relations.values().map(|it| ("relation", it, self.multipolygon(it)));
        let mut clipped = Vec::new();
        for (kind, element, geometry) in ways.chain(relations) {
            match geometry {
                Some(geometry) => drawing
                    .add(geometry, element.label(kind))
                    .map_err(|why| Error::in_file(file, why))?,
                None => clipped.push(format!("{kind}/{}", element.id)),
            }
        }
        if !clipped.is_empty() {
            let message = format!(
                "areas that lack nodes or ways were left out: {}; export them whole, as Overpass \
                 does with `out geom;`",
                quoted_list(clipped)
            );
            if drawing.is_empty() {
                return Err(Error::in_file(file, message));
            }
            remarks.warn(format!("{file}: {message}"));
        }
        Ok(drawing)
    }
}
