//! The cycle space of a tiny graph, which holds its closed walks as sets of edges.
//!
//! With each bridge drawn twice, the ducts of a ring are a connected subgraph in which every vertex
//! has even degree. Those are sums of the fundamental cycles.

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
        Some(Self { graph, arcs, incident, cycles })
    }

    pub fn length(&self, edges: EdgeSet) -> Length {
        bits(edges).map(|bit| self.graph.edge(self.arcs[bit]).length).sum()
    }

    /// Whether a subgraph with even degrees is one closed walk that obeys the rule on junctions.
    pub fn is_ring(&self, edges: EdgeSet) -> bool {
        let passes_twice = |(incident, &reusable_vertices): (&EdgeSet, &bool)| {
            !reusable_vertices && (incident & edges).count_ones() > 2
        };
        let (mut reached, mut frontier) = (0, edges & edges.wrapping_neg());
        while frontier != 0 {
            reached |= frontier;
            let ends = bits(frontier).flat_map(|bit| self.graph.edge(self.arcs[bit]).ends);
            frontier =
                ends.fold(0, |all, end| all | self.incident[end as usize]) & edges & !reached;
        }
        reached == edges
            && !self.incident.iter().zip(&self.graph.reusable_vertices).any(passes_twice)
    }

    /// Hierholzer's closed walk through all `edges`.
    pub fn walk(&self, start: Vertex, mut edges: EdgeSet) -> Vec<Arc> {
        let (mut trail, mut walk): (Vec<Arc>, Vec<Arc>) = (Vec::new(), Vec::new());
        loop {
            let here = trail.last().map_or(start, |&arc| self.graph.head(arc));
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
