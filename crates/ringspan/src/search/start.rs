//! The designs that a search begins from.

use super::Context;
use super::candidate::Candidate;
use super::complete::complete;
use super::savings::savings;
use crate::graph::Survey;
use crate::model::Draft;

/// The groups of a loose start are this full.
const LOOSE_FILL: f64 = 0.75;
/// Among more sites than this, its spare room would have too far to travel.
const MOST_LOOSE: usize = 2000;

/// The better of `given`, completed, and the savings. Pinned sites leave no such choice.
pub(super) fn first(survey: &Survey, context: &Context, given: &Draft) -> Candidate {
    let problem = context.problem;
    let candidate =
        |draft| Candidate::new(problem, complete(survey, draft, context.pinned, context.budget));
    let given = candidate(given.clone());
    let fresh = context.pinned.is_empty().then(|| savings(problem, 1.0, context.budget)).flatten();
    fresh.map(candidate).filter(|fresh| fresh.beats(&given)).unwrap_or(given)
}

/// A design with too many groups, where the rules and the size allow one. Annealing can close spare
/// groups, but hardly ever opens one, and full groups jam it.
pub(super) fn loose(survey: &Survey, context: &Context) -> Option<Draft> {
    let problem = context.problem;
    let is_possible = context.pinned.is_empty()
        && problem.sites().len() <= MOST_LOOSE
        && problem.hubs().all(|hub| problem.max_groups(hub).is_none());
    let draft = is_possible.then(|| savings(problem, LOOSE_FILL, context.budget))??;
    Some(complete(survey, draft, &[], context.budget))
}
