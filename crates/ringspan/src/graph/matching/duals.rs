//! A snapshot of the duals that prices any edge, in the graph or not, in constant time.

use super::blossom::DUAL_SCALE;
use super::nested::{NestedBlossoms, Vertex};

pub(super) struct Duals {
    vertices: Vec<Span>,
    /// `shared[level][rank]`: the duals of the blossoms that hold all of the vertices from `rank`
    /// to `rank + 2^level`.
    shared: Vec<Vec<i64>>,
}

/// Some vertices: their greatest dual, and the ranks that they lie between in an order where each
/// blossom is a run.
#[derive(Clone, Copy, Default)]
pub(super) struct Span {
    dual: i64,
    first: u32,
    last: u32,
}

impl Span {
    pub fn join(self, other: Self) -> Self {
        Self {
            dual: self.dual.max(other.dual),
            first: self.first.min(other.first),
            last: self.last.max(other.last),
        }
    }
}

impl Duals {
    pub fn new(nested: &NestedBlossoms) -> Self {
        let runs = nested.runs();
        let mut vertices = vec![Span::default(); runs.len()];
        for (&(vertex, _), rank) in runs.iter().zip(0..) {
            vertices[vertex] = Span { dual: nested.dual(vertex, 0), first: rank, last: rank };
        }
        let mut shared = vec![runs[1..].iter().map(|&(_, shared)| shared).collect::<Vec<_>>()];
        for level in 0..runs.len().ilog2() as usize {
            let halves = shared[level].iter().zip(shared[level].iter().skip(1 << level));
            shared.push(halves.map(|(&left, &right)| left.min(right)).collect());
        }
        Self { vertices, shared }
    }

    pub fn span(&self, vertex: Vertex) -> Span {
        self.vertices[vertex]
    }

    /// Whether an edge at this `price` from `vertex` into `others` might improve the matching. For
    /// a single other vertex the answer is exact: the edge's reduced cost is negative.
    #[inline]
    pub fn undercut_by(&self, vertex: Vertex, others: Span, price: i64) -> bool {
        let own = self.vertices[vertex];
        let excess = own.dual + others.dual - DUAL_SCALE * price;
        excess > 0 && {
            // An edge does not cross the blossoms that hold both of its ends.
            let Span { first, last, .. } = own.join(others);
            let level = (last - first).ilog2();
            let row = &self.shared[level as usize];
            excess > 2 * row[first as usize].min(row[(last - (1 << level)) as usize])
        }
    }
}
