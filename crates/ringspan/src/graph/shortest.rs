//! A sparse graph with lengths, and shortest paths in it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::separators::Separators;
use crate::model::Length;

pub(crate) type Vertex = u32;
/// An edge in one direction: twice its index, plus one if it runs from its second end.
/// So `arc / 2` is the edge, and `arc ^ 1` the way back.
pub(crate) type Arc = u32;

/// Stands for no vertex or no arc.
pub(crate) const NONE: u32 = u32::MAX;
/// Longer than any path, and small enough that a few of them add up.
pub(crate) const UNREACHED: Length = Length(1 << 60);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub ends: [Vertex; 2],
    pub length: Length,
    /// Whether one ring may use it more than once.
    pub reusable: bool,
}

/// An arc, as seen from its tail.
#[derive(Clone, Copy, Default)]
pub(crate) struct OutArc {
    pub to: Vertex,
    pub arc: Arc,
    pub length: Length,
}

/// Undirected; parallel edges are allowed and loops are not.
pub(crate) struct Graph {
    pub edges: Vec<Edge>,
    /// For each vertex, whether one ring may pass it more than once.
    pub reusable_vertices: Vec<bool>,
    /// The reusable edges and vertices that some chains may use only once.
    pub separators: Separators,
    first_step: Vec<u32>,
    steps: Vec<OutArc>,
}

impl Graph {
    pub fn new(edges: Vec<Edge>, reusable_vertices: Vec<bool>) -> Self {
        let mut first_step = vec![0u32; reusable_vertices.len() + 1];
        edges.iter().flat_map(|edge| edge.ends).for_each(|end| first_step[end as usize] += 1);
        for vertex in 1..first_step.len() {
            first_step[vertex] += first_step[vertex - 1];
        }
        let mut steps = vec![OutArc::default(); 2 * edges.len()];
        for arc in (0..steps.len()).rev() {
            let Edge { ends, length, .. } = edges[arc / 2];
            let slot = &mut first_step[ends[arc % 2] as usize];
            *slot -= 1;
            steps[*slot as usize] = OutArc { to: ends[1 - arc % 2], arc: arc as Arc, length };
        }
        Self { edges, reusable_vertices, separators: Separators::default(), first_step, steps }
    }

    pub fn vertex_count(&self) -> usize {
        self.reusable_vertices.len()
    }

    #[inline]
    pub fn steps(&self, vertex: Vertex) -> &[OutArc] {
        let vertex = vertex as usize;
        &self.steps[self.first_step[vertex] as usize..self.first_step[vertex + 1] as usize]
    }

    #[inline]
    pub fn edge(&self, arc: Arc) -> &Edge {
        &self.edges[arc as usize / 2]
    }

    #[inline]
    pub fn head(&self, arc: Arc) -> Vertex {
        self.tail(arc ^ 1)
    }

    #[inline]
    pub fn tail(&self, arc: Arc) -> Vertex {
        self.edge(arc).ends[arc as usize % 2]
    }

    pub fn length(&self, arcs: &[Arc]) -> Length {
        arcs.iter().map(|&arc| self.edge(arc).length).sum()
    }

    /// Whether a ring or chain with these ends and arcs uses nothing twice that it may use once.
    pub fn is_disjoint(&self, ends: [Vertex; 2], mut arcs: impl Iterator<Item = Arc>) -> bool {
        let [single_edges, single_vertices] =
            self.separators.between(ends).map(FxHashSet::from_iter);
        let (mut edges, mut vertices) = (FxHashSet::default(), FxHashSet::default());
        vertices.extend((ends[0] != ends[1]).then_some(ends[0]));
        arcs.all(|arc| {
            let (edge, head) = (arc / 2, self.head(arc));
            (self.edge(arc).reusable && !single_edges.contains(&edge) || edges.insert(edge))
                && (self.reusable_vertices[head as usize] && !single_vertices.contains(&head)
                    || vertices.insert(head))
        })
    }

    /// The distance of every vertex from the nearest source.
    pub fn distances(&self, sources: impl IntoIterator<Item = Vertex>) -> Vec<Length> {
        let mut dijkstra = Dijkstra::new(self);
        dijkstra.run(sources, |_, _| true);
        dijkstra.distances
    }

    /// For each vertex, the index of a nearest source and the distance from it.
    pub fn nearest_sources(&self, sources: &[Vertex]) -> Vec<(usize, Length)> {
        let mut nearest = vec![(0, UNREACHED); self.vertex_count()];
        for (index, &source) in sources.iter().enumerate().rev() {
            nearest[source as usize] = (index, Length::ZERO);
        }
        Dijkstra::new(self).run(sources.iter().copied(), |vertex, distance| {
            let source = nearest[vertex as usize].0;
            for step in self.steps(vertex) {
                if distance + step.length < nearest[step.to as usize].1 {
                    nearest[step.to as usize] = (source, distance + step.length);
                }
            }
            true
        });
        nearest
    }
}

/// The same way in the other direction.
pub(crate) fn reversed(arcs: &[Arc]) -> impl Iterator<Item = Arc> {
    arcs.iter().rev().map(|arc| arc ^ 1)
}

/// Dijkstra's method, reusable at a price that depends only on the part explored.
pub(crate) struct Dijkstra<'a> {
    graph: &'a Graph,
    distances: Vec<Length>,
    touched: Vec<Vertex>,
    queue: BinaryHeap<Reverse<u128>>,
}

impl<'a> Dijkstra<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let distances = vec![UNREACHED; graph.vertex_count()];
        Self { graph, distances, touched: Vec::new(), queue: BinaryHeap::new() }
    }

    /// Visits vertices by their distance from the nearest source, for as long as `visit` agrees.
    pub fn run(
        &mut self,
        sources: impl IntoIterator<Item = Vertex>,
        visit: impl FnMut(Vertex, Length) -> bool,
    ) {
        self.run_weighted(sources, |step| step.length, visit);
    }

    /// The same, with a `weight` in place of each arc's length.
    pub fn run_weighted(
        &mut self,
        sources: impl IntoIterator<Item = Vertex>,
        weight: impl Fn(&OutArc) -> Length,
        mut visit: impl FnMut(Vertex, Length) -> bool,
    ) {
        self.touched.drain(..).for_each(|vertex| self.distances[vertex as usize] = UNREACHED);
        self.queue.clear();
        sources.into_iter().for_each(|source| self.offer(source, Length::ZERO));
        while let Some(Reverse(key)) = self.queue.pop() {
            let (distance, vertex) = unpack(key);
            if distance > self.distances[vertex as usize] {
                continue;
            }
            if !visit(vertex, distance) {
                return;
            }
            for step in self.graph.steps(vertex) {
                self.offer(step.to, distance + weight(step));
            }
        }
    }

    /// By vertex, after a [`run`](Self::run). Those that it did not visit may be too high.
    pub fn distances(&self) -> &[Length] {
        &self.distances
    }

    #[inline]
    fn offer(&mut self, vertex: Vertex, distance: Length) {
        let known = &mut self.distances[vertex as usize];
        if distance < *known {
            *known = distance;
            self.touched.push(vertex);
            self.queue.push(Reverse(pack(distance, vertex)));
        }
    }
}

/// One integer compares without branches, which makes a heap much faster than a pair does.
#[inline]
pub(crate) fn pack(cost: Length, index: u32) -> u128 {
    (cost.0 as u128) << 64 | u128::from(index)
}

#[inline]
pub(crate) fn unpack(key: u128) -> (Length, u32) {
    (Length((key >> 64) as i64), key as u32)
}
