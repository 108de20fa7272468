//! Decomposes the rings into regions that are annealed apart, each in a corridor of the network.

use rand::RngExt;
use rand::seq::SliceRandom;

use crate::budget::Budget;
use crate::graph::shortest::{Dijkstra, Vertex};
use crate::model::{Ends, Feature, Node, Problem};
use crate::params::params;
use crate::routing::graph::RoutingGraph;
use crate::routing::homing;
use crate::routing::reduction::Reduction;
use crate::routing::ring::{RoutedDraft, RoutedRing, ports};
use crate::routing::ring_router::RingRouter;
use crate::search::engine::Rng;

params! {
    const PARAMS: DecompositionParams {
        /// A region takes rings until it has this many sites and this many rings.
        region_sites: usize = 100,
        region_rings: usize = 3,
        /// Up to this many sites, all rings are one region, and each thread anneals a copy.
        max_whole_sites: usize = 200,
        /// The vertices of a corridor, for each vertex on its routes and at least.
        corridor_width: usize = 4,
        min_corridor: usize = 3_000,
    }
}

/// Some rings, and the ports that they may use at each hub.
pub(super) struct Region {
    pub draft: RoutedDraft,
    pub ports: Vec<usize>,
    pub seed: u64,
}

/// Shares out the rings, the absent sites and the free ports.
pub(super) fn decompose(problem: &Problem, draft: RoutedDraft, rng: &mut Rng) -> Vec<Region> {
    let RoutedDraft { mut rings, mut absent } = draft;
    let mut free_ports = ports(problem);
    rings.iter().flat_map(|ring| ring.ports()).for_each(|hub| free_ports[hub] -= 1);
    rings.shuffle(rng);
    let mut parts: Vec<RoutedDraft> = Vec::new();
    let mut sites_left = problem.sites().len();
    while sites_left > 0 {
        let wanted =
            if sites_left <= PARAMS.max_whole_sites { sites_left } else { PARAMS.region_sites };
        let centre = absent.last().copied().unwrap_or_else(|| {
            let sites = rings[rng.random_range(0..rings.len())].sites();
            sites[rng.random_range(0..sites.len())]
        });
        let gap = |sites: &[Node]| sites.iter().map(|&site| problem.length(centre, site)).min();
        rings.sort_by_cached_key(|ring| std::cmp::Reverse(gap(ring.sites())));
        let (mut part, mut size) = (RoutedDraft::default(), 0);
        while let Some(ring) =
            rings.pop_if(|_| size < wanted || part.rings.len() < PARAMS.region_rings)
        {
            size += ring.sites().len();
            part.rings.push(ring);
        }
        let reach = rings.last().and_then(|ring| gap(ring.sites()));
        let is_near = |site: &mut Node| reach.is_none_or(|it| problem.length(centre, *site) <= it);
        part.absent = absent.extract_if(.., is_near).collect();
        sites_left -= size + part.absent.len();
        parts.push(part);
    }
    let count = parts.len();
    let region = |(index, draft): (usize, RoutedDraft)| {
        // Regions with absent sites come first, and so get the ports that are left over.
        let share = |&free: &usize| free / count + usize::from(index < free % count);
        let mut ports: Vec<usize> = free_ports.iter().map(share).collect();
        draft.rings.iter().flat_map(|ring| ring.ports()).for_each(|hub| ports[hub] += 1);
        Region { draft, ports, seed: rng.random() }
    };
    parts.into_iter().enumerate().map(region).collect()
}

/// The part of `whole` around these rings, and around a way to each absent site.
pub(super) fn corridor(
    problem: &Problem,
    whole: &RoutingGraph,
    draft: &RoutedDraft,
    budget: &Budget,
) -> RoutingGraph {
    let mut lone_rings = Vec::new();
    if !draft.absent.is_empty() {
        let mut router = RingRouter::new(problem, whole);
        let lone = |&site: &Node| {
            if problem.features.has(Feature::DualHoming) {
                let hubs = homing::nearest(problem, site, problem.hubs());
                return router.lone(
                    Ends { first: *hubs.first()?, last: *hubs.iter().take(2).next_back()? },
                    site,
                );
            }
            let nearest = [problem.nearest_hub(site).0].into_iter();
            nearest.chain(problem.hubs()).find_map(|hub| router.lone(Ends::at(hub), site))
        };
        lone_rings.extend(draft.absent.iter().filter_map(lone));
    }
    let rings = || draft.rings.iter().chain(&lone_rings);
    let arcs = rings().flat_map(RoutedRing::all_routes).flat_map(|route| route.arcs.iter());
    let stops = rings().flat_map(|ring| &ring.stops).map(|&stop| whole.vertex(stop));
    let mut routes: Vec<Vertex> = arcs.map(|&arc| whole.head(arc)).chain(stops).collect();
    routes.sort_unstable();
    routes.dedup();
    let wanted = (PARAMS.corridor_width * routes.len()).max(PARAMS.min_corridor);
    let mut inside = Vec::new();
    Dijkstra::new(whole).run(routes, |vertex, distance| {
        inside.push(vertex);
        inside.len() < wanted || distance.0 == 0
    });
    inside.sort_unstable();

    let is_inside = |&hub: &Node| inside.binary_search(&whole.vertex(hub)).is_ok();
    let hubs = problem.hubs().filter(|_| problem.topology.through_hub()).filter(is_inside);
    let places = hubs.chain(rings().flat_map(|ring| ring.sites()).copied());
    let places: Vec<(Node, Vertex)> = places.map(|node| (node, whole.vertex(node))).collect();
    RoutingGraph::new(
        problem,
        Reduction::new(whole, &inside, places.iter().map(|it| it.1)),
        &places,
        budget,
    )
    .within(whole)
}
