//! OpenStreetMap's JSON, as its API and the Overpass API reply.

use std::borrow::Cow;
use std::collections::BTreeMap;

use ringspan::Position;
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::{Ducts, Edit, Reading, Stop, Streets, Tags, Way};
use crate::Error;
use crate::input::Remarks;

#[derive(Deserialize)]
struct Reply<'a> {
    #[serde(borrow)]
    elements: Vec<Element<'a>>,
    #[serde(default)]
    remark: String,
}

#[derive(Deserialize)]
struct Element<'a> {
    #[serde(rename = "type", borrow)]
    kind: Cow<'a, str>,
    id: i64,
    #[serde(default)]
    version: i64,
    visible: Option<bool>,
    lat: Option<f64>,
    lon: Option<f64>,
    #[serde(default)]
    nodes: Vec<i64>,
    /// With `out geom`; null for a node outside the box that was asked for.
    #[serde(default)]
    geometry: Vec<Option<Point>>,
    #[serde(default)]
    tags: BTreeMap<String, serde_json::Value>,
}

#[derive(Deserialize)]
struct Point {
    lat: f64,
    lon: f64,
}

/// A broken file counts by its words, so that it gets the message of this format.
pub(in crate::read::network) fn recognises(text: &str) -> bool {
    #[derive(Deserialize)]
    struct Members {
        elements: Option<Vec<IgnoredAny>>,
    }
    text.trim_start().starts_with('{')
        && text.contains("\"elements\"")
        && serde_json::from_str(text)
            .map_or(!text.contains("\"Feature\""), |top: Members| top.elements.is_some())
}

pub(in crate::read::network) fn read(
    text: &str,
    reading: &Reading,
    remarks: &mut Remarks,
) -> Result<Ducts, Error> {
    let reply: Reply = serde_json::from_str(text).map_err(|why| {
        let message = format!("this reply of OpenStreetMap is broken ({why}); download it again");
        Error::in_file(reading.file, message)
    })?;
    let mut streets = Streets::new(reading);
    streets.add_remark(&reply.remark);
    let edit = |it: &Element| Edit { version: it.version, is_deleted: it.visible == Some(false) };
    for way in reply.elements.iter().filter(|element| element.kind == "way") {
        let mut tags = Tags::default();
        way.tags.iter().for_each(|(key, value)| tags.set(key, value.as_str().unwrap_or_default()));
        let stop = |index: usize| {
            let point = way.geometry.get(index).and_then(Option::as_ref);
            let position = point.map(|&Point { lat, lon }| Position::Earth { lat, lon });
            Stop { node: way.nodes.get(index).copied(), position }
        };
        let stops = (0..way.nodes.len().max(way.geometry.len())).map(stop);
        (streets.add_way(Way { id: way.id, edit: edit(way), tags }, stops))
            .map_err(|why| Error::in_file(reading.file, why))?;
    }
    for node in reply.elements.iter().filter(|element| element.kind == "node") {
        let position = node.lat.zip(node.lon).map(|(lat, lon)| Position::Earth { lat, lon });
        streets.add_node(node.id, edit(node), position);
    }
    drop(reply);
    streets.into_ducts(reading, remarks)
}
