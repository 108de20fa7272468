//! When a number that a design states counts as wrong. NaN is no statement.

/// A design file's numbers are correct to six digits: half a unit in the sixth, at worst.
const TOLERANCE: f64 = 5e-6;

pub(super) fn differs(stated: f64, actual: f64) -> bool {
    differs_beyond(stated, actual, 0.0)
}

/// As [`differs`], where `actual` may itself be off by `rounding`.
pub(super) fn differs_beyond(stated: f64, actual: f64, rounding: f64) -> bool {
    (stated - actual).abs() > TOLERANCE * actual + rounding
}

/// As [`differs`], but whole numbers must agree exactly.
pub(super) fn differs_exactly(stated: f64, actual: f64) -> bool {
    let whole = stated.fract() == 0.0 && actual.fract() == 0.0;
    if whole { stated != actual } else { differs(stated, actual) }
}
