//! Demands as small positive integers, so that a table can have a row for each load.

use super::packing::BindingLimit;
use crate::model::{Node, Problem};

/// Rounding loses more at some scales than at others, so this many are tried, from the finest
/// down to half of it.
const SCALES: i64 = 48;

/// Every valid group weighs at most `capacity`, and every site at least 1.
pub(super) struct Weights {
    pub of: Vec<usize>,
    pub capacity: usize,
}

impl Weights {
    /// The weights of `sites` that lose least, for a capacity of about `levels` at most. Groups of
    /// more sites than that need more.
    pub fn new(problem: &Problem, sites: &[Node], levels: usize) -> Self {
        let limit = BindingLimit::new(problem);
        let mut sizes: Vec<i64> = sites.iter().map(|&site| limit.size(site)).collect();
        let unit = limit.unit();
        sizes.iter_mut().for_each(|size| *size /= unit);
        let (room, levels) = ((limit.room / unit).max(1), levels as i64);
        let scaled = |scale| Self::scaled(&sizes, room, scale, problem.max_group_sites());
        if room <= levels && !sizes.contains(&0) {
            return scaled(room);
        }
        let scales = (0..=SCALES).map(|step| levels - levels * step / (2 * SCALES));
        let best = |a: Self, b: Self| if b.groups() >= a.groups() { b } else { a };
        scales.map(scaled).fold(scaled(levels), best)
    }

    pub fn total(&self) -> usize {
        self.of.iter().sum()
    }

    /// How many groups the sites fill.
    pub fn groups(&self) -> f64 {
        self.total() as f64 / self.capacity as f64
    }

    /// Rounds `room` to `scale` steps. A site that would weigh nothing weighs 1, so the capacity is
    /// found afresh: as the fractional knapsack's, which no whole group exceeds.
    fn scaled(sizes: &[i64], room: i64, scale: i64, max_group_sites: usize) -> Self {
        let weigh = |size: i64| (i128::from(size) * i128::from(scale) / i128::from(room)).max(1);
        let of: Vec<usize> = sizes.iter().map(|&size| weigh(size) as usize).collect();
        let capacity = most_weight(sizes, &of, room);
        let heaviest = of.iter().copied().max().unwrap_or(1);
        Self { of, capacity: capacity.min(heaviest * max_group_sites).max(heaviest) }
    }
}

/// No items whose sizes fit into `room` weigh more: the optimum of the fractional knapsack.
pub(super) fn most_weight(sizes: &[i64], weights: &[usize], room: i64) -> usize {
    let mut items: Vec<(i128, i128)> =
        sizes.iter().zip(weights).map(|(&size, &weight)| (size.into(), weight as i128)).collect();
    items.sort_by(|a, b| (a.0 * b.1).cmp(&(b.0 * a.1)));
    let (mut left, mut most) = (i128::from(room), 0);
    for (size, weight) in items {
        if size > left {
            return (most + weight * left / size) as usize;
        }
        (left, most) = (left - size, most + weight);
    }
    most as usize
}
