//! Lays a ring on disjoint routes by inserting its sites one at a time.

use std::cmp::Reverse;

use super::ring::{Route, RoutedRing};
use super::ring_router::{Detour, RingRouter};
use super::separation::Separation;
use crate::graph::shortest::UNREACHED;
use crate::model::{Ends, Length, Node};

/// A new site of an earlier ring is tried in this many of its links.
const LINKS_TRIED: usize = 4;

/// Whether a site may be left out for the harm that it would do in its place.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Order {
    Planned,
    Fixed,
}

/// A ring through as many of `sites` as fit in that order. They are inserted in `sequence`, which
/// lists their positions.
pub(crate) fn in_order(
    router: &mut RingRouter,
    ends: Ends,
    sites: &[Node],
    sequence: &[usize],
    order: Order,
) -> RoutedRing {
    let Some(mut ring) = router.lone(ends, sites[sequence[0]]) else {
        return RoutedRing::default();
    };
    // Without a hub to count from, the order is counted from the first site inserted.
    let hubs = ring.stops.len() - 1;
    let rank =
        |position: usize| (position + (1 - hubs) * (sites.len() - sequence[0])) % sites.len();
    let (mut placed, mut waiting) = (vec![rank(sequence[0])], sequence[1..].to_vec());
    // A link that was in the way may have moved by the next pass.
    loop {
        let before = waiting.len();
        waiting.retain(|&position| {
            let earlier = placed.partition_point(|&other| other < rank(position));
            let link = earlier + hubs - 1;
            let detour = router.detour(&ring, link, sites[position], UNREACHED);
            // A site that puts others at risk is better off elsewhere.
            let is_harmless = |detour: &Detour| {
                let added = |it: &Separation| it.sites_in(detour.penalty - ring.penalty);
                router.graph.separation.as_deref().map_or(0, added) <= 1
            };
            let Some(detour) = detour.filter(|it| order == Order::Fixed || is_harmless(it)) else {
                return true;
            };
            router.insert(&mut ring, link, sites[position], detour);
            placed.insert(earlier, rank(position));
            false
        });
        if waiting.len() == before || router.hurried {
            return ring;
        }
    }
}

/// The first position, the last, and then the middle of each gap, so that all but a few path
/// searches are short.
pub(crate) fn bisection_order(count: usize) -> Vec<usize> {
    let mut sequence: Vec<usize> = (0..count).collect();
    sequence.sort_by_key(|&position| {
        Reverse(if position + 1 == count { u32::BITS } else { position.trailing_zeros() })
    });
    sequence
}

/// Adds those of `sites` that `ring` lacks, where they fit.
pub(crate) fn with_new_sites(
    router: &mut RingRouter,
    mut ring: RoutedRing,
    sites: &[Node],
) -> RoutedRing {
    let problem = router.problem;
    router.assess(&mut ring);
    let new: Vec<Node> = sites.iter().copied().filter(|site| !ring.stops.contains(site)).collect();
    for site in new {
        let added = |link: usize, length: Length| length - ring.routes[link].length;
        let mut links: Vec<usize> = (0..ring.routes.len()).collect();
        links.sort_by_key(|&link| {
            added(link, ring.ends(link).map(|end| problem.length(site, end)).into_iter().sum())
        });
        // Among equals, the least built cable is replaced.
        let replaced = |link: usize| ring.built_route(link).map(|route| route.length);
        let route = |&link: &usize| Some((link, router.detour(&ring, link, site, UNREACHED)?));
        let routed = links.iter().take(LINKS_TRIED).filter_map(route);
        if let Some((link, routes)) = routed
            .min_by_key(|(link, it)| (added(*link, it.penalised().cable_length()), replaced(*link)))
        {
            router.insert(&mut ring, link, site, routes);
        }
    }
    ring
}

/// Adds those of `sites` that `ring` lacks and passes anyway, which takes no path search.
pub(crate) fn add_passed_sites(router: &mut RingRouter, ring: &mut RoutedRing, sites: &[Node]) {
    for &site in sites {
        let (graph, vertex) = (router.graph, router.graph.vertex(site));
        let passes = |route: &Route| route.arcs.iter().any(|&arc| graph.head(arc) == vertex);
        if !ring.stops.contains(&site)
            && let Some(link) = ring.routes.iter().position(passes)
            && let Some(routes) = router.detour(ring, link, site, UNREACHED)
        {
            router.insert(ring, link, site, routes);
        }
    }
}
