//! Bridges and cut vertices, from one depth-first search (Hopcroft and Tarjan's low points).

const NONE: u32 = u32::MAX;

/// A depth-first forest of a multigraph. Each tree starts at the least vertex not yet reached.
///
/// It takes linear time and no recursion. Its buffers are reused by [`search`](Self::search).
#[derive(Clone, Debug, Default)]
pub(crate) struct DepthFirst {
    order: Vec<u32>,
    visits: Vec<Visit>,
    /// The head of each vertex's list of half-edges that are still to follow.
    unexplored: Vec<u32>,
    next_half_edge: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
struct Visit {
    position: u32,
    /// The least position that the subtree reaches by one edge outside the forest.
    low: u32,
    parent: u32,
    parent_edge: u32,
}

impl DepthFirst {
    pub fn new(vertices: usize, edges: &[[u32; 2]]) -> Self {
        let mut forest = Self::default();
        forest.search(vertices, edges);
        forest
    }

    /// Forgets the last graph and searches this one. Loops are ignored.
    pub fn search(&mut self, vertices: usize, edges: &[[u32; 2]]) {
        let ends = edges.as_flattened();
        self.order.clear();
        self.visits.clear();
        let unreached = Visit { position: NONE, low: NONE, parent: NONE, parent_edge: NONE };
        self.visits.resize(vertices, unreached);
        self.unexplored.clear();
        self.unexplored.resize(vertices, NONE);
        self.next_half_edge.resize(ends.len(), NONE);
        for (half_edge, &end) in ends.iter().enumerate().rev() {
            self.next_half_edge[half_edge] = self.unexplored[end as usize];
            self.unexplored[end as usize] = half_edge as u32;
        }
        for root in 0..vertices {
            if self.visits[root].position == NONE {
                self.grow_tree(root as u32, ends);
            }
        }
    }

    fn grow_tree(&mut self, root: u32, ends: &[u32]) {
        self.enter(root, NONE, NONE);
        let mut vertex = root as usize;
        loop {
            let (visit, half_edge) = (self.visits[vertex], self.unexplored[vertex]);
            if half_edge == NONE {
                let Some(parent) = self.visits.get_mut(visit.parent as usize) else { return };
                parent.low = parent.low.min(visit.low);
                vertex = visit.parent as usize;
                continue;
            }
            self.unexplored[vertex] = self.next_half_edge[half_edge as usize];
            let (edge, other) = (half_edge / 2, ends[half_edge as usize ^ 1]);
            let position = self.visits[other as usize].position;
            if position == NONE {
                self.enter(other, vertex as u32, edge);
                vertex = other as usize;
            } else if edge != visit.parent_edge {
                self.visits[vertex].low = visit.low.min(position);
            }
        }
    }

    fn enter(&mut self, vertex: u32, parent: u32, parent_edge: u32) {
        let position = self.order.len() as u32;
        self.visits[vertex as usize] = Visit { position, low: position, parent, parent_edge };
        self.order.push(vertex);
    }

    /// All vertices, each before its descendants, and every subtree in one piece.
    pub fn order(&self) -> impl DoubleEndedIterator<Item = usize> + '_ {
        self.order.iter().map(|&vertex| vertex as usize)
    }

    /// `None` for the root of a tree.
    pub fn parent(&self, vertex: usize) -> Option<usize> {
        let parent = self.visits[vertex].parent;
        (parent != NONE).then_some(parent as usize)
    }

    /// The index of the edge from `vertex` to its parent, if that edge is a bridge.
    pub fn bridge_above(&self, vertex: usize) -> Option<usize> {
        let visit = self.visits[vertex];
        (visit.parent != NONE && visit.low == visit.position).then_some(visit.parent_edge as usize)
    }

    /// Whether the subtree of `vertex` is tied to the rest of the graph through its parent alone.
    /// A parent other than a root is then a cut vertex.
    pub fn hangs_on_parent(&self, vertex: usize) -> bool {
        let low = self.visits[vertex].low;
        self.parent(vertex).is_some_and(|parent| low >= self.visits[parent].position)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use rand::RngExt;
    use rustworkx_core::connectivity::{articulation_points, bridges};
    use rustworkx_core::petgraph::graph::UnGraph;

    use super::*;
    use crate::testing::seeded;

    #[test]
    fn agrees_with_an_independent_library() {
        for seed in 0..2000 {
            let random = &mut seeded(seed);
            let count = random.random_range(2..12u32);
            let pairs = (0..count).flat_map(|a| (0..a).map(move |b| [b, a]));
            let edges: Vec<[u32; 2]> = pairs.filter(|_| random.random_bool(0.3)).collect();
            let graph = UnGraph::<(), ()>::from_edges(edges.iter().map(|&[a, b]| (a, b)));
            let forest = DepthFirst::new(count as usize, &edges);

            let found = forest.order().filter_map(|vertex| forest.bridge_above(vertex));
            let expected = bridges(&graph).into_iter().map(|(a, b)| [a.min(b), a.max(b)]);
            assert_eq!(
                found.map(|edge| edges[edge]).collect::<BTreeSet<_>>(),
                expected.map(|ends| ends.map(|end| end.index() as u32)).collect(),
            );

            let is_cut = |&vertex: &usize| {
                let hangs = |&child: &usize| {
                    forest.parent(child) == Some(vertex) && forest.hangs_on_parent(child)
                };
                forest.order().filter(hangs).count() > usize::from(forest.parent(vertex).is_none())
            };
            assert_eq!(
                forest.order().filter(is_cut).collect::<BTreeSet<_>>(),
                articulation_points(&graph, None).iter().map(|vertex| vertex.index()).collect(),
            );
        }
    }

    #[test]
    fn a_doubled_edge_is_no_bridge() {
        let forest = DepthFirst::new(3, &[[0, 1], [1, 0], [1, 2], [2, 2]]);
        assert_eq!([0, 1, 2].map(|vertex| forest.bridge_above(vertex)), [None, None, Some(2)]);
    }
}
