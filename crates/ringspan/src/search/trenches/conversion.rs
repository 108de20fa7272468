//! From routed groups and earlier designs to the search's groups, and back.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::group::{Group, Link, PricedDraft};
use super::network::PricedNetwork;
use crate::Design;
use crate::model::{DraftGroup, Ends, Node};
use crate::routing::earlier::EarlierRoutes;
use crate::routing::groups::RoutedGroup;
use crate::routing::ring::Route;

/// `routed` is valid, and has all its routes.
pub(super) fn from_routed(network: &PricedNetwork, routed: &RoutedGroup) -> Group {
    let (DraftGroup { sites, links, .. }, ends) = (&routed.group, routed.group.ends());
    let link = |(&(from, to), route): (_, &Route)| Link::new(from, to, route.clone());
    let links: Vec<Link> = links.iter().zip(&routed.routes).map(link).collect();
    let group = in_order(network, ends, &links);
    group.unwrap_or_else(|| mesh(ends, sites.clone(), links)).measured(network)
}

pub(super) fn to_routed(group: Group) -> RoutedGroup {
    let links = group.links.into_iter().filter(|link| link.from != link.to);
    let (links, routes) = links.map(|link| ((link.from, link.to), link.route)).unzip();
    RoutedGroup {
        group: DraftGroup {
            hub: group.hub,
            second_hub: group.second_hub,
            sites: group.sites,
            links,
        },
        routes,
    }
}

/// The groups of `design` that still meet the rules on their earlier routes; all other sites are
/// absent. Groups that are no rings count only if `has_sound_meshes`.
pub(super) fn from_earlier(
    network: &PricedNetwork,
    earlier: &EarlierRoutes,
    design: &Design,
    has_sound_meshes: bool,
) -> PricedDraft {
    let problem = network.problem;
    let read = |group: &crate::Group| {
        let link = |link: &crate::Link| {
            let [from, to] = [&link.from, &link.to].map(|id| problem.instance.index_of(id));
            Some(Link::new(from?, to?, earlier.route(from?, to?)?))
        };
        let links: Vec<Link> = group.links.iter().map(link).collect::<Option<_>>()?;
        let mut places: Vec<Node> = links.iter().flat_map(|link| [link.from, link.to]).collect();
        places.sort_unstable();
        places.dedup();
        let (hubs, sites) = places.split_at(places.partition_point(|&it| network.is_hub(it)));
        let ends = Ends { first: *hubs.first()?, last: *hubs.last()? };
        if hubs.len() > 2 || sites.is_empty() || !(problem.allows(ends) || links.len() == 1) {
            return None;
        }
        let as_mesh = || has_sound_meshes.then(|| mesh(ends, sites.to_vec(), links.clone()));
        let group = in_order(network, ends, &links).or_else(as_mesh)?;
        (problem.allows(group.ends()) || group.links.len() == 1 && problem.lone_spokes() == 1)
            .then(|| group.measured(network))
    };
    let (mut groups, mut served) = (Vec::new(), FxHashSet::default());
    let mut used_ports = vec![0; problem.hubs().len()];
    for group in design.groups.iter().filter_map(read) {
        if problem.limits.allow(group.stats)
            && group.is_disjoint(network)
            && group
                .ports()
                .all(|hub| problem.max_groups(hub).is_none_or(|most| used_ports[hub] < most))
            && !group.sites.iter().any(|site| served.contains(site))
        {
            group.ports().for_each(|hub| used_ports[hub] += 1);
            served.extend(group.sites.iter().copied());
            groups.push(group);
        }
    }
    PricedDraft { groups, absent: problem.sites().filter(|site| !served.contains(site)).collect() }
}

fn mesh(ends: Ends, sites: Vec<Node>, links: Vec<Link>) -> Group {
    Group { is_mesh: true, ..Group::new(ends, sites, links) }
}

/// The ring, chain or tree of these links, in the order that a [`Group`] has. `None` if they form none.
fn in_order(network: &PricedNetwork, mut ends: Ends, links: &[Link]) -> Option<Group> {
    let (topology, is_lone) = (network.problem.topology, links.len() == 1);
    let mut at: FxHashMap<Node, VecDeque<usize>> = FxHashMap::default();
    for (index, link) in links.iter().enumerate() {
        [link.from, link.to]
            .into_iter()
            .for_each(|end| at.entry(end).or_default().push_back(index));
    }
    let mut is_taken = vec![false; links.len()];
    let mut leave = |place: Node| {
        let waiting = at.get_mut(&place)?;
        let mut next = std::iter::from_fn(|| waiting.pop_front());
        let link = &links[next.find(|&index| !std::mem::replace(&mut is_taken[index], true))?];
        let backwards =
            || Link::new(place, link.from, Route::backwards(network.graph, &link.route.arcs));
        Some(if link.from == place { link.clone() } else { backwards() })
    };
    let (mut ordered, mut done) = (vec![leave(ends.first)?], 0);
    while let Some(place) = ordered.get(done).map(|link| link.to).filter(|&it| !network.is_hub(it))
    {
        let branches = if topology.has_rings() { 1 } else { usize::MAX };
        ordered.extend(std::iter::from_fn(|| leave(place)).take(branches));
        done += 1;
    }
    let mut sites: Vec<Node> = ordered.iter().map(|link| link.to).collect();
    let is_closed = if !topology.has_rings() || is_lone {
        !topology.has_rings() || network.problem.lone_spokes() == 1
    } else {
        sites.pop() == Some(if topology.through_hub() { ends.last } else { ordered[0].to })
    };
    let is_simple = !sites.iter().any(|&it| network.is_hub(it))
        && sites.iter().collect::<FxHashSet<_>>().len() == sites.len();
    if ordered.len() < links.len() || !is_closed || !is_simple {
        return None;
    }
    if sites.len() == 1 && network.problem.lone_spokes() == 1 {
        ends.last = ends.first;
        ordered.truncate(1);
        ordered.extend(
            topology.closes_at_gateway().then(|| Link::new(sites[0], sites[0], Route::default())),
        );
    }
    Some(Group::new(ends, sites, ordered))
}
