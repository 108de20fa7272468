//! The moves on meshes, one to a file. Each leaves its change pending in the `State`, and returns
//! `None` if that must be rolled back.

mod ear;
mod ejection_chain;
mod path_removal;
mod ruin_recreate;

pub(super) use ear::move_ear;
pub(super) use ejection_chain::ejection_chain;
pub(super) use ruin_recreate::ruin_and_recreate;
