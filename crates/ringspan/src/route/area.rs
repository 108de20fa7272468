//! A graph to route in, with the places on it and what guides a search towards each.

use rayon::prelude::*;

use super::reduce::Reduction;
use super::ring::Leg;
use crate::budget::Budget;
use crate::graph::guidance::{Goal, landmarks};
use crate::graph::shortest::{Graph, NONE, Vertex};
use crate::model::ducts::paths::Landmarks;
use crate::model::{Cost, Node, Problem};

/// The most distances that an area stores for exact guidance: 32 MB, and 0.3 s to find them.
const MOST_DISTANCES: usize = 4_000_000;
/// So many it may always find, and under a deadline this many for each second that is left.
const MIN_DISTANCES: usize = 100_000;
const DISTANCES_PER_SECOND: f64 = 2e6;
/// The most places whose shortest paths are held as a matrix: 72 MB.
pub(super) const MAX_DENSE_PLACES: usize = 3000;

pub(super) struct Area {
    pub reduction: Reduction,
    /// For each place, or `NONE` for one that is not in this area.
    vertices: Vec<Vertex>,
    /// For each place that has them, the distances of all vertices.
    distances: Vec<Option<Vec<Cost>>>,
    /// For each vertex, unless every place has its distances.
    landmarks: Vec<Landmarks>,
}

impl Area {
    /// `places` pairs nodes with their vertices before the reduction, hubs first. They get exact
    /// guidance if all of them fit into memory and the time, and otherwise only hubs do.
    pub fn new(
        problem: &Problem,
        reduction: Reduction,
        places: &[(Node, Vertex)],
        budget: &Budget,
    ) -> Self {
        let mut vertices = vec![NONE; problem.nodes().len()];
        places.iter().for_each(|&(node, at)| vertices[node] = reduction.vertices[at as usize]);
        let seconds = budget.remaining().map_or(f64::INFINITY, |left| left.as_secs_f64());
        let affordable = if budget.spent() { 0 } else { (seconds * DISTANCES_PER_SECOND) as usize };
        let room = affordable.clamp(MIN_DISTANCES, MOST_DISTANCES) / reduction.graph.vertex_count();
        let all_fit = places.len() <= room.min(MAX_DENSE_PLACES);
        let is_guided = |node| all_fit || node < problem.hubs().end.min(room.max(1));
        let distances = (vertices.par_iter().enumerate())
            .map(|(node, &at)| {
                (at != NONE && is_guided(node)).then(|| reduction.graph.distances([at]))
            })
            .collect();
        let mut guidance = Vec::new();
        if !all_fit {
            let pieces = &problem.instance.metric().joints().pieces;
            let mut seeds: Vec<Node> = places.iter().map(|&(node, _)| node).collect();
            seeds.sort_by_key(|&node| pieces[node]);
            seeds.dedup_by_key(|node| pieces[*node]);
            let seeds: Vec<Vertex> = seeds.into_iter().map(|node| vertices[node]).collect();
            guidance = landmarks(&reduction.graph, &seeds);
        }
        Self { reduction, vertices, distances, landmarks: guidance }
    }

    /// How many edges of the larger graph these routes pass.
    pub fn steps(&self, legs: &[Leg]) -> usize {
        legs.iter().flat_map(|leg| leg.arcs.iter()).map(|&arc| self.reduction.run(arc).len()).sum()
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
        Goal { vertex: self.vertices[node], distances, landmarks: &self.landmarks }
    }
}
