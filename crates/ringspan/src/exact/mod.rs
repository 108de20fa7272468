//! Proofs of optimality.

pub(crate) mod mesh;
