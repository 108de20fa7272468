//! Split (Beasley; in linear time as by Vidal): the cheapest way to cut a tour into groups, found
//! as a shortest path along it.

use std::collections::VecDeque;

use super::groups::nearest_hub_of;
use crate::model::homing::{NearestHubs, outer_sites};
use crate::model::{Cost, Ends, Feature, GroupStats, Load, Node, Problem};

/// How a run of the tour is joined to a hub.
#[derive(Clone, Copy, PartialEq)]
enum Attachment {
    /// A ring through this hub, which is the nearest to the run's first site.
    BothEnds(Node),
    /// A chain from this hub to the nearest that the homing allows for its last site.
    From(Node),
    FirstSite,
    LastSite,
}

/// A position where a run may begin.
#[derive(Clone, Copy)]
struct RunStart {
    position: usize,
    /// The run's spoke at this end, less the tour up to here.
    length: Cost,
    /// `length`, and the cheapest split of all that comes before.
    total: Cost,
}

/// The runs of `tour`, each with its hubs, under the capacity, the limits on sites and length, and
/// the price of a group. A run is priced as a hub ring or chain under that topology, and otherwise as
/// a path with a spoke at one end. A lone site is always allowed.
pub(super) fn split<'t>(problem: &Problem, tour: &'t [Node]) -> Vec<(Ends, &'t [Node])> {
    let limits = problem.limits;
    let (hubs, has_chains) = (NearestHubs::new(problem), problem.features.has(Feature::Chains));
    // For each attachment, the starts in reach that no later one beats: the cheapest is in front.
    let mut queues: Vec<(Attachment, VecDeque<RunStart>)> = Vec::new();
    let mut last_run_from = Vec::with_capacity(tour.len());
    let (mut cheapest, mut along, mut load, mut earliest) = (Cost::ZERO, Cost::ZERO, Load::ZERO, 0);
    for (position, &site) in tour.iter().enumerate() {
        along += problem.cost(tour[position.saturating_sub(1)], site);
        load += problem.demand(site);
        while earliest < position
            && !limits.allow(GroupStats::unlinked(load, position + 1 - earliest))
        {
            load -= problem.demand(tour[earliest]);
            earliest += 1;
        }
        let (hub, spoke) = problem.nearest_hub(site);
        let mut best = (cheapest + hubs.ends([site; 2]).1, position);
        queues.retain_mut(|(attachment, starts)| {
            let closing = match *attachment {
                Attachment::BothEnds(other) if other != hub => along + problem.cost(other, site),
                Attachment::BothEnds(_) | Attachment::LastSite => along + spoke,
                Attachment::From(first) => along + hubs.beside(site, Some(first)).1,
                Attachment::FirstSite => along,
            };
            let out_of_reach = |first: &RunStart| {
                first.position < earliest
                    || !limits.allow_length((first.length + closing).cable_length())
            };
            while starts.front().is_some_and(out_of_reach) {
                starts.pop_front();
            }
            let Some(first) = starts.front() else { return false };
            best = best.min((first.total + closing, first.position));
            true
        });
        let mut open = |attachment: Attachment, spoke: Cost| {
            let length = spoke - along;
            enqueue(
                &mut queues,
                attachment,
                RunStart { position, length, total: cheapest + length },
            );
        };
        if has_chains {
            open(Attachment::From(hub), spoke);
            let (other, spoke) = hubs.beside(site, Some(hub));
            if other != hub {
                open(Attachment::From(other), spoke);
            }
        } else if problem.topology.through_hub() {
            open(Attachment::BothEnds(hub), spoke);
        } else {
            open(Attachment::FirstSite, spoke);
            open(Attachment::LastSite, Cost::ZERO);
        }
        cheapest = best.0 + problem.group_cost;
        last_run_from.push(best.1);
    }

    let mut runs = Vec::new();
    let mut end = tour.len();
    while end > 0 {
        let run = &tour[last_run_from[end - 1]..end];
        let hub =
            nearest_hub_of(problem, if problem.topology.through_hub() { &run[..1] } else { run });
        runs.push((if has_chains { hubs.ends(outer_sites(run)).0 } else { Ends::at(hub) }, run));
        end -= run.len();
    }
    runs.reverse();
    runs
}

fn enqueue(
    queues: &mut Vec<(Attachment, VecDeque<RunStart>)>,
    attachment: Attachment,
    start: RunStart,
) {
    let Some((_, starts)) = queues.iter_mut().find(|(other, _)| *other == attachment) else {
        return queues.push((attachment, VecDeque::from([start])));
    };
    while starts.back().is_some_and(|last| last.total > start.total) {
        starts.pop_back();
    }
    starts.push_back(start);
}
