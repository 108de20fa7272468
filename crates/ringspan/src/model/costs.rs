//! Where the money of a priced design goes.

use serde::{Deserialize, Serialize};

/// The parts of a priced design's cost, which sum to it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Costs {
    /// The cable of all links.
    pub cable: f64,
    /// All trenches, each paid once.
    pub digging: f64,
    /// The fixed prices of all groups.
    pub groups: f64,
}

/// An unbranched run of ducts that hold the same number of cables at the same price. Without
/// ducts, each link is a trench of its own.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trench {
    /// The ids of the junctions along it; without ducts, those of its link's two places.
    pub route: Vec<String>,
    /// The id of the duct for each step of the route, if any step has parallel ducts.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ducts: Option<Vec<String>>,
    /// In the input's unit.
    pub length: f64,
    /// What digging costs for each unit of length: 0 where it exists or is built.
    pub price: f64,
    /// Its length times its price.
    pub cost: f64,
    /// How many cables run through it.
    pub cables: usize,
    /// Whether the input gives it as a duct that exists.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub existing: bool,
    /// Whether the design that this one grew from has dug it already.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub built: bool,
}
