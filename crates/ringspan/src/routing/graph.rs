//! A reduced graph to route in, with the vertex of each place and an A* heuristic towards it.

use std::ops::Deref;
use std::sync::Arc as Shared;

use rayon::prelude::*;

use super::reduction::Reduction;
use super::ring::{Route, RoutedRing};
use super::separation::{Assessor, Separation};
use crate::budget::Budget;
use crate::graph::landmarks::{Goal, landmark_distances};
use crate::graph::shortest::{Graph, NONE, Vertex};
use crate::model::ducts::paths::Landmarks;
use crate::model::{Ends, Length, Node, Problem};
use crate::params::params;

params! {
    pub(crate) const PARAMS: GraphParams {
        /// The most distances that are stored as exact heuristics: 32 MB, and 0.3 s to find them.
        max_distances: usize = 4_000_000,
        /// Under a deadline, the distances that are found for each second left, and at least.
        distances_per_second: f64 = 2e6,
        min_distances: usize = 100_000,
        /// The most places whose shortest paths are held as a matrix: 72 MB.
        max_dense_places: usize = 3000,
    }
}

pub(crate) struct RoutingGraph {
    pub reduction: Reduction,
    /// In terms of the whole network, if rings must keep their sides apart.
    pub separation: Option<Shared<Separation>>,
    /// Whether it is reduced from the graph of the whole network, and not from the ducts.
    is_corridor: bool,
    /// For each place, or `NONE` for one that is not in this graph.
    place_vertices: Vec<Vertex>,
    /// For each place that has them, the distances of all vertices.
    distances: Vec<Option<Vec<Length>>>,
    /// For each vertex, unless every place has its distances.
    landmarks: Vec<Landmarks>,
}

impl Deref for RoutingGraph {
    type Target = Graph;

    #[inline]
    fn deref(&self) -> &Graph {
        &self.reduction.graph
    }
}

impl RoutingGraph {
    /// `places` pairs nodes with their vertices before the reduction, hubs first. They get exact
    /// heuristics if all of them fit into memory and the time, and otherwise only hubs do.
    pub fn new(
        problem: &Problem,
        reduction: Reduction,
        places: &[(Node, Vertex)],
        budget: &Budget,
    ) -> Self {
        let mut vertices = vec![NONE; problem.nodes().len()];
        places.iter().for_each(|&(node, at)| vertices[node] = reduction.vertices[at as usize]);
        let seconds = budget.remaining().map_or(f64::INFINITY, |left| left.as_secs_f64());
        let affordable =
            if budget.spent() { 0 } else { (seconds * PARAMS.distances_per_second) as usize };
        let room = affordable.clamp(PARAMS.min_distances, PARAMS.max_distances)
            / reduction.graph.vertex_count();
        let all_fit = places.len() <= room.min(PARAMS.max_dense_places);
        let is_guided = |node| all_fit || node < problem.hubs().end.min(room.max(1));
        let distances = (vertices.par_iter().enumerate())
            .map(|(node, &at)| {
                (at != NONE && is_guided(node)).then(|| reduction.graph.distances([at]))
            })
            .collect();
        let mut landmarks = Vec::new();
        if !all_fit {
            let joints = problem.instance.metric().joints();
            let seeds = joints.one_on_each_piece(places.iter().map(|&(node, _)| node));
            let seeds: Vec<Vertex> = seeds.into_iter().map(|node| vertices[node]).collect();
            landmarks = landmark_distances(&reduction.graph, &seeds);
        }
        let (separation, is_corridor) = (None, false);
        Self { reduction, separation, is_corridor, place_vertices: vertices, distances, landmarks }
    }

    /// The same graph, given that it is a corridor reduced from `whole`.
    pub fn within(self, whole: &Self) -> Self {
        Self { separation: whole.separation.clone(), is_corridor: true, ..self }
    }

    /// Lets the next survey find the baselines again, if the last one ran out of time.
    pub fn forget_partial_baselines(&mut self) {
        if let Some(separation) = self.separation.as_mut().and_then(Shared::get_mut)
            && separation.baselines.get().is_some_and(|it| it.is_partial)
        {
            separation.baselines.take();
        }
    }

    /// `None` without a rule on separation.
    pub fn assessor(&self) -> Option<Assessor> {
        Some(Assessor::new(self.separation.clone()?, self.is_corridor.then_some(&self.reduction)))
    }

    /// A ring of the whole network, if it lies in this graph.
    pub fn ring_from_whole(&self, ring: &RoutedRing) -> Option<RoutedRing> {
        if !self.is_corridor {
            return Some(ring.clone());
        }
        let reduction = &self.reduction;
        let is_inside =
            |route: &Route| reduction.expand(&reduction.contract(&route.arcs)) == *route.arcs;
        ring.routes
            .iter()
            .all(is_inside)
            .then(|| ring.translated(|it| reduction.contract(it), self))
    }

    /// How many edges of the larger graph these routes pass.
    pub fn duct_count(&self, routes: &[Route]) -> usize {
        routes
            .iter()
            .flat_map(|route| route.arcs.iter())
            .map(|&arc| self.reduction.run(arc).len())
            .sum()
    }

    /// Whether the routes of `ring` obey the rule on disjointness.
    pub fn allows(&self, ring: &RoutedRing) -> bool {
        let arcs = ring.routes.iter().flat_map(|route| route.arcs.iter().copied());
        self.is_disjoint(self.end_vertices(ring.hubs()), arcs)
    }

    #[inline]
    pub fn vertex(&self, node: Node) -> Vertex {
        self.place_vertices[node]
    }

    /// The vertices of the first and the last hub.
    #[inline]
    pub fn end_vertices(&self, ends: Ends) -> [Vertex; 2] {
        [self.vertex(ends.first), self.vertex(ends.last)]
    }

    #[inline]
    pub fn goal(&self, node: Node) -> Goal<'_> {
        let distances = self.distances[node].as_deref();
        Goal { vertex: self.vertex(node), distances, landmarks: &self.landmarks }
    }
}
