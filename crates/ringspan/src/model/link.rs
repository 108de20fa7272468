//! A link of a finished design.

use serde::{Deserialize, Serialize};

/// A cable between two places.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Link {
    /// The id of one end.
    pub from: String,
    /// The id of the other end.
    pub to: String,
    /// Its cable in money where any price is given, and otherwise its length.
    #[serde(default = "unstated", deserialize_with = "unless_null")]
    pub cost: f64,
    /// In the input's unit; stated where any price is given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub length: Option<f64>,
    /// With a catalogue: the most that it carries, whole or after any one cut.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub load: Option<f64>,
    /// With a catalogue: the name of the cheapest cable that carries its load.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cable: Option<String>,
    /// Along ducts: the ids of the junctions that it passes, from that of `from` to that of `to`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub route: Option<Vec<String>>,
    /// The id of the duct for each step of the route, if any step has parallel ducts.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ducts: Option<Vec<String>>,
    /// On open ground, if it bends: its points from `from` to `to`, both included, as `[x, y]` or
    /// `[lon, lat]`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub path: Option<Vec<[f64; 2]>>,
}

impl Link {
    /// A link without a route.
    pub(crate) fn new(from: String, to: String, cost: f64) -> Self {
        Self {
            from,
            to,
            cost,
            length: None,
            load: None,
            cable: None,
            route: None,
            ducts: None,
            path: None,
        }
    }
}

/// A number that a design from elsewhere leaves out.
pub(super) fn unstated() -> f64 {
    f64::NAN
}

/// JSON has no NaN, so an unstated number is written as null.
pub(super) fn unless_null<'de, D: serde::Deserializer<'de>>(
    deserializer: D,
) -> Result<f64, D::Error> {
    Ok(Option::deserialize(deserializer)?.unwrap_or_else(unstated))
}
