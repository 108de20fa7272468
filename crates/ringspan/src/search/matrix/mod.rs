//! The search for rings, chains and trees whose links are priced by a matrix: slack induction by string
//! removals (SISR; Christiaens and Vanden Berghe, 2020) under simulated annealing.

mod annealer;
mod candidate;
mod clarke_wright;
mod completion;
mod context;
mod decomposition;
mod ends;
#[cfg(test)]
mod fixtures;
mod group;
mod insertion_cache;
mod kernel;
mod link_prices;
mod operators;
mod plan;
mod polish;
mod ports;
mod recombination;
mod region;
mod seed_site;
mod shape;
mod start;
mod state;
mod sweep;
mod temperature;
#[cfg(test)]
mod tests;

use super::run::{SearchParams, SearchResult};
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::model::{Draft, Feature, Support, Topology};
use context::Context;
use shape::{HubRing, PricedHubRing, PricedSpokedRing, PricedTree, SpokedRing, Tree};

/// Whether a design that is feasible here is valid.
fn support(feature: Feature) -> Support {
    use Feature::*;
    match feature {
        OneLoneLink | SiteLimit | LengthLimit | GroupLimit | GroupPrice | SeveralHubs
        | MissingLinks | Mesh | Keep => Support::Exact,
        Cables | BuiltLinks | FreeCable => Support::Exact,
        Ducts | DisjointRoutes | Trenches => Support::Relaxation,
        Chains | DualHoming => Support::Exact,
        Area => Support::Exact,
        Separation => Support::Relaxation,
        Clearance | NoCrossings => Support::Relaxation,
    }
}

/// Returns nothing dearer than `start` if that is feasible. It may lack sites and break rules.
pub(crate) fn improve(
    cache: &ProblemCache,
    start: &Draft,
    params: &SearchParams,
    budget: &Budget,
) -> SearchResult {
    let problem = cache.problem;
    if problem.sites().is_empty() {
        return SearchResult::feasible(Draft::default());
    }
    if problem.features.unsupported(support).is_some()
        || problem.hubs().all(|hub| problem.max_groups(hub) == Some(0))
    {
        return SearchResult::infeasible(start.clone());
    }
    let (pinned, threads) = (&params.pinned(problem), rayon::current_num_threads());
    let context = Context { problem, params, budget, pinned, threads };
    let best = start::first(cache, &context, start);
    let priced = problem.prices.vary_by_link();
    let best = match problem.topology {
        Topology::HubRing if priced => plan::run::<PricedHubRing>(cache, context, best),
        Topology::SpokedRing if priced => plan::run::<PricedSpokedRing>(cache, context, best),
        Topology::Tree if priced => plan::run::<PricedTree>(cache, context, best),
        Topology::HubRing => plan::run::<HubRing>(cache, context, best),
        Topology::SpokedRing => plan::run::<SpokedRing>(cache, context, best),
        Topology::Tree => plan::run::<Tree>(cache, context, best),
    };
    SearchResult { feasible: best.is_feasible(), best: best.draft }
}
