//! The vertices nearest to a centre, which keep every move local.

use crate::graph::shortest::{Arc, Dijkstra, Graph, OutArc, Vertex};
use crate::model::Length;

pub(super) struct Ball<'a> {
    graph: &'a Graph,
    dijkstra: Dijkstra<'a>,
    /// Nearest first.
    pub vertices: Vec<Vertex>,
    /// The distance of the last of them.
    pub radius: Length,
    /// Vertices visited so far.
    pub work: u64,
}

impl<'a> Ball<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let dijkstra = Dijkstra::new(graph);
        Self { graph, dijkstra, vertices: Vec::new(), radius: Length::ZERO, work: 0 }
    }

    /// Grows afresh from `centres` until `is_last` accepts a vertex at its distance, and returns
    /// that vertex. `None` means that the ball holds all that can be reached.
    pub fn grow(
        &mut self,
        centres: impl IntoIterator<Item = Vertex>,
        weight: impl Fn(&OutArc) -> Length,
        mut is_last: impl FnMut(Vertex, Length) -> bool,
    ) -> Option<Vertex> {
        self.vertices.clear();
        let mut last = None;
        self.dijkstra.run_weighted(centres, weight, |vertex, distance| {
            self.vertices.push(vertex);
            self.radius = distance;
            last = is_last(vertex, distance).then_some(vertex);
            last.is_none()
        });
        self.work += self.vertices.len() as u64;
        last
    }

    /// The same, up to so many vertices. Returns whether there may be more.
    pub fn grow_to(
        &mut self,
        size: usize,
        centre: Vertex,
        weight: impl Fn(&OutArc) -> Length,
    ) -> bool {
        let mut count = 0;
        let is_last = |_, _| {
            count += 1;
            count >= size
        };
        self.grow([centre], weight, is_last).is_some()
    }

    /// The distance of a vertex inside.
    #[inline]
    pub fn distance(&self, vertex: Vertex) -> Option<Length> {
        Some(self.dijkstra.distances()[vertex as usize]).filter(|&it| it <= self.radius)
    }

    /// A lower bound on any vertex's distance, fit to guide a search towards the centre.
    #[inline]
    pub fn estimate(&self, vertex: Vertex) -> Length {
        self.dijkstra.distances()[vertex as usize].min(self.radius)
    }

    /// The shortest path from a vertex inside to a centre, under the positive weights that the
    /// ball grew by.
    pub fn path_from(&self, mut vertex: Vertex, weight: impl Fn(&OutArc) -> Length) -> Vec<Arc> {
        let (distances, mut arcs) = (self.dijkstra.distances(), Vec::new());
        while distances[vertex as usize] > Length::ZERO {
            let is_tight = |step: &&OutArc| {
                distances[step.to as usize] + weight(step) == distances[vertex as usize]
            };
            let step = self.graph.steps(vertex).iter().find(is_tight).expect("a way back");
            arcs.push(step.arc);
            vertex = step.to;
        }
        arcs
    }
}
