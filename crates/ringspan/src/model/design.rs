//! A finished design, as callers see it and as the design file stores it.

use serde::{Deserialize, Serialize};

use super::changes::Changes;
use super::costs::{Costs, Trench};
use super::link::{Link, unless_null, unstated};
use super::rules::Rules;
use super::unprotected::{DropCable, Exposure};

/// Groups with their links, what they cost, and what is proved about that cost.
///
/// A design from elsewhere may leave out all but its links; a cost or load that it does not state
/// is NaN.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Design {
    /// The rules that the design was made under.
    #[serde(flatten)]
    pub rules: Rules,
    /// The unit of length, where it is known. It is that of cost too, unless any price is given.
    pub unit: Option<String>,
    /// All links, trenches and group prices together: money where any price is given.
    #[serde(default = "unstated", deserialize_with = "unless_null")]
    pub cost: f64,
    /// The parts of the cost, where any price is given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub costs: Option<Costs>,
    /// All links together, in the input's unit; stated where any price is given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub length: Option<f64>,
    /// No design under the same rules costs less. Under a separation or shared risks, that speaks
    /// of the designs with as few sites at risk.
    #[serde(default, deserialize_with = "unless_null")]
    pub lower_bound: f64,
    /// `(cost − lower_bound) / cost`, and 0 for a design that costs nothing.
    #[serde(default = "unstated", deserialize_with = "unless_null")]
    pub gap: f64,
    /// Whether it is proved that no design under the same rules costs less.
    #[serde(default)]
    pub optimal: bool,
    /// The proven ratio to the optimum of the method used, where its proof holds for this input.
    pub guarantee: Option<f64>,
    /// What a planner should know about this result.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// Along ducts: the cables from the places that do not lie on the network.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub drops: Vec<DropCable>,
    /// Along ducts: the stretches where one failure cuts sites off, worst first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub exposed: Vec<Exposure>,
    /// Where any price is given: what holds the cables, along ducts or with a price for digging.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub trenches: Vec<Trench>,
    /// How it differs from [`Options::start`](crate::Options::start), if that was given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub changes: Option<Changes>,
    /// Every site is in exactly one.
    pub groups: Vec<Group>,
}

/// Sites that share a hub and a capacity.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Group {
    /// The id of the hub.
    #[serde(default)]
    pub hub: String,
    /// The id of the hub at which it ends, if that is not [`hub`](Self::hub).
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub second_hub: Option<String>,
    /// The ids of the sites, in ring order for a ring; the gateway comes first.
    #[serde(default)]
    pub sites: Vec<String>,
    /// The sum of their demands.
    #[serde(default = "unstated", deserialize_with = "unless_null")]
    pub load: f64,
    /// The links and the group's price together. Trenches belong to no group.
    #[serde(default = "unstated", deserialize_with = "unless_null")]
    pub cost: f64,
    /// Spokes included. A doubled link stands twice.
    pub links: Vec<Link>,
}
