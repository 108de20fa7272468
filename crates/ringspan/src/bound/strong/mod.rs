//! Bounds from pricing whole groups: the set-partitioning LP with capacity cuts, over relaxed
//! groups that a table can search in full.
//!
//! [`master`] proposes multipliers in floating point, and may be as rough as it likes. A bound
//! rests only on [`model`], [`prices`] and the pricing, which work in integers over every link.
//!
//! `exact` has cuts and pricing of its own: those here give up tightness to reach thousands of
//! sites, with rounded weights, tables in place of label search, and sets grown along sparse links.

mod ascent;
mod cuts;
mod effort;
mod hub_rings;
mod label;
mod master;
mod minplus;
mod model;
mod paths;
mod prices;
mod spoked_rings;
mod start;
#[cfg(test)]
mod tests;
mod trees;
mod weights;

use self::ascent::Ascent;
use self::effort::Effort;
pub(crate) use self::effort::MOST_SITES;
use self::model::Model;
use crate::BoundEffort;
use crate::budget::Budget;
use crate::model::{Cost, Draft, Problem, Topology};

/// `None` for meshes, and where the budget is too short for the size.
pub(super) fn bound(
    problem: &Problem,
    incumbent: &Draft,
    effort: BoundEffort,
    budget: &Budget,
) -> Option<Cost> {
    if problem.rules.mesh && problem.topology != Topology::Tree {
        return None;
    }
    let effort = Effort::new(problem, effort)?;
    let nodes = Model::order(problem);
    let weights = effort.weights(problem, &nodes, budget)?;
    let model = Model::new(problem, nodes, weights, incumbent, budget)?;
    Ascent::new(&model, incumbent, budget).climb(&effort)
}
