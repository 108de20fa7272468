//! Branch, cut and price (Pecin, Pessoa, Poggi and Uchoa), with a column for each whole group.
//!
//! Its bounds are far stronger than those over edges, but it gives up where groups are large.

mod branching;
mod capacity_cuts;
mod column;
mod completion;
mod context;
mod cut_states;
mod edge_index;
mod effort;
mod generation;
mod graph;
mod joining;
mod label_index;
mod labelling;
mod labels;
mod master;
mod memories;
mod node;
mod partial_dominance;
mod pool;
mod pricer;
mod rank_one;
mod reduced_costs;
mod relaxation;
mod rings;
mod shape;
#[cfg(test)]
mod tests;
mod trees;

pub(super) use context::Context;
pub(super) use node::PriceNode;
