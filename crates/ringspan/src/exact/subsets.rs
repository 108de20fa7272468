//! The optimum of a tiny problem: price every set of sites, then find the cheapest partition.
//! Time grows as 3ⁿ, whatever the costs and the rules.

use super::Unfinished;
use super::set::Set;
use super::table::{Group, Table};
use crate::graph::bits::{members, subsets};
use crate::lp::tree::Stop;
use crate::model::{Problem, Topology};

/// Stands for "cannot be done"; two of them still add up without overflow.
const NEVER: i64 = i64::MAX / 4;
/// Sets between two questions whether to stop.
const STOP_INTERVAL: usize = 32;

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
    let mut free = vec![NEVER; 1 << table.sites];
    let mut free_hubs = vec![0; free.len()];
    for hub in table.hubs().filter(|&hub| table.quotas[hub].is_none()) {
        for (set, cost) in group_costs(table, hub, stop)?.into_iter().enumerate() {
            if cost < free[set] {
                (free[set], free_hubs[set]) = (cost, hub);
            }
        }
    }
    let mut best = vec![NEVER; free.len()];
    best[0] = 0;
    let mut first_groups = vec![0; free.len()];
    for lowest in (0..table.sites).rev() {
        let above = (best.len() - 1) & !((2 << lowest) - 1);
        for (index, group) in subsets(above).map(|rest| rest | 1 << lowest).enumerate() {
            check(index, stop)?;
            add_group(&mut best, &mut first_groups, group, free[group], above & !group);
        }
    }
    // Each group that a limited hub may have is a layer, in which a set gains at most one group.
    let mut layers = Vec::new();
    for (hub, quota) in table.hubs().filter_map(|hub| Some((hub, table.quotas[hub]?))) {
        let costs = group_costs(table, hub, stop)?;
        for _ in 0..quota {
            let (before, mut added) = (best.clone(), vec![0u32; best.len()]);
            for group in (1..costs.len()).filter(|&group| costs[group] < NEVER) {
                if stop() {
                    return Err(Unfinished);
                }
                for rest in subsets((best.len() - 1) & !group) {
                    if before[rest] + costs[group] < best[rest | group] {
                        best[rest | group] = before[rest] + costs[group];
                        added[rest | group] = group as u32;
                    }
                }
            }
            layers.push((hub, added));
        }
    }
    let mut left = best.len() - 1;
    if best[left] >= NEVER {
        return Ok(None);
    }
    let mut chosen = Vec::new();
    for (hub, added) in layers.iter().rev() {
        chosen.extend((added[left] != 0).then_some((*hub, added[left] as usize)));
        left ^= added[left] as usize;
    }
    while left != 0 {
        chosen.push((free_hubs[first_groups[left]], first_groups[left]));
        left ^= first_groups[left];
    }
    chosen
        .into_iter()
        .map(|(hub, set)| arrange(table, hub, set, stop))
        .collect::<Result<_, _>>()
        .map(Some)
}

/// Asks `stop` at every [`STOP_INTERVAL`]th index.
fn check(index: usize, stop: Stop) -> Result<(), Unfinished> {
    if index.is_multiple_of(STOP_INTERVAL) && stop() { Err(Unfinished) } else { Ok(()) }
}

/// Lets each subset of `others` be joined by `group`, and notes in `first` where that is best.
fn add_group(best: &mut [i64], first: &mut [usize], group: usize, cost: i64, others: usize) {
    if cost < NEVER {
        for rest in subsets(others) {
            if best[rest] + cost < best[rest | group] {
                (best[rest | group], first[rest | group]) = (best[rest] + cost, group);
            }
        }
    }
}

/// The cost of each set as one group at `hub`.
fn group_costs(table: &Table, hub: usize, stop: Stop) -> Result<Vec<i64>, Unfinished> {
    let mut lengths = vec![NEVER; 1 << table.sites];
    if table.topology == Topology::Tree {
        for set in (1..lengths.len()).filter(|&set| table.fits(set as Set)) {
            check(set, stop)?;
            // Some site is a leaf, which hangs on its nearest neighbour.
            let with_leaf = |leaf: usize| {
                let rest = set ^ 1 << leaf;
                members(rest)
                    .map(|site| table.link(leaf, site))
                    .min()
                    .map_or(0, |link| lengths[rest] + link)
            };
            lengths[set] = members(set).map(with_leaf).min().unwrap_or(NEVER);
        }
    } else {
        let paths = Paths::new(table, hub, (0..table.sites).collect(), stop)?;
        for (set, length) in lengths.iter_mut().enumerate().skip(1) {
            check(set, stop)?;
            *length = paths.closed(set).0;
        }
    }
    let price = |(set, length): (usize, i64)| {
        check(set, stop)?;
        let spoke = members(set).map(|site| table.spoke(hub, site)).min().unwrap_or(NEVER);
        let length = match table.topology {
            Topology::HubRing if set.is_power_of_two() && length < NEVER => {
                table.lone_spokes * spoke
            }
            Topology::HubRing => length,
            _ => length + spoke,
        };
        Ok(if length < NEVER && table.is_short(length) { length + table.group_cost } else { NEVER })
    };
    lengths.into_iter().enumerate().map(price).collect()
}

/// The group behind an entry of [`group_costs`].
fn arrange(table: &Table, hub: usize, set: usize, stop: Stop) -> Result<Group, Unfinished> {
    let sites = members(set).collect();
    let sites = match table.topology {
        Topology::Tree => sites,
        _ => Paths::new(table, hub, sites, stop)?.best_order(),
    };
    Ok(Group { hub, sites })
}

/// Held and Karp's table: the shortest path through each subset of `sites` to each last site,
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
        let mut paths = Self { table, hub, sites, lengths: vec![NEVER; count << count] };
        let whole = count == table.sites;
        for set in (1..1usize << count).filter(|&set| !whole || table.fits(set as Set)) {
            check(set, stop)?;
            let is_start =
                |last| table.topology != Topology::HubRing && set.trailing_zeros() as usize == last;
            for last in members(set).filter(|&last| set.is_power_of_two() || !is_start(last)) {
                let step = paths.step_before(set, last);
                paths.lengths[set * count + last] =
                    step.map_or(paths.way_back(set, last), |step| step.0);
            }
        }
        Ok(paths)
    }

    fn way_back(&self, set: usize, last: usize) -> i64 {
        match self.table.topology {
            Topology::HubRing => self.table.spoke(self.hub, self.sites[last]),
            _ => self.table.link(self.sites[set.trailing_zeros() as usize], self.sites[last]),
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
        members(set).map(ring).min().unwrap_or((NEVER, 0))
    }

    fn best_order(&self) -> Vec<usize> {
        let all = (1 << self.sites.len()) - 1;
        let back =
            |&(set, last): &(usize, usize)| Some((set ^ 1 << last, self.step_before(set, last)?.1));
        let steps = std::iter::successors(Some((all, self.closed(all).1)), back);
        steps.map(|(_, last)| self.sites[last]).collect()
    }
}
