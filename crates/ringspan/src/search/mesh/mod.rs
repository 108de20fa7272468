//! The search for meshes: groups that are 2-edge-connected behind a spoke, or 2-vertex-connected
//! together with the hub, or with two hubs and an imagined link between them. The matrix search
//! cannot do this, as its rings are orders of sites.

mod annealer;
mod group;
mod operators;
mod state;
#[cfg(test)]
mod tests;

use rayon::prelude::*;

use super::engine::{Effort, Rng};
use super::run::SearchParams;
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::graph::ears::Ears;
use crate::model::{Draft, DraftGroup, Feature, Problem, Support};
use crate::params::params;
use crate::schedule;
use group::Mesh;
pub(crate) use group::from_links;
use state::State;

params! { const PARAMS: MeshParams {
    /// The default effort: about half a second for 100 sites, and a few seconds at most.
    steps_per_site: u64 = 2000,
    max_steps: u64 = 800_000,
    /// A group of this many sites is solved exactly in about a millisecond.
    max_exact_sites: usize = 10,
    /// Without a deadline, only so many groups are, which takes a second at worst.
    max_exact_groups: usize = 1000,
}}

/// Whether a design that is feasible here is valid.
fn support(feature: Feature) -> Support {
    use Feature::*;
    match feature {
        OneLoneLink | SiteLimit | LengthLimit | GroupLimit | GroupPrice | SeveralHubs
        | MissingLinks | Mesh | Keep => Support::Exact,
        Ducts | DisjointRoutes => Support::Relaxation,
        // It minimises length, and its design is priced afterwards.
        Cables | Trenches | BuiltLinks | FreeCable => Support::Relaxation,
        Chains | DualHoming => Support::Exact,
        Area => Support::Exact,
        Separation => Support::Relaxation,
        Clearance | NoCrossings => Support::Relaxation,
    }
}

/// The cheapest feasible design found from the best of `starts`, no dearer than any feasible one.
///
/// A start may lack sites or exceed the limit on length. One that breaks another rule, or takes too
/// long to complete, is passed over.
pub(crate) fn improve(
    cache: &ProblemCache,
    starts: &[&Draft],
    params: &SearchParams,
    budget: &Budget,
) -> Option<Draft> {
    let problem = cache.problem;
    if problem.sites().is_empty() {
        return Some(Draft::default());
    }
    if problem.features.unsupported(support).is_some() {
        return None;
    }
    let pinned = params.pinned(problem);
    let states = starts.iter().filter_map(|start| State::new(cache, start, &pinned, budget));
    let state = states.min_by_key(|state| state.score)?;

    let by_size = (PARAMS.steps_per_site * problem.sites().len() as u64).min(PARAMS.max_steps);
    let steps = params.iterations.or(budget.remaining().is_none().then_some(by_size));
    let mut rng = Rng::new(params.seed);
    let rngs: Vec<Rng> = (0..rayon::current_num_threads()).map(|_| rng.split()).collect();
    // Worked out here, so that the threads do not each do it.
    cache.neighbours();
    let annealing = budget.take(schedule::MESH_ANNEALING);
    let effort = Effort { steps: steps.map(|steps| steps as f64), time: annealing.remaining() };
    let run = |rng| annealer::anneal(state.clone(), effort, rng, &annealing);
    let runs: Vec<_> = rngs.into_par_iter().map(run).collect();
    let (_, meshes) = runs.into_iter().min_by_key(|&(score, _)| score)?;

    let finish = |(index, mesh): (usize, &Mesh)| {
        let has_time = index < PARAMS.max_exact_groups || budget.remaining().is_some();
        let solved = has_time.then(|| solve_exactly(problem, mesh, budget)).flatten();
        solved.unwrap_or_else(|| mesh.to_group(problem))
    };
    let groups: Vec<DraftGroup> = meshes.par_iter().enumerate().map(finish).collect();
    groups
        .iter()
        .all(|group| problem.limits.allow(group.stats(problem)))
        .then_some(Draft { groups })
}

/// The cheapest group of the same sites, if it is small enough to find and cheaper than `mesh`.
fn solve_exactly(problem: &Problem, mesh: &Mesh, budget: &Budget) -> Option<DraftGroup> {
    let sites = mesh.sites();
    if mesh.held || sites.len() > PARAMS.max_exact_sites || budget.spent() {
        return None;
    }
    let ears = match mesh.hubs {
        0 => Ears::new(problem, sites, None, budget)?,
        _ => Ears::between(problem, sites, mesh.ends, budget)?,
    };
    let all = (1 << sites.len()) - 1;
    (ears.cable_cost(mesh.ends.first, all)? < mesh.length.cable_cost())
        .then(|| ears.group(mesh.ends.first, all))
}
