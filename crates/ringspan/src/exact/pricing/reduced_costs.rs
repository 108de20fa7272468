//! Reduced costs of edges in integers, rounded so that they never overstate.

use std::sync::Arc;

use crate::exact::edges::{Constraint, EdgeModel};
use crate::lp::Lp;
use crate::lp::dual_bound::{DualBound, fixed, fixed_cost};

/// The reduced cost of an edge that may not be used. A few of them add up without overflow.
pub(super) const FORBIDDEN: i64 = 1 << 60;
/// The others take at most this many bits, so that a long walk's sum stays far below that.
const BITS: u32 = 44;
/// The simplex's rounding, as a fraction of the objective, and that of the shift, in its units.
const RELATIVE_TOLERANCE: f64 = 1e-8;
const ABSOLUTE_TOLERANCE: i64 = 1000;

pub(super) struct ReducedCosts {
    /// By edge, and then `FORBIDDEN` for all that do not exist.
    of_edges: Vec<i64>,
    /// The low bits of fixed point that are dropped.
    shift: u32,
    /// The rows' part of the bound.
    rows: DualBound,
}

impl ReducedCosts {
    pub fn new(model: &EdgeModel, usable: &[u32], lp: &Lp, rows: &[Arc<Constraint>]) -> Self {
        let mut reduced: Vec<i128> =
            usable.iter().map(|&p| fixed_cost(model.edges[p as usize].cost)).collect();
        let mut bound = DualBound::default();
        for (index, row) in rows.iter().enumerate() {
            let dual = bound.add_row(fixed(lp.dual(index)), row.lower, row.upper);
            if dual != 0 {
                for (reduced, &edge) in reduced.iter_mut().zip(usable) {
                    *reduced -= dual * i128::from(model.coefficient(&row.sum, edge));
                }
            }
        }
        let largest = reduced.iter().map(|reduced| reduced.unsigned_abs()).max().unwrap_or(0);
        let shift = (u128::BITS - largest.leading_zeros()).saturating_sub(BITS);
        let mut of_edges = vec![FORBIDDEN; model.edges.len() + 1];
        for (reduced, &edge) in reduced.iter().zip(usable) {
            of_edges[edge as usize] = (reduced >> shift) as i64;
        }
        Self { of_edges, shift, rows: bound }
    }

    #[inline]
    pub fn of(&self, edge: u32) -> i64 {
        self.of_edges[edge as usize]
    }

    /// Reduced costs above this are the rounding error of a program with this objective.
    pub fn tolerance(&self, objective: f64) -> i64 {
        let relative = fixed(RELATIVE_TOLERANCE * objective) >> self.shift;
        -(relative.min(FORBIDDEN.into()) as i64) - ABSOLUTE_TOLERANCE
    }

    /// The Lagrangian bound on designs of at most `groups` groups, none of reduced cost below
    /// `min`.
    pub fn bound(&self, min: i64, groups: usize) -> DualBound {
        let mut bound = self.rows;
        bound.add_column(i128::from(min) << self.shift, 0.0, groups as f64);
        bound
    }

    /// In such a design under `cutoff`, every group's reduced cost is below this.
    pub fn threshold(&self, min: i64, groups: usize, cutoff: i64) -> i64 {
        let gap = self.bound(min, groups).gap_to(cutoff) >> self.shift;
        (gap + 1).clamp(0, i128::from(FORBIDDEN / 4)) as i64
    }
}
