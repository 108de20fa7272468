//! What the priced search reads and never changes: the reduced graph, its prices, and what is built.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use crate::graph::landmarks::landmark_distances;
use crate::graph::shortest::{Graph, Vertex};
use crate::model::ducts::paths::Landmarks;
use crate::model::price::Rate;
use crate::model::{Cost, Ends, Load, Node, Problem};
use crate::routing::ring::Route;
use crate::routing::separation::Assessor;

/// Free cable is searched at this rate, so that of two equal designs the shorter wins.
const MIN_RATE: f64 = 1e-6;

/// What `--keep` holds.
#[derive(Default)]
pub(super) struct Kept {
    /// By node, whether it is a site that stays in its group and order; empty without `--keep`.
    pub sites: Vec<bool>,
    /// The route of each built link, by its ends in either order.
    pub routes: FxHashMap<[Node; 2], Route>,
}

pub(super) struct PricedNetwork<'a> {
    /// The problem on shortest paths.
    pub problem: &'a Problem<'a>,
    pub graph: &'a Graph,
    /// By edge.
    pub digging: Vec<Cost>,
    /// Whether a ring must keep out of its own way.
    pub is_disjoint: bool,
    pub kept: Kept,
    /// By vertex.
    pub landmarks: Vec<Landmarks>,
    /// One for each thread; none without a rule on separation.
    pub assessors: Vec<Mutex<Assessor>>,
    vertices: Vec<Vertex>,
    places: Vec<Vec<Node>>,
}

impl<'a> PricedNetwork<'a> {
    /// `vertices` holds the vertex of each node, and `seeds` one of each connected piece.
    pub fn new(
        problem: &'a Problem<'a>,
        graph: &'a Graph,
        vertices: Vec<Vertex>,
        seeds: &[Vertex],
        digging: Vec<Cost>,
        is_disjoint: bool,
        kept: Kept,
    ) -> Self {
        let mut places = vec![Vec::new(); graph.vertex_count()];
        vertices.iter().enumerate().for_each(|(node, &at)| places[at as usize].push(node));
        let landmarks = landmark_distances(graph, seeds);
        let assessors = Vec::new();
        Self { problem, graph, digging, is_disjoint, kept, landmarks, assessors, vertices, places }
    }

    /// This thread's, if rings must keep their sides apart.
    #[inline]
    pub fn assessor(&self) -> Option<MutexGuard<'_, Assessor>> {
        let count = Some(self.assessors.len()).filter(|&count| count > 0)?;
        let assessor = &self.assessors[rayon::current_thread_index().unwrap_or(0) % count];
        Some(assessor.lock().unwrap_or_else(PoisonError::into_inner))
    }

    #[inline]
    pub fn vertex(&self, node: Node) -> Vertex {
        self.vertices[node]
    }

    /// The vertices of the first and the last hub.
    #[inline]
    pub fn end_vertices(&self, ends: Ends) -> [Vertex; 2] {
        [self.vertex(ends.first), self.vertex(ends.last)]
    }

    /// The hubs and then the sites that join at `vertex`.
    #[inline]
    pub fn places_at(&self, vertex: Vertex) -> &[Node] {
        &self.places[vertex as usize]
    }

    #[inline]
    pub fn is_hub(&self, node: Node) -> bool {
        node < self.problem.hubs().end
    }

    #[inline]
    pub fn is_kept(&self, node: Node) -> bool {
        self.kept.sites.get(node) == Some(&true)
    }

    /// The route that a link between these places must take, if it is built and kept.
    #[inline]
    pub fn built_route(&self, from: Node, to: Node) -> Option<&Route> {
        if self.kept.routes.is_empty() { None } else { self.kept.routes.get(&[from, to]) }
    }

    /// The rate of the cable for `load`; never zero.
    #[inline]
    pub fn rate(&self, load: Load) -> Rate {
        Rate(self.problem.prices.cable(load).0.max(MIN_RATE))
    }

    /// Whether the rate depends on the load.
    #[inline]
    pub fn has_catalogue(&self) -> bool {
        self.problem.prices.catalogue().len() > 1
    }

    /// The price of digging each edge, where those that `is_dug` picks cost nothing.
    pub fn digging_beyond(&self, is_dug: &[bool]) -> Vec<Cost> {
        let price = |(&price, &is_dug)| if is_dug { Cost::ZERO } else { price };
        self.digging.iter().zip(is_dug).map(price).collect()
    }
}
