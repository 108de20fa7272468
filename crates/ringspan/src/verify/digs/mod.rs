//! Along ducts: the digs and shared risks that cut sites off, found exactly.

mod centres;
mod group;
mod sweep;
#[cfg(test)]
mod tests;

pub use sweep::sites_at_risk;
pub(crate) use sweep::{Dig, GroupDucts};
