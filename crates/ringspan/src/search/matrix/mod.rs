//! The search for rings, chains and trees whose links are priced by a matrix: slack induction by string
//! removals (SISR; Christiaens and Vanden Berghe, 2020) under simulated annealing.

mod annealer;
mod candidate;
mod clarke_wright;
mod coarsening;
mod completion;
mod context;
mod crossings;
mod decomposition;
mod ends;
#[cfg(test)]
mod fixtures;
mod granular;
mod group;
mod insertion_cache;
mod kernel;
mod large_trees;
mod link_prices;
mod mending;
mod multilevel;
mod operators;
mod plan;
mod polish;
mod ports;
mod recombination;
mod region;
mod reheating;
mod seed_site;
mod shape;
mod start;
mod state;
mod sweep;
mod temperature;
#[cfg(test)]
mod tests;

use super::planar::OpenGround;
use super::run::{SearchParams, SearchResult};
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::model::{Draft, Feature, Node, Support, Topology};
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

/// Calls a function that is generic in the shape of the problem's groups.
macro_rules! for_shape {
    ($problem:expr, $module:ident::$function:ident $arguments:tt) => {
        match ($problem.topology, $problem.prices.vary_by_link()) {
            (Topology::HubRing, true) => $module::$function::<PricedHubRing> $arguments,
            (Topology::SpokedRing, true) => $module::$function::<PricedSpokedRing> $arguments,
            (Topology::Tree, true) => $module::$function::<PricedTree> $arguments,
            (Topology::HubRing, false) => $module::$function::<HubRing> $arguments,
            (Topology::SpokedRing, false) => $module::$function::<SpokedRing> $arguments,
            (Topology::Tree, false) => $module::$function::<Tree> $arguments,
        }
    };
}

/// Returns nothing dearer than `start` if that is feasible. It may lack sites and break rules.
pub(crate) fn improve(
    cache: &ProblemCache,
    start: &Draft,
    params: &SearchParams,
    budget: &Budget,
) -> SearchResult {
    improve_on(None, cache, start, params, budget)
}

/// The same, and with a `ground` also under `--no-crossings` and `--clearance`.
pub(crate) fn improve_on(
    ground: Option<&OpenGround>,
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
    let context = Context { problem, params, budget, pinned, threads, ground, demands: None };
    let best = start::first(cache, &context, start);
    let best = for_shape!(problem, plan::run(cache, context, best));
    SearchResult { feasible: best.is_feasible(), best: best.draft }
}

/// Anneals `draft` around the sites at `faults`, and wherever else it seems to break a rule. Each
/// `round` works harder than the one before.
pub(crate) fn mend(
    ground: &OpenGround,
    cache: &ProblemCache,
    (mut draft, mut faults): (Draft, Vec<Node>),
    round: u32,
    params: &SearchParams,
    budget: &Budget,
) -> Draft {
    let problem = cache.problem;
    let pinned = &params.pinned(problem);
    let context = &Context {
        problem,
        params,
        budget,
        pinned,
        threads: 1,
        ground: Some(ground),
        demands: None,
    };
    let over_a_limit = draft.groups.iter().filter(|it| !problem.limits.allow(it.stats(problem)));
    faults.extend(over_a_limit.map(|group| group.sites[0]));
    faults.extend(ground.estimate(&mut draft).faults);
    if !faults.is_empty() {
        draft = for_shape!(problem, mending::mend(cache, context, draft, faults, round));
        ground.estimate(&mut draft);
    }
    draft
}
