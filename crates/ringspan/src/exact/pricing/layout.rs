//! Finds the pieces of a ring by their ends.

use crate::exact::pieces::{Kind, Pieces};

/// Indices into [`Pieces::all`].
pub(super) struct Layout {
    sites: usize,
    links: Vec<u32>,
    pub roots: Vec<RootPieces>,
}

#[derive(Clone)]
pub(super) struct RootPieces {
    pub open: u32,
    pub lone: u32,
    /// By site.
    pub ends: Vec<u32>,
    pub doubled: Vec<u32>,
}

impl Layout {
    /// A piece that does not exist gets the index after the last.
    pub fn new(pieces: &Pieces) -> Self {
        let (sites, missing) = (pieces.table.sites, pieces.all.len() as u32);
        let by_site = vec![missing; sites];
        let empty =
            RootPieces { open: missing, lone: missing, ends: by_site.clone(), doubled: by_site };
        let mut roots = vec![empty; pieces.roots.len()];
        let mut links = vec![missing; sites * sites];
        for (index, piece) in (0..).zip(&pieces.all) {
            let (from, to, root) =
                (piece.from().unwrap_or(0), piece.to().unwrap_or(0), piece.root as usize);
            match piece.kind {
                Kind::Link => (links[from * sites + to], links[to * sites + from]) = (index, index),
                Kind::End => roots[root].ends[to] = index,
                Kind::Doubled => roots[root].doubled[to] = index,
                Kind::Lone => roots[root].lone = index,
                Kind::Open => roots[root].open = index,
            }
        }
        Self { sites, links, roots }
    }

    #[inline]
    pub fn link(&self, from: usize, to: usize) -> u32 {
        self.links[from * self.sites + to]
    }

    /// The pieces of the ring at `root` whose other sites are `path`.
    pub fn ring(&self, root: usize, path: &[usize]) -> Vec<u32> {
        let root = &self.roots[root];
        let mut pieces = vec![root.open];
        match *path {
            [] => pieces.push(root.lone),
            [site] => pieces.push(root.doubled[site]),
            [first, .., last] => pieces.extend([root.ends[first], root.ends[last]]),
        }
        pieces.extend(path.windows(2).map(|pair| self.link(pair[0], pair[1])));
        pieces
    }
}
