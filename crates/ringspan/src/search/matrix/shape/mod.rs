//! All that differs between the topologies, as far as the search is concerned.

mod interface;
mod ring;
mod tree;

pub(super) use interface::Shape;
pub(super) use ring::{HubRing, SpokedRing};
pub(super) use tree::Tree;
