//! A graph to route in, with the places on it and what guides a search towards each.

use rayon::prelude::*;

use super::reduce::Reduction;
use crate::graph::guidance::{Bearings, Goal};
use crate::graph::shortest::{Graph, NONE, Vertex};
use crate::model::{Cost, Node, Problem};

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
