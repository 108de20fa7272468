//! All that differs between the topologies, as far as the search is concerned.

mod cheapest;
mod edge_exchange;
mod interface;
mod priced_ring;
mod priced_tree;
mod ring;
mod rooted;
mod tree;

pub(super) use cheapest::COST_TOLERANCE;
pub(super) use interface::Shape;
pub(super) use priced_ring::{PricedHubRing, PricedSpokedRing, chain_cost};
pub(super) use priced_tree::PricedTree;
pub(super) use ring::{HubRing, SpokedRing, string_start};
pub(super) use tree::Tree;
