//! SISR's ruin and recreate under simulated annealing, with every move priced by disjoint routes.
//! `docs/ducts.md` describes the whole.

mod annealer;
mod context;
mod decomposition;
mod initial;
mod insertion;
mod recombination;
mod recreate;
mod rehoming;
mod reroute;
mod rounds;
mod ruin;
mod solution;
#[cfg(test)]
mod testing;

pub(crate) use context::{Context, support};
pub(crate) use initial::lay;
pub(crate) use rounds::improve;
