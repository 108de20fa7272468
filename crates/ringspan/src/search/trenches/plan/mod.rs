//! Plans the trenches before any group is formed.
//!
//! Moving a trench that many rings share changes all of them, which a search over rings seldom
//! gets right at once. So the trenches are first annealed alone, with the cable estimated as in the
//! spoke bound: each site pays its share of a full cable along its shortest ways to the hub.

mod annealer;
mod model;
mod pairs;
mod subgraph;

pub(super) use annealer::Planner;
pub(super) use model::CableModel;
#[cfg(test)]
pub(super) use pairs::PairDistances;
