//! What the `ringspan` command and the Python package need beyond the public API.
//!
//! No promise of compatibility covers this module: anything in it may change or go in any release.
//! Those two crates therefore depend on this one's exact version.

pub use crate::design_file::{design_for, write_design};
pub use crate::json::write_json;
pub use crate::snapshot::{restore, snapshot};
pub use crate::summary::{bounds_text, comparison_text, failures_text, verdict_text};
pub use crate::write::{
    ComparisonOutput, Destination, FailuresOutput, InstanceFormat, NANOS_TO_WRITE_JSON,
    OutputDetails, schedules_json,
};

/// The position that a link's path means by this point.
pub fn position_at(input: &crate::Input, point: [f64; 2]) -> ringspan::Position {
    input.position_at(point)
}
