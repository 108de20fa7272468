//! OpenStreetMap extracts, as PBF, XML or JSON: each step of a street from node to node is a duct.

pub(in crate::read) mod json;
pub(in crate::read) mod pbf;
mod roads;
pub(in crate::read) mod xml;

use std::collections::BTreeSet;

use ringspan::internal::{Level, RawDuct, RawNetwork};
use ringspan::{Duct, Junction, Position};
use rustc_hash::FxHashMap;

use super::dig_prices::DigPrices;
use super::frame::Frame;
use super::merging::{self, Expected};
use super::tags::Tags;
use super::{Ducts, Reading};
use crate::Error;
use crate::error::{quoted, quoted_list};
use crate::input::{OSM_CREDIT, Remarks};
use crate::read::limits::check_ducts;
use crate::read::sites::Drawn;
use roads::Roads;

/// Which edit of a way or node an element is. A history file holds them all.
#[derive(Clone, Copy, Default)]
pub(in crate::read) struct Edit {
    pub version: i64,
    pub is_deleted: bool,
}

/// A node of a way. Some files give its position there, with or without its number.
#[derive(Clone, Copy, Default)]
struct Stop {
    node: Option<i64>,
    position: Option<Position>,
}

#[derive(Default)]
struct Way {
    id: i64,
    edit: Edit,
    tags: Tags,
}

struct Street {
    id: i64,
    level: Level,
    is_outline: bool,
    dig_price: Option<f64>,
    /// None, once a later edit has replaced the street.
    nodes: Vec<i64>,
}

/// Ways are gathered first, so that only their nodes need to be kept.
struct Streets<'a> {
    roads: Roads,
    prices: DigPrices<'a>,
    ways: Vec<Street>,
    /// For each way that is or was a street: its latest version, and where that is in `ways`.
    latest: FxHashMap<i64, (i64, Option<usize>)>,
    steps: usize,
    /// The latest version of each node, and its position.
    nodes: FxHashMap<i64, (i64, Option<Position>)>,
    /// The numbers given to nodes that have only a position, from the lowest there is.
    unnumbered: FxHashMap<[u64; 2], i64>,
    /// Every class met, up to a number that no real extract reaches.
    classes: BTreeSet<String>,
    /// What the Overpass API said of a reply that it could not finish.
    error: Option<String>,
}

impl<'a> Streets<'a> {
    /// Stands for a node of which a way gives neither number nor position.
    const UNKNOWN: i64 = i64::MIN;

    fn new(reading: &Reading<'a>) -> Result<Self, Error> {
        let roads = Roads::parse(reading.options.roads.as_deref().unwrap_or_default());
        let prices = DigPrices::new(reading.file, reading.options)?;
        let (ways, latest, steps, nodes, unnumbered, classes, error) = Default::default();
        Ok(Self { roads, prices, ways, latest, steps, nodes, unnumbered, classes, error })
    }

    fn add_way(
        &mut self,
        way: Way,
        stops: impl ExactSizeIterator<Item = Stop>,
    ) -> Result<(), String> {
        const MAX_CLASSES: usize = 1000;
        let Way { id, edit: Edit { version, is_deleted }, tags } = way;
        let class = tags.class.as_ref().filter(|_| !is_deleted);
        if let Some(class) = class.filter(|it| !self.classes.contains(*it))
            && self.classes.len() < MAX_CLASSES
        {
            self.classes.insert(class.clone());
        }
        let mut twin = None;
        match self.latest.get_mut(&id) {
            Some((latest, _)) if *latest > version => return Ok(()),
            Some((latest, index)) if *latest < version || is_deleted => {
                *latest = version;
                index.take().into_iter().for_each(|index| self.ways[index].nodes.clear());
            }
            Some((_, index)) => twin = *index,
            None if is_deleted => drop(self.latest.insert(id, (version, None))),
            None => {}
        }
        if !class.is_some_and(|class| self.roads.admit(class)) {
            return Ok(());
        }
        check_ducts(self.steps + stops.len().saturating_sub(1))?;
        let nodes: Vec<i64> = stops.map(|stop| self.add_stop(stop)).collect();
        // Extracts that were joined hold the ways on their border twice.
        if nodes.len() > 1 && twin.is_none_or(|twin| self.ways[twin].nodes != nodes) {
            self.steps += nodes.len() - 1;
            self.latest.insert(id, (version, Some(self.ways.len())));
            let is_outline = tags.is_outline(nodes.first() == nodes.last());
            let place = || format!("way {id}");
            let stated = self.prices.stated_in(&tags, place)?;
            let dig_price = self.prices.of_duct(&format!("way/{id}"), stated, &tags, place);
            self.ways.push(Street { id, level: tags.level(), is_outline, dig_price, nodes });
        }
        Ok(())
    }

    fn add_stop(&mut self, Stop { node, position }: Stop) -> i64 {
        let next = Self::UNKNOWN + 1 + self.unnumbered.len() as i64;
        let by_position = |it: Position| {
            *self.unnumbered.entry(it.east_north().map(f64::to_bits)).or_insert(next)
        };
        let node = node.or_else(|| position.map(by_position)).unwrap_or(Self::UNKNOWN);
        let (_, known) = self.nodes.entry(node).or_insert((i64::MIN, None));
        *known = position.or(*known);
        node
    }

    fn add_node(&mut self, id: i64, edit: Edit, position: Option<Position>) {
        if let Some(known) = self.nodes.get_mut(&id).filter(|known| known.0 <= edit.version) {
            *known = (edit.version, position.or(known.1).filter(|_| !edit.is_deleted));
        }
    }

    /// Takes note of a `remark` of the Overpass API.
    fn add_remark(&mut self, remark: &str) {
        if remark.contains("error") {
            self.error = Some(remark.trim().to_owned());
        }
    }

    /// A duct for each step of each street, and the number of streets that lack a node.
    fn raw_network(&self) -> (RawNetwork, usize) {
        let (mut raw, mut index_of, mut clipped) = (RawNetwork::default(), FxHashMap::default(), 0);
        let position = |node: &i64| self.nodes[node].1;
        let name = |node: i64| match node.checked_sub(Self::UNKNOWN) {
            Some(number) if number <= self.unnumbered.len() as i64 => format!("j{number}"),
            _ => node.to_string(),
        };
        for Street { id, level, is_outline, dig_price, nodes } in &self.ways {
            clipped += usize::from(nodes.iter().any(|node| position(node).is_none()));
            for step in nodes.windows(2) {
                let Some((start, end)) = position(&step[0]).zip(position(&step[1])) else {
                    continue;
                };
                let [from, to] = [(step[0], start), (step[1], end)].map(|(node, position)| {
                    *index_of.entry(node).or_insert_with(|| {
                        raw.junctions.push(Junction::new(name(node), Some(position)));
                        raw.junctions.len() - 1
                    })
                });
                let length = start.distance_to(end).unwrap_or(0.0);
                let mut duct = Duct::new(format!("way/{id}"), from, to, length);
                duct.dig_price = *dig_price;
                raw.ducts.push(RawDuct::step(duct, *level, *is_outline));
            }
        }
        (raw, clipped)
    }

    fn into_ducts(self, reading: &Reading, remarks: &mut Remarks) -> Result<Ducts, Error> {
        let (file, classes) = (reading.file, quoted_list(&self.classes));
        let (raw, clipped) = self.raw_network();
        if let Some(error) = &self.error {
            let message = format!(
                "the Overpass API did not finish ({}), so streets are missing; ask again with a \
                 higher `timeout` or a smaller area",
                quoted(error)
            );
            if raw.ducts.is_empty() {
                return Err(Error::in_file(file, message));
            }
            remarks.warn(format!("{file}: {message}"));
        }
        if raw.ducts.is_empty() {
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
        let options = reading.options;
        let tolerance = Frame::earth().tolerance(std::iter::empty(), options);
        let Self { prices, ways, nodes, latest, .. } = self;
        drop((ways, nodes, latest));
        prices.finish(remarks)?;
        let network = merging::merge(file, raw, tolerance, Expected::Overlaps, options, remarks)?;
        Ok(Ducts {
            network,
            unit: Some("m".into()),
            crs: None,
            drawn: Drawn::BetweenJunctions,
            lengths: "along the streets".into(),
        })
    }
}
