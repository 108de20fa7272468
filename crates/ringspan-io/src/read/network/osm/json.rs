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
    id: Number,
    version: Option<Number>,
    visible: Option<bool>,
    lat: Option<Number>,
    lon: Option<Number>,
    #[serde(default)]
    nodes: Vec<Number>,
    /// With `out geom`; null for a node outside the box that was asked for.
    #[serde(default)]
    geometry: Vec<Option<Point>>,
    #[serde(default)]
    tags: BTreeMap<String, serde_json::Value>,
}

#[derive(Deserialize)]
struct Point {
    lat: Number,
    lon: Number,
}

/// Tools that pass a reply on turn `7` into `7.0` or `"7"`. Ids are small enough to stay exact.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "serde_json::Value")]
struct Number(f64);

impl TryFrom<serde_json::Value> for Number {
    type Error = &'static str;

    fn try_from(value: serde_json::Value) -> Result<Self, Self::Error> {
        let number = value.as_f64().or_else(|| value.as_str()?.trim().parse().ok());
        number.map(Self).ok_or("expected a number")
    }
}

/// A broken file counts by its words, so that it gets the message of this format.
pub(in crate::read) fn recognises(text: &str) -> bool {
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
    let mut streets = Streets::new(reading)?;
    streets.add_remark(&reply.remark);
    let edit = |it: &Element| Edit {
        version: it.version.map_or(0, |it| it.0 as i64),
        is_deleted: it.visible == Some(false),
    };
    for way in reply.elements.iter().filter(|element| element.kind == "way") {
        let mut tags = Tags::default();
        for (key, value) in &way.tags {
            let number = value.as_number().map(ToString::to_string);
            tags.set_in_osm(key, value.as_str().or(number.as_deref()).unwrap_or_default());
        }
        let stop = |index: usize| {
            let point = way.geometry.get(index).and_then(Option::as_ref);
            let position = point.map(|it| Position::Earth { lat: it.lat.0, lon: it.lon.0 });
            Stop { node: way.nodes.get(index).map(|it| it.0 as i64), position }
        };
        let stops = (0..way.nodes.len().max(way.geometry.len())).map(stop);
        (streets.add_way(Way { id: way.id.0 as i64, edit: edit(way), tags }, stops))
            .map_err(|why| Error::in_file(reading.file, why))?;
    }
    for node in reply.elements.iter().filter(|element| element.kind == "node") {
        let position =
            node.lat.zip(node.lon).map(|(lat, lon)| Position::Earth { lat: lat.0, lon: lon.0 });
        streets.add_node(node.id.0 as i64, edit(node), position);
    }
    drop(reply);
    streets.into_ducts(reading, remarks)
}
