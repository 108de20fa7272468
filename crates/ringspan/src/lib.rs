//! Designs survivable access networks.
//!
//! Given hubs, sites with demands and a capacity, [`solve`] returns a cheap [`Design`] together
//! with a lower bound on the cost of every other.
//!
//! ```
//! use ringspan::{Distance, Instance, Options, Place, Position};
//!
//! let at = |x, y| Position::Plane { x, y };
//! let places = vec![
//!     Place::hub("exchange").at(at(0.0, 0.0)),
//!     Place::site("a", 2.0).at(at(400.0, 0.0)),
//!     Place::site("b", 3.0).at(at(430.0, 0.0)),
//!     Place::site("c", 4.0).at(at(430.0, 40.0)),
//! ];
//! let instance = Instance::new(places, Distance::Straight)?;
//!
//! let mut options = Options::default();
//! options.rules.capacity = Some(10.0);
//! let design = ringspan::solve(&instance, &options)?;
//!
//! assert_eq!(design.groups.len(), 1);
//! assert_eq!(design.cost, 520.0);
//! # Ok::<(), ringspan::Error>(())
//! ```

#![warn(missing_docs)]

mod bound;
mod budget;
mod compare;
mod construct;
mod error;
mod exact;
mod failures;
mod feasibility;
mod generate;
mod geometry;
mod graph;
mod growth;
mod incumbent;
#[doc(hidden)]
pub mod internal;
mod laying;
mod lp;
mod model;
mod options;
mod params;
mod routing;
mod schedule;
mod search;
mod solve;
#[cfg(test)]
mod testing;
mod union_find;
mod verify;

pub use bound::Bounds;
pub use compare::{Comparison, Outcome, Row, Sweep, compare};
pub use error::Error;
pub use failures::{Element, Failure, Failures, Takeover, failures};
pub use generate::{Family, GenerateOptions, generate, reduction};
pub use model::area::{Area, Polygon};
pub use model::cable::Cable;
pub use model::changes::{Changes, HeldGroup};
pub use model::costs::{Costs, Trench};
pub use model::design::{Design, Group};
pub use model::distance::Distance;
pub use model::ducts::merging::raw::ParallelDucts;
pub use model::ducts::network::{Duct, Junction, Network};
pub use model::instance::Instance;
pub use model::link::Link;
pub use model::place::{Place, Position};
pub use model::quantities::{BillItem, BillLine};
pub use model::rules::{Disjoint, Homing, Rules};
pub use model::topology::Topology;
pub use model::unprotected::{DropCable, Exposure};
pub use options::{BoundEffort, Method, Options, Phase, Progress};
pub use solve::{bound, solve};
pub use verify::{Requirement, Verdict, Violation, verify};
