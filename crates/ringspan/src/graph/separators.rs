//! The bridges and cut vertices that lie between hubs.
//!
//! A ring may use a bridge or a cut vertex twice, as it must come back. A chain need not come back
//! through one that parts its two hubs, and so may use that only once.

use std::ops::Range;

use rustc_hash::FxHashMap;

/// An edge or a vertex that splits the graph in two, with the ranks of the hubs on one side.
pub(crate) type Separator = (u32, Range<u32>);

#[derive(Default)]
pub(crate) struct Separators {
    /// By the vertex of each hub, its rank in a depth-first order.
    pub ranks: FxHashMap<u32, u32>,
    pub edges: Vec<Separator>,
    pub vertices: Vec<Separator>,
}

impl Separators {
    /// The edges and the vertices that part the hubs at these two vertices.
    pub fn between(&self, ends: [u32; 2]) -> [Vec<u32>; 2] {
        let [Some(a), Some(b)] = ends.map(|end| self.ranks.get(&end)) else {
            return Default::default();
        };
        let [edges, mut vertices]: [Vec<u32>; 2] = [&self.edges, &self.vertices].map(|all| {
            let parting = all.iter().filter(|(_, side)| side.contains(a) != side.contains(b));
            parting.map(|separator| separator.0).collect()
        });
        vertices.retain(|vertex| !ends.contains(vertex));
        [edges, vertices]
    }

    /// The same in a graph that numbers these edges and vertices anew, and lacks some.
    pub fn renumbered(
        &self,
        edge: impl Fn(u32) -> Option<u32>,
        vertex: impl Fn(u32) -> Option<u32>,
    ) -> Self {
        let renumber = |all: &[Separator], number: &dyn Fn(u32) -> Option<u32>| {
            all.iter().filter_map(|(old, side)| Some((number(*old)?, side.clone()))).collect()
        };
        Self {
            ranks: self.ranks.iter().filter_map(|(&at, &rank)| Some((vertex(at)?, rank))).collect(),
            edges: renumber(&self.edges, &edge),
            vertices: renumber(&self.vertices, &vertex),
        }
    }
}
