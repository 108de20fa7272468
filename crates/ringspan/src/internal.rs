//! What the readers of `ringspan-io` need beyond the public API.
//!
//! No promise of compatibility covers this module: anything in it may change or go in any release.
//! That crate therefore depends on this one's exact version.

pub use crate::model::ducts::network::raw::{Course, Merged, RawDuct, RawNetwork, Tally};
pub use crate::model::ducts::network::restate::restate_routes;
pub use crate::model::ducts::network::{Drawing, Level, move_junctions};
