//! The search along ducts at prices: cable by its load, and each trench paid once.
//! `docs/prices.md` describes the whole.
//!
//! [`rounds`] sets the course. A [`plan`] proposes trenches, and the [`annealer`] forms groups in
//! them and then changes both, by [`ruin`], [`removal`], [`insertion`], [`rerouting`],
//! [`relinking`] and [`rehoming`]. Every path is sought under the marginal [`weights`] of the moment.

mod annealer;
mod ball;
mod conversion;
mod group;
mod insertion;
mod network;
mod plan;
mod regions;
mod rehoming;
mod relinking;
mod removal;
mod rerouting;
mod rounds;
mod router;
mod ruin;
mod run;
mod solution;
#[cfg(test)]
mod tests;
mod usage;
mod weights;

pub(crate) use run::{TrenchSearch, support};
