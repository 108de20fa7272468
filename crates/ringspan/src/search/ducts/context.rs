//! What the duct search works on, and the features that it supports.

use crate::model::{Feature, Problem, Support};
use crate::routing::graph::RoutingGraph;

#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    /// The relaxation on shortest paths.
    pub problem: &'a Problem<'a>,
    pub graph: &'a RoutingGraph,
    /// By node, whether it must stay in its ring and order.
    pub kept: &'a [bool],
}

pub(crate) fn support(feature: Feature) -> Support {
    use Feature::*;
    match feature {
        Ducts | DisjointRoutes | OneLoneLink | SiteLimit | LengthLimit | GroupLimit
        | GroupPrice | SeveralHubs | MissingLinks | Keep => Support::Exact,
        Mesh => Support::Unsupported,
        // It minimises length, and its design is priced afterwards.
        Cables | Trenches | BuiltLinks | FreeCable => Support::Relaxation,
        Chains | DualHoming => Support::Exact,
        Area => Support::Exact,
        Separation => Support::Exact,
        Clearance | NoCrossings => Support::Relaxation,
    }
}
