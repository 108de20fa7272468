//! The designs that a search begins from.

use super::candidate::Candidate;
use super::clarke_wright::savings;
use super::completion::complete;
use super::context::Context;
use crate::graph::ProblemCache;
use crate::model::Draft;
use crate::params::params;

params! { const PARAMS: StartParams {
    /// The groups of a loose start are this full.
    loose_fill: f64 = 0.75,
    /// Among more sites than this, its spare capacity would have too far to travel.
    max_loose_sites: usize = 2000,
}}

/// The better of `given`, completed, and Clarke-Wright savings. Held groups leave no such choice.
pub(super) fn first(cache: &ProblemCache, context: &Context, given: &Draft) -> Candidate {
    let Context { problem, params, budget, pinned, .. } = *context;
    let candidate = |draft| Candidate::new(problem, complete(cache, draft, pinned, budget));
    let given = candidate(given.clone());
    let fresh = params.held.is_none().then(|| savings(problem, 1.0, budget)).flatten();
    fresh.map(candidate).filter(|fresh| fresh.beats(&given)).unwrap_or(given)
}

/// A design with spare capacity in every group, where the rules and the size allow one. Annealing
/// closes groups easily, but hardly ever opens one, and full groups leave it few moves.
pub(super) fn loose(cache: &ProblemCache, context: &Context) -> Option<Draft> {
    let Context { problem, params, budget, pinned, .. } = *context;
    let is_possible = params.held.is_none()
        && problem.sites().len() <= PARAMS.max_loose_sites
        && problem.hubs().all(|hub| problem.max_groups(hub).is_none());
    let draft = is_possible.then(|| savings(problem, PARAMS.loose_fill, budget))??;
    Some(complete(cache, draft, pinned, budget))
}
