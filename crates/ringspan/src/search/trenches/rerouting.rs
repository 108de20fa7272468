//! Lifts the cables of several links at once and lays them again one by one, so that a trench
//! which they share can be given up.

use super::router::{PricedRouter, Window};
use super::solution::PricedSolution;
use crate::graph::shortest::{Arc, Vertex};

/// The windows of those links of a group that `is_picked` accepts by their index: from the first
/// vertex for which `is_inside` holds to the last, and `margin` arcs more.
pub(super) fn windows(
    solution: &PricedSolution,
    group: usize,
    is_picked: impl Fn(usize) -> bool,
    is_inside: impl Fn(Vertex) -> bool,
    margin: usize,
) -> Vec<Window> {
    let (network, links) = (solution.network, &solution.groups()[group].links);
    let window = |index: usize| {
        let link =
            Some(&links[index]).filter(|link| is_picked(index) && !link.is_built(network))?;
        let inside = |&at: &usize| is_inside(link.vertex_at(network, at));
        let first = (0..=link.route.arcs.len()).find(inside)?;
        let arcs = link.window(first, (first..=link.route.arcs.len()).rfind(inside)?, margin);
        (!arcs.is_empty()).then_some(Window { group, link: index, arcs })
    };
    (0..links.len()).filter_map(window).collect()
}

/// The windows of all links that run through the edge of `arc`, `margin` arcs to either side.
pub(super) fn windows_through(solution: &PricedSolution, arc: Arc, margin: usize) -> Vec<Window> {
    let mut groups: Vec<usize> = solution.users(arc).collect();
    groups.sort_unstable();
    groups.dedup();
    let ends = solution.network.graph.edge(arc).ends;
    let of_group = |group: usize| {
        let links = &solution.groups()[group].links;
        let runs_through = |link: usize| links[link].route.arcs.iter().any(|it| it / 2 == arc / 2);
        windows(solution, group, runs_through, |vertex| ends.contains(&vertex), margin)
    };
    groups.into_iter().flat_map(of_group).collect()
}

/// Takes the windows' cables out of their trenches. Their rings still count them as in the way, so
/// each can always go back. Until [`relay`], their groups must not change.
pub(super) fn lift(solution: &mut PricedSolution, windows: &[Window]) {
    for window in windows {
        let route = solution.groups()[window.group].links[window.link].route.clone();
        solution.usage.lift(&route.arcs[window.arcs.clone()]);
    }
}

/// Lays lifted windows, at most one for each link. Each takes a lighter route if `router` finds one.
pub(super) fn relay(
    solution: &mut PricedSolution,
    mut router: Option<&mut PricedRouter>,
    windows: &[Window],
) {
    for window in windows {
        let group = &solution.groups()[window.group];
        let old = group.links[window.link].route.clone();
        let route =
            router.as_mut().and_then(|router| router.reroute(&solution.usage, group, window));
        solution.usage.lay(&old.arcs[window.arcs.clone()]);
        if let Some(route) = route {
            let mut group = solution.groups()[window.group].clone();
            group.links[window.link].route = route;
            solution.try_replace(window.group, group);
        }
    }
}
