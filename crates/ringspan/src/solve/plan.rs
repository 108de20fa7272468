//! The plan: constructs, bounds, searches and proves on a problem whose links are priced directly.

use super::claims::Claims;
use super::growing::{self, Growth};
use super::known_bounds::KnownBounds;
use super::strong_bound::strong;
use super::{meshes, priced, proofs, rings_first};
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::model::{Cost, Draft, Feature, Problem, Support};
use crate::schedule::{self, Share};
use crate::search::{self, SearchParams, SearchResult};
use crate::{BoundEffort, Error, Method, Options, Phase, bound, construct, exact, growth};

/// The most sites that always get a strong bound by default. Beyond it the search needs the time more.
pub(super) const MAX_AUTO_SITES: usize = 1500;
/// The same where the search loses nothing by it, or no other bound sees the kept groups.
const MAX_UNHURRIED_SITES: usize = 20_000;

/// What a plan that is optimal by length proves about the design that is made from it.
fn support(feature: Feature) -> Support {
    use Feature::*;
    match feature {
        OneLoneLink | SiteLimit | LengthLimit | GroupLimit | GroupPrice | SeveralHubs
        | MissingLinks | Mesh | Keep => Support::Exact,
        Ducts | DisjointRoutes => Support::Relaxation,
        Cables | Trenches | BuiltLinks => Support::Relaxation,
        FreeCable => Support::Unsupported,
        Chains | DualHoming => Support::Exact,
        Area => Support::Exact,
        Separation => Support::Relaxation,
        Clearance | NoCrossings => Support::Relaxation,
    }
}

/// Whether the method improves on its first design.
pub(super) fn searches(options: &Options) -> bool {
    matches!(options.method, Method::Search | Method::Exact)
}

/// A valid plan by the method of `options`. The method and the rules have been checked.
pub(super) fn design(
    cache: &ProblemCache,
    options: &Options,
    known: &KnownBounds,
    budget: &Budget,
) -> Result<(Draft, Claims), Error> {
    let problem = cache.problem;
    budget.report(Phase::Construct, 0.0, None, None);
    let carry_over = |design| growth::carry_over(problem, design, options.keep);
    let earlier = options.start.as_ref().map(carry_over).transpose()?;
    let built = construct::run(cache, options.method, budget)?;
    let by_length = problem.prices.is_uniform();
    let support =
        problem.features.support(if by_length { support } else { exact::priced::support });
    let mut claims = Claims {
        lower_bound: Cost::ZERO,
        has_site_at_risk: false,
        optimal: built.optimal && !options.keep && by_length,
        guarantee: built.guarantee.filter(|_| !options.keep && support == Support::Exact),
        warnings: built.warnings,
    };
    let share = if searches(options) { schedule::QUICK_BOUND } else { schedule::ALL };
    let quick = bound::quick(cache, &budget.take(share));
    claims.raise(problem, quick.iter().map(|&(_, bound)| bound).max(), budget);
    let mut draft = built.draft;
    if searches(options) {
        draft = improve(cache, options, known, draft, earlier.as_ref(), &mut claims, budget)?;
    } else if strong_bound_share(problem, options).is_some()
        && !claims.proves(problem, draft.cost(problem))
    {
        claims.raise(problem, strong(cache, &draft, None, options.bound, budget), budget);
    }
    if claims.optimal {
        claims.record_optimum(support, draft.cost(problem));
    }
    Ok((draft, claims))
}

/// Searches and proves, from the `earlier` design if there is one, and else from the `built` one.
fn improve(
    cache: &ProblemCache,
    options: &Options,
    known: &KnownBounds,
    built: Draft,
    earlier: Option<&Draft>,
    claims: &mut Claims,
    budget: &Budget,
) -> Result<Draft, Error> {
    let problem = cache.problem;
    let by_length = problem.prices.is_uniform();
    let growth = match by_length && !priced::serves_chains(problem) || options.keep {
        true => growing::prove(problem, options, earlier, claims, budget),
        false => priced::prove(problem, options, claims, budget),
    };
    if let Growth::Optimal(draft) = growth {
        return Ok(draft);
    }
    let resumed = earlier.filter(|_| !claims.optimal).map(|draft| meshes::as_rings(problem, draft));
    let start = resumed.as_ref().unwrap_or(&built);
    let params = params(options, earlier);
    let mut found = if by_length && proofs::applies(problem, options, claims) {
        proofs::search_and_prove(cache, params, start, claims, budget)?
    } else {
        let budget = meshes::ring_budget(problem, budget);
        let rings = (!claims.optimal).then(|| rings_first::design(problem, &params, &budget));
        let is_better = |rings: &Draft| {
            !search::is_valid(problem, start) || rings.cost(problem) < start.cost(problem)
        };
        let rings = rings.flatten().filter(is_better);
        let start = rings.as_ref().unwrap_or(start);
        search_and_bound(cache, options, known, params, start, claims, &budget)
    };
    // The ratio is proved for the built design, so nothing dearer may be returned.
    if resumed.is_some()
        && claims.guarantee.is_some()
        && found.design().is_none_or(|draft| draft.cost(problem) > built.cost(problem))
    {
        found = SearchResult::feasible(built);
    }
    let found = if by_length {
        let found = proofs::settle_few_sites(cache, options, found, claims, budget)?;
        meshes::improve(cache, options, &params, found, earlier, claims, budget)?
    } else {
        meshes::improve_at_prices(problem, options, &params, found, earlier, claims, budget)?
    };
    if found.feasible { Ok(found.best) } else { Err(growth.refusal(problem, &found.best)) }
}

/// Every bound that `options` ask for, by name.
pub(super) fn bounds(
    cache: &ProblemCache,
    options: &Options,
    budget: &Budget,
) -> Vec<(&'static str, Cost)> {
    let mut bounds = bound::quick(cache, budget);
    if strong_bound_share(cache.problem, options).is_some() {
        let start = construct::guaranteed_start(cache, budget).draft;
        let first_budget = budget.take(schedule::FIRST_SEARCH);
        let found = search::improve(cache, &start, &params(options, None), &first_budget);
        if let Some(draft) = found.design() {
            let strong = strong(cache, draft, None, options.bound, budget);
            bounds.extend(strong.map(|bound| ("strong", bound)));
        }
    }
    bounds
}

/// The share of the time after the first search that a strong bound may take, if one is wanted.
fn strong_bound_share(problem: &Problem, options: &Options) -> Option<Share> {
    let has_limit =
        options.time_limit.is_some() || options.iterations.is_some() || options.until_stopped;
    // Links along ducts or round obstacles are slow to measure.
    let is_direct = !problem.features.has(Feature::Ducts) && !problem.features.has(Feature::Area);
    match (options.bound, problem.sites().len()) {
        (BoundEffort::Strong, ..=bound::load_indexed::MAX_SITES) => Some(schedule::STRONG_BOUND),
        (BoundEffort::Auto, ..=MAX_AUTO_SITES) => Some(schedule::AUTO_BOUND),
        (BoundEffort::Auto, ..=MAX_UNHURRIED_SITES) if options.keep || is_direct && !has_limit => {
            Some(schedule::AUTO_BOUND)
        }
        _ => None,
    }
}

pub(super) fn params<'a>(options: &Options, earlier: Option<&'a Draft>) -> SearchParams<'a> {
    SearchParams {
        seed: options.seed,
        iterations: options.iterations,
        resumed: options.start.is_some(),
        held: earlier.filter(|_| options.keep),
        lower_bound: Cost::ZERO,
    }
}

/// Under a deadline, a strong bound comes between two searches, so that the time it does not need
/// goes to the second. With a number of steps there is one search, which leaves the bound its share.
fn search_and_bound(
    cache: &ProblemCache,
    options: &Options,
    known: &KnownBounds,
    mut params: SearchParams,
    start: &Draft,
    claims: &mut Claims,
    budget: &Budget,
) -> SearchResult {
    let problem = cache.problem;
    if claims.optimal {
        return SearchResult::feasible(start.clone());
    }
    claims.lower_bound = claims.lower_bound.max(known.strong.get().unwrap_or_default());
    params.lower_bound = claims.lower_bound;
    let bound_share = strong_bound_share(problem, options).filter(|_| known.strong.get().is_none());
    let in_two =
        bound_share.is_some() && budget.remaining().is_some() && options.iterations.is_none();
    let first_share = if in_two {
        schedule::FIRST_SEARCH
    } else {
        bound_share.map_or(schedule::ALL, Share::rest)
    };
    let mut found = search::improve(cache, start, &params, &budget.take(first_share));
    if let (Some(draft), Some(share)) = (found.design(), bound_share) {
        if !claims.proves(problem, draft.cost(problem)) {
            let share = if in_two { share } else { schedule::ALL };
            let held = growing::held(problem, options, params.held);
            let strong = known.strong.get_or(&budget.take(share), |budget| {
                strong(cache, draft, held, options.bound, budget)
            });
            claims.raise(problem, strong, budget);
        }
        if claims.proves(problem, draft.cost(problem)) {
            return found;
        }
    }
    if in_two {
        params.lower_bound = claims.lower_bound;
        found = search::improve(cache, &found.best, &params, budget);
    }
    found
}
