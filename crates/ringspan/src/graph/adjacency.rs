//! The edges at each vertex of a sparse graph, in one allocation.

pub(crate) struct Adjacency {
    starts: Vec<u32>,
    entries: Vec<u32>,
}

impl Adjacency {
    /// Lists each `(vertex, entry)` under its vertex, in the order given.
    pub fn new(vertices: usize, pairs: impl Iterator<Item = (usize, usize)> + Clone) -> Self {
        let mut starts = vec![0u32; vertices + 2];
        pairs.clone().for_each(|(vertex, _)| starts[vertex + 2] += 1);
        for vertex in 2..starts.len() {
            starts[vertex] += starts[vertex - 1];
        }
        let mut entries = vec![0; starts[vertices + 1] as usize];
        pairs.for_each(|(vertex, entry)| {
            entries[starts[vertex + 1] as usize] = entry as u32;
            starts[vertex + 1] += 1;
        });
        Self { starts, entries }
    }

    #[inline]
    pub fn of(&self, vertex: usize) -> &[u32] {
        &self.entries[self.starts[vertex] as usize..self.starts[vertex + 1] as usize]
    }
}

/// Each vertex of the tree with these `edges` and its parent, depth first from `root`, which is
/// left out. This order is the doubled tree, shortcut.
pub(crate) fn preorder(
    vertices: usize,
    edges: &[(usize, usize)],
    root: usize,
) -> Vec<(usize, usize)> {
    let adjacency = Adjacency::new(vertices, edges.iter().flat_map(|&(a, b)| [(a, b), (b, a)]));
    let mut order = Vec::with_capacity(edges.len());
    let mut stack = vec![(root, root)];
    while let Some((vertex, parent)) = stack.pop() {
        if vertex != root {
            order.push((vertex, parent));
        }
        let around = adjacency.of(vertex).iter().rev().map(|&next| next as usize);
        stack.extend(around.filter(|&next| next != parent).map(|child| (child, vertex)));
    }
    order
}
