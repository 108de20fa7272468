//! The phase after the ring search, where groups may be any 2-connected graph.

use super::claims::Claims;
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::model::{Draft, DraftGroup, Feature, Problem, Support};
use crate::search::{self, SearchParams, SearchResult, mesh};
use crate::{Error, Method, Options, exact, feasibility, schedule};

/// Up to this many sites, the optimum takes less time than a search.
const MAX_ALWAYS_SOLVED: usize = 11;

fn wanted(problem: &Problem) -> bool {
    problem.features.has(Feature::Mesh)
}

/// What the ring search may use of `budget`.
pub(super) fn ring_budget<'a>(problem: &Problem, budget: &Budget<'a>) -> Budget<'a> {
    match (wanted(problem), problem.points()) {
        (false, _) => *budget,
        (true, Some(_)) => budget.take(schedule::RINGS_ON_COORDINATES),
        (true, None) => budget.take(schedule::RINGS_ON_MATRICES),
    }
}

/// `draft` with any mesh turned into a ring or chain, for the ring search to start from.
pub(super) fn as_rings(problem: &Problem, draft: &Draft) -> Draft {
    let ring = |group: &DraftGroup| {
        DraftGroup::in_order_between(problem, group.ends(), group.sites.clone())
    };
    if wanted(problem) { draft.groups.iter().map(ring).collect() } else { draft.clone() }
}

/// Improves on `rings`, the ring search's design or closest miss, if the rules allow meshes.
/// `earlier` is what was carried over from the start, meshes included.
pub(super) fn improve(
    cache: &ProblemCache,
    options: &Options,
    params: &SearchParams,
    rings: SearchResult,
    earlier: Option<&Draft>,
    claims: &mut Claims,
    budget: &Budget,
) -> Result<SearchResult, Error> {
    let problem = cache.problem;
    if !wanted(problem)
        || rings.design().is_some_and(|draft| claims.proves(problem, draft.cost(problem)))
    {
        return Ok(rings);
    }
    let (exact, sites) = (options.method == Method::Exact, problem.sites().len());
    let support = problem.features.support(exact::mesh::support);
    // Chains are tried between each pair of hubs, and those may be many.
    let is_quick = || {
        !problem.features.has(Feature::Chains)
            || exact::priced::is_quick(problem, &Draft::default())
    };
    if support != Support::Unsupported
        && (exact || sites <= MAX_ALWAYS_SOLVED && is_quick())
        && let Ok(optimum) = exact::mesh::solve(problem, budget)
    {
        let optimum = optimum.ok_or_else(|| feasibility::refute(problem, &rings.best))?;
        claims.record_optimum(support, optimum.cost(problem));
        return Ok(SearchResult::feasible(optimum));
    }
    if exact && sites > exact::mesh::MAX_SITES {
        claims.warnings.push(format!(
            "`exact` proves meshes for up to {} sites, and there are {sites}; this design and \
             its bound come from the search",
            exact::mesh::MAX_SITES
        ));
    }
    let is_mesh = |group: &DraftGroup| group.links.len() > group.sites.len() + 1;
    let earlier_meshes = earlier.filter(|draft| draft.groups.iter().any(is_mesh));
    let budget = &budget.reserving(schedule::MESHING_PER_SITE, sites);
    if budget.spent() && rings.feasible && earlier_meshes.is_none() {
        return Ok(rings);
    }
    let starts: Vec<&Draft> = earlier_meshes.into_iter().chain([&rings.best]).collect();
    Ok(mesh::improve(cache, &starts, params, budget).map_or(rings, SearchResult::feasible))
}

/// The same where built links need no digging. The search for meshes knows only lengths, so the
/// cheapest of its design, the rings and the earlier design is taken.
pub(super) fn improve_at_prices(
    problem: &Problem,
    options: &Options,
    params: &SearchParams,
    rings: SearchResult,
    earlier: Option<&Draft>,
    claims: &mut Claims,
    budget: &Budget,
) -> Result<SearchResult, Error> {
    if !wanted(problem) {
        return Ok(rings);
    }
    let (plain, mut by_length) = (problem.by_length(), Claims::default());
    let (cache, budget) = (ProblemCache::new(&plain), budget.without_costs());
    let meshes = improve(&cache, options, params, rings.clone(), earlier, &mut by_length, &budget)?;
    claims.lower_bound = claims.lower_bound.max(by_length.lower_bound);
    let is_valid = |draft: &&Draft| search::is_valid(problem, draft);
    let designs = earlier.filter(is_valid).into_iter().chain(rings.design()).chain(meshes.design());
    let cheapest = designs.min_by_key(|draft| draft.cost(problem)).cloned();
    Ok(cheapest.map_or(meshes, SearchResult::feasible))
}
