//! Set partitioning by dynamic programming over the subsets of a few sites, in 3ⁿ steps a layer.
//!
//! The caller says what each set of sites costs as one group at each *home*, such as a hub or a
//! group that is already built. Sets are bit masks.

use crate::graph::bits::subsets;
use crate::model::Cost;

/// The cost of a set that cannot be served. Two of them add up without overflow.
const INFEASIBLE: i64 = i64::MAX / 4;
/// Sets that are priced between two questions whether to stop.
const STOP_INTERVAL: usize = 32;

/// Time ran out, or the problem is too large to try.
#[derive(Debug)]
pub(crate) struct Unfinished;

/// How many groups a home takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum GroupCount {
    Any,
    AtMost(usize),
    /// One, which is paid for even if it gets the empty set.
    ExactlyOne,
}

/// Which of several equally cheap sets a group takes, by their masks.
#[derive(Clone, Copy)]
pub(crate) enum TieBreak {
    Smallest,
    Largest,
    /// The largest that holds the first site left. Only for [`GroupCount::Any`] at the first home.
    LargestWithFirst,
}

struct Home<H> {
    name: H,
    count: GroupCount,
    tie_break: TieBreak,
    /// By set, its cost as one group. The empty set's is that of adding no group.
    costs: Vec<i64>,
}

pub(crate) struct SubsetDp<'a, H> {
    sites: usize,
    stop: &'a dyn Fn() -> bool,
    homes: Vec<Home<H>>,
    /// Each layer's home, and by set the least cost of serving it with the layers so far. A layer
    /// adds one group, or any number under [`GroupCount::Any`]. The first serves only the empty
    /// set.
    layers: Vec<(usize, Vec<i64>)>,
}

impl<'a, H: Copy> SubsetDp<'a, H> {
    pub fn new(sites: usize, stop: &'a dyn Fn() -> bool) -> Self {
        let mut least = vec![INFEASIBLE; 1 << sites];
        least[0] = 0;
        Self { sites, stop, homes: Vec::new(), layers: vec![(0, least)] }
    }

    /// Adds a home at which a set costs `cost(set)`, or `None` if the rules forbid that group.
    /// The empty set is asked for only under [`GroupCount::ExactlyOne`].
    pub fn add_home(
        &mut self,
        name: H,
        count: GroupCount,
        tie_break: TieBreak,
        mut cost: impl FnMut(usize) -> Option<Cost>,
    ) -> Result<(), Unfinished> {
        let cost = |set| match set {
            0 if count != GroupCount::ExactlyOne => 0,
            _ => cost(set).map_or(INFEASIBLE, |cost| cost.0.min(INFEASIBLE)),
        };
        let costs = tabulate(self.sites, self.stop, cost)?;
        for _ in 0..if let GroupCount::AtMost(groups) = count { groups } else { 1 } {
            let before = &self.layers[self.layers.len() - 1].1;
            let least = self.next_layer(before, &costs, count == GroupCount::Any)?;
            if count != GroupCount::ExactlyOne && least == *before {
                break;
            }
            self.layers.push((self.homes.len(), least));
        }
        self.homes.push(Home { name, count, tie_break, costs });
        Ok(())
    }

    fn next_layer(&self, before: &[i64], costs: &[i64], any: bool) -> Result<Vec<i64>, Unfinished> {
        let mut least: Vec<i64> =
            before.iter().map(|cost| (cost + costs[0]).min(INFEASIBLE)).collect();
        let all = least.len() - 1;
        for first in (0..self.sites).rev() {
            let later = all & !((2 << first) - 1);
            // Among groups of one home, the one with the first site may as well be added last.
            let others = if any && self.layers.len() == 1 { later } else { all };
            let groups = subsets(later).map(|rest| rest | 1 << first);
            for group in groups.filter(|&group| costs[group] < INFEASIBLE) {
                if (self.stop)() {
                    return Err(Unfinished);
                }
                for rest in subsets(others & !group) {
                    let cost = costs[group] + if any { least[rest] } else { before[rest] };
                    least[rest | group] = least[rest | group].min(cost);
                }
            }
        }
        Ok(least)
    }

    /// The home and the set of each group in the cheapest partition of all sites, the last home
    /// first; `None` if there is no partition. A home that takes no site is left out.
    pub fn cheapest(&self) -> Option<Vec<(H, usize)>> {
        self.cheapest_of((1 << self.sites) - 1)
    }

    /// What the cheapest partition of `set` costs, if there is one.
    pub fn cost_of(&self, set: usize) -> Option<Cost> {
        Some(Cost(self.layers.last()?.1[set])).filter(|cost| cost.0 < INFEASIBLE)
    }

    /// As [`cheapest`](Self::cheapest), for the sites of one set.
    pub fn cheapest_of(&self, set: usize) -> Option<Vec<(H, usize)>> {
        let (mut left, mut groups) = (set, Vec::new());
        self.cost_of(set)?;
        for ((_, before), (home, least)) in self.layers.iter().zip(&self.layers[1..]).rev() {
            let Home { name, count, tie_break, costs } = &self.homes[*home];
            let rests = if *count == GroupCount::Any { least } else { before };
            while least[left] != before[left] + costs[0] {
                let is_best =
                    |&set: &usize| set != 0 && rests[left ^ set] + costs[set] == least[left];
                let mut best = subsets(left).filter(is_best);
                let group = match tie_break {
                    TieBreak::Smallest => best.last(),
                    TieBreak::Largest => best.next(),
                    TieBreak::LargestWithFirst => {
                        best.find(|set| set >> left.trailing_zeros() & 1 == 1)
                    }
                }?;
                groups.push((*name, group));
                left ^= group;
                if *count != GroupCount::Any {
                    break;
                }
            }
        }
        Some(groups)
    }
}

/// `entry(set)` for every set of so many sites, unless `stop` says so first.
pub(super) fn tabulate<T>(
    sites: usize,
    stop: &dyn Fn() -> bool,
    mut entry: impl FnMut(usize) -> T,
) -> Result<Vec<T>, Unfinished> {
    (0..1 << sites).map(|set| check(set, stop).map(|()| entry(set))).collect()
}

/// Asks `stop` at every [`STOP_INTERVAL`]th index.
pub(super) fn check(index: usize, stop: &dyn Fn() -> bool) -> Result<(), Unfinished> {
    if index.is_multiple_of(STOP_INTERVAL) && stop() { Err(Unfinished) } else { Ok(()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ties_go_by_the_rule_and_a_held_group_is_always_paid() {
        // Of three sites, any pair and the third make a cheapest partition.
        let cost = |set: usize| (set.count_ones() < 3).then_some(Cost(1));
        let cheapest = |count, tie_break, held: Option<i64>| {
            let mut dp = SubsetDp::new(3, &|| false);
            dp.add_home('n', count, tie_break, cost).unwrap();
            if let Some(each) = held {
                let cost = |set: usize| Some(Cost(50 + each * i64::from(set.count_ones())));
                dp.add_home('h', GroupCount::ExactlyOne, tie_break, cost).unwrap();
            }
            dp.cheapest().unwrap_or_default()
        };
        let (any, max) = (GroupCount::Any, GroupCount::AtMost);
        assert_eq!(cheapest(any, TieBreak::Largest, None), [('n', 0b110), ('n', 0b001)]);
        assert_eq!(cheapest(any, TieBreak::LargestWithFirst, None), [('n', 0b101), ('n', 0b010)]);
        assert_eq!(cheapest(max(9), TieBreak::Smallest, Some(2)), [('n', 0b001), ('n', 0b110)]);
        assert_eq!(cheapest(max(1), TieBreak::Smallest, Some(2)), [('h', 0b001), ('n', 0b110)]);
        assert_eq!(cheapest(max(1), TieBreak::Smallest, None), []);
    }
}
