//! A tree through all terminals, and the shortest-path heuristic that builds one.

use super::graph::{NONE, ShortestPaths, SteinerGraph, UNREACHED};
use crate::model::Cost;
use crate::union_find::UnionFind;

/// Rooted at the first terminal. All its leaves are terminals.
pub(super) struct Tree {
    pub cost: Cost,
    /// The edge above each vertex but the root.
    pub edges: Vec<usize>,
    pub has_edge: Vec<bool>,
    /// By vertex: its place in preorder, or `NONE` off the tree.
    positions: Vec<u32>,
    /// By vertex: how many vertices its subtree has.
    sizes: Vec<u32>,
}

impl Tree {
    /// Takes each of `edges` that closes no cycle, and prunes. They must join all terminals.
    pub fn spanning(graph: &SteinerGraph, edges: impl IntoIterator<Item = usize>) -> Self {
        let mut parts = UnionFind::new(graph.vertex_count());
        let mut has_edge = vec![false; graph.edge_count()];
        for edge in edges {
            has_edge[edge] |= parts.join(graph.tail(2 * edge), graph.tail(2 * edge + 1));
        }
        let root = graph.terminals[0];
        let (mut preorder, mut stack) = (Vec::new(), vec![(usize::MAX, root)]);
        while let Some((down, vertex)) = stack.pop() {
            preorder.push((down, vertex));
            stack.extend(
                graph.arcs(vertex).filter(|&(arc, _)| has_edge[arc / 2] && arc ^ 1 != down),
            );
        }
        let mut sizes = vec![0; graph.vertex_count()];
        for &(down, vertex) in preorder[1..].iter().rev() {
            if sizes[vertex] > 0 || graph.is_terminal[vertex] {
                sizes[vertex] += 1;
                sizes[graph.tail(down)] += sizes[vertex];
            }
        }
        sizes[root] += 1;
        preorder.retain(|&(_, vertex)| sizes[vertex] > 0);
        let mut positions = vec![NONE; graph.vertex_count()];
        for (position, &(_, vertex)) in preorder.iter().enumerate() {
            positions[vertex] = position as u32;
        }
        let edges: Vec<usize> = preorder[1..].iter().map(|&(down, _)| down / 2).collect();
        has_edge.fill(false);
        edges.iter().for_each(|&edge| has_edge[edge] = true);
        let cost = edges.iter().map(|&edge| graph.costs[edge]).sum();
        Self { cost, edges, has_edge, positions, sizes }
    }

    /// The heuristic of Takahashi and Matsuyama: from `root`, add the shortest path to the nearest
    /// required vertex until none is left. Then the cheapest tree on the same vertices is taken.
    /// Arcs whose `weight` is below `UNREACHED` must lead to every terminal.
    pub fn by_shortest_paths(
        graph: &SteinerGraph,
        root: usize,
        is_required: &[bool],
        weight: impl Fn(usize) -> Cost,
    ) -> Self {
        let mut paths = ShortestPaths::new(graph);
        let mut is_joined = vec![false; graph.vertex_count()];
        let mut missing = is_required.iter().filter(|&&required| required).count();
        paths.add_source(root);
        while let Some(vertex) = paths.settle().filter(|_| missing > 0) {
            if !is_required[vertex] || is_joined[vertex] {
                paths.relax(vertex, &weight, |_| UNREACHED);
                continue;
            }
            let path: Vec<usize> = paths.path_to(vertex).map(|arc| graph.tail(arc)).collect();
            for vertex in path.into_iter().chain([vertex]) {
                if !std::mem::replace(&mut is_joined[vertex], true) {
                    missing -= usize::from(is_required[vertex]);
                    paths.add_source(vertex);
                }
            }
        }
        let is_inside = |&edge: &usize| graph.ends[edge].iter().all(|&end| is_joined[end as usize]);
        let mut edges: Vec<usize> = (0..graph.edge_count()).filter(is_inside).collect();
        edges.sort_by_key(|&edge| graph.costs[edge]);
        Self::spanning(graph, edges)
    }

    pub fn has_vertex(&self, vertex: usize) -> bool {
        self.positions[vertex] != NONE
    }

    /// How many vertices lie at or below `vertex`.
    pub fn size(&self, vertex: usize) -> usize {
        self.sizes[vertex] as usize
    }

    #[inline]
    pub fn is_below(&self, vertex: usize, top: usize) -> bool {
        self.positions[vertex].wrapping_sub(self.positions[top]) < self.sizes[top]
    }

    /// The tree's arcs that leave `vertex`, with their heads.
    pub fn arcs<'a>(
        &'a self,
        graph: &'a SteinerGraph,
        vertex: usize,
    ) -> impl Iterator<Item = (usize, usize)> + 'a {
        graph.arcs(vertex).filter(|&(arc, _)| self.has_edge[arc / 2])
    }

    /// For each vertex, whether it is a terminal or the tree branches there.
    pub fn key_vertices(&self, graph: &SteinerGraph) -> Vec<bool> {
        let branches = |vertex| self.has_vertex(vertex) && self.arcs(graph, vertex).count() > 2;
        (0..graph.vertex_count())
            .map(|vertex| graph.is_terminal[vertex] || branches(vertex))
            .collect()
    }
}
