//! The optimum on disjoint routes in a tiny network: every closed walk from the cycle space prices
//! the sets of sites, and dynamic programming over subsets partitions them.

mod cycle_space;

use super::subset_dp::{GroupCount, SubsetDp, TieBreak};
use crate::budget::Budget;
use crate::graph::bits::members;
use crate::graph::shortest::UNREACHED;
use crate::model::{Cost, Feature, Length, Node, Problem, Support};
use crate::routing::graph::RoutingGraph;
use crate::routing::ring::{Route, RoutedDraft, RoutedRing, ports};
use crate::routing::ring_router::RingRouter;
use cycle_space::{CycleSpace, EdgeSet};

pub(crate) fn support(feature: Feature) -> Support {
    use Feature::*;
    match feature {
        Ducts | DisjointRoutes | OneLoneLink | SiteLimit | LengthLimit | GroupLimit
        | GroupPrice | SeveralHubs | MissingLinks => Support::Exact,
        Mesh | Keep => Support::Unsupported,
        Cables | Trenches | BuiltLinks => Support::Relaxation,
        FreeCable => Support::Unsupported,
        Chains | DualHoming => Support::Unsupported,
        Area => Support::Exact,
        Separation => Support::Relaxation,
        Clearance | NoCrossings => Support::Relaxation,
    }
}

/// The largest problem to take on.
#[derive(Clone, Copy)]
pub(crate) struct SizeLimits {
    sites: usize,
    cycles: usize,
    hubs: usize,
}

impl SizeLimits {
    /// Takes some tens of milliseconds at most, and so is always worth it.
    pub const QUICK: Self = Self { sites: 12, cycles: 17, hubs: 4 };
    /// Takes up to a minute.
    pub const EXACT: Self = Self { sites: 17, cycles: 29, hubs: 8 };
}

impl std::fmt::Display for SizeLimits {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { sites, cycles, hubs } = self;
        write!(
            formatter,
            "on disjoint routes `exact` proves the optimum only for up to {sites} sites, {hubs} \
             hubs and {cycles} independent cycles, in the time given and without --keep"
        )
    }
}

pub(crate) enum Outcome {
    Optimal(RoutedDraft),
    Infeasible,
}

/// Bit `i` stands for the `i`-th site.
type SiteSet = usize;

/// The subgraphs that are tried between two looks at the clock.
const STOP_INTERVAL: usize = 1024;

/// `None` if the problem is beyond `limits`, or time runs out.
pub(crate) fn enumerate(
    problem: &Problem,
    graph: &RoutingGraph,
    limits: SizeLimits,
    budget: &Budget,
) -> Option<Outcome> {
    let (site_count, stop) = (problem.sites().len(), || budget.spent());
    if site_count > limits.sites || problem.hubs().len() > limits.hubs {
        return None;
    }
    let space = CycleSpace::new(graph).filter(|it| it.cycles.len() <= limits.cycles)?;
    let tours = shortest_tours(problem, graph, &space, budget)?;
    let mut partition = SubsetDp::new(site_count, &stop);
    for (hub, ports) in ports(problem).into_iter().enumerate() {
        let count = if ports >= site_count { GroupCount::Any } else { GroupCount::AtMost(ports) };
        let cost = |set| group_cost(problem, hub, set, tours[hub][set].0);
        partition.add_home(hub, count, TieBreak::Largest, cost).ok()?;
    }
    let Some(groups) = partition.cheapest() else { return Some(Outcome::Infeasible) };
    let mut router = RingRouter::new(problem, graph);
    let ring = |(hub, set): (Node, SiteSet)| match sites_of(problem, set)[..] {
        [site] => router.lone(hub, site).expect("a priced site can reach its hub"),
        ref sites => ring_along(problem, graph, &space, tours[hub][set].1, hub, sites.to_vec()),
    };
    Some(Outcome::Optimal(RoutedDraft {
        rings: groups.into_iter().map(ring).collect(),
        absent: vec![],
    }))
}

/// The ring along `edges` that stops at each site when it first comes by.
fn ring_along(
    problem: &Problem,
    graph: &RoutingGraph,
    space: &CycleSpace,
    edges: EdgeSet,
    hub: Node,
    mut stops: Vec<Node>,
) -> RoutedRing {
    if problem.topology.through_hub() {
        stops.insert(0, hub);
    }
    let walk = space.walk(graph.vertex(stops[0]), edges);
    let position = |&stop: &Node| {
        walk.iter().position(|&arc| graph.tail(arc) == graph.vertex(stop)).unwrap_or(0)
    };
    stops.sort_by_key(position);
    let cuts: Vec<usize> = stops.iter().map(position).chain([walk.len()]).collect();
    let routes = cuts.windows(2).map(|cut| Route::new(graph, &walk[cut[0]..cut[1]])).collect();
    RoutedRing::new(problem, hub, stops, routes)
}

fn sites_of(problem: &Problem, set: SiteSet) -> Vec<Node> {
    members(set).map(|bit| problem.sites().start + bit).collect()
}

/// For each hub and set of sites, the shortest ring that passes them all, and its length.
fn shortest_tours(
    problem: &Problem,
    graph: &RoutingGraph,
    space: &CycleSpace,
    budget: &Budget,
) -> Option<Vec<Vec<(Length, EdgeSet)>>> {
    let through_hub = problem.topology.through_hub();
    let sites_where = |test: &dyn Fn(Node) -> bool| {
        problem.sites().rev().fold(0, |set: SiteSet, site| set << 1 | usize::from(test(site)))
    };
    let mut tours = vec![vec![(UNREACHED, 0); 1 << problem.sites().len()]; problem.hubs().len()];
    for (hub, tours) in tours.iter_mut().enumerate() {
        // Places at one junction need no duct at all.
        for centre in if through_hub { hub..hub + 1 } else { problem.sites() } {
            tours[sites_where(&|site| graph.vertex(site) == graph.vertex(centre))].0 = Length::ZERO;
        }
    }
    let incident: Vec<EdgeSet> =
        problem.nodes().map(|node| space.incident[graph.vertex(node) as usize]).collect();
    // A Gray code meets every sum of cycles, and changes one cycle at a time.
    let mut edges = 0;
    for count in 1..1usize << space.cycles.len() {
        if count.is_multiple_of(STOP_INTERVAL) && budget.spent() {
            return None;
        }
        edges ^= space.cycles[count.trailing_zeros() as usize];
        let (passed, length) =
            (sites_where(&|site| incident[site] & edges != 0), space.length(edges));
        for hub in problem.hubs().filter(|&hub| !through_hub || incident[hub] & edges != 0) {
            if length < tours[hub][passed].0 && space.is_ring(edges) {
                tours[hub][passed] = (length, edges);
            }
        }
    }
    // A ring need not stop at every site that it passes.
    for tours in &mut tours {
        for set in (0..tours.len()).rev() {
            for fewer in members(set).map(|bit| set ^ (1 << bit)) {
                tours[fewer] = tours[fewer].min(tours[set]);
            }
        }
    }
    Some(tours)
}

/// What `set` costs as a group at `hub` whose cycle is this long, if the rules allow that group.
fn group_cost(problem: &Problem, hub: Node, set: SiteSet, cycle_length: Length) -> Option<Cost> {
    let (joints, stops) = (problem.instance.metric().joints(), sites_of(problem, set));
    let exists = cycle_length < UNREACHED && stops.iter().all(|&site| joints.are_joined(site, hub));
    let ring = RoutedRing { cycle_length, ..RoutedRing::new(problem, hub, stops, Vec::new()) };
    (exists && ring.is_within_limits(problem)).then(|| ring.cost(problem))
}
