//! Graph algorithms and spatial indexes that the constructions, searches, bounds and proofs share.

pub(crate) mod adjacency;
pub(crate) mod bits;
mod cache;
pub(crate) mod chain_lengths;
pub(crate) mod connectivity;
pub(crate) mod disjoint;
pub(crate) mod ears;
mod hub_distances;
pub(crate) mod kdtree;
pub(crate) mod landmarks;
pub(crate) mod matching;
pub(crate) mod mesh_groups;
pub(crate) mod neighbours;
pub(crate) mod ng_sets;
pub(crate) mod separators;
pub(crate) mod shortest;
pub(crate) mod spanning;
pub(crate) mod spatial_index;
pub(crate) mod steiner;
#[cfg(test)]
mod tests;
pub(crate) mod triangle;

pub(crate) use cache::ProblemCache;
