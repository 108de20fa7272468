//! Results as short text for people.

pub(crate) mod bill;
mod bounds;
mod comparison;
mod design;
mod digs;
mod ducts;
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
