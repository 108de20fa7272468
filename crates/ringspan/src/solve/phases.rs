//! Which solvers and bounds run, in what order, and with what share of the time.

use super::growing::{self, Growth};
use super::{Claims, meshes, proofs};
use crate::budget::Budget;
use crate::graph::Survey;
use crate::model::{Cost, Draft, Problem};
use crate::search::{SearchParams, SearchResult};
use crate::{
    BoundEffort, Error, Method, Options, Phase, bound, construct, feasibility, growth, search,
};

/// The near-linear bounds may take this share of the time.
const QUICK_BOUND_SHARE: f64 = 0.1;
/// A strong bound starts from a good design, which gets this share of the time first.
const FIRST_SEARCH_SHARE: f64 = 0.1;
/// Of what is then left, the bound takes this share when asked for, which makes half of all the time,
const STRONG_BOUND_SHARE: f64 = 0.55;
/// and this share by default,
const AUTO_BOUND_SHARE: f64 = 0.25;
/// up to the size where the search has better use for it.
const MOST_AUTO_SITES: usize = 1500;

/// A valid design by the method of `options`.
pub(crate) fn design(
    survey: &Survey,
    options: &Options,
    budget: &Budget,
) -> Result<(Draft, Claims), Error> {
    let problem = survey.problem;
    budget.report(Phase::Construct, 0.0, None, None);
    // A method that does not fit comes first, or a hint on the rules would not work with it.
    construct::check(problem, options.method)?;
    feasibility::check(survey)?;
    let carry_over = |design| growth::carry_over(problem, design, options.keep);
    let earlier = options.start.as_ref().map(carry_over).transpose()?;
    let built = construct::run(survey, options.method, budget)?;
    let mut claims = Claims {
        lower_bound: Cost::ZERO,
        optimal: built.optimal && !options.keep,
        guarantee: built.guarantee.filter(|_| !options.keep),
        warnings: built.warnings,
    };
    let searches = matches!(options.method, Method::Search | Method::Exact);
    let quick_budget = budget.share(if searches { QUICK_BOUND_SHARE } else { 1.0 });
    let quick = bound::quick(survey, &quick_budget);
    claims.raise(problem, quick.iter().map(|&(_, bound)| bound).max(), budget);
    if searches {
        let draft = improve(survey, options, built.draft, earlier.as_ref(), &mut claims, budget)?;
        return Ok((draft, claims));
    }
    if strong_bound_share(problem, options).is_some() && !claims.prove(problem, &built.draft) {
        claims.raise(problem, bound::strong(survey, &built.draft, options.bound, budget), budget);
    }
    Ok((built.draft, claims))
}

/// Searches and proves, from the `earlier` design if there is one, and else from the `built` one.
fn improve(
    survey: &Survey,
    options: &Options,
    built: Draft,
    earlier: Option<&Draft>,
    claims: &mut Claims,
    budget: &Budget,
) -> Result<Draft, Error> {
    let problem = survey.problem;
    let growth = growing::prove(problem, options, earlier, claims, budget);
    if let Growth::Optimal(draft) = growth {
        return Ok(draft);
    }
    let resumed = earlier.filter(|_| !claims.optimal).map(|draft| meshes::as_rings(problem, draft));
    let start = resumed.as_ref().unwrap_or(&built);
    let params = params(options, earlier);
    let mut found = if proofs::applies(problem, options, claims) {
        proofs::search_and_prove(survey, params, start, claims, budget)?
    } else {
        let budget = meshes::ring_budget(problem, budget);
        search_and_bound(survey, options, params, start, claims, &budget)
    };
    // A poor earlier design must not cost the guarantee.
    if resumed.is_some()
        && claims.guarantee.is_some()
        && !found.design().is_some_and(|draft| draft.cost(problem) <= built.cost(problem))
    {
        found = SearchResult::feasible(built);
    }
    let found = proofs::settle_few_sites(survey, options, found, claims, budget)?;
    let found = meshes::improve(survey, options, &params, found, earlier, claims, budget)?;
    if found.feasible { Ok(found.best) } else { Err(growth.refusal(problem, &found.best)) }
}

/// Every bound that `options` ask for, by name.
pub(crate) fn bounds(
    survey: &Survey,
    options: &Options,
    budget: &Budget,
) -> Result<Vec<(&'static str, Cost)>, Error> {
    feasibility::check(survey)?;
    let mut bounds = bound::quick(survey, budget);
    if strong_bound_share(survey.problem, options).is_some() {
        let start = construct::guaranteed_start(survey, budget).draft;
        let first_budget = budget.share(FIRST_SEARCH_SHARE);
        let found = search::improve(survey, &start, &params(options, None), &first_budget);
        if let Some(draft) = found.design() {
            let strong = bound::strong(survey, draft, options.bound, budget);
            bounds.extend(strong.map(|bound| ("strong", bound)));
        }
    }
    Ok(bounds)
}

/// The share of the time after the first search that a strong bound may take, if one is wanted.
fn strong_bound_share(problem: &Problem, options: &Options) -> Option<f64> {
    match (options.bound, problem.sites().len()) {
        (BoundEffort::Strong, ..=bound::MAX_STRONG_SITES) => Some(STRONG_BOUND_SHARE),
        (BoundEffort::Auto, ..=MOST_AUTO_SITES) => Some(AUTO_BOUND_SHARE),
        _ => None,
    }
}

fn params<'a>(options: &Options, earlier: Option<&'a Draft>) -> SearchParams<'a> {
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
    survey: &Survey,
    options: &Options,
    mut params: SearchParams,
    start: &Draft,
    claims: &mut Claims,
    budget: &Budget,
) -> SearchResult {
    let problem = survey.problem;
    if claims.optimal {
        return SearchResult::feasible(start.clone());
    }
    params.lower_bound = claims.lower_bound;
    let bound_share = strong_bound_share(problem, options);
    let in_two =
        bound_share.is_some() && budget.remaining().is_some() && options.iterations.is_none();
    let first_share = if in_two { FIRST_SEARCH_SHARE } else { 1.0 - bound_share.unwrap_or(0.0) };
    let mut found = search::improve(survey, start, &params, &budget.share(first_share));
    if let (Some(draft), Some(share)) = (found.design(), bound_share) {
        if !claims.prove(problem, draft) {
            let share = if in_two { share } else { 1.0 };
            let strong = bound::strong(survey, draft, options.bound, &budget.share(share));
            claims.raise(problem, strong, budget);
        }
        if claims.prove(problem, draft) {
            return found;
        }
    }
    if in_two {
        params.lower_bound = claims.lower_bound;
        found = search::improve(survey, &found.best, &params, budget);
    }
    found
}
