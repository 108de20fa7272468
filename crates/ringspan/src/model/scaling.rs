//! Chooses the powers of ten by which demands and costs become integers.

use super::instance::Instance;
use super::place::LARGEST_NUMBER;
use super::price::Prices;
use super::units::{Scale, decimals_of};

/// The longest link scales to at most this: twelve digits, which an `f64` holds with room to spare.
const MAX_SCALED_LINK: f64 = 1e12;
/// What scaled sums stay under, so that a few of them add up without overflow.
pub(super) const MAX_SUM: f64 = (1u64 << 60) as f64;

/// Holds every demand exactly, unless their sum would then need more than 18 digits.
pub(super) fn load_scale(instance: &Instance) -> Scale {
    let demands = || instance.sites().iter().map(|site| site.demand);
    let needed = demands().map(decimals_of).max().unwrap_or(0);
    Scale::new(needed.min(Scale::max_decimals(demands().sum(), MAX_SUM)))
}

/// The coarsest scale that holds every cost exactly, or else the finest that cannot overflow.
pub(super) fn cost_scale(instance: &Instance, prices: &Prices, group_cost: f64) -> (Scale, bool) {
    let longest = instance.metric().longest();
    let dearest = longest * prices.highest_rate().0.max(1.0);
    let largest_sum = instance.places().len() as f64 * (4.0 * dearest + group_cost);
    let finest = Scale::max_decimals(longest, MAX_SCALED_LINK)
        .min(Scale::max_decimals(dearest, LARGEST_NUMBER))
        .min(Scale::max_decimals(largest_sum, MAX_SUM));
    let decimals = instance.metric().decimals().filter(|_| prices.has_whole_rates());
    match decimals.map(|decimals| decimals.max(decimals_of(group_cost))) {
        Some(needed) if needed <= finest => (Scale::new(needed), true),
        _ => (Scale::new(finest), false),
    }
}
