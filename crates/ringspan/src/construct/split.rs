//! The cheapest way to cut a tour into groups: a shortest path along it, in linear time.

use std::collections::VecDeque;

use super::groups::nearest_hub_of;
use crate::model::{Cost, Load, Node, Problem, Topology};

/// How a run of the tour is tied to a hub.
#[derive(Clone, Copy, PartialEq)]
enum Tie {
    /// A ring through this hub, which is the nearest to the run's first site.
    BothEnds(Node),
    FirstSite,
    LastSite,
}

/// A position where a run may begin.
#[derive(Clone, Copy)]
struct Opening {
    position: usize,
    /// The run's spoke at this end, less the tour up to here.
    length: Cost,
    /// `length`, and the cheapest split of all that comes before.
    total: Cost,
}

/// The runs of `tour`, each with its hub, under the capacity, the limits on sites and length, and
/// the price of a group. A run is priced as a hub ring under that topology, and otherwise as a path
/// with a spoke at one end. A lone site is always allowed.
pub(super) fn split<'t>(problem: &Problem, tour: &'t [Node]) -> Vec<(Node, &'t [Node])> {
    let max_sites = problem.rules.max_sites.unwrap_or(usize::MAX);
    let max_length = problem.max_length.unwrap_or(Cost(i64::MAX));
    // For each tie, the openings in reach that no later one beats: the cheapest is in front.
    let mut queues: Vec<(Tie, VecDeque<Opening>)> = Vec::new();
    let mut last_run_from = Vec::with_capacity(tour.len());
    let (mut cheapest, mut along, mut load, mut earliest) = (Cost::ZERO, Cost::ZERO, Load::ZERO, 0);
    for (position, &site) in tour.iter().enumerate() {
        along += problem.cost(tour[position.saturating_sub(1)], site);
        load += problem.demand(site);
        while earliest < position && (load > problem.capacity || position - earliest >= max_sites) {
            load -= problem.demand(tour[earliest]);
            earliest += 1;
        }
        let (hub, spoke) = problem.nearest_hub(site);
        let mut best = (cheapest + spoke * problem.lone_spokes(), position);
        queues.retain_mut(|(tie, openings)| {
            let closing = match *tie {
                Tie::BothEnds(other) if other != hub => along + problem.cost(other, site),
                Tie::BothEnds(_) | Tie::LastSite => along + spoke,
                Tie::FirstSite => along,
            };
            let out_of_reach =
                |first: &Opening| first.position < earliest || first.length + closing > max_length;
            while openings.front().is_some_and(out_of_reach) {
                openings.pop_front();
            }
            let Some(first) = openings.front() else { return false };
            best = best.min((first.total + closing, first.position));
            true
        });
        let mut open = |tie: Tie, spoke: Cost| {
            let length = spoke - along;
            enqueue(&mut queues, tie, Opening { position, length, total: cheapest + length });
        };
        if problem.topology == Topology::HubRing {
            open(Tie::BothEnds(hub), spoke);
        } else {
            open(Tie::FirstSite, spoke);
            open(Tie::LastSite, Cost::ZERO);
        }
        cheapest = best.0 + problem.group_cost;
        last_run_from.push(best.1);
    }

    let mut runs = Vec::new();
    let mut end = tour.len();
    while end > 0 {
        let run = &tour[last_run_from[end - 1]..end];
        let hub = match problem.topology {
            Topology::HubRing => problem.nearest_hub(run[0]).0,
            _ => nearest_hub_of(problem, run),
        };
        runs.push((hub, run));
        end -= run.len();
    }
    runs.reverse();
    runs
}

fn enqueue(queues: &mut Vec<(Tie, VecDeque<Opening>)>, tie: Tie, opening: Opening) {
    let Some((_, openings)) = queues.iter_mut().find(|(other, _)| *other == tie) else {
        return queues.push((tie, VecDeque::from([opening])));
    };
    while openings.back().is_some_and(|last| last.total > opening.total) {
        openings.pop_back();
    }
    openings.push_back(opening);
}
