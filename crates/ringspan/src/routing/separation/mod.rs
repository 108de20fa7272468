//! Keeps the two sides of a ring so far apart that no one dig or shared risk cuts both.
//!
//! The [`hazards`] of a network say which edges fail together, by the [`geometry`] of its
//! [`pieces`]. An [`assessor`] finds the exposure of each site on a [`circuit`], and the searches pay
//! a penalty for whatever exceeds its [`baseline`]. [`steering`] finds paths that keep their distance.
//!
//! `verify` finds the digs by other code on purpose, so that a fault here cannot pass its check.

mod assessor;
mod baseline;
mod circuit;
mod geometry;
mod hazards;
mod pieces;
mod steering;
#[cfg(test)]
mod tests;

pub(crate) use assessor::{Assessor, whole_edges};
pub(crate) use baseline::{Baseline, Baselines, Separation, SiteExposure};
pub(crate) use circuit::Circuit;
pub(super) use hazards::WHOLE_EDGE;
pub(super) use pieces::{Piece, Pieces, Spot};
pub(crate) use steering::{Gap, Tolled};
