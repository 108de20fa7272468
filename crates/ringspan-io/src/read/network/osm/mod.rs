//! OpenStreetMap extracts, as PBF or XML: each step of a street from node to node is a duct.

pub(super) mod pbf;
mod roads;
pub(super) mod xml;

use std::collections::BTreeSet;

use ringspan::{Duct, Junction, Network, Position};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Ducts, Reading};
use crate::Error;
use crate::error::quoted_list;
use crate::input::{OSM_CREDIT, Remarks};
use crate::read::limits::check_ducts;
use roads::Roads;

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
            check_ducts(self.steps)?;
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
        let absent = quoted_list(self.roads.unusual().filter(|it| !self.classes.contains(*it)));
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
        remarks.note(format!("Streets: {}{cut}; {OSM_CREDIT}", used.join(", ")));
        let network = Network::new(junctions, ducts).map_err(|why| Error::in_file(file, why))?;
        Ok(Ducts {
            network,
            unit: Some("m".into()),
            crs: None,
            lengths: "along the streets".into(),
        })
    }
}
