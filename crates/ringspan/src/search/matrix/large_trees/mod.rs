//! The search for trees that are too large for a region's matrix, or too slow to rebuild at each
//! step. It anneals the links themselves, among near neighbours and in linear memory.

mod annealer;
mod edge_exchange;
#[cfg(test)]
mod fixtures;
mod forest;
mod splice;
#[cfg(test)]
mod tests;

pub(super) use annealer::{anneal, share};
