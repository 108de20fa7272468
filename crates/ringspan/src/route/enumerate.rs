//! Proves the optimum on a tiny network, by trying every ring and every partition.

use super::area::Area;
use super::cycles::{Doubled, EdgeSet, bits};
use super::ring::{Layout, Leg, Ring, ports};
use super::splice::Splicer;
use crate::budget::Budget;
use crate::graph::shortest::UNREACHED;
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

/// Bit `i` stands for the `i`-th site.
type SiteSet = usize;

/// How many subgraphs, and how many sets of sites, are tried between looks at the clock.
const SUBGRAPHS_PER_LOOK: usize = 1024;
const SETS_PER_LOOK: usize = 64;

pub(super) fn enumerate(problem: &Problem, area: &Area, reach: Reach, budget: &Budget) -> Outcome {
    if problem.sites().len() > reach.sites || problem.hubs().len() > reach.hubs {
        return Outcome::Unknown;
    }
    let Some(doubled) = Doubled::new(area.graph()).filter(|it| it.cycles.len() <= reach.cycles)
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
            _ => ring_along(problem, area, &doubled, tours[hub][set].1, hub, sites),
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

/// The ring along `edges` that stops at each site when it first comes by.
fn ring_along(
    problem: &Problem,
    area: &Area,
    doubled: &Doubled,
    edges: EdgeSet,
    hub: Node,
    mut stops: Vec<Node>,
) -> Ring {
    if problem.topology == Topology::HubRing {
        stops.insert(0, hub);
    }
    let (graph, walk) = (area.graph(), doubled.walk(area.vertex(stops[0]), edges));
    let position = |&stop: &Node| {
        walk.iter().position(|&arc| graph.tail(arc) == area.vertex(stop)).unwrap_or(0)
    };
    stops.sort_by_key(position);
    let cuts: Vec<usize> = stops.iter().map(position).chain([walk.len()]).collect();
    let legs = cuts.windows(2).map(|cut| Leg::new(graph, &walk[cut[0]..cut[1]])).collect();
    Ring::new(problem, hub, stops, legs)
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
    // A Gray code meets every sum of cycles, and changes one cycle at a time.
    let mut edges = 0;
    for count in 1..1usize << doubled.cycles.len() {
        if count.is_multiple_of(SUBGRAPHS_PER_LOOK) && budget.spent() {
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
    // A ring need not stop at every site that it passes.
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
        let exists = around < UNREACHED && stops.iter().all(|&site| joints.are_joined(site, hub));
        let ring = Ring { around, ..Ring::new(problem, hub, stops, Vec::new()) };
        if exists && ring.meets_limits(problem) { ring.cost(problem) } else { UNREACHED }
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
                if turn.is_multiple_of(SETS_PER_LOOK) && budget.spent() {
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
