//! The way that a ring's traffic takes, from one hub through its sites to a hub.

use crate::graph::shortest::Arc;
use crate::model::{Ends, Node, Problem};
use crate::routing::ring::RoutedRing;

/// A site is cut off when a leg before it and a leg after it fail.
#[derive(Clone)]
pub(crate) struct Circuit<'a> {
    /// Where it begins and ends. In a spoked ring that is the gateway.
    pub ends: Ends,
    /// Site `i` stands between leg `i` and the next.
    pub sites: Vec<Node>,
    pub legs: Vec<&'a [Arc]>,
}

impl<'a> Circuit<'a> {
    /// The links of a ring in their order, by their ends and their routes. One link alone is a lone
    /// site's only one, and so both of its legs.
    pub fn new(links: impl Iterator<Item = ([Node; 2], &'a [Arc])>) -> Self {
        let (mut first, mut sites, mut legs) = (None, Vec::new(), Vec::new());
        for ([from, to], arcs) in links {
            first.get_or_insert(from);
            sites.push(to);
            legs.push(arcs);
        }
        let first = first.unwrap_or_default();
        if legs.len() == 1 && sites[0] != first {
            return Self::lone(Ends::at(first), sites[0], [legs[0]; 2]);
        }
        Self { ends: Ends { first, last: sites.pop().unwrap_or(first) }, sites, legs }
    }

    pub fn lone(ends: Ends, site: Node, legs: [&'a [Arc]; 2]) -> Self {
        Self { ends, sites: vec![site], legs: legs.into() }
    }

    /// Leg 0 is the link [`first_link`](Self::first_link).
    pub fn of(problem: &Problem, ring: &'a RoutedRing) -> Self {
        let (first, count) = (Self::first_link(problem, ring), ring.routes.len());
        let links = (first..count).chain(0..first);
        Self::new(links.map(|link| (ring.ends(link), &*ring.routes[link].arcs)))
    }

    /// The link that leaves the hub, or the gateway of a spoked ring.
    pub fn first_link(problem: &Problem, ring: &RoutedRing) -> usize {
        if problem.topology.through_hub() { 0 } else { ring.gateway(problem, ring.hub).0 }
    }
}
