//! Improves a design by ruin and recreate under annealing; `docs/search.md` describes the whole.

mod anneal;
mod candidate;
mod carve;
mod complete;
mod dice;
mod kernel;
mod limits;
mod plan;
mod polish;
mod pool;
mod quota;
mod recombine;
mod region;
mod savings;
mod shape;
mod sweep;
#[cfg(test)]
mod tests;

use crate::budget::Budget;
use crate::graph::Survey;
use crate::model::{Cost, Draft, Topology};
use candidate::Candidate;
use complete::complete;
use shape::{HubRing, SpokedRing, Tree};
use sweep::Setting;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Settings {
    pub seed: u64,
    /// Steps for each thread. With neither this nor a deadline, the size sets the effort.
    pub iterations: Option<u64>,
    /// The start is the result of an earlier search, and is worth more than a fresh one.
    pub resumed: bool,
    /// The start's sites stay in their groups and order.
    pub keep: bool,
    /// The search ends early if it meets this bound.
    pub lower_bound: Cost,
}

/// The best valid design found, which is no dearer than `start` if that is valid; or else the
/// least bad. `start` may lack sites and break rules.
pub(crate) fn improve(
    survey: &Survey,
    start: &Draft,
    settings: &Settings,
    budget: &Budget,
) -> Result<Draft, Draft> {
    let problem = survey.problem;
    if problem.sites().is_empty() {
        return Ok(Draft::default());
    }
    if problem.hubs().all(|hub| problem.max_groups(hub) == Some(0)) {
        return Err(start.clone());
    }
    let mut pinned = Vec::new();
    if settings.keep {
        pinned.resize(problem.nodes().len(), false);
        start.groups.iter().flat_map(|group| &group.sites).for_each(|&site| pinned[site] = true);
    }
    let setting =
        Setting { problem, budget, pinned: &pinned, threads: rayon::current_num_threads() };
    let mut best = Candidate::new(problem, complete(survey, start.clone(), &pinned));
    if !settings.keep
        && let Some(draft) = savings::savings(problem, 1.0, budget)
    {
        let fresh = Candidate::new(problem, complete(survey, draft, &pinned));
        if fresh.beats(&best) {
            best = fresh;
        }
    }
    let best = match problem.topology {
        Topology::HubRing => plan::run::<HubRing>(survey, setting, settings, best),
        Topology::SpokedRing => plan::run::<SpokedRing>(survey, setting, settings, best),
        Topology::Tree => plan::run::<Tree>(survey, setting, settings, best),
    };
    if best.is_valid() { Ok(best.draft) } else { Err(best.draft) }
}
