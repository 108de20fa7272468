//! How many groups a set of sites needs, and how many the hubs allow.

use crate::model::{Cost, Load, Node, Problem};

/// The fewest groups that `count` sites with this load fit into.
pub(super) fn groups_needed(problem: &Problem, load: Load, count: usize) -> usize {
    let by_load = (load.0 as u64).div_ceil(problem.limits.max.load.0 as u64) as usize;
    by_load.max(count.div_ceil(problem.limits.sites().unwrap_or(usize::MAX)))
}

/// What the fewest groups that hold all sites cost by their fixed price alone.
pub(crate) fn group_prices(problem: &Problem) -> Cost {
    let load = problem.sites().map(|site| problem.demand(site)).sum();
    problem.group_cost * groups_needed(problem, load, problem.sites().len()) as i64
}

/// The most groups at all hubs together, where that is fewer than one for each site.
pub(crate) fn max_total_groups(problem: &Problem) -> Option<usize> {
    let add = |sum: usize, hub| Some(sum.saturating_add(problem.max_groups(hub)?));
    problem.hubs().try_fold(0, add).filter(|&most| most < problem.sites().len())
}

/// The limit that fills groups first: the capacity, or the number of sites.
pub(crate) struct BindingLimit<'a> {
    problem: &'a Problem<'a>,
    /// Whether it is the number of sites.
    pub counts_sites: bool,
    /// The most that the sizes in one group sum to.
    pub room: i64,
}

impl<'a> BindingLimit<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        let count = problem.sites().len().max(1);
        let (capacity, max_sites) =
            (problem.limits.max.load.0, problem.limits.sites().unwrap_or(count));
        let load: Load = problem.sites().map(|site| problem.demand(site)).sum();
        let counts_sites =
            i128::from(load.0) * (max_sites as i128) <= i128::from(capacity) * count as i128;
        let room = if counts_sites { max_sites as i64 } else { capacity };
        Self { problem, counts_sites, room }
    }

    pub fn size(&self, site: Node) -> i64 {
        if self.counts_sites { 1 } else { self.problem.demand(site).0.min(self.room) }
    }

    /// The greatest common divisor of the sizes; at least 1.
    pub fn unit(&self) -> i64 {
        self.problem.sites().map(|site| self.size(site)).fold(0, gcd).max(1)
    }

    /// The part of a group that `site` fills.
    pub fn share(&self, site: Node) -> f64 {
        self.size(site) as f64 / self.room as f64
    }
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
