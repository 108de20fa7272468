//! The cheapest partition of a few sites into rings and chains, within the hubs' ports.

use rustc_hash::FxHashMap;

use crate::exact::subset_dp::{GroupCount, SubsetDp, TieBreak, Unfinished};
use crate::graph::bits::subsets;
use crate::graph::shortest::UNREACHED;
use crate::model::{Cost, Ends};

/// The index of a home, and a set of sites as bits.
type Group = (usize, usize);

/// `cost(home, set)` prices a group with the ends `homes[home]`, or is `None` if the rules forbid
/// it. After those come `held` more homes, groups that are built already and so need no port: each
/// takes exactly one set, which may be empty. The result is `None` if there is no partition.
pub(super) fn cheapest(
    sites: usize,
    homes: &[Ends],
    held: usize,
    ports: &[usize],
    cost: impl Fn(usize, usize) -> Option<Cost>,
    stop: &dyn Fn() -> bool,
) -> Result<Option<Vec<Group>>, Unfinished> {
    let is_limited = |hub: usize| ports[hub] < sites;
    let mut partition = SubsetDp::new(sites, stop);
    // A chain takes a port at two hubs, so they can no longer be served one after the other.
    let are_tied = homes.iter().any(|it| it.second_hub().is_some() && it.hubs().any(is_limited));
    for (home, &Ends { first, .. }) in homes.iter().enumerate().filter(|_| !are_tied) {
        let count =
            if is_limited(first) { GroupCount::AtMost(ports[first]) } else { GroupCount::Any };
        partition.add_home(home, count, TieBreak::Largest, |set| cost(home, set))?;
    }
    for home in homes.len()..homes.len() + held {
        partition
            .add_home(home, GroupCount::ExactlyOne, TieBreak::Largest, |set| cost(home, set))?;
    }
    if !are_tied {
        return Ok(partition.cheapest());
    }
    let (mut search, all) =
        (BranchAndBound::new(sites, homes, ports, cost, stop)?, (1 << sites) - 1);
    let start = |taken: usize| {
        let spent = partition.cost_of(taken)?;
        Some((spent + search.bounds[all ^ taken], spent, all ^ taken))
    };
    let mut starts: Vec<(Cost, Cost, usize)> = (0..=all).filter_map(start).collect();
    starts.sort_unstable();
    for (bound, spent, left) in starts {
        if bound < search.cutoff {
            search.branch(left, spent)?;
        }
    }
    let with_held = |mut groups: Vec<Group>| {
        groups.extend(partition.cheapest_of(groups.iter().fold(all, |left, it| left ^ it.1))?);
        Some(groups)
    };
    Ok(search.best.and_then(with_held))
}

/// Branches on the group of the first site left, bounded by the optimum without limits on ports.
struct BranchAndBound<'a> {
    homes: &'a [Ends],
    stop: &'a dyn Fn() -> bool,
    /// By set, the homes that may have it, with its cost there, cheapest first.
    offers: Vec<Vec<(Cost, usize)>>,
    /// By set, its cheapest partition whatever the ports.
    bounds: Vec<Cost>,
    free_ports: Vec<usize>,
    /// By the sites left and the ports that they could use, the least spent on getting there.
    seen: FxHashMap<(usize, Vec<u8>), Cost>,
    chosen: Vec<Group>,
    best: Option<Vec<Group>>,
    cutoff: Cost,
}

impl<'a> BranchAndBound<'a> {
    fn new(
        sites: usize,
        homes: &'a [Ends],
        ports: &[usize],
        cost: impl Fn(usize, usize) -> Option<Cost>,
        stop: &'a dyn Fn() -> bool,
    ) -> Result<Self, Unfinished> {
        let cutoff = UNREACHED.cable_cost();
        let (mut offers, mut bounds) = (vec![Vec::new()], vec![Cost::ZERO]);
        for set in 1..1 << sites {
            if stop() {
                return Err(Unfinished);
            }
            let offer = |home| Some((cost(home, set)?, home));
            offers.push((0..homes.len()).filter_map(offer).collect::<Vec<_>>());
            offers[set].sort_unstable();
            let total = |group: usize| Some(offers[group].first()?.0 + bounds[set ^ group]);
            bounds.push(with_first(set).filter_map(total).fold(cutoff, Ord::min));
        }
        let (free_ports, seen) = (ports.to_vec(), FxHashMap::default());
        Ok(Self {
            homes,
            stop,
            offers,
            bounds,
            free_ports,
            seen,
            chosen: vec![],
            best: None,
            cutoff,
        })
    }

    fn branch(&mut self, left: usize, spent: Cost) -> Result<(), Unfinished> {
        if left == 0 {
            (self.best, self.cutoff) = (Some(self.chosen.clone()), spent);
            return Ok(());
        }
        if (self.stop)() {
            return Err(Unfinished);
        }
        let usable = self.free_ports.iter().map(|&it| it.min(left.count_ones() as usize) as u8);
        let least = self.seen.entry((left, usable.collect())).or_insert(self.cutoff);
        if *least <= spent {
            return Ok(());
        }
        *least = spent;
        let mut branches = Vec::new();
        for group in with_first(left) {
            let rest = spent + self.bounds[left ^ group];
            let cheap = self.offers[group].iter().take_while(|it| rest + it.0 < self.cutoff);
            let open =
                cheap.filter(|it| self.homes[it.1].hubs().all(|hub| self.free_ports[hub] > 0));
            branches.extend(open.map(|&(cost, home)| (rest + cost, cost, home, group)));
        }
        branches.sort_unstable();
        for (bound, cost, home, group) in branches {
            if bound >= self.cutoff {
                break;
            }
            self.homes[home].hubs().for_each(|hub| self.free_ports[hub] -= 1);
            self.chosen.push((home, group));
            self.branch(left ^ group, spent + cost)?;
            self.chosen.pop();
            self.homes[home].hubs().for_each(|hub| self.free_ports[hub] += 1);
        }
        Ok(())
    }
}

/// The subsets of `set` that hold its first member.
fn with_first(set: usize) -> impl Iterator<Item = usize> {
    let first = set & set.wrapping_neg();
    subsets(set ^ first).map(move |rest| rest | first)
}
