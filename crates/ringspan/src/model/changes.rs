//! How a design differs from the earlier one that it grew from.

use serde::{Deserialize, Serialize};

use super::link::Link;

/// The work that turns an earlier design into this one. Links are matched by the ids of their ends.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Changes {
    /// How many links were there before: all but the [`added`](Self::added).
    pub kept: usize,
    /// The links to lay.
    pub added: Vec<Link>,
    /// The earlier links that are no longer used. Their ends may be places that are gone.
    pub removed: Vec<Link>,
    /// What the added links cost together.
    pub new_cable: f64,
    /// Under [`Options::keep`](crate::Options::keep), the earlier groups that had to stay.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub held: Option<Vec<HeldGroup>>,
}

/// Sites that had to stay together at their hubs, and apart from every other held group.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct HeldGroup {
    /// The id of the hub.
    pub hub: String,
    /// The id of the hub at which a chain ends.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub second_hub: Option<String>,
    /// The ids of the sites.
    pub sites: Vec<String>,
    /// Whether they formed a ring or chain in this order, which then had to stay too.
    pub ordered: bool,
}
