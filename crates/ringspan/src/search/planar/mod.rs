//! What the search needs on open ground, under `--no-crossings` and `--clearance`.
//!
//! A [`Drawing`] estimates at every step what the rule adds to the links. [`OpenGround`] has the
//! promising designs laid for their true cost, and remembers the best and the links that failed.

mod detour;
mod drawing;
mod enclosure;
mod grid;
mod open_ground;
#[cfg(test)]
mod tests;
mod walls;

pub(super) use drawing::{Detours, Drawing, Pair, pair};
pub(crate) use open_ground::{LaidDraft, OpenGround, Setback};
