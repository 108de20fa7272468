//! Keeps the two sides of a ring so far apart that no one dig or shared risk cuts both.
//!
//! The [`hazards`] of a network say which edges fail together, by the [`geometry`] of its
//! [`pieces`]. An [`assessor`] finds the exposure of each site on a [`circuit`], and the searches pay
//! a penalty for whatever exceeds its [`baseline`], which is that of its safest [`lone`] ring.
//! [`steering`] finds paths that keep their distance, and [`listing`] names what stays exposed.
//!
//! `verify` finds the digs by other code on purpose, so that a fault here cannot pass its check.

mod assessor;
mod baseline;
mod circuit;
mod geometry;
mod hazards;
mod listing;
mod lone;
mod pieces;
mod steering;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use assessor::{Assessor, SiteExposure};
pub(crate) use baseline::{Separation, survey};
pub(crate) use circuit::Circuit;
pub(crate) use listing::{close_stretches, warning};
pub(crate) use lone::safest_lone;
pub(crate) use steering::Gap;
