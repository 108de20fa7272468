//! A lower bound on what any design pays for digging along ducts. The bound for cable and groups
//! counts no digging, so the two add up.

mod cut_lp;
mod rings;
mod separation;
#[cfg(test)]
mod tests;

use crate::budget::Budget;
use crate::graph::connectivity::DepthFirst;
use crate::graph::steiner;
use crate::model::{Cost, Feature, Problem, Support};
use crate::schedule::Share;
use rings::RingGraph;

/// Whatever the rules, the ducts that a design uses join every site to a hub.
fn tree_support(feature: Feature) -> Support {
    use Feature::*;
    match feature {
        Ducts | DisjointRoutes | OneLoneLink | SiteLimit | LengthLimit | GroupLimit
        | GroupPrice | SeveralHubs | Mesh | Cables | Trenches | BuiltLinks | FreeCable
        | MissingLinks | Keep => Support::Relaxation,
        Chains | DualHoming => Support::Relaxation,
        Area => Support::Relaxation,
        Separation => Support::Relaxation,
        Clearance | NoCrossings => Support::Relaxation,
    }
}

/// Hub rings and chains on disjoint routes do so twice, unless a lone site may do with one link.
fn ring_support(feature: Feature) -> Support {
    use Feature::*;
    match feature {
        OneLoneLink | Mesh => Support::Unsupported,
        Ducts | DisjointRoutes | SiteLimit | LengthLimit | GroupLimit | GroupPrice
        | SeveralHubs | Cables | Trenches | BuiltLinks | FreeCable | MissingLinks | Keep => {
            Support::Relaxation
        }
        Chains | DualHoming => Support::Relaxation,
        Area => Support::Relaxation,
        Separation => Support::Relaxation,
        Clearance | NoCrossings => Support::Relaxation,
    }
}

/// No valid design pays less for digging. It returns early once it has converged.
pub(crate) fn bound(problem: &Problem, budget: &Budget) -> Cost {
    let features = &problem.features;
    if !features.has(Feature::Trenches) || features.support(tree_support) == Support::Unsupported {
        return Cost::ZERO;
    }
    let graph = steiner::duct_graph(problem, |duct| problem.prices.digging(duct));
    let tree_bound = |budget: &Budget| steiner::solve(&graph, 0, budget).lower_bound;
    let has_two_ways = problem.topology.through_hub()
        && features.has(Feature::DisjointRoutes)
        && features.support(ring_support) != Support::Unsupported;
    if !has_two_ways {
        return tree_bound(budget);
    }
    let rings = RingGraph::new(&graph, &bridges(problem));
    // Without halves the bound for rings is never the lower one.
    let tree =
        if rings.has_halves { tree_bound(&budget.take(Share::one_of(2))) } else { Cost::ZERO };
    tree.max(rings.bound(budget))
}

/// For each duct, whether it is a bridge of the network, which one ring may use twice. One between
/// two hubs is, though it is none once the hubs are merged.
fn bridges(problem: &Problem) -> Vec<bool> {
    let network = problem.instance.network().expect("trenches are dug along ducts");
    let ends: Vec<[u32; 2]> =
        network.ducts().iter().map(|it| [it.from as u32, it.to as u32]).collect();
    let forest = DepthFirst::new(network.junctions().len(), &ends);
    let mut is_bridge = vec![false; ends.len()];
    forest
        .order()
        .filter_map(|vertex| forest.bridge_above(vertex))
        .for_each(|duct| is_bridge[duct] = true);
    is_bridge
}
