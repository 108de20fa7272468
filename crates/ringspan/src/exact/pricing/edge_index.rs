//! Looks up the edges of a ring by their ends.

use crate::exact::edges::{EdgeModel, Kind};

/// Indices into [`EdgeModel::edges`].
pub(super) struct EdgeIndex {
    sites: usize,
    links: Vec<u32>,
    pub roots: Vec<RootEdges>,
}

#[derive(Clone)]
pub(super) struct RootEdges {
    pub mate: usize,
    /// A chain's two roots share this and `doubled`.
    pub open: u32,
    pub lone: u32,
    /// By site.
    pub ends: Vec<u32>,
    pub doubled: Vec<u32>,
}

impl EdgeIndex {
    /// An edge that does not exist gets the index after the last.
    pub fn new(model: &EdgeModel) -> Self {
        let (sites, missing) = (model.table.sites, model.edges.len() as u32);
        let by_site = vec![missing; sites];
        let empty = RootEdges {
            mate: 0,
            open: missing,
            lone: missing,
            ends: by_site.clone(),
            doubled: by_site,
        };
        let mut roots = vec![empty; model.roots.len()];
        let mut links = vec![missing; sites * sites];
        for (index, edge) in (0..).zip(&model.edges) {
            let (from, to, root) =
                (edge.from().unwrap_or(0), edge.to().unwrap_or(0), edge.root as usize);
            match edge.kind {
                Kind::Link => (links[from * sites + to], links[to * sites + from]) = (index, index),
                Kind::RootLink => roots[root].ends[to] = index,
                Kind::DoubleLink => roots[root].doubled[to] = index,
                Kind::Lone => roots[root].lone = index,
                Kind::Open => roots[root].open = index,
            }
        }
        for root in 0..roots.len() {
            let mate = model.mate(root as u32) as usize;
            let RootEdges { open, doubled, .. } = roots[root.min(mate)].clone();
            (roots[root].mate, roots[root].open, roots[root].doubled) = (mate, open, doubled);
        }
        Self { sites, links, roots }
    }

    #[inline]
    pub fn link(&self, from: usize, to: usize) -> u32 {
        self.links[from * self.sites + to]
    }
}
