//! The paper's two lower bounds (section 3.2).

use crate::graph::ProblemCache;
use crate::model::{Cost, Feature, Support};

/// Both hold for rings and meshes, on any costs.
pub(super) fn support(feature: Feature) -> Support {
    use Feature::*;
    match feature {
        Ducts | DisjointRoutes | OneLoneLink | SiteLimit | LengthLimit | GroupLimit
        | GroupPrice | SeveralHubs | MissingLinks | Mesh | Keep => Support::Relaxation,
        Cables | Trenches | BuiltLinks => Support::Relaxation,
        FreeCable => Support::Unsupported,
        Chains | DualHoming => Support::Unsupported,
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
/// with one link.
pub(crate) fn spoke_bound(cache: &ProblemCache) -> Cost {
    let problem = cache.problem;
    let distances = cache.hub_distances();
    let moment = |site: usize| problem.demand(site).0 as u128 * distances[site].0 as u128;
    let ways = problem.lone_spokes();
    let total = problem.sites().map(moment).sum::<u128>() * ways as u128;
    // Costs are whole numbers, so rounding up is safe.
    Cost(i64::try_from(total.div_ceil(problem.limits.max.load.0 as u128)).unwrap_or(i64::MAX))
}
