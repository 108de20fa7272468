//! Branch, cut and price: column generation over ng-routes, with a column for each whole ring.
//!
//! Its bounds are far stronger than those over edges, but it gives up where groups are large.

mod completion;
mod context;
mod edge_index;
mod enumeration;
mod fixing;
mod labelling;
mod master;
mod ng_sets;
mod node;
mod pricer;
mod reduced_costs;

pub(super) use context::Context;
pub(super) use node::PriceNode;
