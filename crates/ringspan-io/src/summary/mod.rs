//! Results as short text for people.

pub(crate) mod bill;
mod bounds;
pub(crate) mod chains;
pub(crate) mod comparison;
mod design;
mod digs;
pub(crate) mod ducts;
pub(crate) mod exposed;
mod failures;
pub(crate) mod figures;
pub(crate) mod open_ground;
mod table;
pub(crate) mod units;
mod verdict;

pub use bounds::bounds_text;
pub use comparison::comparison_text;
pub use design::summary;
pub(crate) use design::{facts, headline};
pub use failures::failures_text;
pub use verdict::verdict_text;
