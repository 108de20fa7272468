//! Proofs of optimality. `docs/exact.md` explains the methods and why their pruning is safe.
//!
//! Capacity cuts and pricing here keep true demands and search far harder than those of
//! `bound::strong`, which they can afford because a set of sites is a single word.

mod branch_and_cut;
mod edges;
mod group_list;
mod held_karp;
pub(crate) mod kept;
pub(crate) mod mesh;
mod ports;
pub(crate) mod priced;
mod pricing;
mod prover;
pub(crate) mod routed;
pub(crate) mod separated;
mod set;
pub(crate) mod subset_dp;
mod table;
mod tailing_off;
#[cfg(test)]
mod tests;

pub(crate) use prover::{is_quick, is_within_reach, prove, support};
pub(crate) use set::MAX_SITES;
