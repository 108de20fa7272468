//! The near-linear bound for links that are priced by their load, or by whether they are built.

use super::packing::group_prices;
use crate::graph::ProblemCache;
use crate::model::{Cost, Feature, Problem, Support};
use crate::union_find::UnionFind;

/// Sums in floating point give up this part of their value.
const ROUNDING_MARGIN: f64 = 1e-12;
/// Each round of the ternary search cuts off a third of the range, so this many exhaust an `f64`.
const ROUNDS: usize = 90;

/// Along ducts it leaves the digging out.
fn support(feature: Feature) -> Support {
    use Feature::*;
    match feature {
        Ducts | DisjointRoutes | OneLoneLink | SiteLimit | LengthLimit | GroupLimit
        | GroupPrice | SeveralHubs | MissingLinks | Mesh | Cables | Trenches | BuiltLinks
        | FreeCable | Keep => Support::Relaxation,
        Chains | DualHoming => Support::Relaxation,
        Area => Support::Relaxation,
        Separation => Support::Relaxation,
        Clearance | NoCrossings => Support::Relaxation,
    }
}

/// The bound named `load`, given a bound on length and groups; `None` where those are the whole cost.
pub(super) fn bound(cache: &ProblemCache, by_length: Cost) -> Option<Cost> {
    let problem = cache.problem;
    let applies =
        !problem.prices.is_uniform() && problem.features.support(support) != Support::Unsupported;
    applies.then(|| cables(cache, by_length) + new_links(cache))
}

/// A bound on cables and groups, given a bound `base` on their cost with the thinnest cable alone.
///
/// No cable's rate lies under a line `a + b × load`. So the cables cost at least `a` times the length
/// of the design, and `b` times the sum of length × load over its links. That sum is no less than
/// each site's demand times its distance from a hub, twice for hub rings. The best line is taken.
pub(super) fn cables(cache: &ProblemCache, base: Cost) -> Cost {
    let (problem, distances) = (cache.problem, cache.hub_distances());
    let moment = |site: usize| problem.demand(site).0 as u128 * distances[site].0 as u128;
    let moments = problem.sites().map(moment).sum::<u128>() as f64 * problem.lone_spokes() as f64;
    let (catalogue, groups) = (problem.prices.catalogue(), group_prices(problem));
    let with_weight = |weight: f64| {
        let slopes = catalogue.iter().map(|cable| {
            let load = cable.capacity.min(problem.limits.max.load).0.max(1) as f64;
            (cable.rate.0 - weight * catalogue[0].rate.0) / load
        });
        let slope = slopes.fold(f64::INFINITY, f64::min);
        weight * base.0 as f64 + (1.0 - weight) * groups.0 as f64 + slope * moments
    };
    // The bound is concave in the weight of `base`.
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..ROUNDS {
        let (left, right) = ((2.0 * low + high) / 3.0, (low + 2.0 * high) / 3.0);
        (low, high) =
            if with_weight(left) < with_weight(right) { (left, high) } else { (low, right) };
    }
    rounded_down(problem, with_weight(low)).max(base).max(groups)
}

/// Without ducts, a bound on digging: the minimum spanning tree in which built links are free.
fn new_links(cache: &ProblemCache) -> Cost {
    let (problem, prices) = (cache.problem, &cache.problem.prices);
    if prices.new_link.0 == 0.0 {
        return Cost::ZERO;
    }
    let mut parts = UnionFind::new(problem.nodes().len());
    for (a, b) in problem.hubs().map(|hub| (0, hub)).chain(prices.built.links()) {
        parts.join(a, b);
    }
    // Making some links free brings no other link into the tree.
    let parents = &cache.spanning_tree().parent;
    let mut links: Vec<_> =
        problem.sites().map(|it| (problem.length(it, parents[it]), it)).collect();
    links.sort_unstable();
    let needed = links.into_iter().filter(|&(_, site)| parts.join(site, parents[site]));
    let length: i64 = needed.map(|(length, _)| length.0).sum();
    rounded_down(problem, length as f64 * prices.new_link.0)
}

/// Allows for the rounding of this sum, and for that of each link's cost. The bounds rest on two
/// links for each site at most.
fn rounded_down(problem: &Problem, cost: f64) -> Cost {
    let links = if problem.prices.has_whole_rates() { 0 } else { 2 * problem.sites().len() as i64 };
    Cost(((cost * (1.0 - ROUNDING_MARGIN)).ceil() as i64 - links).max(0))
}
