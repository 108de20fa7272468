//! The edge formulation, its cuts and its branches. Branch and cut has a column for each edge;
//! branch, cut and price has one for each group, and counts the group's edges in the same rows.

mod branching;
mod build;
mod capacity_cuts;
mod decode;
mod model;
mod path_cuts;

pub(super) use branching::rank_branches;
pub(super) use decode::Decoded;
pub(super) use model::{Constraint, EdgeModel, Expression, FREE, Kind, Root};
