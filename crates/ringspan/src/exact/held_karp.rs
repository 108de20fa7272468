//! The optimum of a tiny problem: the Held-Karp recursion prices every set of sites as a group, and
//! [`SubsetDp`] finds the cheapest partition. Time grows as 3ⁿ, whatever the costs and the rules.

use super::set::Set;
use super::subset_dp::{GroupCount, SubsetDp, TieBreak, Unfinished, check, tabulate};
use super::table::{Group, Table};
use crate::graph::bits::members;
use crate::lp::branch_and_bound::Stop;
use crate::model::{Cost, Ends, Problem};

/// The length of a path that does not exist. Two of them add up without overflow.
const FORBIDDEN: i64 = i64::MAX / 4;

/// Roughly the steps that [`solve`] takes, each about a nanosecond.
pub(super) fn steps(problem: &Problem) -> f64 {
    let sites = problem.sites().len();
    let quotas = problem.hubs().filter_map(|hub| problem.max_groups(hub));
    let layers: usize = quotas.filter(|&most| most < sites).sum();
    let (count, hubs) = (sites as f64, problem.hubs().len() as f64);
    libm::pow(3.0, count) * (0.5 + layers as f64) + libm::exp2(count) * count * count * hubs
}

/// The cheapest design, or `None` if there is none.
pub(super) fn solve(table: &Table, stop: Stop) -> Result<Option<Vec<Group>>, Unfinished> {
    // Hubs without a quota act as one, since each set simply takes the best of them.
    let mut best = vec![(FORBIDDEN, 0); 1 << table.sites];
    for hub in table.hubs().filter(|&hub| table.quotas[hub].is_none()) {
        let costs = group_costs(table, hub, stop)?;
        best.iter_mut().zip(costs).for_each(|(best, cost)| *best = (cost, hub).min(*best));
    }
    let allowed = |cost| (cost < FORBIDDEN).then_some(Cost(cost));
    let mut dp = SubsetDp::new(table.sites, stop);
    dp.add_home(None, GroupCount::Any, TieBreak::LargestWithFirst, |set| allowed(best[set].0))?;
    for (hub, quota) in table.hubs().filter_map(|hub| Some((hub, table.quotas[hub]?))) {
        let (costs, count) = (group_costs(table, hub, stop)?, GroupCount::AtMost(quota));
        dp.add_home(Some(hub), count, TieBreak::Smallest, |set| allowed(costs[set]))?;
    }
    let group = |(hub, set): (Option<usize>, usize)| {
        let (hub, mut sites) = (hub.unwrap_or(best[set].1), members(set).collect());
        if table.topology.has_rings() {
            sites = Paths::new(table, hub, sites, stop)?.best_order();
        }
        Ok(Group { ends: Ends::at(hub), sites })
    };
    dp.cheapest().map(|groups| groups.into_iter().map(group).collect()).transpose()
}

/// The cost of each set as one group at `hub`.
fn group_costs(table: &Table, hub: usize, stop: Stop) -> Result<Vec<i64>, Unfinished> {
    let paths = || Paths::new(table, hub, (0..table.sites).collect(), stop);
    let paths = table.topology.has_rings().then(paths).transpose()?;
    // By set, the length of its ring or its spanning tree.
    let mut lengths = vec![FORBIDDEN; 1 << table.sites];
    tabulate(table.sites, stop, |set| {
        if set == 0 || !table.fits(Set::of_word(set)) {
            return FORBIDDEN;
        }
        // Some site of a tree is a leaf, which hangs on its nearest neighbour.
        let with_leaf = |leaf: usize| {
            let links = members(set ^ 1 << leaf).map(|site| table.link(leaf, site));
            links.min().map_or(0, |link| lengths[set ^ 1 << leaf] + link)
        };
        lengths[set] = match &paths {
            Some(paths) => paths.closed(set).0,
            None => members(set).map(with_leaf).fold(FORBIDDEN, i64::min),
        };
        let spoke = members(set).map(|site| table.spoke(hub, site)).fold(FORBIDDEN, i64::min);
        let length = match table.topology.through_hub() {
            _ if set.is_power_of_two() => table.lone_spokes * spoke,
            true => lengths[set],
            false => lengths[set] + spoke,
        };
        if table.allows_length(length) { length + table.group_cost } else { FORBIDDEN }
    })
}

/// The Held-Karp table: the shortest path through each subset of `sites` to each last site,
/// from the hub for a hub ring and otherwise from the subset's first site.
struct Paths<'a> {
    table: &'a Table,
    hub: usize,
    sites: Vec<usize>,
    lengths: Vec<i64>,
}

impl<'a> Paths<'a> {
    fn new(
        table: &'a Table,
        hub: usize,
        sites: Vec<usize>,
        stop: Stop,
    ) -> Result<Self, Unfinished> {
        let count = sites.len();
        let mut paths = Self { table, hub, sites, lengths: vec![FORBIDDEN; count << count] };
        let whole = count == table.sites;
        for set in (1..1usize << count).filter(|&set| !whole || table.fits(Set::of_word(set))) {
            check(set, stop)?;
            let is_start =
                |last| !table.topology.through_hub() && set.trailing_zeros() as usize == last;
            for last in members(set).filter(|&last| set.is_power_of_two() || !is_start(last)) {
                let step = paths.step_before(set, last);
                paths.lengths[set * count + last] =
                    step.map_or(paths.way_back(set, last), |step| step.0);
            }
        }
        Ok(paths)
    }

    fn way_back(&self, set: usize, last: usize) -> i64 {
        match self.table.topology.through_hub() {
            true => self.table.spoke(self.hub, self.sites[last]),
            false => self.table.link(self.sites[set.trailing_zeros() as usize], self.sites[last]),
        }
    }

    /// The shortest path to `last`, and the site before it.
    fn step_before(&self, set: usize, last: usize) -> Option<(i64, usize)> {
        let rest = set ^ 1 << last;
        let link = |before: usize| self.table.link(self.sites[before], self.sites[last]);
        members(rest)
            .map(|before| (self.lengths[rest * self.sites.len() + before] + link(before), before))
            .min()
    }

    /// The shortest ring, and its last site.
    fn closed(&self, set: usize) -> (i64, usize) {
        let ring =
            |last| (self.lengths[set * self.sites.len() + last] + self.way_back(set, last), last);
        members(set).map(ring).min().unwrap_or((FORBIDDEN, 0))
    }

    fn best_order(&self) -> Vec<usize> {
        let all = (1 << self.sites.len()) - 1;
        let back =
            |&(set, last): &(usize, usize)| Some((set ^ 1 << last, self.step_before(set, last)?.1));
        let steps = std::iter::successors(Some((all, self.closed(all).1)), back);
        steps.map(|(_, last)| self.sites[last]).collect()
    }
}
