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

/// A stretch where one failure parts sites from their hubs: an unbranched run of ducts that is their
/// only way, or two runs that one dig or one [risk](crate::Duct::risks) cuts together.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Exposure {
    /// The ids of the junctions along the run.
    pub route: Vec<String>,
    /// In the design's unit.
    pub length: f64,
    /// Of two runs, all the sites that depend on them. Of one, the sites for which it is the last
    /// such run on the way from their hub, so that each is named once.
    pub sites: Vec<String>,
    /// How many sites a cut here takes from their hub, those behind further runs included.
    pub cut_off: usize,
    /// The ids of the junctions along the second run, if there are two.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub beside: Option<Vec<String>>,
    /// The centre of a dig that cuts both, as `[x, y]` or `[lon, lat]`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub at: Option<[f64; 2]>,
    /// The name of the risk that both share.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub risk: Option<String>,
}
