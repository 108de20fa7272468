//! Greedy insertion with blinks, as in SISR, priced by disjoint routes. Shortest paths give a lower
//! bound for each slot, which rules out most of them before any is routed.

use rand::RngExt;

use super::rehoming::{near_hubs, other_ends};
use super::solution::RoutedSolution;
use crate::graph::shortest::UNREACHED;
use crate::model::ducts::paths::Row;
use crate::model::{Cost, Ends, Feature, Length, Node, Problem};
use crate::params::params;
use crate::routing::homing::{lone_ends, lone_length};
use crate::routing::ring::RoutedRing;
use crate::routing::ring_router::Detour;
use crate::search::engine::Rng;

params! {
    const PARAMS: InsertionParams {
        /// The probability of overlooking a slot in a ring, which varies the result.
        blink_rate: f64 = 0.02,
        /// The most links routed for one site, with or without success.
        max_tries: usize = 24,
        /// The most tries after the first success. Later ones almost never win.
        max_tries_after_success: usize = 5,
        /// The most tries under [`Speed::Fast`].
        fast_tries: usize = 3,
        /// The most arcs in a link tried under [`Speed::Fast`]. Long links take most of the time.
        fast_max_arcs: usize = 40,
        /// The probability that a forced new ring skips a hub, since a hub ring seldom changes hubs.
        hub_skip_rate: f64 = 0.5,
    }
}

/// Which rings may take a site.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Target {
    Any,
    New,
    Existing,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Speed {
    Thorough,
    /// Gives up quality for speed, as when time is up.
    Fast,
}

/// Where a site could go: into a link of a ring, into its first or last link once it has other
/// hubs, or into a new ring.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Slot {
    Link { ring: usize, link: usize },
    Rehomed { ring: usize, link: usize, ends: Ends },
    NewRing { ends: Ends },
}

/// A slot with its routes.
enum Insertion {
    Link { ring: usize, link: usize, detour: Detour },
    Rehomed { ring: usize, grown: RoutedRing },
    NewRing(RoutedRing),
}

#[derive(Default)]
pub(super) struct Inserter {
    /// The slots still to try for one site, each with what shortest paths would add there.
    slots: Vec<(Cost, Slot)>,
}

impl Inserter {
    /// Puts `site` in the cheapest slot that adds less than `limit`, if there is one.
    pub fn place(
        &mut self,
        solution: &mut RoutedSolution,
        site: Node,
        mut limit: Cost,
        (target, speed): (Target, Speed),
        rng: &mut Rng,
    ) -> bool {
        self.slots.clear();
        if target != Target::Existing {
            self.list_hubs(solution, site);
        }
        if target == Target::New {
            self.slots.sort_unstable();
            let skips = (1..self.slots.len()).take_while(|_| rng.random_bool(PARAMS.hub_skip_rate));
            self.slots.drain(..skips.count());
        } else {
            self.list_links(solution, site, limit, speed, rng);
        }
        let mut tries = if speed == Speed::Fast { PARAMS.fast_tries } else { PARAMS.max_tries };
        let mut best = None;
        while let Some(at) = (0..self.slots.len()).min_by_key(|&at| self.slots[at]) {
            let (least, slot) = self.slots.swap_remove(at);
            if least >= limit {
                break;
            }
            if let Some((added, insertion)) = route(solution, site, slot, limit) {
                (best, limit, tries) =
                    (Some(insertion), added, tries.min(PARAMS.max_tries_after_success + 1));
            }
            tries = tries.saturating_sub(1);
            if tries == 0 {
                self.slots.retain(|(_, slot)| matches!(slot, Slot::NewRing { .. }));
            }
        }
        match best {
            Some(Insertion::Link { ring, link, detour }) => {
                solution.change(ring, |router, ring| router.insert(ring, link, site, detour));
            }
            Some(Insertion::Rehomed { ring, grown }) => {
                solution.change(ring, |_, ring| *ring = grown);
            }
            Some(Insertion::NewRing(ring)) => solution.add(ring),
            None => return false,
        }
        true
    }

    fn list_hubs(&mut self, solution: &RoutedSolution, site: Node) {
        let problem = solution.router.problem;
        let slot = |ends| {
            let least = lone_length(problem, ends, site).cable_cost() + problem.group_cost;
            (least, Slot::NewRing { ends })
        };
        if problem.features.has(Feature::Chains) {
            self.slots.extend(lone_ends(problem, &near_hubs(solution, site)).into_iter().map(slot));
        } else {
            self.slots.extend(solution.open_hubs(site).map(Ends::at).map(slot));
        }
    }

    fn list_links(
        &mut self,
        solution: &RoutedSolution,
        site: Node,
        limit: Cost,
        speed: Speed,
        rng: &mut Rng,
    ) {
        let problem = solution.router.problem;
        let joints = problem.instance.metric().joints();
        let near = (speed == Speed::Fast).then(|| near_rings(solution, site)).flatten();
        let all = 0..if near.is_some() { 0 } else { solution.draft.rings.len() };
        let hubs = problem.features.has(Feature::Chains).then(|| near_hubs(solution, site));
        for index in near.into_iter().flatten().chain(all) {
            let ring = &solution.draft.rings[index];
            if ring.is_empty()
                || !ring.has_room_for(problem, site)
                || !joints.are_joined(ring.hub, site)
            {
                continue;
            }
            if let Some(hubs) = &hubs {
                self.list_other_ends(solution, index, site, hubs, limit);
                if !solution.admits(ring, ring.hubs()) {
                    continue;
                }
            }
            let fixed = fixed_growth(problem, ring, site);
            let mut next = problem.length(site, ring.second_hub.unwrap_or(ring.stops[0]));
            for (link, &stop) in ring.stops.iter().enumerate().rev() {
                let here = problem.length(site, stop);
                let least = (fixed + here + next - ring.routes[link].length).cable_cost();
                let is_slow =
                    speed == Speed::Fast && ring.routes[link].arcs.len() > PARAMS.fast_max_arcs;
                if least < limit && !is_slow && !rng.random_bool(PARAMS.blink_rate) {
                    self.slots.push((least, Slot::Link { ring: index, link }));
                }
                next = here;
            }
        }
    }

    /// Lists the first and the last link of a ring, where `site` would lead on to another hub.
    fn list_other_ends(
        &mut self,
        solution: &RoutedSolution,
        index: usize,
        site: Node,
        hubs: &[Node],
        limit: Cost,
    ) {
        let (problem, ring) = (solution.router.problem, &solution.draft.rings[index]);
        let (fixed, last) = (fixed_growth(problem, ring, site), ring.routes.len() - 1);
        for (link, stop) in [(0, ring.stops[1]), (last, ring.stops[last])] {
            let far_end = |ends: Ends| if link == 0 { ends.last } else { ends.first };
            let hub = |ends: Ends| if link == 0 { ends.first } else { ends.last };
            let reached = fixed + problem.length(site, stop) - ring.routes[link].length;
            // A lone site's routes are laid anew, so both of its ends may move.
            if last > 1
                && (reached + problem.nearest_hub(site).1.cable_length()).cable_cost() >= limit
            {
                continue;
            }
            let choices = if link == 0 { [hubs, &[]] } else { [&[], hubs] };
            for (added, ends) in other_ends(solution, ring, choices) {
                let through = problem.length(site, stop) + problem.length(site, hub(ends));
                let least =
                    (fixed + added + through - problem.length(stop, hub(ends))).cable_cost();
                if least < limit && (last == 1 || far_end(ends) == far_end(ring.hubs())) {
                    self.slots.push((least, Slot::Rehomed { ring: index, link, ends }));
                }
            }
        }
    }
}

/// The rings of the places nearest to `site`, where there are so many places that those are listed.
fn near_rings(solution: &RoutedSolution, site: Node) -> Option<Vec<usize>> {
    let table = solution.router.problem.instance.metric().paths()?;
    let Row::Near { paths, .. } = &table.rows[site] else { return None };
    let mut rings: Vec<_> = paths.keys().filter_map(|&it| solution.ring_of[it as usize]).collect();
    rings.sort_unstable();
    rings.dedup();
    Some(rings)
}

/// Routes `site` into a slot, and returns what that adds, if it is less than `limit`.
fn route(
    solution: &mut RoutedSolution,
    site: Node,
    slot: Slot,
    limit: Cost,
) -> Option<(Cost, Insertion)> {
    let problem = solution.router.problem;
    match slot {
        Slot::Rehomed { ring: index, link, ends } => {
            let (ring, router) = (&solution.draft.rings[index], &mut solution.router);
            let longest = (ring.length(problem) + limit.cable_length())
                .min(problem.limits.max.length + Length(1))
                .min(UNREACHED);
            let mut grown = router.rehomed(ring, ends, longest)?;
            let room = longest - grown.cycle_length + grown.routes[link].length;
            let routes = router.detour(&grown, link, site, room)?;
            router.insert(&mut grown, link, site, routes);
            let added = grown.penalised(problem) - ring.penalised(problem);
            let is_harmless = grown.penalty <= ring.penalty;
            (is_harmless || added < limit)
                .then_some((added, Insertion::Rehomed { ring: index, grown }))
        }
        Slot::NewRing { ends } => {
            let ring = solution.router.lone(ends, site)?;
            let added = ring.penalised(problem);
            (added < limit && problem.limits.allow_length(ring.length(problem)))
                .then_some((added, Insertion::NewRing(ring)))
        }
        Slot::Link { ring: index, link } => {
            let ring = &solution.draft.rings[index];
            let slack = problem.limits.max.length - ring.length(problem) + Length(1);
            let fixed = fixed_growth(problem, ring, site) - ring.routes[link].length;
            let room = (limit.cable_length().min(slack) - fixed).min(UNREACHED);
            let detour = solution.router.detour(ring, link, site, room)?;
            let added = fixed.cable_cost() + detour.penalised() - ring.penalty;
            (added < limit).then_some((added, Insertion::Link { ring: index, link, detour }))
        }
    }
}

/// How a ring's length changes with one more site, apart from the routes that bring it in: the spoke
/// may shorten, and a lone site on one link starts to pay for its whole ring.
#[inline]
fn fixed_growth(problem: &Problem, ring: &RoutedRing, site: Node) -> Length {
    let spoke = match problem.topology.through_hub() {
        true => Length::ZERO,
        false => ring.spoke.min(problem.length(site, ring.hub)),
    };
    ring.cycle_length + spoke - ring.length(problem)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::ducts::testing::with_solution;

    #[test]
    fn a_site_goes_where_its_disjoint_routes_add_least() {
        // On shortest paths `b` would add 2 beside `a`, but that way uses a duct twice.
        with_solution("h-a:4 a-x:4 x-h:4 a-b:1 b-x:6", "a b", &[&[1]], |solution| {
            let mut place = |limit| {
                let options = (Target::Any, Speed::Thorough);
                Inserter::default().place(solution, 2, Cost(limit), options, &mut Rng::new(1))
            };
            assert_eq!([place(3), place(4)], [false, true]);
            assert_eq!(solution.cost, Cost(15));
        });
    }
}
