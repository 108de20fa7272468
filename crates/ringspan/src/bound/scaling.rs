//! Costs times a power of two, which gives duals room below a whole cost. Rounding keeps bounds valid.

use crate::model::Cost;

/// `cost` times two to the `exponent`, rounded down, and `limit` at most.
#[inline]
pub(super) fn scaled(cost: Cost, exponent: i32, limit: i64) -> i64 {
    shift(cost.0.into(), exponent).min(limit.into()) as i64
}

/// A bound on scaled costs as one on the costs themselves, which are whole numbers.
pub(super) fn unscaled(bound: i128, exponent: i32) -> Cost {
    Cost((-shift(-bound.max(0), -exponent)).min(i64::MAX.into()) as i64)
}

#[inline]
fn shift(value: i128, exponent: i32) -> i128 {
    if exponent >= 0 { value << exponent } else { value >> -exponent }
}
