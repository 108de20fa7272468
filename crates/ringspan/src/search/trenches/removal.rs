//! Takes a site out of its group. The links at it are joined up on their old routes.

use super::group::{Group, Link};
use super::router::PricedRouter;
use super::solution::PricedSolution;
use crate::graph::shortest::{Arc, reversed};
use crate::model::Node;

/// Removes `site` if the rules allow it, and adds it to `removed`; with it go all sites of a mesh.
/// The far ends of the joined links are added to `joined`.
pub(super) fn remove(
    solution: &mut PricedSolution,
    router: &mut PricedRouter,
    site: Node,
    removed: &mut Vec<Node>,
    joined: &mut Vec<Node>,
) {
    let network = solution.network;
    let Some(index) = solution.group_of(site).filter(|_| !network.is_kept(site)) else { return };
    let (old, topology) = (&solution.groups()[index], network.problem.topology);
    if old.is_mesh || old.sites.len() == 1 {
        if !old.sites.iter().any(|&site| network.is_kept(site)) {
            removed.extend(&old.sites);
            solution.replace(index, Group::default());
        }
        return;
    }
    let mut group = old.clone();
    let position = group.sites.iter().position(|&it| it == site).expect("a site of its group");
    let new_links = match topology.has_rings() {
        true => bypass_in_ring(router, &mut group, position, topology.closes_at_gateway()),
        false => bypass_in_tree(router, &mut group, position),
    };
    let is_lone = topology.through_hub() && group.sites.len() == 1;
    let ends: Vec<Node> = new_links.iter().map(|&link| group.links[link].to).collect();
    let mut is_restored = false;
    for link in new_links {
        let is_in_ring = topology.has_rings() && (link > 0 || topology.through_hub());
        let Link { from, to, route, .. } = &mut group.links[link];
        if let Some(built) = network.built_route(*from, *to) {
            (*route, is_restored) = (built.clone(), true);
        } else if !is_in_ring && network.is_kept(*to) && (network.is_kept(*from) || link == 0) {
            // Only a link to a new site may take the place of a built spoke or branch.
            return;
        }
    }
    if is_lone && network.problem.lone_spokes() == 1 {
        group.links.truncate(1);
        group.second_hub = None;
    }
    if (!is_restored || group.is_disjoint(network)) && solution.try_replace(index, group) {
        removed.push(site);
        joined.extend(ends);
    }
}

fn chain(router: &mut PricedRouter, first: &Link, second: &Link) -> Link {
    Link::new(first.from, second.to, router.join(&[&first.route.arcs, &second.route.arcs]))
}

/// Returns the indices of the new links.
fn bypass_in_ring(
    router: &mut PricedRouter,
    group: &mut Group,
    position: usize,
    is_spoked: bool,
) -> Vec<usize> {
    group.sites.remove(position);
    let onwards = group.links.remove(position + 1);
    group.links[position] = chain(router, &group.links[position], &onwards);
    if position > 0 || !is_spoked {
        return vec![position];
    }
    // The next site becomes the gateway, and the ring closes there.
    let last = group.links.len() - 1;
    group.links[last] = chain(router, &group.links[last], &onwards);
    vec![0, last]
}

/// The site's first child takes its place, and the others hang on the nearer of that and the parent.
fn bypass_in_tree(router: &mut PricedRouter, group: &mut Group, position: usize) -> Vec<usize> {
    let (site, above) = (group.sites.remove(position), group.links.remove(position));
    let children: Vec<usize> =
        (position..group.links.len()).filter(|&it| group.links[it].from == site).collect();
    let Some(first) = children.first().map(|&it| &group.links[it]) else { return children };
    let mut sibling = None;
    if position == 0 || first.route.length < above.route.length {
        let arcs: Vec<Arc> = reversed(&first.route.arcs).collect();
        sibling = Some(Link::new(first.to, site, router.join(&[&arcs])));
    }
    for (rank, &child) in children.iter().enumerate() {
        let parent = sibling.as_ref().filter(|_| rank > 0).unwrap_or(&above);
        group.links[child] = chain(router, parent, &group.links[child]);
    }
    children
}
