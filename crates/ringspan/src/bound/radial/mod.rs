//! The near-linear bound that adds the distance to the hub and the cost among neighbours.
//!
//! A [`Potential`] moves cost from the links onto the sites without changing any design's total.
//! The reduced costs left on the links are then bounded by the dual of a 2-matching (rings) or of
//! an arborescence (trees).

mod arborescence;
mod curve;
mod neighbour_graph;
mod potential;
mod tuning;
mod two_matching;

use super::packing::groups_needed;
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::model::{Cost, Feature, Load, Support};
use crate::schedule;
use neighbour_graph::NeighbourGraph;

/// Up to this many sites the bound takes a few milliseconds, so it ignores the clock.
const MAX_UNTIMED_SITES: usize = 2000;
/// A site's terms take under a thousand roundings, each of at most 2⁻⁵³ of a few times the
/// largest cost or potential. Each site gives up this part of that largest value.
const ROUNDING_MARGIN: f64 = 1e-12;
/// Terms are summed as integers, in this many parts of a scaled cost.
const PARTS: i128 = 1 << 20;

/// Meshes get a weaker potential.
fn support(feature: Feature) -> Support {
    use Feature::*;
    match feature {
        Ducts | DisjointRoutes | OneLoneLink | SiteLimit | LengthLimit | GroupLimit
        | GroupPrice | SeveralHubs | MissingLinks | Mesh | Keep => Support::Relaxation,
        Cables | Trenches | BuiltLinks => Support::Relaxation,
        FreeCable => Support::Unsupported,
        Chains | DualHoming => Support::Relaxation,
        Area => Support::Relaxation,
        Separation => Support::Relaxation,
        Clearance | NoCrossings => Support::Relaxation,
    }
}

/// `None` if the budget is too short.
pub(super) fn bound(cache: &ProblemCache, budget: &Budget) -> Option<Cost> {
    let problem = cache.problem;
    let count = problem.sites().len();
    let stop = || count > MAX_UNTIMED_SITES && budget.spent();
    if count == 0 {
        return Some(Cost::ZERO);
    }
    let too_late = count > MAX_UNTIMED_SITES
        && budget.reserving(schedule::RADIAL_SETUP_PER_SITE, count).spent();
    if too_late || problem.features.support(support) == Support::Unsupported {
        return None;
    }
    let (graph, lengths) = NeighbourGraph::new(cache);
    let potential = tuning::best_potential(&graph, &lengths, stop);
    let longest = lengths.iter().copied().chain(graph.sites.iter().map(|site| site.spoke));
    let margin = ROUNDING_MARGIN * (longest.fold(0.0, f64::max) + potential.curvature);
    let reduced = potential.reduce(lengths, stop)?;
    let duals = match problem.topology.has_rings() {
        false => arborescence::duals(&graph, &reduced, stop),
        true => two_matching::duals(&graph, reduced, problem.features.has(Feature::Mesh), stop),
    };
    let parts: i128 = (graph.sites.iter().zip(duals))
        .map(|(site, dual)| potential.charge(site) + dual - margin)
        .map(|term| (term * PARTS as f64).floor() as i128)
        .sum();
    // Costs are whole numbers, so rounding up is safe.
    let links = Cost((parts.max(0) as u128).div_ceil(PARTS as u128) as i64);
    let load: Load = problem.sites().map(|site| problem.demand(site)).sum();
    let groups = groups_needed(problem, load, count).min(count);
    Some(links + problem.group_cost * groups as i64)
}
