//! The optimum on disjoint routes in a tiny network: every closed walk from the cycle space prices
//! the sets of sites, and dynamic programming over subsets partitions them.

mod cycle_space;

use rayon::prelude::*;

use crate::budget::Budget;
use crate::graph::bits::members;
use crate::graph::shortest::UNREACHED;
use crate::model::{Cost, Ends, Feature, Length, Node, Problem, Support};
use crate::routing::graph::RoutingGraph;
use crate::routing::homing::allowed_ends;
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
        Chains | DualHoming => Support::Exact,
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
    /// Under a rule on separation, the steps for trying every walk.
    pub(super) walk_steps: u64,
}

impl SizeLimits {
    /// Takes some tens of milliseconds at most, and so is always worth it.
    pub const QUICK: Self = Self { sites: 12, cycles: 17, hubs: 4, walk_steps: 20_000_000 };
    /// Takes up to a minute.
    pub const EXACT: Self = Self { sites: 17, cycles: 29, hubs: 8, walk_steps: 5_000_000_000 };
}

impl std::fmt::Display for SizeLimits {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { sites, cycles, hubs, .. } = self;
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
pub(super) type SiteSet = usize;

/// By set of sites, the length and the edges of the shortest walk that passes them all.
type Tours = Vec<(Length, EdgeSet)>;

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
    let rings: Vec<Ends> = problem.hubs().map(Ends::at).collect();
    let mut chains = allowed_ends(problem, &Vec::from_iter(problem.hubs()));
    chains.retain(|ends| ends.second_hub().is_some());
    // All rings come from one pass over the cycle space, and each pair of hubs takes another.
    let passes: Vec<&[Ends]> = [&rings[..]].into_iter().chain(chains.chunks(1)).collect();
    let pass = |ends: &&[Ends]| shortest_tours(problem, graph, &space, ends, budget);
    let tours = passes.par_iter().map(pass).collect::<Option<Vec<Vec<Tours>>>>()?.concat();
    let homes = passes.concat();
    let cost =
        |home: usize, set: SiteSet| group_cost(problem, homes[home], set, tours[home][set].0);
    let Some(groups) =
        super::ports::cheapest(site_count, &homes, 0, &ports(problem), cost, &stop).ok()?
    else {
        return Some(Outcome::Infeasible);
    };
    let mut router = RingRouter::new(problem, graph);
    let ring = |(home, set): (usize, SiteSet)| match sites_of(problem, set)[..] {
        [site] => {
            router.shortest_lone(homes[home], site).expect("a priced site can reach its hubs")
        }
        ref sites => {
            ring_along(problem, graph, &space, tours[home][set].1, homes[home], sites.to_vec())
        }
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
    ends: Ends,
    mut stops: Vec<Node>,
) -> RoutedRing {
    if problem.topology.through_hub() {
        stops.insert(0, ends.first);
    }
    let walk = space.walk(graph.vertex(ends.second_hub().unwrap_or(stops[0])), edges);
    let position = |&stop: &Node| {
        walk.iter().position(|&arc| graph.tail(arc) == graph.vertex(stop)).unwrap_or(walk.len())
    };
    stops.sort_by_key(position);
    let cuts: Vec<usize> = stops.iter().map(position).chain([walk.len()]).collect();
    let routes = cuts.windows(2).map(|cut| Route::new(graph, &walk[cut[0]..cut[1]])).collect();
    RoutedRing::new(problem, ends, stops, routes)
}

pub(super) fn sites_of(problem: &Problem, set: SiteSet) -> Vec<Node> {
    members(set).map(|bit| problem.sites().start + bit).collect()
}

/// The tours for each of `homes`, which are those of rings, or that of one chain.
fn shortest_tours(
    problem: &Problem,
    graph: &RoutingGraph,
    space: &CycleSpace,
    homes: &[Ends],
    budget: &Budget,
) -> Option<Vec<Tours>> {
    let through_hub = problem.topology.through_hub();
    let sites_where = |test: &dyn Fn(Node) -> bool| {
        problem.sites().rev().fold(0, |set: SiteSet, site| set << 1 | usize::from(test(site)))
    };
    let mut tours = vec![vec![(UNREACHED, 0); 1 << problem.sites().len()]; homes.len()];
    let ends = graph.end_vertices(homes[0]);
    let is_wanted = problem.allows(homes[0]) || problem.lone_spokes() == 1;
    let Some(mut edges) = space.path(ends).filter(|_| is_wanted) else { return Some(tours) };
    for (home, tours) in homes.iter().zip(&mut tours).filter(|_| edges == 0) {
        // Places at one junction need no duct at all.
        for centre in if through_hub { home.first..home.first + 1 } else { problem.sites() } {
            tours[sites_where(&|site| graph.vertex(site) == graph.vertex(centre))].0 = Length::ZERO;
        }
    }
    let max_degrees = space.max_degrees(ends);
    let incident: Vec<EdgeSet> =
        problem.nodes().map(|node| space.incident[graph.vertex(node) as usize]).collect();
    // A Gray code meets every sum of cycles, and changes one cycle at a time.
    for count in 0..1usize << space.cycles.len() {
        if count > 0 {
            if count.is_multiple_of(STOP_INTERVAL) && budget.spent() {
                return None;
            }
            edges ^= space.cycles[count.trailing_zeros() as usize];
        }
        let (passed, length) =
            (sites_where(&|site| incident[site] & edges != 0), space.length(edges));
        for (home, tours) in homes.iter().zip(&mut tours) {
            if (!through_hub || incident[home.first] & edges != 0)
                && length < tours[passed].0
                && space.is_walk(edges, &max_degrees)
            {
                tours[passed] = (length, edges);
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

/// What `set` costs as a group with these ends whose walk is this long, if the rules allow that.
pub(super) fn group_cost(
    problem: &Problem,
    ends: Ends,
    set: SiteSet,
    cycle_length: Length,
) -> Option<Cost> {
    let (joints, stops) = (problem.instance.metric().joints(), sites_of(problem, set));
    let is_joined = stops.iter().all(|&site| joints.are_joined(site, ends.first));
    let ring = RoutedRing { cycle_length, ..RoutedRing::new(problem, ends, stops, Vec::new()) };
    let is_allowed =
        if ring.has_one_link(problem) { ends.second_hub().is_none() } else { problem.allows(ends) };
    let exists = cycle_length < UNREACHED && is_joined && is_allowed;
    (exists && ring.is_within_limits(problem)).then(|| ring.cost(problem))
}
