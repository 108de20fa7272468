//! `--method exact` for rings and trees: a short search for a good design, then the proof, and
//! longer searches if that drags on.

use super::claims::Claims;
use super::strong_bound::strong;
use crate::budget::Budget;
use crate::exact::{Known, Leg, Proof};
use crate::graph::ProblemCache;
use crate::model::{Draft, Problem, Support};
use crate::search::{SearchParams, SearchResult};
use crate::{BoundEffort, Error, Method, Options, exact, feasibility, schedule, search};

/// Search steps for each site before a proof. They usually find the optimum of so few sites.
const STEPS_PER_SITE: u64 = 3000;
/// A proof that takes more work than this is worth a better design, from this many times the steps.
const QUICK_PROOF_WORK: u64 = 1_000_000_000;
const LONGER_SEARCH: u64 = 6;

/// Meshes and growth have proofs of their own.
fn is_supported(problem: &Problem) -> bool {
    problem.features.support(exact::support) != Support::Unsupported
}

/// Whether [`search_and_prove`] serves these options. If they ask for a proof that it cannot give,
/// `claims` gains a warning.
pub(super) fn applies(problem: &Problem, options: &Options, claims: &mut Claims) -> bool {
    if options.method != Method::Exact || claims.optimal || !is_supported(problem) {
        return false;
    }
    if !exact::is_within_reach(problem) {
        claims.warnings.push(format!(
            "`exact` takes at most {} sites, and fewer with very many hubs; this is the search's \
             design, with its bound",
            exact::MAX_SITES
        ));
    }
    exact::is_within_reach(problem)
}

/// Settles what the search left open among a few sites: the optimum, or that there is no design.
pub(super) fn settle_few_sites(
    cache: &ProblemCache,
    options: &Options,
    found: SearchResult,
    claims: &mut Claims,
    budget: &Budget,
) -> Result<SearchResult, Error> {
    let problem = cache.problem;
    let is_settled = found.design().is_some_and(|draft| {
        options.bound == BoundEffort::Quick || claims.proves(problem, draft.cost(problem))
    });
    if is_settled || !is_supported(problem) || !exact::is_quick(problem) {
        return Ok(found);
    }
    let proof = exact::prove(cache, found.design().cloned(), budget);
    claims.lower_bound = claims.lower_bound.max(proof.lower_bound);
    match proof.best {
        None if proof.complete && !found.feasible => Err(feasibility::refute(problem, &found.best)),
        best => Ok(best.map_or(found, SearchResult::feasible)),
    }
}

/// The best design, or the least bad draft if none was found in the time.
pub(super) fn search_and_prove(
    cache: &ProblemCache,
    params: SearchParams,
    start: &Draft,
    claims: &mut Claims,
    budget: &Budget,
) -> Result<SearchResult, Error> {
    let problem = cache.problem;
    let found = if exact::is_quick(problem) {
        SearchResult::infeasible(start.clone())
    } else {
        let steps = params.iterations.unwrap_or(STEPS_PER_SITE * problem.sites().len() as u64);
        let params = SearchParams { iterations: Some(steps), ..params };
        search::improve(cache, start, &params, &budget.take(schedule::SEARCH_BEFORE_PROOF))
    };
    if found.design().is_some_and(|draft| claims.proves(problem, draft.cost(problem))) {
        return Ok(found);
    }
    let proof = prove_between_searches(cache, params, &found, claims, budget);
    claims.lower_bound = claims.lower_bound.max(proof.lower_bound);
    let is_proved = proof.best.as_ref().is_some_and(|it| claims.proves(problem, it.cost(problem)));
    if !proof.complete && !is_proved && !budget.spent() {
        claims.warnings.push(
            "there are too many hubs for `exact` to try a proof; this is the search's design, \
             with its bound"
                .into(),
        );
    }
    match proof.best {
        Some(best) => Ok(SearchResult::feasible(best)),
        None if proof.complete => {
            // The search's closest miss tells which rule to ease, and how far.
            let params = SearchParams { iterations: Some(STEPS_PER_SITE), ..params };
            let closest = search::improve(cache, &found.best, &params, budget).best;
            Err(feasibility::refute(problem, &closest))
        }
        None => Ok(found),
    }
}

/// The proof pauses twice. Once it is not quick, a longer search and the usual strong bound come in.
/// And well before a deadline the search gets a fifth of all the time.
fn prove_between_searches(
    cache: &ProblemCache,
    params: SearchParams,
    first: &SearchResult,
    claims: &mut Claims,
    budget: &Budget,
) -> Proof {
    let problem = cache.problem;
    let search = |known: &mut Known, iterations, share| {
        let params = SearchParams { iterations, lower_bound: known.bound, ..params };
        let start = known.best.as_ref().unwrap_or(&first.best);
        let found = search::improve(cache, start, &params, &budget.take(share));
        known.best = found.design().cloned().or(known.best.take());
    };
    let (until_long_search, mut pauses) = (budget.take(schedule::PROOF_BEFORE_LONG_SEARCH), 0);
    let known = Known { best: first.design().cloned(), bound: claims.lower_bound };
    let mut next_leg = |known: &mut Known| {
        pauses += 1;
        if pauses == 1 {
            let steps = LONGER_SEARCH * STEPS_PER_SITE * problem.sites().len() as u64;
            search(known, params.iterations.or(Some(steps)), schedule::SECOND_SEARCH);
            let budget = budget.take(schedule::BOUND_BEFORE_PROOF);
            let bound = |draft| strong(cache, draft, None, BoundEffort::Auto, &budget);
            known.bound = known.bound.max(known.best.as_ref().and_then(bound).unwrap_or_default());
            claims.lower_bound = known.bound;
        } else {
            search(known, params.iterations, schedule::LONG_SEARCH);
        }
        let is_proved =
            known.best.as_ref().is_some_and(|it| claims.proves(problem, it.cost(problem)));
        let budget = if pauses == 1 { until_long_search } else { *budget };
        (!is_proved).then_some(Leg { budget, work: u64::MAX })
    };
    let quick = Leg { budget: budget.take(schedule::QUICK_PROOF), work: QUICK_PROOF_WORK };
    exact::prove_in_legs(cache, known, quick, budget, &mut next_leg)
}
