//! The whole network of an instance, with the rule on disjointness built into its graph.

use super::area::Area;
use super::reduce::Reduction;
use super::weak_points::WeakPoints;
use crate::budget::Budget;
use crate::graph::shortest::{Arc, Edge, Graph, Vertex};
use crate::model::{Node, Problem};
use crate::{Disjoint, Duct, Network};

/// The edges that the area is reduced from are the ducts, in their order.
pub(super) struct Ground<'a> {
    pub network: &'a Network,
    /// For each duct.
    pub is_bridge: Vec<bool>,
    pub area: Area,
}

impl<'a> Ground<'a> {
    pub fn new(problem: &Problem<'a>, network: &'a Network, budget: &Budget) -> Self {
        let edge = |duct: &Duct| Edge {
            ends: [duct.from as Vertex, duct.to as Vertex],
            length: problem.scale_cost(duct.length),
            reusable: true,
        };
        let edges = network.ducts().iter().map(edge).collect();
        let mut graph = Graph::new(edges, vec![true; network.junctions().len()]);
        let WeakPoints { is_bridge, is_cut_vertex } = WeakPoints::new(&graph);
        if problem.rules.disjoint != Some(Disjoint::None) {
            graph.edges.iter_mut().zip(&is_bridge).for_each(|(edge, &it)| edge.reusable = it);
        }
        if problem.rules.disjoint == Some(Disjoint::Junctions) {
            graph.repassable = is_cut_vertex;
        }
        let junctions = &problem.instance.metric().joints().junctions;
        let places: Vec<(Node, Vertex)> =
            junctions.iter().map(|&it| it as Vertex).enumerate().collect();
        let inside = reachable(&graph, places.iter().map(|place| place.1));
        let reduction = Reduction::new(&graph, &inside, places.iter().map(|place| place.1));
        Self { network, is_bridge, area: Area::new(problem, reduction, &places, budget) }
    }

    /// The duct of an arc from before the reduction.
    pub fn duct(&self, arc: Arc) -> &Duct {
        &self.network.ducts()[arc as usize / 2]
    }

    /// The junction that an arc from before the reduction leads to.
    pub fn head(&self, arc: Arc) -> usize {
        if arc.is_multiple_of(2) { self.duct(arc).to } else { self.duct(arc).from }
    }

    /// The ids of the junctions on a path from before the reduction.
    pub fn junction_ids(&self, start: usize, arcs: &[Arc]) -> Vec<String> {
        let junctions = std::iter::once(start).chain(arcs.iter().map(|&arc| self.head(arc)));
        junctions.map(|junction| self.network.junctions()[junction].id.clone()).collect()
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
