//! Bounds that hold whatever the simplex method's rounding did.
//!
//! For any multipliers `y`, `c·x = y·Ax + (c − yA)·x`, and each term on the right is least at one
//! of its bounds. The duals are rounded to fixed point and that sum is taken in integers, so bad
//! duals can weaken the bound and never falsify it. Costs, coefficients and finite bounds must be
//! whole numbers, and every column's bounds finite.

use super::Lp;

/// Binary places kept of each dual.
const PLACES: u32 = 32;
const ONE: f64 = (1u64 << PLACES) as f64;
/// Duals are clamped to this, which leaves 33 bits of an `i128` for coefficients and sums.
const LARGEST_DUAL: f64 = (1u64 << 62) as f64;

/// A proof that every solution within the current bounds costs at least so much.
pub(crate) struct Certificate {
    bound: i128,
    reduced_costs: Vec<i128>,
}

impl Certificate {
    /// The least cost of a solution in whole numbers.
    pub fn bound(&self) -> i64 {
        round_up(self.bound)
    }

    /// Whether the bound takes the column at its upper bound, rather than its lower one.
    pub fn favours_upper(&self, column: usize) -> bool {
        self.reduced_costs[column] < 0
    }

    /// The least cost of a solution in whole numbers with the column off the bound it favours.
    pub fn bound_if_moved(&self, column: usize) -> i64 {
        round_up(self.bound + self.reduced_costs[column].abs())
    }
}

impl Lp {
    /// The bound that the latest duals prove, however the solve ended.
    pub fn certify(&self) -> Certificate {
        let costs = self.now.columns.iter().map(|column| whole(column.cost) << PLACES);
        self.combine((0..self.row_count()).map(|row| self.dual(row)), costs.collect())
    }

    /// Whether the latest solve found a true proof that there is no solution.
    pub fn is_proved_infeasible(&self) -> bool {
        let largest = self.ray.iter().fold(0.0, |largest, entry| entry.abs().max(largest));
        let multipliers = self.ray.iter().map(|entry| entry / largest * ONE);
        largest > 0.0 && self.combine(multipliers, vec![0; self.column_count()]).bound > 0
    }

    fn combine(&self, duals: impl Iterator<Item = f64>, costs: Vec<i128>) -> Certificate {
        let (mut bound, mut reduced_costs) = (0, costs);
        for ((dual, slack), row) in duals.zip(&self.now.slacks).zip(&self.matrix.rows) {
            let side = if dual > 0.0 { -slack.upper } else { -slack.lower };
            if dual != 0.0 && side.is_finite() {
                let dual = fixed(dual);
                bound += dual * whole(side);
                for &(column, coefficient) in row {
                    reduced_costs[column as usize] -= dual * whole(coefficient);
                }
            }
        }
        for (&reduced, column) in reduced_costs.iter().zip(&self.now.columns) {
            bound += reduced * whole(if reduced < 0 { column.upper } else { column.lower });
        }
        Certificate { bound, reduced_costs }
    }
}

#[inline]
fn whole(number: f64) -> i128 {
    debug_assert_eq!(number as i64 as f64, number);
    i128::from(number as i64)
}

/// A dual in fixed point.
pub(crate) fn fixed(dual: f64) -> i128 {
    (dual.clamp(-LARGEST_DUAL, LARGEST_DUAL) * ONE) as i128
}

/// A cost in fixed point.
pub(crate) fn fixed_cost(cost: i64) -> i128 {
    i128::from(cost) << PLACES
}

/// The least whole cost at or above a bound in fixed point.
pub(crate) fn round_up(fixed: i128) -> i64 {
    (-(-fixed >> PLACES)).clamp(i64::MIN.into(), i64::MAX.into()) as i64
}
