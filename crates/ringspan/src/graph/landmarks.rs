//! Consistent heuristics for A*: exact distances to the goal, or the ALT bound from landmarks.

use super::shortest::{Dijkstra, Graph, OutArc, UNREACHED, Vertex};
use crate::model::Length;
use crate::model::ducts::paths::{LANDMARKS, Landmarks};

/// The distances of every vertex from landmarks picked by farthest-point selection. `seeds` holds
/// one vertex of each connected piece that matters, and each gets landmarks of its own.
pub(crate) fn landmark_distances(graph: &Graph, seeds: &[Vertex]) -> Vec<Landmarks> {
    let mut dijkstra = Dijkstra::new(graph);
    // How far each vertex is from the nearest seed or landmark so far.
    let mut spread = vec![UNREACHED; graph.vertex_count()];
    let explore = |&seed: &Vertex| {
        let mut piece = Vec::new();
        dijkstra.run([seed], |vertex, distance| {
            spread[vertex as usize] = distance;
            piece.push(vertex);
            true
        });
        piece
    };
    let pieces: Vec<Vec<Vertex>> = seeds.iter().map(explore).collect();
    let mut all = vec![Landmarks::default(); graph.vertex_count()];
    for landmark in 0..LANDMARKS {
        let remotest = |piece: &Vec<Vertex>| {
            piece.iter().copied().max_by_key(|&vertex| spread[vertex as usize])
        };
        let sources: Vec<Vertex> = pieces.iter().filter_map(remotest).collect();
        dijkstra.run(sources, |vertex, distance| {
            all[vertex as usize].0[landmark] = distance.0 as f64;
            spread[vertex as usize] = spread[vertex as usize].min(distance);
            true
        });
    }
    all
}

/// The goal of an A* search, with its heuristic.
#[derive(Clone, Copy)]
pub(crate) struct Goal<'a> {
    pub vertex: Vertex,
    /// The distance of every vertex from the goal, if that is known.
    pub distances: Option<&'a [Length]>,
    /// Of every vertex; used where `distances` is not known.
    pub landmarks: &'a [Landmarks],
}

/// What a search for paths minimises, and towards which vertex.
pub(crate) trait Guide {
    fn vertex(&self) -> Vertex;

    /// Not negative, and the same in both directions.
    #[inline]
    fn weight(&self, step: &OutArc) -> Length {
        step.length
    }

    /// Never too high, and along an edge it changes by no more than the edge's weight.
    fn estimate(&self, from: Vertex) -> Length;
}

impl Guide for Goal<'_> {
    #[inline]
    fn vertex(&self) -> Vertex {
        self.vertex
    }

    #[inline]
    fn estimate(&self, from: Vertex) -> Length {
        match self.distances {
            Some(distances) => distances[from as usize],
            None => self.landmarks[from as usize].gap(&self.landmarks[self.vertex as usize]),
        }
    }
}
