//! What the other crates of ringspan need beyond the public API.
//!
//! No promise of compatibility covers this module: anything in it may change or go in any release.
//! They therefore depend on this one's exact version.

pub use crate::model::ducts::merging::drawing::Drawing;
pub use crate::model::ducts::merging::layer::Layer;
pub use crate::model::ducts::merging::overlay::{Fit, Meetings};
pub use crate::model::ducts::merging::raw::{Course, Merged, RawDuct, RawNetwork, Tally};
pub use crate::model::ducts::network::{Level, change_ducts, move_junctions};
pub use crate::model::ducts::restate::restate_routes;
pub use crate::model::repricing::reprice;
pub use crate::verify::digs::sites_at_risk;

/// Whether any of the instance's ducts names a risk.
pub fn has_risks(instance: &crate::Instance) -> bool {
    instance.network().is_some_and(crate::Network::has_risks)
}
