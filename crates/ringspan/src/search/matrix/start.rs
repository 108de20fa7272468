//! The designs that a search begins from.

use super::candidate::Candidate;
use super::clarke_wright::savings;
use super::completion::complete;
use super::context::Context;
use crate::graph::ProblemCache;
use crate::model::{Draft, Load, Problem};
use crate::params::params;

params! { const PARAMS: StartParams {
    /// The groups of a loose start are this full.
    loose_fill: f64 = 0.75,
    /// Among more sites than this, its spare capacity would have too far to travel.
    max_loose_sites: usize = 2000,
    /// Groups are also filled to the capacities of this many thinner cables.
    thinner_cables: usize = 2,
}}

/// The better of `given`, completed, and Clarke-Wright savings. Held groups leave no such choice.
pub(super) fn first(cache: &ProblemCache, context: &Context, given: &Draft) -> Candidate {
    let Context { problem, params, budget, pinned, .. } = *context;
    let candidate = |draft| Candidate::new(context, complete(cache, draft, pinned, budget));
    let given = candidate(given.clone());
    let thinner = thinner_capacities(problem).into_iter().map(|it| fill_of(problem, it));
    let fills = [1.0].into_iter().chain(thinner).filter(|_| params.held.is_none());
    let fresh = fills.map_while(|fill| savings(problem, fill, budget)).map(candidate);
    fresh.fold(given, |best, fresh| if fresh.beats(&best) { fresh } else { best })
}

/// For each of a few thinner cables, its capacity and a design whose groups mostly do with it.
pub(super) fn thinner(cache: &ProblemCache, context: &Context) -> Vec<(Load, Draft)> {
    let Context { problem, params, budget, pinned, .. } = *context;
    let start = |capacity| {
        let draft = savings(problem, fill_of(problem, capacity), budget)?;
        Some((capacity, complete(cache, draft, pinned, budget)))
    };
    thinner_capacities(problem)
        .into_iter()
        .filter(|_| params.held.is_none())
        .filter_map(start)
        .collect()
}

/// The capacities beyond which the price rises most, among those that all groups could keep to.
fn thinner_capacities(problem: &Problem) -> Vec<Load> {
    let demands = || problem.sites().map(|site| problem.demand(site));
    let ports =
        problem.hubs().map(|hub| problem.max_groups(hub).map_or(f64::MAX, |max| max as f64));
    let (ports, total, heaviest) = (ports.sum::<f64>(), demands().sum::<Load>(), demands().max());
    let suffices = |capacity: Load| {
        (heaviest.unwrap_or_default()..problem.limits.max.load).contains(&capacity)
            && ports * capacity.0 as f64 >= total.0 as f64
    };
    let steps = problem.prices.catalogue().windows(2).filter(|pair| suffices(pair[0].capacity));
    let mut steps: Vec<_> = steps.map(|it| (it[0].rate.0 / it[1].rate.0, it[0].capacity)).collect();
    steps.sort_by(|a, b| a.0.total_cmp(&b.0));
    steps.iter().take(PARAMS.thinner_cables).map(|&(_, capacity)| capacity).collect()
}

/// Half a unit more, so that no rounding makes it less.
fn fill_of(problem: &Problem, capacity: Load) -> f64 {
    (capacity.0 as f64 + 0.5) / problem.limits.max.load.0 as f64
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
