//! A graph to route in, with the places on it and what guides a search towards each.

use rayon::prelude::*;

use super::reduce::Reduction;
use super::weak_points::WeakPoints;
use crate::graph::shortest::{Bearings, Edge, Goal, Graph, NONE, Vertex};
use crate::model::{Cost, Node, Problem};
use crate::{Disjoint, Network};

/// The most distances that an area stores for exact guidance: 32 MB, and 0.3 s to find them.
const MOST_DISTANCES: usize = 4_000_000;

pub(super) struct Area {
    pub reduction: Reduction,
    /// For each place, or `NONE` for one that is not in this area.
    vertices: Vec<Vertex>,
    /// For each place that has them, the distances of all vertices.
    distances: Vec<Option<Vec<Cost>>>,
    /// For each vertex, unless every place has its distances.
    bearings: Vec<Bearings>,
}

impl Area {
    /// `places` pairs nodes with their vertices before the reduction, hubs first. They get exact
    /// guidance if all of them fit into memory, and otherwise only hubs do.
    pub fn new(problem: &Problem, reduction: Reduction, places: &[(Node, Vertex)]) -> Self {
        let mut vertices = vec![NONE; problem.nodes().len()];
        places.iter().for_each(|&(node, at)| vertices[node] = reduction.vertices[at as usize]);
        let room = MOST_DISTANCES / reduction.graph.vertex_count();
        let all_fit = places.len() <= room;
        let is_guided = |node| all_fit || node < problem.hubs().end.min(room.max(1));
        let distances = (vertices.par_iter().enumerate())
            .map(|(node, &at)| {
                (at != NONE && is_guided(node)).then(|| reduction.graph.distances([at]))
            })
            .collect();
        let mut bearings = Vec::new();
        if !all_fit {
            let pieces = &problem.instance.metric().joints().pieces;
            let mut seeds: Vec<Node> = places.iter().map(|&(node, _)| node).collect();
            seeds.sort_by_key(|&node| pieces[node]);
            seeds.dedup_by_key(|node| pieces[*node]);
            let seeds: Vec<Vertex> = seeds.into_iter().map(|node| vertices[node]).collect();
            bearings = Bearings::of_all(&reduction.graph, &seeds);
        }
        Self { reduction, vertices, distances, bearings }
    }

    #[inline]
    pub fn graph(&self) -> &Graph {
        &self.reduction.graph
    }

    #[inline]
    pub fn vertex(&self, node: Node) -> Vertex {
        self.vertices[node]
    }

    #[inline]
    pub fn goal(&self, node: Node) -> Goal<'_> {
        let distances = self.distances[node].as_deref();
        Goal { vertex: self.vertices[node], distances, bearings: &self.bearings }
    }
}

/// The whole network of an instance, ready for routing. Arcs before the reduction are ducts.
pub(super) struct Ground<'a> {
    pub network: &'a Network,
    /// For each duct.
    pub is_bridge: Vec<bool>,
    pub area: Area,
}

impl<'a> Ground<'a> {
    pub fn new(problem: &Problem<'a>, network: &'a Network) -> Self {
        let edge = |duct: &crate::Duct| Edge {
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
        Self { network, is_bridge, area: Area::new(problem, reduction, &places) }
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
