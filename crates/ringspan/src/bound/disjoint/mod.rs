//! The bound for hub rings on disjoint routes: the set-partitioning LP over walks in the network of
//! ducts, which remember the ducts and sites that they must not use again.
//!
//! [`master`] proposes duals in floating point. A bound rests only on [`model`], [`memory`] and
//! [`labelling`], which work in integers.

mod ascent;
mod labelling;
mod master;
mod memory;
mod model;
#[cfg(test)]
mod tests;

use self::ascent::{Ascent, Effort};
use self::model::Model;
use crate::BoundEffort;
use crate::budget::Budget;
use crate::graph::shortest::{Graph, Vertex};
use crate::model::{Cost, Feature, Node, Problem, Support};

/// Junctions may be passed twice, and so may a bridge between the hubs of a chain.
fn support(feature: Feature) -> Support {
    use Feature::*;
    match feature {
        Ducts | DisjointRoutes | OneLoneLink | SiteLimit | LengthLimit | GroupLimit
        | GroupPrice | SeveralHubs | Keep => Support::Relaxation,
        Mesh | MissingLinks | FreeCable => Support::Unsupported,
        Cables | Trenches | BuiltLinks => Support::Relaxation,
        Chains | DualHoming => Support::Relaxation,
        Separation => Support::Relaxation,
        Area | Clearance | NoCrossings => Support::Unsupported,
    }
}

/// The bound named `disjoint`, given the vertex of each place in the network's `graph`. `None` where
/// it does not apply, or the effort or the budget is too small for the size.
///
/// Only the start depends on `known`, roughly the cost of a design.
pub(crate) fn bound(
    problem: &Problem,
    graph: &Graph,
    vertex: impl Fn(Node) -> Vertex,
    known: Cost,
    effort: BoundEffort,
    budget: &Budget,
) -> Option<Cost> {
    let features = &problem.features;
    let applies = problem.topology.through_hub()
        && features.has(Feature::DisjointRoutes)
        && features.support(support) != Support::Unsupported
        && !problem.sites().is_empty();
    let effort = Effort::new(effort, budget).filter(|_| applies)?;
    let model = Model::new(problem, graph, problem.nodes().map(vertex).collect(), known);
    Ascent::new(&model, known, effort, budget)?.run()
}
