//! Proofs of optimality. `docs/exact.md` explains the methods and why their pruning is safe.
//!
//! Capacity cuts and pricing here keep true demands and search far harder than those of
//! `bound::strong`, which they can afford because there are few sites.

mod branch_and_cut;
mod contestant;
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

pub(crate) use prover::{
    Known, Leg, Proof, is_quick, is_within_reach, prove, prove_in_legs, support,
};
pub(crate) use set::MAX_SITES;
