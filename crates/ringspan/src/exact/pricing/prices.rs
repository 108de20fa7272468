//! Reduced costs of pieces in integers, rounded so that they never overstate.

use std::sync::Arc;

use crate::exact::pieces::{Constraint, Pieces};
use crate::lp::Lp;
use crate::lp::certify::{fixed, fixed_cost, round_up};

/// The price of a piece that may not be used. A few of them add up without overflow.
pub(super) const NEVER: i64 = 1 << 60;
/// Other prices take at most this many bits, so that a long walk's sum stays far below `NEVER`.
const PRICE_BITS: u32 = 44;
/// A gain is the simplex's rounding up to this share of the objective, and that of the prices
/// themselves up to this many of their units.
const NOISE_SHARE: f64 = 1e-8;
const NOISE_UNITS: i64 = 1000;

pub(super) struct Prices {
    /// By piece, then `NEVER` for those that the [`Layout`](super::layout::Layout) lacks.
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
        -((fixed(NOISE_SHARE * cost) >> self.shift).min(i128::from(NEVER)) as i64) - NOISE_UNITS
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
