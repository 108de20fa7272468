//! Separates rounded capacity cuts: a set of sites is entered as often as it needs groups.
//!
//! Sets grow greedily from seeds. They and the cuts in use are then improved by tabu search.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::flow::{Flow, SiteSet};
use super::model::Model;
use crate::bound::packing::groups_needed;
use crate::budget::Budget;
use crate::params::params;

params! { const PARAMS: SeparationParams {
    /// A set that is entered less than this short of its need is not worth a row.
    min_violation: f32 = 0.02,
    /// Neighbouring seeds mostly grow into the same sets, so one in so many takes a turn.
    seed_interval: usize = 4,
    /// Most sets stop growing at this many sites, which keeps a round near-linear.
    max_set_size: usize = 80,
    /// So many seeds of a round grow to any size.
    large_sets: usize = 6,
    /// Overlapping sets mostly cut off the same point, so one round puts a site in this many at most.
    max_overlap: u8 = 3,
    /// Tabu search seldom mends a set that is entered this much too often.
    max_slack: f32 = 0.5,
    /// Moves without a better set after which the search ends.
    patience: usize = 10,
    /// Moves for which a site that has moved stays where it is.
    tenure: usize = 5,
}}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Cut {
    /// In ascending order.
    pub sites: Vec<u16>,
    pub groups: usize,
}

/// Violated cuts that are not `known`, most violated first, and the work. `round` varies the search.
pub(super) fn separate(
    model: &Model,
    flow: &Flow,
    known: &[Cut],
    round: usize,
    budget: &Budget,
) -> (Vec<Cut>, u64) {
    let count = model.len();
    let interval = PARAMS.seed_interval;
    let search = |start: usize| {
        let random = Random::seed_from_u64((round << 32 | start) as u64);
        let mut search = Search { model, flow, random, found: Vec::new(), work: 0 };
        match start.checked_sub(count) {
            _ if budget.spent() => {}
            None => search.grow(start as u16),
            Some(cut) => search.improve(&known[cut].sites),
        }
        search
    };
    let starts = (round % interval..count + known.len()).into_par_iter().step_by(interval);
    let mut searches: Vec<Search> = starts.with_min_len(32).map(search).collect();
    let mut outer = Search {
        model,
        flow,
        random: Random::seed_from_u64(round as u64),
        found: Vec::new(),
        work: 0,
    };
    outer.beyond_each_distance();
    searches.push(outer);
    let work = searches.iter().map(|search| search.work).sum();
    let mut found = Vec::from_iter(searches.into_iter().flat_map(|search| search.found));
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut seen: FxHashSet<&Cut> = known.iter().collect();
    // Large sets are counted apart, or a few of them would use up every site.
    let mut uses = [vec![0; count], vec![0; count]];
    let is_fresh = |cut: &&Cut| {
        let uses = &mut uses[usize::from(cut.sites.len() > PARAMS.max_set_size)];
        let used = cut.sites.iter().filter(|&&site| uses[usize::from(site)] >= PARAMS.max_overlap);
        let fresh = 2 * used.count() < cut.sites.len();
        for &site in cut.sites.iter().filter(|_| fresh) {
            uses[usize::from(site)] = uses[usize::from(site)].saturating_add(1);
        }
        fresh
    };
    let unknown = found.iter().map(|found| &found.1).filter(|&cut| seen.insert(cut));
    let cuts = unknown.filter(is_fresh).cloned().collect();
    (cuts, work)
}

struct Search<'a> {
    model: &'a Model<'a>,
    flow: &'a Flow<'a>,
    random: Random,
    found: Vec<(f32, Cut)>,
    work: u64,
}

impl Search<'_> {
    fn beyond_each_distance(&mut self) {
        let sites = Vec::from_iter(0..self.model.len() as u16);
        let (mut set, mut best) = (SiteSet::new(self.flow, &[]), (f32::MIN, 0));
        for &site in &sites {
            set.toggle(site);
            if set.violation() > best.0 {
                best = (set.violation(), set.size);
            }
        }
        self.work += set.work;
        self.improve(&sites[..best.1]);
    }

    /// Adds the site that adds the fewest entries, less a random part of its share, again and again.
    fn grow(&mut self, seed: u16) {
        let count = self.model.len();
        let is_large =
            self.random.random_range(0..count) < PARAMS.large_sets * PARAMS.seed_interval;
        let size =
            self.random.random_range(2..=if is_large { count.max(2) } else { PARAMS.max_set_size });
        let reward = self.random.random_range(0.0..1.0f32);
        let (mut set, mut sites) = (SiteSet::new(self.flow, &[seed]), vec![seed]);
        let (mut frontier, mut listed) = (Vec::<u16>::new(), 1);
        // The violation and size of the best set that needs one group, and of the best other.
        let mut best = [(-PARAMS.max_slack, 0); 2];
        while set.size < size {
            frontier.extend(&set.near[listed..]);
            listed = set.near.len();
            let mut closest = (f32::MAX, 0);
            for (index, site) in frontier.iter().map(|&site| usize::from(site)).enumerate() {
                let change = set.changes[site] - reward * self.flow.shares[site];
                if change < closest.0 {
                    closest = (change, index);
                }
            }
            if frontier.is_empty() {
                break;
            }
            self.work += frontier.len() as u64 / 2 + 8;
            let site = frontier.swap_remove(closest.1);
            set.toggle(site);
            sites.push(site);
            let groups = set.groups_needed();
            let (best, violation) =
                (&mut best[usize::from(groups > 1)], groups as f32 - set.entries);
            if violation > best.0 {
                *best = (violation, set.size);
            }
        }
        self.work += set.work;
        if best[0].0 > PARAMS.min_violation {
            self.record(best[0].0, sites[..best[0].1].to_vec());
        }
        self.improve(&sites[..best[1].1]);
    }

    /// Tabu search for the fewest entries, with a penalty on the share that the set lacks to need
    /// as many groups as `sites` do.
    fn improve(&mut self, sites: &[u16]) {
        if sites.len() < 2 {
            return;
        }
        let mut set = SiteSet::new(self.flow, sites);
        let least = (set.groups_needed() - 1) as f32 + self.flow.least_share;
        let penalty = self.random.random_range(1.0..4.0f32);
        let (mut moves, mut best) = (Vec::<u16>::new(), (set.violation(), 0));
        while moves.len() < best.1 + PARAMS.patience {
            let tabu = &moves[moves.len().saturating_sub(PARAMS.tenure)..];
            let mut chosen = (f32::MAX, None);
            for &site in &set.near {
                let (at, leaves) = (usize::from(site), set.inside[usize::from(site)]);
                let share = set.share + self.flow.shares[at] * if leaves { -1.0 } else { 1.0 };
                let change = set.changes[at] + penalty * (least - share).max(0.0);
                if change < chosen.0 && !(leaves && set.size <= 2) && !tabu.contains(&site) {
                    chosen = (change, Some(site));
                }
            }
            self.work += set.near.len() as u64;
            let Some(site) = chosen.1 else { break };
            set.toggle(site);
            moves.push(site);
            if set.violation() > best.0 + 1e-3 {
                best = (set.violation(), moves.len());
            }
        }
        self.work += set.work;
        if best.0 > PARAMS.min_violation {
            moves[best.1..].iter().for_each(|&site| set.inside[usize::from(site)] ^= true);
            set.near.retain(|&site| set.inside[usize::from(site)]);
            self.record(best.0, set.near);
        }
    }

    /// The need is counted afresh, so that no bound rests on the search.
    fn record(&mut self, violation: f32, mut sites: Vec<u16>) {
        let Model { problem, nodes, .. } = self.model;
        sites.sort_unstable();
        let load = sites.iter().map(|&site| problem.demand(nodes[usize::from(site)])).sum();
        let groups = groups_needed(problem, load, sites.len());
        self.found.push((violation, Cut { sites, groups }));
    }
}
