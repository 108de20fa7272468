//! Keeps the cheapest of the changes to a group whose cost is not its length.

use crate::search::matrix::group::Group;
use crate::search::matrix::region::Region;

/// Costs are sums of `f64`, rounded once for each group, so smaller differences mean nothing.
pub(in crate::search::matrix) const COST_TOLERANCE: f64 = 2.0;

pub(super) struct Cheapest<T> {
    /// Each with its cost and its growth in length.
    pub found: Option<(T, f64, i32)>,
    /// The cost and the length penalty of what was found.
    pub price: f64,
    /// By how much the group may grow.
    slack: f64,
    length_penalty: f64,
}

impl<T> Cheapest<T> {
    #[inline]
    pub fn new(region: &Region, group: &Group, length_penalty: f64) -> Self {
        let slack = (region.limits.max.length - group.length).0 as f64;
        Self { found: None, price: f64::MAX, slack, length_penalty }
    }

    /// From now on a change must cost clearly less than leaving the group as it is, at `cost`.
    #[inline]
    pub fn below(mut self, cost: f64) -> Self {
        self.price = cost + self.penalty(0) - COST_TOLERANCE;
        self
    }

    #[inline]
    pub fn offer(&mut self, change: T, cost: f64, growth: i32) {
        if cost < self.price && cost + self.penalty(growth) < self.price {
            (self.price, self.found) = (cost + self.penalty(growth), Some((change, cost, growth)));
        }
    }

    #[inline]
    fn penalty(&self, growth: i32) -> f64 {
        self.length_penalty * (f64::from(growth) - self.slack).max(0.0)
    }
}
