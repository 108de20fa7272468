//! Moves that give a spoked ring another gateway or hub, and hang a subtree elsewhere.

use rustc_hash::FxHashSet;

use super::group::{Group, Link};
use super::router::PricedRouter;
use super::solution::PricedSolution;
use crate::graph::shortest::{Arc, Graph, OutArc};
use crate::model::{Ends, Node};
use crate::params::params;
use crate::routing::ring::Route;

params! {
    const PARAMS: RelinkingParams {
        /// The most arcs at the end of a spoke that are given up.
        spoke_window: usize = 40,
        /// The most vertices that a search for the new link visits.
        ball: usize = 2_000,
    }
}

/// Links a spoked ring anew: through `gateway` if one is given, and else its lightest way.
pub(super) fn move_spoke(
    solution: &mut PricedSolution,
    router: &mut PricedRouter,
    index: usize,
    gateway: Option<Node>,
) {
    let (network, group) = (solution.network, solution.groups()[index].clone());
    if group.is_empty() || group.is_mesh {
        return;
    }
    let (spoke, is_kept) =
        (group.links[0].clone(), group.sites.iter().any(|&it| network.is_kept(it)));
    if let Some((gateway, built)) = gateway.and_then(|it| {
        Some((it, network.built_route(group.hub, it).filter(|_| network.is_kept(it))?))
    }) {
        solution
            .try_replace(index, with_spoke(group, Link::new(spoke.from, gateway, built.clone())));
        return;
    }
    let staying = spoke.route.arcs.len().saturating_sub(PARAMS.spoke_window);
    let (stem, fork) = (&spoke.route.arcs[..staying], spoke.vertex_at(network, staying));
    // A built spoke gives way only to one to a new site.
    let may_lead = |site: &Node| gateway.is_none_or(|it| it == *site) && !network.is_kept(*site);
    let is_other = |hub: &Node| !is_kept && *hub != group.hub && solution.has_free_port(*hub);
    let others: Vec<Node> = network.problem.hubs().filter(is_other).collect();
    let hub_at = |vertex| network.places_at(vertex).iter().copied().find(|it| others.contains(it));

    solution.usage.lift(&spoke.route.arcs[staying..]);
    let weights = router.weights(&solution.usage, spoke.load);
    let weight = |step: &OutArc| weights.of(step.arc, step.length);
    let mut visited = 0;
    let is_last = |vertex, _| {
        visited += 1;
        vertex == fork || hub_at(vertex).is_some() || visited > PARAMS.ball
    };
    let centres = group.sites.iter().copied().filter(may_lead).map(|site| network.vertex(site));
    let start = router.ball.grow(centres, weight, is_last).filter(|_| visited <= PARAMS.ball);
    let path = start.map(|start| router.ball.path_from(start, weight));
    solution.usage.lay(&spoke.route.arcs[staying..]);

    let Some((start, path)) = start.zip(path) else { return };
    let end = path.last().map_or(start, |&arc| network.graph.head(arc));
    let is_gateway = |site: &Node| may_lead(site) && network.vertex(*site) == end;
    let gateway = group.sites.iter().copied().find(is_gateway).expect("a centre of the ball");
    let (hub, stem) =
        hub_at(start).filter(|_| start != fork).map_or((group.hub, stem), |hub| (hub, &[][..]));
    let spoke = Link::new(hub, gateway, router.join(&[stem, &path]));
    solution.try_replace(index, with_spoke(group, spoke));
}

fn with_spoke(mut ring: Group, spoke: Link) -> Group {
    let position = ring.sites.iter().position(|&it| it == spoke.to).expect("a site of the ring");
    ring.hub = spoke.from;
    ring.sites.rotate_left(position);
    ring.links[1..].rotate_left(position);
    ring.links[0] = spoke;
    ring
}

/// Cuts the link above `top`, and hangs what was below it on another site or on a hub. The new
/// link ends at the site that `pick` chooses by its index among so many. So many `skipped` places,
/// nearest first, are passed over. Returns `false` if the solution must be rolled back.
pub(super) fn move_subtree(
    solution: &mut PricedSolution,
    router: &mut PricedRouter,
    top: Node,
    pick: impl FnOnce(usize) -> usize,
    mut skipped: usize,
) -> bool {
    let network = solution.network;
    let Some(index) = solution.group_of(top) else { return false };
    let (mut below, old) = (FxHashSet::default(), &solution.groups()[index]);
    let is_below =
        |link: &Link| (link.to == top || below.contains(&link.from)) && below.insert(link.to);
    let (moved, staying): (Vec<Link>, Vec<Link>) = old.links.iter().cloned().partition(is_below);
    if moved.iter().any(|link| network.is_kept(link.to)) {
        return false;
    }
    let root = moved[pick(moved.len())].to;
    let mut branches = rerooted(network.graph, moved, root);
    let stats = network.problem.stats(&below.into_iter().collect::<Vec<_>>());
    solution.replace(index, tree(old.hub, staying).measured(network));

    // The branches stay in their trenches while the new link is sought.
    branches.iter().for_each(|link| solution.usage.lay(&link.route.arcs));
    let weights = router.weights(&solution.usage, stats.load);
    let weight = |step: &OutArc| weights.of(step.arc, step.length);
    let has_room = |place: &Node| match solution.group_of(*place) {
        Some(group) => network.problem.limits.allow(solution.groups()[group].stats + stats),
        None => solution.has_free_port(*place),
    };
    let (mut parent, mut visited) = (None, 0);
    router.ball.grow([network.vertex(root)], weight, |vertex, _| {
        for &place in network.places_at(vertex).iter().filter(|it| has_room(it)) {
            parent = Some(place);
            let Some(fewer) = skipped.checked_sub(1) else { return true };
            skipped = fewer;
        }
        visited += 1;
        visited > PARAMS.ball
    });
    let path: Option<Vec<Arc>> = parent.map(|it| router.ball.path_from(network.vertex(it), weight));
    branches.iter().for_each(|link| solution.usage.lift(&link.route.arcs));

    let Some((parent, path)) = parent.zip(path) else { return false };
    let (target, hub, mut links) = match solution.group_of(parent) {
        Some(it) => (it, solution.groups()[it].hub, solution.groups()[it].links.clone()),
        None => (solution.vacancy(), parent, Vec::new()),
    };
    links.push(Link::new(parent, root, Route::new(network.graph, &path)));
    links.append(&mut branches);
    solution.try_replace(target, tree(hub, links))
}

fn tree(hub: Node, links: Vec<Link>) -> Group {
    Group::new(Ends::at(hub), links.iter().map(|link| link.to).collect(), links)
}

/// The links of a subtree without the first, which leads into it, as seen from `root`.
fn rerooted(graph: &Graph, mut links: Vec<Link>, mut root: Node) -> Vec<Link> {
    let mut turned = Vec::new();
    while let Some(above) = links.iter().rposition(|link| link.to == root).filter(|&it| it > 0) {
        let link = links.remove(above);
        turned.push(Link::new(link.to, link.from, Route::backwards(graph, &link.route.arcs)));
        root = link.from;
    }
    turned.extend(links.drain(1..));
    turned
}
