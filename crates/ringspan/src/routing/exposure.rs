//! Which sites lie behind bridges, where no ring can protect them.

use std::collections::BTreeMap;
use std::iter::successors;

use super::network::RoutingNetwork;
use crate::Exposure;
use crate::graph::shortest::{Arc, Graph, NONE, Vertex};
use crate::model::{Draft, Ends, Node, Problem};

/// A bridge of the reduced graph, which is an unbranched run of bridges in the network.
struct Run {
    /// Leads away from a hub.
    arc: Arc,
    /// The sites for which this is the last run on the way from their hub.
    sites: Vec<Node>,
    /// How many sites lie behind it in all.
    cut_off: usize,
}

/// The runs with sites behind them, worst first.
pub(super) fn exposures(
    problem: &Problem,
    network: &RoutingNetwork,
    draft: &Draft,
) -> Vec<Exposure> {
    let graph = &network.graph;
    let first_duct = |edge: Arc| graph.reduction.expand(&[2 * edge])[0] as usize / 2;
    let is_bridge: Vec<bool> =
        (0..graph.edges.len() as Arc).map(|edge| network.is_bridge[first_duct(edge)]).collect();
    let mut by_edge: BTreeMap<Arc, Run> = BTreeMap::new();
    let empty_run = |arc| Run { arc, sites: Vec::new(), cut_off: 0 };
    let mut by_ends: BTreeMap<Ends, Vec<Node>> = BTreeMap::new();
    draft.groups.iter().for_each(|it| by_ends.entry(it.ends()).or_default().extend(&it.sites));
    for (ends, sites) in by_ends {
        let crossings = Crossings::new(graph, &is_bridge, graph.end_vertices(ends));
        let mut behind: BTreeMap<Arc, usize> = BTreeMap::new();
        for site in sites {
            if let Some(arc) = crossings.last_before(graph.vertex(site)) {
                by_edge.entry(arc / 2).or_insert(empty_run(arc)).sites.push(site);
                *behind.entry(arc).or_default() += 1;
            }
        }
        for &arc in crossings.order.iter().rev() {
            let Some(&count) = behind.get(&arc) else { continue };
            by_edge.entry(arc / 2).or_insert(empty_run(arc)).cut_off += count;
            if let Some(before) = crossings.last_before(graph.tail(arc)) {
                *behind.entry(before).or_default() += count;
            }
        }
    }
    let name = |Run { arc, mut sites, cut_off }| {
        let ducts = graph.reduction.expand(&[arc]);
        sites.sort_unstable();
        Exposure {
            route: network.junction_ids(network.head(ducts[0] ^ 1), &ducts),
            length: problem.real_length(graph.edge(arc).length),
            sites: sites.into_iter().map(|site| problem.id(site).to_owned()).collect(),
            cut_off,
            beside: None,
            at: None,
            risk: None,
        }
    };
    let mut exposed: Vec<Exposure> = by_edge.into_values().map(name).collect();
    exposed.sort_by_key(|exposure| std::cmp::Reverse(exposure.cut_off));
    exposed
}

/// The bridges on the ways from a group's hubs. All paths to a vertex cross the same, so any tree
/// will do.
struct Crossings {
    /// For each vertex reached: the last bridge on the way there, or `NONE`.
    last: Vec<Option<Arc>>,
    /// Each bridge after those that lead to it.
    order: Vec<Arc>,
}

impl Crossings {
    /// A bridge between a chain's two hubs leaves one on each side, and so does not count.
    fn new(graph: &Graph, is_bridge: &[bool], [first, last]: [Vertex; 2]) -> Self {
        let crossings = Self::from_hub(graph, is_bridge, first);
        let Some(arc) = crossings.last_before(last) else { return crossings };
        let mut is_bridge = is_bridge.to_vec();
        let between = successors(Some(arc), |&arc| crossings.last_before(graph.tail(arc)));
        between.for_each(|arc| is_bridge[arc as usize / 2] = false);
        Self::from_hub(graph, &is_bridge, first)
    }

    fn from_hub(graph: &Graph, is_bridge: &[bool], hub: Vertex) -> Self {
        let (mut last, mut order) = (vec![None; graph.vertex_count()], Vec::new());
        last[hub as usize] = Some(NONE);
        let mut pending = vec![hub];
        while let Some(vertex) = pending.pop() {
            for step in graph.steps(vertex) {
                if last[step.to as usize].is_none() {
                    let bridge = is_bridge[step.arc as usize / 2].then_some(step.arc);
                    last[step.to as usize] = bridge.or(last[vertex as usize]);
                    order.extend(bridge);
                    pending.push(step.to);
                }
            }
        }
        Self { last, order }
    }

    fn last_before(&self, vertex: Vertex) -> Option<Arc> {
        self.last[vertex as usize].filter(|&arc| arc != NONE)
    }
}
