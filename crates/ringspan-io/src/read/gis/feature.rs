//! What the readers of layers hand on.

use crate::read::json::Json;

/// What a layer's features are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Points,
    Lines,
    Polygons,
    /// Rows without geometry.
    Table,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Points => "points",
            Self::Lines => "lines",
            Self::Polygons => "polygons",
            Self::Table => "no geometry",
        }
    }

    /// Those of a GeoJSON geometry and its parts.
    pub fn gather(geometry: &Json, kinds: &mut Vec<Self>) {
        let own = match geometry.get("type").to_cell().trim_start_matches("Multi") {
            "Point" => Some(Self::Points),
            "LineString" => Some(Self::Lines),
            "Polygon" => Some(Self::Polygons),
            _ => None,
        };
        kinds.extend(own.filter(|own| !kinds.contains(own)));
        geometry.get("geometries").items().iter().for_each(|part| Self::gather(part, kinds));
    }
}

pub(super) struct Feature {
    /// The format's own number for it.
    pub id: Json,
    pub properties: Vec<(String, Json)>,
    /// As GeoJSON has it.
    pub geometry: Json,
}

/// Takes a feature; its error is "cause; remedy".
pub(super) type Sink<'a> = &'a mut dyn FnMut(Feature) -> Result<(), String>;
