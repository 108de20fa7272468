//! The cycle space of a tiny graph, which holds its closed walks as sets of edges.
//!
//! With each bridge drawn twice, the ducts of a ring are a connected subgraph in which every vertex
//! has even degree. Those are sums of the fundamental cycles. A chain is such a sum, plus any one path
//! between its hubs.

use crate::graph::shortest::{Arc, Graph, Vertex};
use crate::model::Length;

pub(super) type EdgeSet = u128;

/// A graph in which each reusable edge stands twice.
pub(super) struct CycleSpace<'a> {
    graph: &'a Graph,
    /// The forward arc behind each bit of an `EdgeSet`.
    arcs: Vec<Arc>,
    /// For each vertex.
    pub incident: Vec<EdgeSet>,
    /// The fundamental cycles.
    pub cycles: Vec<EdgeSet>,
    /// For each vertex, the root of its tree in a spanning forest, and the edges that lead there.
    to_root: Vec<(usize, EdgeSet)>,
}

impl<'a> CycleSpace<'a> {
    /// `None` if the edges are too many for an [`EdgeSet`].
    pub fn new(graph: &'a Graph) -> Option<Self> {
        let copies = |arc: Arc| std::iter::repeat_n(arc, 1 + usize::from(graph.edge(arc).reusable));
        let arcs: Vec<Arc> =
            (0..graph.edges.len() as Arc).flat_map(|edge| copies(2 * edge)).collect();
        if arcs.len() > EdgeSet::BITS as usize {
            return None;
        }
        let mut incident = vec![0; graph.vertex_count()];
        // A forest grows edge by edge; each vertex knows its root and the edges that lead there.
        let mut to_root: Vec<(usize, EdgeSet)> =
            (0..incident.len()).map(|root| (root, 0)).collect();
        let mut cycles = Vec::new();
        for (bit, &arc) in arcs.iter().enumerate() {
            let [a, b] = graph.edge(arc).ends.map(|end| end as usize);
            incident[a] |= 1 << bit;
            incident[b] |= 1 << bit;
            let ((root, one_way), (other_root, other_way)) = (to_root[a], to_root[b]);
            let between_roots = one_way ^ other_way ^ (1 << bit);
            if root == other_root {
                cycles.push(between_roots);
                continue;
            }
            for entry in to_root.iter_mut().filter(|entry| entry.0 == other_root) {
                *entry = (root, entry.1 ^ between_roots);
            }
        }
        Some(Self { graph, arcs, incident, cycles, to_root })
    }

    pub fn length(&self, edges: EdgeSet) -> Length {
        bits(edges).map(|bit| self.graph.edge(self.arcs[bit]).length).sum()
    }

    /// The edges of some path between two vertices.
    pub fn path(&self, ends: [Vertex; 2]) -> Option<EdgeSet> {
        let [(root, one_way), (other_root, other_way)] = ends.map(|end| self.to_root[end as usize]);
        (root == other_root).then_some(one_way ^ other_way)
    }

    /// By vertex, the most edges that a ring or chain with these ends may have there.
    pub fn max_degrees(&self, ends: [Vertex; 2]) -> Vec<u32> {
        let [_, separators] = self.graph.separators.between(ends);
        let most = |(&is_reusable, vertex)| match is_reusable && !separators.contains(&vertex) {
            true => u32::MAX,
            false => 2,
        };
        self.graph.reusable_vertices.iter().zip(0..).map(most).collect()
    }

    /// Whether a sum of cycles, and perhaps a path, is one walk within these degrees.
    pub fn is_walk(&self, edges: EdgeSet, max_degrees: &[u32]) -> bool {
        let passes_twice =
            |(incident, &most): (&EdgeSet, &u32)| (incident & edges).count_ones() > most;
        let (mut reached, mut frontier) = (0, edges & edges.wrapping_neg());
        while frontier != 0 {
            reached |= frontier;
            let ends = bits(frontier).flat_map(|bit| self.graph.edge(self.arcs[bit]).ends);
            frontier =
                ends.fold(0, |all, end| all | self.incident[end as usize]) & edges & !reached;
        }
        reached == edges && !self.incident.iter().zip(max_degrees).any(passes_twice)
    }

    /// Hierholzer's walk through all `edges`, which leads to `end`.
    pub fn walk(&self, end: Vertex, mut edges: EdgeSet) -> Vec<Arc> {
        let (mut trail, mut walk): (Vec<Arc>, Vec<Arc>) = (Vec::new(), Vec::new());
        loop {
            let here = trail.last().map_or(end, |&arc| self.graph.head(arc));
            if let Some(bit) = bits(self.incident[here as usize] & edges).next() {
                edges ^= 1 << bit;
                trail.push(self.arcs[bit] ^ Arc::from(self.graph.tail(self.arcs[bit]) != here));
            } else if let Some(arc) = trail.pop() {
                walk.push(arc ^ 1);
            } else {
                return walk;
            }
        }
    }
}

/// The positions of the bits that are set, lowest first.
fn bits(mut set: EdgeSet) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(bit)
    })
}
