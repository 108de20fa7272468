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

fn object<const N: usize>(members: [(&str, Json); N]) -> Json {
    Json::Object(members.map(|(name, value)| (name.to_owned(), value)).into())
}

pub(super) fn geometry(kind: &str, coordinates: Json) -> Json {
    object([("type", Json::Text(kind.into())), ("coordinates", coordinates)])
}

pub(super) fn position(point: [f64; 2]) -> Json {
    let number = |part| serde_json::Number::from_f64(part).map_or(Json::Null, Json::Number);
    Json::List(point.map(number).into())
}

pub(super) fn positions(points: &[[f64; 2]]) -> Json {
    Json::List(points.iter().copied().map(position).collect())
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
