//! What the annealers share: random numbers, cooling, progress, penalties, the best state so far
//! and the pool of groups. Their states and moves differ, and are their own.

mod cooling;
mod effort;
mod penalties;
mod pool;
mod rng;
mod snapshot;

pub(crate) use cooling::Cooling;
pub(crate) use effort::{Effort, Meter};
pub(crate) use penalties::{Penalties, PenaltyMultipliers};
pub(crate) use pool::{GroupPool, PoolParams, Pooled, set_partitioning};
pub(crate) use rng::Rng;
pub(crate) use snapshot::Snapshot;
