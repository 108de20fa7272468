//! What no ring protects in a design along ducts.

use serde::{Deserialize, Serialize};

/// The unprotected cable from a place to the network. It is no part of a design's cost.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DropCable {
    /// The id of the hub or site.
    pub place: String,
    /// The id of the junction where it joins.
    pub junction: String,
    /// The straight line, in metres on the Earth and otherwise in the unit of the positions.
    pub length: f64,
}

/// An unbranched run of ducts that is the only way between some sites and their hub.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Exposure {
    /// The ids of the junctions along the run.
    pub route: Vec<String>,
    /// In the design's unit.
    pub length: f64,
    /// The sites for which this is the last such run on the way from their hub, so that each
    /// exposed site is named once.
    pub sites: Vec<String>,
    /// How many sites a cut here takes from their hub, those behind further runs included.
    pub cut_off: usize,
}
