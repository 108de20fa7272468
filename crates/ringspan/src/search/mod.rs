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
mod start;
mod sweep;
#[cfg(test)]
mod tests;

pub(crate) use anneal::Cooling;

use crate::budget::Budget;
use crate::graph::Survey;
use crate::model::{Cost, Draft, Problem, Topology};

use shape::{HubRing, SpokedRing, Tree};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Settings<'a> {
    pub seed: u64,
    /// Steps for each thread. With neither this nor a deadline, the size sets the effort.
    pub iterations: Option<u64>,
    /// The start is the result of an earlier search, and is worth more than a fresh one.
    pub resumed: bool,
    /// Groups whose sites stay together and in order. The start holds them, and may hold more.
    pub held: Option<&'a Draft>,
    /// The search ends early if it meets this bound.
    pub lower_bound: Cost,
}

/// What every part of one search shares.
#[derive(Clone, Copy)]
struct Context<'a> {
    problem: &'a Problem<'a>,
    budget: &'a Budget<'a>,
    /// Indexed by node; empty where no site is pinned.
    pinned: &'a [bool],
    threads: usize,
}

/// The best valid design found, or else the draft that comes closest to the rules.
pub(crate) type Found = Result<Draft, Draft>;

/// Returns nothing dearer than `start` if that is valid. It may lack sites and break rules.
pub(crate) fn improve(
    survey: &Survey,
    start: &Draft,
    settings: &Settings,
    budget: &Budget,
) -> Found {
    let problem = survey.problem;
    if problem.sites().is_empty() {
        return Ok(Draft::default());
    }
    if problem.hubs().all(|hub| problem.max_groups(hub) == Some(0)) {
        return Err(start.clone());
    }
    let mut pinned = Vec::new();
    if let Some(held) = settings.held {
        pinned.resize(problem.nodes().len(), false);
        held.groups.iter().flat_map(|group| &group.sites).for_each(|&site| pinned[site] = true);
    }
    let context =
        Context { problem, budget, pinned: &pinned, threads: rayon::current_num_threads() };
    let best = start::first(survey, &context, start);
    let best = match problem.topology {
        Topology::HubRing => plan::run::<HubRing>(survey, context, settings, best),
        Topology::SpokedRing => plan::run::<SpokedRing>(survey, context, settings, best),
        Topology::Tree => plan::run::<Tree>(survey, context, settings, best),
    };
    if best.is_valid() { Ok(best.draft) } else { Err(best.draft) }
}
