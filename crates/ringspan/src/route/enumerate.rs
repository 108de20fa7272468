//! Proves the optimum on a tiny network, by trying every ring and every partition.
//!
//! With each bridge drawn twice, the ducts of a ring are a connected subgraph in which every vertex
//! has even degree. Those are sums of the fundamental cycles, so a Gray code meets them all.

use super::area::Area;
use super::regions::ports;
use super::ring::{Layout, Leg, Ring};
use super::splice::Splicer;
use crate::budget::Budget;
use crate::graph::shortest::{Arc, Graph, UNREACHED, Vertex};
use crate::model::{Cost, Node, Problem, Topology};

/// The largest problem to take on.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    sites: usize,
    cycles: usize,
    hubs: usize,
}

impl Reach {
    /// Takes some tens of milliseconds at most, and so is always worth it.
    pub const QUICK: Self = Self { sites: 12, cycles: 17, hubs: 4 };
    /// Takes up to a minute.
    pub const PATIENT: Self = Self { sites: 17, cycles: 29, hubs: 8 };
}

impl std::fmt::Display for Reach {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { sites, cycles, hubs } = self;
        write!(
            formatter,
            "on disjoint routes `exact` proves the optimum only for up to {sites} sites, {hubs} \
             hubs and {cycles} independent cycles, in the time given and without --keep"
        )
    }
}

pub(super) enum Outcome {
    Optimal(Layout),
    Impossible,
    /// Too large, or out of time.
    Unknown,
}

type EdgeSet = u128;
/// Bit `i` stands for the `i`-th site.
type SiteSet = usize;

/// How many subgraphs or sets are tried between looks at the clock.
const CLOCK_INTERVAL: usize = 1 << 10;

pub(super) fn enumerate(problem: &Problem, area: &Area, reach: Reach, budget: &Budget) -> Outcome {
    let fits = problem.sites().len() <= reach.sites && problem.hubs().len() <= reach.hubs;
    let Some(doubled) =
        Doubled::new(area.graph()).filter(|it| fits && it.cycles.len() <= reach.cycles)
    else {
        return Outcome::Unknown;
    };
    let Some(tours) = shortest_tours(problem, area, &doubled, budget) else {
        return Outcome::Unknown;
    };
    let prices: Vec<Vec<Cost>> =
        problem.hubs().map(|hub| prices(problem, hub, &tours[hub])).collect();
    let Some(groups) = partition(problem, &prices, budget) else { return Outcome::Unknown };
    let mut splicer = Splicer::new(problem, area);
    let ring = |(hub, set): (Node, SiteSet)| {
        let sites: Vec<Node> = members(problem, set).collect();
        match sites[..] {
            [site] => splicer.lone(hub, site).expect("a priced site can reach its hub"),
            _ => doubled.ring(problem, area, hub, sites, tours[hub][set].1),
        }
    };
    match groups {
        Some(groups) => Outcome::Optimal(Layout {
            rings: groups.into_iter().map(ring).collect(),
            absent: vec![],
        }),
        None => Outcome::Impossible,
    }
}

/// A graph in which each reusable edge stands twice.
struct Doubled<'a> {
    graph: &'a Graph,
    /// The forward arc behind each bit of an `EdgeSet`.
    arcs: Vec<Arc>,
    /// For each vertex.
    incident: Vec<EdgeSet>,
    cycles: Vec<EdgeSet>,
}

impl<'a> Doubled<'a> {
    fn new(graph: &'a Graph) -> Option<Self> {
        let copies = |arc: Arc| std::iter::repeat_n(arc, 1 + usize::from(graph.edge(arc).reusable));
        let arcs: Vec<Arc> =
            (0..graph.edges.len() as Arc).flat_map(|edge| copies(2 * edge)).collect();
        if arcs.len() > EdgeSet::BITS as usize {
            return None;
        }
        let mut incident = vec![0; graph.vertex_count()];
        // A forest grows edge by edge; each vertex knows its root and the edges that lead there.
        let mut to_root: Vec<(usize, EdgeSet)> =
            (0..incident.len()).map(|root| (root, 0)).collect();
        let mut cycles = Vec::new();
        for (bit, &arc) in arcs.iter().enumerate() {
            let [a, b] = graph.edge(arc).ends.map(|end| end as usize);
            incident[a] |= 1 << bit;
            incident[b] |= 1 << bit;
            let ((root, one_way), (other_root, other_way)) = (to_root[a], to_root[b]);
            let between_roots = one_way ^ other_way ^ (1 << bit);
            if root == other_root {
                cycles.push(between_roots);
                continue;
            }
            for entry in to_root.iter_mut().filter(|entry| entry.0 == other_root) {
                *entry = (root, entry.1 ^ between_roots);
            }
        }
        Some(Self { graph, arcs, incident, cycles })
    }

    fn length(&self, edges: EdgeSet) -> Cost {
        bits(edges).map(|bit| self.graph.edge(self.arcs[bit]).length).sum()
    }

    /// Whether a subgraph with even degrees is one closed walk that obeys the rule on junctions.
    fn is_ring(&self, edges: EdgeSet) -> bool {
        let passes_twice = |(incident, &repassable): (&EdgeSet, &bool)| {
            !repassable && (incident & edges).count_ones() > 2
        };
        let (mut reached, mut frontier) = (0, edges & edges.wrapping_neg());
        while frontier != 0 {
            reached |= frontier;
            let ends = bits(frontier).flat_map(|bit| self.graph.edge(self.arcs[bit]).ends);
            frontier =
                ends.fold(0, |all, end| all | self.incident[end as usize]) & edges & !reached;
        }
        reached == edges && !self.incident.iter().zip(&self.graph.repassable).any(passes_twice)
    }

    /// Hierholzer's closed walk through all `edges`.
    fn walk(&self, start: Vertex, mut edges: EdgeSet) -> Vec<Arc> {
        let (mut trail, mut walk): (Vec<Arc>, Vec<Arc>) = (Vec::new(), Vec::new());
        loop {
            let here = trail.last().map_or(start, |&arc| self.graph.head(arc));
            if let Some(bit) = bits(self.incident[here as usize] & edges).next() {
                edges ^= 1 << bit;
                trail.push(self.arcs[bit] ^ Arc::from(self.graph.tail(self.arcs[bit]) != here));
            } else if let Some(arc) = trail.pop() {
                walk.push(arc ^ 1);
            } else {
                return walk;
            }
        }
    }

    /// The ring along `edges` that stops at each site when it first comes by.
    fn ring(
        &self,
        problem: &Problem,
        area: &Area,
        hub: Node,
        mut stops: Vec<Node>,
        edges: EdgeSet,
    ) -> Ring {
        if problem.topology == Topology::HubRing {
            stops.insert(0, hub);
        }
        let walk = self.walk(area.vertex(stops[0]), edges);
        let position = |&stop: &Node| {
            walk.iter().position(|&arc| self.graph.tail(arc) == area.vertex(stop)).unwrap_or(0)
        };
        stops.sort_by_key(position);
        let cuts: Vec<usize> = stops.iter().map(position).chain([walk.len()]).collect();
        let legs = cuts.windows(2).map(|cut| Leg::new(self.graph, &walk[cut[0]..cut[1]])).collect();
        Ring::new(problem, hub, stops, legs)
    }
}

fn bits(mut set: EdgeSet) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(bit)
    })
}

fn members(problem: &Problem, set: SiteSet) -> impl Iterator<Item = Node> {
    bits(set as EdgeSet).map(|bit| problem.sites().start + bit)
}

/// For each hub and set of sites, the shortest ring that passes them all, and its length.
fn shortest_tours(
    problem: &Problem,
    area: &Area,
    doubled: &Doubled,
    budget: &Budget,
) -> Option<Vec<Vec<(Cost, EdgeSet)>>> {
    let through_hub = problem.topology == Topology::HubRing;
    let sites_where = |test: &dyn Fn(Node) -> bool| {
        problem.sites().rev().fold(0, |set: SiteSet, site| set << 1 | usize::from(test(site)))
    };
    let mut tours = vec![vec![(UNREACHED, 0); 1 << problem.sites().len()]; problem.hubs().len()];
    for (hub, tours) in tours.iter_mut().enumerate() {
        // Places at one junction need no duct at all.
        for centre in if through_hub { hub..hub + 1 } else { problem.sites() } {
            tours[sites_where(&|site| area.vertex(site) == area.vertex(centre))].0 = Cost::ZERO;
        }
    }
    let incident: Vec<EdgeSet> =
        problem.nodes().map(|node| doubled.incident[area.vertex(node) as usize]).collect();
    let mut edges = 0;
    for count in 1..1usize << doubled.cycles.len() {
        if count.is_multiple_of(CLOCK_INTERVAL) && budget.spent() {
            return None;
        }
        edges ^= doubled.cycles[count.trailing_zeros() as usize];
        let (passed, length) =
            (sites_where(&|site| incident[site] & edges != 0), doubled.length(edges));
        for hub in problem.hubs().filter(|&hub| !through_hub || incident[hub] & edges != 0) {
            if length < tours[hub][passed].0 && doubled.is_ring(edges) {
                tours[hub][passed] = (length, edges);
            }
        }
    }
    for tours in &mut tours {
        for set in (0..tours.len()).rev() {
            for fewer in bits(set as EdgeSet).map(|bit| set ^ (1 << bit)) {
                tours[fewer] = tours[fewer].min(tours[set]);
            }
        }
    }
    Some(tours)
}

/// What each set of sites costs as a group at `hub`, or `UNREACHED` if the rules forbid it.
fn prices(problem: &Problem, hub: Node, tours: &[(Cost, EdgeSet)]) -> Vec<Cost> {
    let joints = problem.instance.metric().joints();
    let price = |(set, &(around, _)): (SiteSet, &(Cost, EdgeSet))| {
        let stops: Vec<Node> = members(problem, set).collect();
        let fits = around < UNREACHED
            && stops.iter().all(|&site| joints.are_joined(site, hub))
            && problem.rules.max_sites.is_none_or(|most| stops.len() <= most);
        let ring = Ring { around, ..Ring::new(problem, hub, stops, Vec::new()) };
        let fits = fits && ring.load <= problem.capacity && !ring.is_too_long(problem);
        if fits { ring.cost(problem) } else { UNREACHED }
    };
    tours.iter().enumerate().map(price).collect()
}

/// The cheapest groups that hold each site once: `Some(None)` if there are none, and `None` when
/// time runs out. One pass adds a group at one port, or any number at a hub without a limit.
fn partition(
    problem: &Problem,
    prices: &[Vec<Cost>],
    budget: &Budget,
) -> Option<Option<Vec<(Node, SiteSet)>>> {
    let all: SiteSet = (1 << problem.sites().len()) - 1;
    let mut least = vec![UNREACHED; all + 1];
    least[0] = Cost::ZERO;
    let mut passes = Vec::new();
    for (hub, ports) in ports(problem).into_iter().enumerate() {
        let unlimited = ports >= problem.sites().len();
        for _ in 0..if unlimited { 1 } else { ports } {
            let mut added: Vec<SiteSet> = vec![0; all + 1];
            for turn in 0..=all {
                if turn.is_multiple_of(CLOCK_INTERVAL / 16) && budget.spent() {
                    return None;
                }
                // Going up builds on this pass's own results, and going down does not.
                let set = if unlimited { turn } else { all - turn };
                let mut group = set;
                while group != 0 {
                    let cost = least[set ^ group] + prices[hub][group];
                    if cost < least[set] {
                        (least[set], added[set]) = (cost, group);
                    }
                    group = (group - 1) & set;
                }
            }
            passes.push((hub, unlimited, added));
        }
    }
    let (mut rest, mut groups) = (all, Vec::new());
    for (hub, unlimited, added) in passes.into_iter().rev() {
        while added[rest] != 0 {
            groups.push((hub, added[rest]));
            rest ^= added[rest];
            if !unlimited {
                break;
            }
        }
    }
    Some((rest == 0).then_some(groups))
}
