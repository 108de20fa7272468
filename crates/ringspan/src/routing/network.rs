//! The whole network of an instance, with the rule on disjointness built into its graph.

use super::bridges::Bridges;
use super::graph::RoutingGraph;
use super::reduction::Reduction;
use super::separation::Separation;
use crate::budget::Budget;
use crate::graph::shortest::{Arc, Edge, Graph, Vertex};
use crate::model::{Feature, Node, Problem};
use crate::{Disjoint, Duct, Network};

/// The edges that the graph is reduced from are the ducts, in their order.
pub(crate) struct RoutingNetwork<'a> {
    pub input: &'a Network,
    /// For each duct.
    pub is_bridge: Vec<bool>,
    pub graph: RoutingGraph,
}

impl<'a> RoutingNetwork<'a> {
    pub fn new(problem: &Problem<'a>, network: &'a Network, budget: &Budget) -> Self {
        let edge = |duct: &Duct| Edge {
            ends: [duct.from as Vertex, duct.to as Vertex],
            length: problem.scale_length(duct.length),
            reusable: true,
        };
        let edges = network.ducts().iter().map(edge).collect();
        let mut graph = Graph::new(edges, vec![true; network.junctions().len()]);
        let junctions = &problem.instance.metric().joints().junctions;
        let has_chains = problem.features.has(Feature::Chains);
        let hubs = problem.hubs().filter(|_| has_chains).map(|hub| junctions[hub] as Vertex);
        let Bridges { is_bridge, is_cut_vertex, separators } = Bridges::new(&graph, hubs);
        if problem.rules.disjoint != Some(Disjoint::None) {
            graph.edges.iter_mut().zip(&is_bridge).for_each(|(edge, &it)| edge.reusable = it);
            graph.separators = separators;
        }
        if problem.rules.disjoint == Some(Disjoint::Junctions) {
            graph.reusable_vertices = is_cut_vertex;
        } else {
            graph.separators.vertices.clear();
        }
        let places: Vec<(Node, Vertex)> =
            junctions.iter().map(|&it| it as Vertex).enumerate().collect();
        let inside = reachable(&graph, places.iter().map(|place| place.1));
        let reduction = Reduction::new(&graph, &inside, places.iter().map(|place| place.1));
        let separation = (problem.features.has(Feature::Separation))
            .then(|| Separation::new(problem, network, &reduction).into());
        let mut graph = RoutingGraph::new(problem, reduction, &places, budget);
        graph.separation = separation;
        Self { input: network, is_bridge, graph }
    }

    /// About how many ducts the routes between hubs and groups will pass.
    pub fn expected_duct_count(problem: &Problem, network: &Network) -> usize {
        let to_hub = |site| problem.real_length(problem.nearest_hub(site).1.cable_length());
        let spokes =
            problem.sites().map(to_hub).sum::<f64>() / problem.max_group_sites().max(1) as f64;
        let ducts_per_length = network.ducts().len() as f64 / network.length();
        (spokes * problem.lone_spokes() as f64 * ducts_per_length) as usize
    }

    /// The duct of an arc from before the reduction.
    pub fn duct(&self, arc: Arc) -> &Duct {
        &self.input.ducts()[arc as usize / 2]
    }

    /// The junction that an arc from before the reduction leads to.
    pub fn head(&self, arc: Arc) -> usize {
        if arc.is_multiple_of(2) { self.duct(arc).to } else { self.duct(arc).from }
    }

    /// The ids of the junctions on a path from before the reduction.
    pub fn junction_ids(&self, start: usize, arcs: &[Arc]) -> Vec<String> {
        let junctions = std::iter::once(start).chain(arcs.iter().map(|&arc| self.head(arc)));
        junctions.map(|junction| self.input.junctions()[junction].id.clone()).collect()
    }
}

/// In breadth-first order, so that neighbours get numbers close together.
fn reachable(graph: &Graph, starts: impl Iterator<Item = Vertex>) -> Vec<Vertex> {
    let mut seen = vec![false; graph.vertex_count()];
    let mut is_new = |vertex: &Vertex| !std::mem::replace(&mut seen[*vertex as usize], true);
    let (mut order, mut done) = (Vec::new(), 0);
    for start in starts {
        order.extend(Some(start).filter(&mut is_new));
        while let Some(&vertex) = order.get(done) {
            order.extend(graph.steps(vertex).iter().map(|step| step.to).filter(&mut is_new));
            done += 1;
        }
    }
    order
}
