//! Pricing by labelling: slower than the tables, but it sees ng-sets, `--max-length`, held groups
//! and the cuts of [`packing_cuts`](super::packing_cuts).

mod fronts;
mod rings;
mod round;
mod trees;

pub(super) use rings::{Root, rings};
pub(super) use round::{Round, Settings};
pub(super) use trees::trees;
