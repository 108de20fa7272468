//! What each set of sites costs as one group where links are priced by their load, by trying every
//! tree and every order. Loads are found by cutting each link in turn.

use crate::model::{Cost, Ends, Length, Load, Node, Problem, Topology};

/// The cheapest valid group of a `set` of sites between `ends`, with its price. A ring passes `held` in order.
///
/// It takes milliseconds up to 6 sites.
pub(super) fn cheapest_group(
    problem: &Problem,
    ends: Ends,
    set: usize,
    held: &[Node],
) -> Option<Cost> {
    let hub = ends.first;
    let is_member = |site: &Node| set >> (site - problem.sites().start) & 1 == 1;
    let sites = &Vec::from_iter(problem.sites().filter(is_member))[..];
    let crowded = problem.rules.max_sites.is_some_and(|max| sites.len() > max);
    if sites.is_empty() || crowded || problem.load(sites) > problem.limits.max.load {
        return None;
    }
    let mut cheapest = None;
    let mut offer = |links: &[(Node, Node)]| {
        let length: Length = links.iter().map(|&(a, b)| problem.length(a, b)).sum();
        if length <= problem.limits.max.length {
            cheapest = cost_of(problem, ends, sites, links).into_iter().chain(cheapest).min();
        }
    };
    if problem.topology == Topology::Tree {
        let places = [sites, &[hub]].concat();
        for code in 0..places.len().pow(sites.len() as u32) {
            let parent =
                |index: usize| places[code / places.len().pow(index as u32) % places.len()];
            let links: Vec<_> =
                (0..sites.len()).map(|index| (parent(index), sites[index])).collect();
            if links.iter().filter(|link| link.0 == hub).count() == 1
                && links.iter().all(|it| it.0 != it.1)
            {
                offer(&links);
            }
        }
    } else {
        for order in orders(sites).into_iter().filter(|order| keeps(problem, order, held)) {
            let back = if problem.topology == Topology::HubRing { ends.last } else { order[0] };
            let is_closed = order.len() > 1 || (back == ends.last && problem.rules.lone_links == 2);
            let stops = [&[hub], &order[..], &[back][..usize::from(is_closed)]].concat();
            offer(&Vec::from_iter(stops.windows(2).map(|pair| (pair[0], pair[1]))));
        }
    }
    cheapest.map(|cost| cost + problem.group_cost)
}

fn orders(sites: &[Node]) -> Vec<Vec<Node>> {
    let Some((&first, others)) = sites.split_first() else { return vec![Vec::new()] };
    let insert = |order: Vec<Node>| {
        (0..=order.len()).map(move |at| [&order[..at], &[first], &order[at..]].concat())
    };
    orders(others).into_iter().flat_map(insert).collect()
}

/// Every ring is tried both ways round, so one way is enough here. A chain has only one.
fn keeps(problem: &Problem, order: &[Node], held: &[Node]) -> bool {
    let met: Vec<Node> = order.iter().copied().filter(|site| held.contains(site)).collect();
    let turns = if problem.topology == Topology::HubRing { 0 } else { held.len() };
    (0..=turns).any(|turn| [&met[turn..], &met[..turn]].concat() == held)
}

/// `None` unless the links join all `sites` to a hub.
fn cost_of(problem: &Problem, hubs: Ends, sites: &[Node], links: &[(Node, Node)]) -> Option<Cost> {
    let reached = |cuts: [usize; 2]| {
        let mut reached = 1u64 << hubs.first | 1 << hubs.last;
        for _ in links {
            for (_, &(a, b)) in links.iter().enumerate().filter(|link| !cuts.contains(&link.0)) {
                let ends = 1 << a | 1 << b;
                reached |= if reached & ends == 0 { 0 } else { ends };
            }
        }
        reached
    };
    let load = |set: u64| -> Load {
        sites.iter().filter(|&&site| set >> site & 1 == 1).map(|&site| problem.demand(site)).sum()
    };
    if reached([links.len(); 2]).count_ones() as usize != sites.len() + hubs.hubs().count() {
        return None;
    }
    let cost = |(index, &(a, b)): (usize, &(Node, Node))| {
        // After one cut or none, a link carries whoever would be lost without it.
        let carried = |cut: usize| load(reached([cut; 2]) & !reached([cut, index]));
        let cuts = if problem.topology == Topology::Tree { links.len() } else { 0 }..=links.len();
        let earlier = links[..index].iter().filter(|&&link| link == (b, a)).count();
        problem.nth_link_cost(a, b, cuts.map(carried).max().unwrap(), earlier)
    };
    Some(links.iter().enumerate().map(cost).sum())
}
