//! Reduced costs of pieces in integers, rounded so that they never overstate.

use std::sync::Arc;

use crate::exact::pieces::{Constraint, Kind, Pieces};
use crate::lp::Lp;
use crate::lp::certify::{fixed, fixed_cost, round_up};

/// The price of a piece that may not be used. A few of them add up without overflow.
pub(super) const NEVER: i64 = 1 << 60;
/// Other prices take at most this many bits, so that a long walk's sum stays far below `NEVER`.
const PRICE_BITS: u32 = 44;

pub(super) struct Prices {
    /// By piece, then `NEVER` for those that the [`Layout`] lacks.
    of_pieces: Vec<i64>,
    /// The low bits of fixed point that the prices lack.
    shift: u32,
    /// The duals times the right-hand sides, in fixed point.
    base: i128,
}

impl Prices {
    pub fn new(pieces: &Pieces, usable: &[u32], lp: &Lp, rows: &[Arc<Constraint>]) -> Self {
        let mut reduced: Vec<i128> =
            usable.iter().map(|&p| fixed_cost(pieces.all[p as usize].cost)).collect();
        let mut base = 0;
        for (index, row) in rows.iter().enumerate() {
            let dual = fixed(lp.dual(index));
            let side = if dual > 0 { row.lower } else { row.upper };
            if dual != 0 && side.is_finite() {
                base += dual * side as i128;
                for (reduced, &piece) in reduced.iter_mut().zip(usable) {
                    *reduced -= dual * i128::from(pieces.coefficient(&row.sum, piece));
                }
            }
        }
        let largest = reduced.iter().map(|reduced| reduced.unsigned_abs()).max().unwrap_or(0);
        let shift = (u128::BITS - largest.leading_zeros()).saturating_sub(PRICE_BITS);
        let mut of_pieces = vec![NEVER; pieces.all.len() + 1];
        for (reduced, &piece) in reduced.iter().zip(usable) {
            of_pieces[piece as usize] = (reduced >> shift) as i64;
        }
        Self { of_pieces, shift, base }
    }

    #[inline]
    pub fn of(&self, piece: u32) -> i64 {
        self.of_pieces[piece as usize]
    }

    /// Prices above this are the rounding error of a program whose objective is about `cost`.
    pub fn noise(&self, cost: f64) -> i64 {
        -((fixed(1e-8 * cost) >> self.shift).min(i128::from(NEVER)) as i64) - 1000
    }

    /// What a design of at most `groups` groups costs at least, if none is priced below `least`.
    pub fn bound(&self, least: i64, groups: usize) -> i64 {
        round_up(self.fixed_bound(least, groups))
    }

    /// In such a design under `cutoff`, every group is priced below this.
    pub fn limit(&self, least: i64, groups: usize, cutoff: i64) -> i64 {
        let room = (fixed_cost(cutoff - 1) - self.fixed_bound(least, groups)) >> self.shift;
        (room + 1).clamp(0, i128::from(NEVER / 4)) as i64
    }

    fn fixed_bound(&self, least: i64, groups: usize) -> i128 {
        self.base + (i128::from(least.min(0)) << self.shift) * groups as i128
    }
}

/// Finds pieces by their ends.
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
                Kind::Link if pieces.degree() == 1 => links[from * sites + to] = index,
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
