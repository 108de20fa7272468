//! A graph with costs and terminals, and Dijkstra's method on it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::graph::adjacency::Adjacency;
use crate::model::Cost;

/// Stands for no vertex, edge or arc.
pub(super) const NONE: u32 = u32::MAX;
/// Dearer than any tree, and small enough that a few of them add up.
pub(super) const UNREACHED: Cost = Cost(1 << 60);

/// Undirected. Edge `e` has the arcs `2 * e` and `2 * e + 1`, so `arc ^ 1` is the way back.
pub(crate) struct SteinerGraph {
    pub ends: Vec<[u32; 2]>,
    pub costs: Vec<Cost>,
    pub is_terminal: Vec<bool>,
    pub terminals: Vec<usize>,
    adjacency: Adjacency,
}

impl SteinerGraph {
    pub fn new(ends: Vec<[u32; 2]>, costs: Vec<Cost>, is_terminal: Vec<bool>) -> Self {
        let tails = ends.as_flattened().iter().enumerate().map(|(arc, &tail)| (tail as usize, arc));
        let adjacency = Adjacency::new(is_terminal.len(), tails);
        let terminals = (0..is_terminal.len()).filter(|&vertex| is_terminal[vertex]).collect();
        Self { ends, costs, is_terminal, terminals, adjacency }
    }

    pub fn vertex_count(&self) -> usize {
        self.is_terminal.len()
    }

    pub fn edge_count(&self) -> usize {
        self.ends.len()
    }

    /// Each arc that leaves `vertex`, with its head.
    #[inline]
    pub fn arcs(&self, vertex: usize) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.adjacency.of(vertex).iter().map(|&arc| (arc as usize, self.tail(arc as usize ^ 1)))
    }

    #[inline]
    pub fn tail(&self, arc: usize) -> usize {
        self.ends.as_flattened()[arc] as usize
    }

    #[inline]
    pub fn cost(&self, arc: usize) -> Cost {
        self.costs[arc / 2]
    }

    /// For each vertex, a nearest terminal and the distance from it.
    pub fn voronoi(&self) -> (Vec<usize>, Vec<Cost>) {
        let mut paths = ShortestPaths::new(self);
        let mut bases: Vec<usize> = (0..self.vertex_count()).collect();
        self.terminals.iter().for_each(|&terminal| paths.add_source(terminal));
        while let Some(vertex) = paths.settle() {
            if let Some(arc) = paths.path_to(vertex).next() {
                bases[vertex] = bases[self.tail(arc)];
            }
            paths.relax(vertex, |arc| self.cost(arc), |_| UNREACHED);
        }
        (bases, paths.distances)
    }
}

/// Dijkstra's method step by step. Sources may be added on the way, and a new start costs only as
/// much as was explored.
pub(super) struct ShortestPaths<'a> {
    graph: &'a SteinerGraph,
    pub distances: Vec<Cost>,
    pub reached: Vec<u32>,
    last_arcs: Vec<u32>,
    /// The distance above the vertex in one integer, which compares without branches.
    queue: BinaryHeap<Reverse<u128>>,
}

impl<'a> ShortestPaths<'a> {
    pub fn new(graph: &'a SteinerGraph) -> Self {
        Self {
            graph,
            distances: vec![UNREACHED; graph.vertex_count()],
            reached: Vec::new(),
            last_arcs: vec![NONE; graph.vertex_count()],
            queue: BinaryHeap::new(),
        }
    }

    /// The distance of every vertex from the nearest source.
    pub fn distances_from(
        graph: &'a SteinerGraph,
        sources: impl IntoIterator<Item = usize>,
        weight: impl Fn(usize) -> Cost,
    ) -> Vec<Cost> {
        let mut paths = Self::new(graph);
        paths.run(sources, weight, |_| UNREACHED);
        paths.distances
    }

    /// Starts anew, and reaches each vertex whose distance is below its `limit`.
    pub fn run(
        &mut self,
        sources: impl IntoIterator<Item = usize>,
        weight: impl Fn(usize) -> Cost,
        limit: impl Fn(usize) -> Cost,
    ) {
        self.reached.drain(..).for_each(|vertex| self.distances[vertex as usize] = UNREACHED);
        sources.into_iter().for_each(|source| self.add_source(source));
        while let Some(vertex) = self.settle() {
            self.relax(vertex, &weight, &limit);
        }
    }

    pub fn add_source(&mut self, vertex: usize) {
        self.label(vertex, Cost::ZERO, NONE);
    }

    /// The nearest vertex whose arcs are still to be relaxed.
    #[inline]
    pub fn settle(&mut self) -> Option<usize> {
        loop {
            let Reverse(key) = self.queue.pop()?;
            let vertex = key as u32 as usize;
            if self.distances[vertex].0 == (key >> 64) as i64 {
                return Some(vertex);
            }
        }
    }

    #[inline]
    pub fn relax(
        &mut self,
        vertex: usize,
        weight: impl Fn(usize) -> Cost,
        limit: impl Fn(usize) -> Cost,
    ) {
        let here = self.distances[vertex];
        for (arc, head) in self.graph.arcs(vertex) {
            let distance = here + weight(arc);
            if distance < self.distances[head] && distance < limit(head) {
                self.label(head, distance, arc as u32);
            }
        }
    }

    /// The arcs of the path to a reached vertex, last first.
    pub fn path_to(&self, vertex: usize) -> impl Iterator<Item = usize> + '_ {
        let into = |vertex: usize| Some(self.last_arcs[vertex]).filter(|&arc| arc != NONE);
        std::iter::successors(into(vertex), move |&arc| into(self.graph.tail(arc as usize)))
            .map(|arc| arc as usize)
    }

    #[inline]
    fn label(&mut self, vertex: usize, distance: Cost, arc: u32) {
        if self.distances[vertex] == UNREACHED {
            self.reached.push(vertex as u32);
        }
        (self.distances[vertex], self.last_arcs[vertex]) = (distance, arc);
        self.queue.push(Reverse((distance.0 as u128) << 64 | vertex as u128));
    }
}
