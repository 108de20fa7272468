//! Linear and integer programming: the simplex method, safe dual bounds, branch and bound, set
//! partitioning and its subset-row cuts.

pub(crate) mod branch_and_bound;
mod dual;
pub(crate) mod dual_bound;
mod eliminate;
mod factor;
mod matrix;
pub(crate) mod partition;
mod primal;
mod program;
mod simplex;
pub(crate) mod strong_branching;
pub(crate) mod subset_rows;
#[cfg(test)]
mod tests;

pub(crate) use program::{INTEGRALITY, Lp};
pub(crate) use simplex::{Limits, Status};
