//! OpenStreetMap extracts, as PBF or XML: each step of a street from node to node is a duct.

use std::collections::BTreeSet;

use osmpbf::{BlobDecode, BlobReader, Element};
use ringspan::{Duct, Junction, Network, Position};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Ducts, Reading, check_size};
use crate::Error;
use crate::error::{quoted, quoted_list};
use crate::input::Remarks;
use crate::read::table::numbers;
use crate::read::xml::{self, Step};

/// Streets that ducts usually lie in. Motorways are closed to digging, and a footway or cycleway is
/// mostly the side of a street, which would pass for a second way.
const USUAL_ROADS: [&str; 10] = [
    "trunk",
    "primary",
    "secondary",
    "tertiary",
    "unclassified",
    "residential",
    "living_street",
    "service",
    "pedestrian",
    "road",
];
/// Even `all` leaves out what is not there.
const UNBUILT: [&str; 4] = ["proposed", "abandoned", "razed", "no"];

pub(super) fn is_pbf(bytes: &[u8]) -> bool {
    bytes.get(4..15) == Some(b"\x0a\x09OSMHeader")
}

pub(super) fn is_xml(text: &str) -> bool {
    let mut elements = text.split('<').skip(1).filter(|rest| !rest.starts_with(['?', '!']));
    let is_osm = |first: &str| {
        first.strip_prefix("osm").is_some_and(|rest| rest.starts_with([' ', '>', '\n', '\t', '\r']))
    };
    text.trim_start_matches(['\u{feff}', ' ', '\n', '\r', '\t']).starts_with('<')
        && elements.next().is_some_and(is_osm)
}

/// The values of the `highway` tag that `--roads` chooses.
struct Roads {
    all: bool,
    wanted: Vec<String>,
    unwanted: Vec<String>,
}

impl Roads {
    /// A list whose every entry has a sign changes the usual choice; any other replaces it.
    fn parse(text: &str) -> Self {
        let entries: Vec<String> =
            text.split([',', ' ']).filter(|it| !it.is_empty()).map(str::to_lowercase).collect();
        let keeps_usual = entries.iter().all(|entry| entry.starts_with(['+', '-']));
        let usual = USUAL_ROADS.iter().filter(|_| keeps_usual).map(|&class| class.to_owned());
        let mut roads = Self { all: false, wanted: usual.collect(), unwanted: Vec::new() };
        for entry in entries {
            match entry.strip_prefix('-') {
                Some(class) => roads.unwanted.push(class.to_owned()),
                None if entry == "all" => roads.all = true,
                None => roads.wanted.push(entry.trim_start_matches('+').to_owned()),
            }
        }
        roads
    }

    /// A slip road goes with its class.
    fn admit(&self, class: &str) -> bool {
        let is_in = |list: &[String]| {
            list.iter().any(|it| it == class || it == class.trim_end_matches("_link"))
        };
        (is_in(&self.wanted) || self.all && !UNBUILT.contains(&class)) && !is_in(&self.unwanted)
    }
}

/// Ways are gathered first, so that only their nodes need to be kept.
struct Streets {
    roads: Roads,
    ways: Vec<(i64, Vec<i64>)>,
    steps: usize,
    nodes: FxHashMap<i64, Option<Position>>,
    /// Every class met, up to a number that no real extract reaches.
    classes: BTreeSet<String>,
}

impl Streets {
    fn new(reading: &Reading) -> Self {
        let roads = Roads::parse(reading.options.roads.as_deref().unwrap_or_default());
        Self {
            roads,
            ways: Vec::new(),
            steps: 0,
            nodes: FxHashMap::default(),
            classes: BTreeSet::new(),
        }
    }

    fn add_way(
        &mut self,
        id: i64,
        class: &str,
        nodes: impl ExactSizeIterator<Item = i64>,
    ) -> Result<(), String> {
        const MOST_CLASSES: usize = 1000;
        if self.classes.len() < MOST_CLASSES && !self.classes.contains(class) {
            self.classes.insert(class.to_owned());
        }
        if self.roads.admit(class) && nodes.len() > 1 {
            self.steps += nodes.len() - 1;
            check_size(self.steps)?;
            let nodes: Vec<i64> = nodes.collect();
            self.nodes.extend(nodes.iter().map(|&node| (node, None)));
            self.ways.push((id, nodes));
        }
        Ok(())
    }

    fn add_node(&mut self, id: i64, lat: f64, lon: f64) {
        self.nodes.entry(id).and_modify(|position| *position = Some(Position::Earth { lat, lon }));
    }

    fn into_ducts(self, reading: &Reading, remarks: &mut Remarks) -> Result<Ducts, Error> {
        let (file, classes) = (reading.file, quoted_list(&self.classes));
        let (mut junctions, mut ducts) = (Vec::new(), Vec::new());
        let (mut index_of, mut drawn, mut clipped) =
            (FxHashMap::default(), FxHashSet::default(), 0);
        for (way, nodes) in &self.ways {
            clipped += usize::from(nodes.iter().any(|node| self.nodes[node].is_none()));
            for step in nodes.windows(2) {
                let Some((start, end)) = self.nodes[&step[0]].zip(self.nodes[&step[1]]) else {
                    continue;
                };
                let [from, to] = [(step[0], start), (step[1], end)].map(|(node, position)| {
                    *index_of.entry(node).or_insert_with(|| {
                        junctions.push(Junction::new(node.to_string(), Some(position)));
                        junctions.len() - 1
                    })
                });
                // Two ways over the same nodes, such as a street and a square, are one trench.
                if drawn.insert((from.min(to), from.max(to))) {
                    ducts.push(Duct::new(
                        format!("way/{way}"),
                        from,
                        to,
                        start.distance_to(end).unwrap_or(0.0),
                    ));
                }
            }
        }
        if ducts.is_empty() {
            let remedy = match (self.classes.is_empty(), self.ways.is_empty()) {
                (true, _) => "no way has a `highway` tag; export an area with streets".into(),
                (_, true) => {
                    format!("no street is of a chosen class; choose from {classes} with --roads")
                }
                _ => "its streets come without their nodes; export those too".into(),
            };
            return Err(Error::in_file(file, remedy));
        }
        let named = self.roads.wanted.iter().chain(&self.roads.unwanted);
        let absent = quoted_list(
            named.filter(|it| !self.classes.contains(*it) && !USUAL_ROADS.contains(&it.as_str())),
        );
        if !absent.is_empty() {
            remarks.warn(format!("{file}: --roads names {absent}, and its classes are {classes}"));
        }
        let used: Vec<&str> =
            self.classes.iter().map(String::as_str).filter(|it| self.roads.admit(it)).collect();
        let cut = if clipped > 0 {
            format!("; {clipped} ways run out of the extract")
        } else {
            String::new()
        };
        remarks.note(format!("Streets: {}{cut}; © OpenStreetMap contributors", used.join(", ")));
        let network = Network::new(junctions, ducts).map_err(|why| Error::in_file(file, why))?;
        Ok(Ducts {
            network,
            unit: Some("m".into()),
            crs: None,
            lengths: "along the streets".into(),
        })
    }
}

pub(super) fn read_pbf(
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

pub(super) fn read_xml(
    text: &str,
    reading: &Reading,
    remarks: &mut Remarks,
) -> Result<Ducts, Error> {
    let mut streets = Streets::new(reading);
    let number = |element: &xml::Element, name: &str| {
        let text = element.attribute(name).unwrap_or_default();
        text.trim().parse::<i64>().map_err(|_| {
            format!("{} is no `{name}` of OpenStreetMap; export it again", quoted(&text))
        })
    };
    // The way being read: its id, class and nodes.
    let mut way: Option<(i64, Option<String>, Vec<i64>)> = None;
    xml::walk(reading.file, text, |step| {
        match (step, &mut way) {
            (Step::Open(element), None) if element.name() == "way" => {
                let says = |name, value| element.attribute(name).is_some_and(|it| it == value);
                let is_gone = says("action", "delete") || says("visible", "false");
                way = Some((number(&element, "id")?, None, Vec::new())).filter(|_| !is_gone);
            }
            (Step::Open(element), Some((_, _, nodes))) if element.name() == "nd" => {
                nodes.push(number(&element, "ref")?);
            }
            (Step::Open(tag), Some((_, class, _)))
                if tag.attribute("k").is_some_and(|it| it == "highway") =>
            {
                *class = tag.attribute("v").map(Into::into);
            }
            (Step::Close("way"), _) => {
                if let Some((id, Some(class), nodes)) = way.take() {
                    streets.add_way(id, &class, nodes.into_iter())?;
                }
            }
            _ => {}
        }
        Ok(())
    })?;
    xml::walk(reading.file, text, |step| {
        // Overpass can put the position on each `nd` instead.
        if let Step::Open(element) = step
            && let Some(key) =
                [("node", "id"), ("nd", "ref")].iter().find(|it| it.0 == element.name())
            && let Some((lat, lon)) = element.attribute("lat").zip(element.attribute("lon"))
            && element.attribute(key.1).is_some()
        {
            streets.add_node(
                number(&element, key.1)?,
                numbers::strict(lat.trim())?,
                numbers::strict(lon.trim())?,
            );
        }
        Ok(())
    })?;
    streets.into_ducts(reading, remarks)
}
