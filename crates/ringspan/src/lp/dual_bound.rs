//! Safe dual bounds (Neumaier and Shcherbina), which hold whatever the simplex method's rounding
//! did.
//!
//! For any multipliers `y`, `c·x = y·Ax + (c − yA)·x`, and each term on the right is least at one
//! of its bounds. The duals are rounded to fixed point and that sum is taken in integers, so bad
//! duals can weaken the bound and never falsify it. Costs, coefficients and finite bounds must be
//! whole numbers.

use super::program::Lp;

/// Binary places kept of each dual.
const PLACES: u32 = 32;
const ONE: f64 = (1u64 << PLACES) as f64;
/// Duals are clamped to this, which leaves 33 bits of an `i128` for coefficients and sums.
const MAX_DUAL: f64 = (1u64 << 62) as f64;

/// The sum above, in fixed point. It is a bound once every row and column has been added.
#[derive(Clone, Copy, Default)]
pub(crate) struct DualBound(i128);

impl DualBound {
    /// Adds a row. Returns the dual to price it at: zero if the sign calls for an infinite side.
    pub fn add_row(&mut self, dual: i128, lower: f64, upper: f64) -> i128 {
        let side = if dual > 0 { lower } else { upper };
        if side.is_infinite() {
            return 0;
        }
        self.0 += dual * whole(side);
        dual
    }

    /// Adds a column with finite bounds.
    #[inline]
    pub fn add_column(&mut self, reduced_cost: i128, lower: f64, upper: f64) {
        self.0 += reduced_cost * whole(if reduced_cost < 0 { upper } else { lower });
    }

    /// The least cost of a solution in whole numbers.
    pub fn value(self) -> i64 {
        (-(-self.0 >> PLACES)).clamp(i64::MIN.into(), i64::MAX.into()) as i64
    }

    /// For reduced-cost fixing: in a solution under `cutoff`, a column whose reduced cost is larger
    /// than this in size stays at its cheaper bound.
    pub fn gap_to(self, cutoff: i64) -> i128 {
        fixed_cost(cutoff - 1) - self.0
    }
}

impl Lp {
    /// The bound that the latest duals prove, however the solve ended, and their reduced costs.
    pub fn dual_bound(&self) -> (DualBound, Vec<i128>) {
        let costs = self.now.columns.iter().map(|column| whole(column.cost) << PLACES);
        self.bound_from((0..self.row_count()).map(|row| self.dual(row)), costs.collect())
    }

    /// Whether the latest solve's Farkas ray proves that there is no solution.
    pub fn is_proved_infeasible(&self) -> bool {
        let largest = self.ray.iter().fold(0.0, |largest, entry| entry.abs().max(largest));
        let multipliers = self.ray.iter().map(|entry| entry / largest * ONE);
        largest > 0.0 && self.bound_from(multipliers, vec![0; self.column_count()]).0.value() > 0
    }

    fn bound_from(
        &self,
        duals: impl Iterator<Item = f64>,
        costs: Vec<i128>,
    ) -> (DualBound, Vec<i128>) {
        let (mut bound, mut reduced_costs) = (DualBound::default(), costs);
        for ((dual, slack), row) in duals.zip(&self.now.slacks).zip(&self.matrix.rows) {
            let dual = bound.add_row(fixed(dual), -slack.upper, -slack.lower);
            for &(column, coefficient) in if dual == 0 { &[] } else { &row[..] } {
                reduced_costs[column as usize] -= dual * whole(coefficient);
            }
        }
        for (&reduced_cost, column) in reduced_costs.iter().zip(&self.now.columns) {
            bound.add_column(reduced_cost, column.lower, column.upper);
        }
        (bound, reduced_costs)
    }
}

#[inline]
fn whole(number: f64) -> i128 {
    debug_assert_eq!(number as i64 as f64, number);
    i128::from(number as i64)
}

/// A dual in fixed point.
pub(crate) fn fixed(dual: f64) -> i128 {
    (dual.clamp(-MAX_DUAL, MAX_DUAL) * ONE) as i128
}

/// A cost in fixed point.
pub(crate) fn fixed_cost(cost: i64) -> i128 {
    i128::from(cost) << PLACES
}
