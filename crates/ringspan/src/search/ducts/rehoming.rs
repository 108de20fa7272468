//! Lets the search choose the hubs at which a ring or chain ends.

use super::solution::RoutedSolution;
use crate::model::{Ends, Length, Node};
use crate::routing::homing::nearest;
use crate::routing::ring::RoutedRing;

/// The most pairs of hubs that are routed for one ring.
const MAX_TRIES: usize = 3;

/// The other ends that `ring` may have: from one of `firsts` to one of `lasts`, or at the hubs
/// that it has. What is built keeps its hubs. Each comes with the least that it adds to the ring's
/// routes.
pub(super) fn other_ends(
    solution: &RoutedSolution,
    ring: &RoutedRing,
    [firsts, lasts]: [&[Node]; 2],
) -> Vec<(Length, Ends)> {
    if ring.built.is_some() {
        return Vec::new();
    }
    let (problem, old) = (solution.router.problem, ring.hubs());
    let with_own = |hubs: &[Node]| {
        let own = old.hubs().filter(|hub| !hubs.contains(hub));
        hubs.iter().copied().chain(own).collect::<Vec<Node>>()
    };
    let (firsts, lasts) = (with_own(firsts), with_own(lasts));
    let pairs =
        firsts.iter().flat_map(|&first| lasts.iter().map(move |&last| Ends { first, last }));
    let last = ring.routes.len() - 1;
    let added = |ends: Ends| {
        let moved = |link: usize, site: Node, old: Node, new: Node| match old == new && last > 1 {
            true => Length::ZERO,
            false => problem.length(site, new) - ring.routes[link].length,
        };
        moved(0, ring.stops[1], old.first, ends.first)
            + moved(last, ring.stops[last], old.last, ends.last)
    };
    let others = pairs.filter(|&ends| ends != old && solution.admits(ring, ends));
    others.map(|ends| (added(ends), ends)).collect()
}

/// The hubs with a free port that are nearest to `site`.
pub(super) fn near_hubs(solution: &RoutedSolution, site: Node) -> Vec<Node> {
    nearest(solution.router.problem, site, solution.open_hubs(site))
}

/// Gives a hub ring other ends, if that shortens it.
pub(super) fn rehome(solution: &mut RoutedSolution, index: usize) {
    let ring = &solution.draft.rings[index];
    if ring.is_empty() || ring.has_one_link(solution.router.problem) {
        return;
    }
    let [firsts, lasts] = [1, ring.stops.len() - 1].map(|at| near_hubs(solution, ring.stops[at]));
    let mut others = other_ends(solution, ring, [&firsts, &lasts]);
    others.sort_unstable();
    let mut best: Option<RoutedRing> = None;
    for (least, ends) in others.into_iter().take(MAX_TRIES) {
        let limit = best.as_ref().unwrap_or(ring).cycle_length;
        if ring.cycle_length + least < limit {
            let penalty = best.as_ref().unwrap_or(ring).penalty;
            let found = solution.router.rehomed(ring, ends, limit);
            best = found.filter(|it| it.penalty <= penalty).or(best);
        }
    }
    if let Some(best) = best {
        solution.change(index, |_, ring| *ring = best);
    }
}
