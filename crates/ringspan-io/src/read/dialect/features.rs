//! Writes GeoJSON.

use crate::read::json::Json;

/// What is wanted of a file that may hold both.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::read) enum Part {
    Sites,
    Ducts,
}

/// A collection of features as it is written. All stand in one line, so that no message points to
/// a line that the user's file lacks.
#[derive(Default)]
pub(super) struct Features {
    list: String,
    pub count: usize,
    pub crs: Option<String>,
}

impl Features {
    pub fn add(&mut self, properties: Vec<(String, Json)>, geometry: Json) {
        let feature = object([
            ("type", Json::Text("Feature".into())),
            ("properties", Json::Object(properties)),
            ("geometry", geometry),
        ]);
        self.list.extend((self.count > 0).then_some(','));
        self.list.push_str(&json_text(&feature));
        self.count += 1;
    }

    pub fn into_geojson(self) -> String {
        let crs = self.crs.map(|name| format!(r#""crs":{},"#, json_text(&Json::Text(name))));
        let (crs, list) = (crs.unwrap_or_default(), self.list);
        format!(r#"{{"type":"FeatureCollection",{crs}"features":[{list}]}}"#)
    }
}

fn json_text(value: &Json) -> String {
    serde_json::to_string(value).unwrap_or_default()
}

pub(in crate::read) fn object<const N: usize>(members: [(&str, Json); N]) -> Json {
    Json::Object(members.map(|(name, value)| (name.to_owned(), value)).into())
}

pub(in crate::read) fn geometry(kind: &str, coordinates: Json) -> Json {
    object([("type", Json::Text(kind.into())), ("coordinates", coordinates)])
}

pub(in crate::read) fn position(point: [f64; 2]) -> Json {
    let number = |part| serde_json::Number::from_f64(part).map_or(Json::Null, Json::Number);
    Json::List(point.map(number).into())
}

pub(in crate::read) fn positions(points: &[[f64; 2]]) -> Json {
    Json::List(points.iter().copied().map(position).collect())
}

/// Esri's rings as polygons. Outlines turn the way of the largest ring, and holes the other way.
pub(in crate::read) fn polygons(mut rings: Vec<Vec<[f64; 2]>>) -> Json {
    let area = |ring: &[[f64; 2]]| {
        let sides = ring.iter().zip(ring.iter().cycle().skip(1));
        sides.map(|(a, b)| (b[0] - a[0]) * (b[1] + a[1] - 2.0 * ring[0][1])).sum::<f64>()
    };
    let largest = rings.iter().map(|ring| area(ring)).max_by(|a, b| a.abs().total_cmp(&b.abs()));
    let is_outline = |ring: &[[f64; 2]]| (area(ring) > 0.0) == (largest > Some(0.0));
    let first = rings.iter().position(|ring| is_outline(ring)).unwrap_or(0);
    rings.rotate_left(first);
    let polygon = |rings: &[Vec<_>]| Json::List(rings.iter().map(|it| positions(it)).collect());
    Json::List(rings.chunk_by(|_, next| !is_outline(next)).map(polygon).collect())
}

/// A number, which some servers write as text.
pub(super) fn number(value: &Json) -> Option<f64> {
    value.to_cell().parse().ok().filter(|number: &f64| number.is_finite())
}

pub(super) fn pair(east: &Json, north: &Json) -> Option<[f64; 2]> {
    Some([number(east)?, number(north)?])
}

/// The first two numbers of a list.
pub(super) fn point(list: &Json) -> Option<[f64; 2]> {
    pair(list.items().first()?, list.items().get(1)?)
}
