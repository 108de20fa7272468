//! Integer lengths, costs and loads, and their scaling from the input's decimals.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, Sub, SubAssign};

/// A place's index in [`Instance::places`](crate::Instance::places): hubs first, then sites.
pub(crate) type Node = usize;

macro_rules! amount {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(pub i64);

        impl $name {
            pub const ZERO: Self = Self(0);
        }

        impl Add for $name {
            type Output = Self;
            fn add(self, other: Self) -> Self {
                Self(self.0 + other.0)
            }
        }

        impl Sub for $name {
            type Output = Self;
            fn sub(self, other: Self) -> Self {
                Self(self.0 - other.0)
            }
        }

        impl Mul<i64> for $name {
            type Output = Self;
            fn mul(self, times: i64) -> Self {
                Self(self.0 * times)
            }
        }

        impl AddAssign for $name {
            fn add_assign(&mut self, other: Self) {
                self.0 += other.0;
            }
        }

        impl SubAssign for $name {
            fn sub_assign(&mut self, other: Self) {
                self.0 -= other.0;
            }
        }

        impl Sum for $name {
            fn sum<I: Iterator<Item = Self>>(amounts: I) -> Self {
                amounts.fold(Self::ZERO, Add::add)
            }
        }
    };
}

amount! {
    /// A scaled length: what `--max-length` limits.
    Length
}

amount! {
    /// A scaled cost: what is minimised. Its unit is the price of one unit of [`Length`] of plain
    /// cable. Four links and a group's price for every place sum to less than 2⁶⁰.
    Cost
}

impl Length {
    /// What so much plain cable costs.
    #[inline]
    pub fn cable_cost(self) -> Cost {
        Cost(self.0)
    }
}

impl Cost {
    /// The length of plain cable that costs this. A solver that sums only costs may use it where
    /// links are priced by their length alone.
    #[inline]
    pub fn cable_length(self) -> Length {
        Length(self.0)
    }
}

amount! {
    /// A scaled demand. All demands together sum to less than 2⁶¹.
    Load
}

/// A power of ten that turns the input's numbers into integers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    decimals: i32,
    factor: f64,
}

/// Powers of ten stay finite, with room to spare, up to this one.
const MAX_DECIMALS: i32 = 200;

impl Scale {
    pub fn new(decimals: i32) -> Self {
        Self { decimals, factor: libm::exp10(f64::from(decimals)) }
    }

    /// The most decimals at which `value` scales to no more than `ceiling`.
    pub fn max_decimals(value: f64, ceiling: f64) -> i32 {
        (libm::log10(ceiling / value).floor() as i32).min(MAX_DECIMALS)
    }

    /// The nearest integer; `value` is not negative.
    #[inline]
    pub fn nearest(self, value: f64) -> i64 {
        (value * self.factor + 0.5) as i64
    }

    /// The integer at or below the decimal that `value` was written as, without binary error.
    pub fn floor(self, value: f64) -> i64 {
        let (digits, exponent) = as_decimal(value);
        let shift = exponent + self.decimals;
        let power = 10i64.saturating_pow(shift.unsigned_abs());
        if shift >= 0 { digits.saturating_mul(power) } else { digits / power }
    }

    pub fn unscale(self, amount: i64) -> f64 {
        if self.decimals >= 0 {
            amount as f64 / self.factor
        } else {
            amount as f64 * libm::exp10(f64::from(-self.decimals))
        }
    }
}

/// `value` to 14 digits, which hides the binary error of products and sums of money.
pub(crate) fn rounded(value: f64) -> f64 {
    // Adding zero turns the -0 of an empty sum into 0.
    format!("{value:.13e}").parse().unwrap_or(value) + 0.0
}

/// The decimal places that `value` was written with.
pub(crate) fn decimals_of(value: f64) -> i32 {
    (-as_decimal(value).1).max(0)
}

/// The most decimal places that any of `values` was written with; `None` as soon as one looks
/// computed rather than written.
pub(crate) fn decimals_of_all(values: impl Iterator<Item = f64>) -> Option<i32> {
    let (mut most, mut factor) = (0, 1.0);
    for value in values {
        // A matrix has millions of entries, and nearly all fit the places found so far.
        if exact_digits(value, factor).is_none() {
            most = Some(decimals_of(value).max(most)).filter(|&most| most <= f64::DIGITS as i32)?;
            factor = 10i64.pow(most as u32) as f64;
        }
    }
    Some(most)
}

/// `value` × `factor`, if that is a whole number that an `f64` keeps all digits of.
fn exact_digits(value: f64, factor: f64) -> Option<i64> {
    let digits = (value * factor + 0.5) as i64;
    (digits as f64 / factor == value && (factor == 1.0 || digits < 10i64.pow(15))).then_some(digits)
}

/// `value` as digits × 10^exponent. It keeps the 15 digits that survive a trip through an `f64`,
/// so that a computed 0.30000000000000004 is 0.3.
fn as_decimal(value: f64) -> (i64, i32) {
    for (exponent, factor) in [(0, 1.0), (-1, 1e1), (-2, 1e2), (-3, 1e3)] {
        if let Some(digits) = exact_digits(value, factor) {
            return (digits, exponent);
        }
    }
    let text = format!("{value:.14e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let digits = mantissa.trim_end_matches('0').replace('.', "");
    let exponent = exponent.parse().unwrap_or(0) + 1 - digits.len() as i32;
    (digits.parse().unwrap_or(0), exponent)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_scale_exactly() {
        assert_eq!([7.0, 0.1, 0.1 + 0.2, 1.25e-7, 1e15].map(decimals_of), [0, 1, 1, 9, 0]);
        assert_eq!(decimals_of_all([2.5, 0.12345, 9.54321, 0.1 + 0.2, 1e15].into_iter()), Some(5));
        assert_eq!(decimals_of_all([2.5, 0.01 / 3.0].into_iter()), None);
        assert_eq!(Scale::new(2).floor(0.29), 29);
        assert_eq!(Scale::new(1).floor(0.29), 2);
        assert_eq!(Scale::new(13).floor(1772.7499999995052), 17_727_499_999_995_100);
        assert_eq!(Scale::new(9).floor(1e15), i64::MAX);
        assert_eq!(Scale::new(-2).unscale(7), 700.0);
    }
}
