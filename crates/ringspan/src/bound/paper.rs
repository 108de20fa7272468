//! The paper's two lower bounds (section 3.2).

use crate::graph::ProblemCache;
use crate::graph::chain_lengths::least_chains;
use crate::model::homing::NearestHubs;
use crate::model::{Cost, Feature, Support};

/// Both hold for rings and meshes, on any costs.
pub(super) fn support(feature: Feature) -> Support {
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

/// MST: every design joins each site to some hub.
pub(crate) fn spanning_tree_bound(cache: &ProblemCache) -> Cost {
    cache.spanning_tree().cost
}

/// SB (Lemma 3.1): a group reaches its farthest site, which is no nearer than the mean of its sites
/// weighted by demand. Hub rings reach it twice, so they have 2 · SB, unless a lone site may do
/// with one link. Under dual homing the two ways lead to different hubs.
pub(crate) fn spoke_bound(cache: &ProblemCache) -> Cost {
    let problem = cache.problem;
    let distances = cache.hub_distances();
    let moment = |site: usize| problem.demand(site).0 as u128 * distances[site].0 as u128;
    let ways = problem.lone_spokes();
    let mut total = problem.sites().map(moment).sum::<u128>() * ways as u128;
    if problem.features.has(Feature::DualHoming) {
        let chains = least_chains(cache, &NearestHubs::new(problem));
        let moment = |site: usize| {
            let in_a_chain = problem.demand(site).0 as u128 * chains[site].0 as u128;
            let alone = problem.limits.max.load.0 as u128 * distances[site].0 as u128;
            if ways == 1 { in_a_chain.min(alone) } else { in_a_chain }
        };
        total = total.max(problem.sites().map(moment).sum());
    }
    // Costs are whole numbers, so rounding up is safe.
    Cost(i64::try_from(total.div_ceil(problem.limits.max.load.0 as u128)).unwrap_or(i64::MAX))
}
