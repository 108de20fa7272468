//! Deals a layout into regions that can be annealed apart, and cuts a small graph out around each.

use rand::seq::SliceRandom;
use rand::{Rng, RngExt};

use super::area::Area;
use super::reduce::Reduction;
use super::ring::{Layout, Ring, ports};
use super::splice::Splicer;
use crate::budget::Budget;
use crate::graph::shortest::{Sweep, Vertex};
use crate::model::{Node, Problem, Topology};

/// A region takes rings until it has this many sites and this many rings.
const REGION_SITES: usize = 100;
const REGION_RINGS: usize = 3;
/// Up to this many sites, all rings are one region, and each thread anneals a copy.
const WHOLE_SITES: usize = 200;
/// A region's graph holds the vertices nearest to its routes: so many times those on them, and
/// at least so many.
const CORRIDOR_WIDTH: usize = 4;
const SMALLEST_CORRIDOR: usize = 3_000;

/// Some rings, and the ports that they may use at each hub.
pub(super) struct Region {
    pub layout: Layout,
    pub ports: Vec<usize>,
    pub seed: u64,
}

/// Deals out the rings, the absent sites and the free ports.
pub(super) fn deal(problem: &Problem, layout: Layout, rng: &mut impl Rng) -> Vec<Region> {
    let Layout { mut rings, mut absent } = layout;
    let mut free_ports = ports(problem);
    rings.iter().for_each(|ring| free_ports[ring.hub] -= 1);
    rings.shuffle(rng);
    let mut parts: Vec<Layout> = Vec::new();
    let mut sites_left = problem.sites().len();
    while sites_left > 0 {
        let wanted = if sites_left <= WHOLE_SITES { sites_left } else { REGION_SITES };
        let centre = absent.last().copied().unwrap_or_else(|| {
            let sites = rings[rng.random_range(0..rings.len())].sites();
            sites[rng.random_range(0..sites.len())]
        });
        let gap = |sites: &[Node]| sites.iter().map(|&site| problem.cost(centre, site)).min();
        rings.sort_by_cached_key(|ring| std::cmp::Reverse(gap(ring.sites())));
        let (mut part, mut size) = (Layout::default(), 0);
        while let Some(ring) = rings.pop_if(|_| size < wanted || part.rings.len() < REGION_RINGS) {
            size += ring.sites().len();
            part.rings.push(ring);
        }
        let reach = rings.last().and_then(|ring| gap(ring.sites()));
        let is_near = |site: &mut Node| reach.is_none_or(|it| problem.cost(centre, *site) <= it);
        part.absent = absent.extract_if(.., is_near).collect();
        sites_left -= size + part.absent.len();
        parts.push(part);
    }
    let count = parts.len();
    let region = |(index, layout): (usize, Layout)| {
        // Regions with absent sites come first, and so get the odd ports.
        let share = |&free: &usize| free / count + usize::from(index < free % count);
        let mut ports: Vec<usize> = free_ports.iter().map(share).collect();
        layout.rings.iter().for_each(|ring| ports[ring.hub] += 1);
        Region { layout, ports, seed: rng.random() }
    };
    parts.into_iter().enumerate().map(region).collect()
}

/// The part of `whole` around these rings, and around a way to each absent site.
pub(super) fn corridor(problem: &Problem, whole: &Area, layout: &Layout, budget: &Budget) -> Area {
    let graph = whole.graph();
    let mut lone_rings = Vec::new();
    if !layout.absent.is_empty() {
        let mut splicer = Splicer::new(problem, whole);
        let lone = |&site: &Node| {
            let nearest = [problem.nearest_hub(site).0].into_iter();
            nearest.chain(problem.hubs()).find_map(|hub| splicer.lone(hub, site))
        };
        lone_rings.extend(layout.absent.iter().filter_map(lone));
    }
    let rings = || layout.rings.iter().chain(&lone_rings);
    let arcs = rings().flat_map(Ring::all_legs).flat_map(|leg| leg.arcs.iter());
    let stops = rings().flat_map(|ring| &ring.stops).map(|&stop| whole.vertex(stop));
    let mut routes: Vec<Vertex> = arcs.map(|&arc| graph.head(arc)).chain(stops).collect();
    routes.sort_unstable();
    routes.dedup();
    let wanted = (CORRIDOR_WIDTH * routes.len()).max(SMALLEST_CORRIDOR);
    let mut inside = Vec::new();
    Sweep::new(graph).run(routes, |vertex, distance| {
        inside.push(vertex);
        inside.len() < wanted || distance.0 == 0
    });
    inside.sort_unstable();

    let is_inside = |&hub: &Node| inside.binary_search(&whole.vertex(hub)).is_ok();
    let hubs = problem.hubs().filter(|_| problem.topology == Topology::HubRing).filter(is_inside);
    let places = hubs.chain(rings().flat_map(|ring| ring.sites()).copied());
    let places: Vec<(Node, Vertex)> = places.map(|node| (node, whole.vertex(node))).collect();
    Area::new(
        problem,
        Reduction::new(graph, &inside, places.iter().map(|it| it.1)),
        &places,
        budget,
    )
}
