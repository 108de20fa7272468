//! Separates rounded capacity cuts: a set of sites is entered as often as it needs groups.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::model::{Model, Walk};
use crate::bound::packing::groups_needed;
use crate::budget::Budget;
use crate::model::Load;

/// A set that is entered less than this short of its need is not worth a row.
const MIN_VIOLATION: f64 = 0.02;
/// Most sets stop growing at this many sites, which keeps a round near-linear.
const MAX_SET_SIZE: usize = 60;
/// One seed in so many grows without that limit.
const LARGE_SET_INTERVAL: usize = 16;
/// Overlapping sets mostly cut off the same point, so one round puts a site in this many at most.
const MAX_OVERLAP: u8 = 3;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Cut {
    /// In ascending order.
    pub sites: Vec<u16>,
    pub groups: usize,
}

/// A fractional design as values on links.
pub(super) struct Flow {
    /// By site, how often it is entered.
    entries: Vec<f64>,
    links: Vec<Vec<(usize, f64)>>,
    /// By site, the links there that belong to spoked rings: gateway, other end and value.
    ring_links: Vec<Vec<(usize, usize, f64)>>,
}

impl Flow {
    pub fn new<'a>(model: &Model, walks: impl Iterator<Item = (&'a Walk, f64)>) -> Self {
        let count = model.len();
        let (mut entries, mut visits) = (vec![0.0; count], vec![0.0; count]);
        let mut values = FxHashMap::<(usize, usize), f64>::default();
        let mut ring_links = vec![Vec::new(); count];
        for (walk, value) in walks {
            walk.visits().for_each(|site| visits[site] += value);
            entries[usize::from(walk.first)] += value;
            for (a, b) in model.links_in(walk) {
                entries[b] += value;
                if model.topology.closes_at_gateway() {
                    ring_links[a].push((usize::from(walk.first), b, value));
                    ring_links[b].push((usize::from(walk.first), a, value));
                }
                *values.entry((a.min(b), a.max(b))).or_default() += value;
            }
        }
        // A site that is not yet fully visited is a matter for its own row.
        entries.iter_mut().zip(visits).for_each(|(sum, visits)| *sum += (1.0 - visits).max(0.0));
        let mut values: Vec<_> = values.into_iter().collect();
        values.sort_unstable_by_key(|entry| entry.0);
        let mut links = vec![Vec::new(); count];
        for ((a, b), value) in values {
            links[a].push((b, value));
            links[b].push((a, value));
        }
        for ends in &mut ring_links {
            ends.sort_by_key(|&(gateway, other, _)| (gateway, other));
            ends.dedup_by(|next, kept| {
                let same = (next.0, next.1) == (kept.0, kept.1);
                kept.2 += if same { next.2 } else { 0.0 };
                same
            });
        }
        Self { entries, links, ring_links }
    }

    /// Violated cuts that `is_new` accepts, most violated first. `round` varies the search.
    pub fn separate(
        &self,
        model: &Model,
        round: usize,
        budget: &Budget,
        is_new: impl Fn(&Cut) -> bool,
    ) -> Vec<Cut> {
        let count = model.len();
        let grow = |seed: usize| {
            let large = (seed + round).is_multiple_of(LARGE_SET_INTERVAL);
            self.grow(model, seed, if large { count } else { MAX_SET_SIZE })
        };
        // Neighbouring seeds mostly grow into the same sets, so they take turns.
        let seeds = (round % 2..count).into_par_iter().step_by(2).with_min_len(64);
        let mut found: Vec<_> = seeds.filter(|_| !budget.spent()).flat_map_iter(grow).collect();
        // The sites beyond each distance from the hub.
        let mut outer = GrowingSet::new(model.len());
        (0..count).for_each(|site| outer.add(self, model, site));
        found.extend(outer.finish());
        found.sort_by(|a, b| b.0.total_cmp(&a.0).then_with(|| a.1.sites.cmp(&b.1.sites)));
        found.dedup_by(|a, b| a.1 == b.1);
        let mut uses = vec![0; count];
        let mut is_fresh = |cut: &Cut| {
            let used = cut.sites.iter().filter(|&&site| uses[usize::from(site)] >= MAX_OVERLAP);
            let fresh = 2 * used.count() < cut.sites.len();
            for &site in cut.sites.iter().filter(|_| fresh) {
                uses[usize::from(site)] = uses[usize::from(site)].saturating_add(1);
            }
            fresh
        };
        found.into_iter().map(|found| found.1).filter(|cut| is_new(cut) && is_fresh(cut)).collect()
    }

    /// Adds the site that has the most flow to the set, again and again.
    fn grow(&self, model: &Model, seed: usize, size: usize) -> Vec<(f64, Cut)> {
        let mut set = GrowingSet::new(model.len());
        set.add(self, model, seed);
        while set.sites.len() < size {
            let flow = |&index: &usize| set.flows[set.frontier[index]];
            let closest = (0..set.frontier.len()).max_by(|a, b| flow(a).total_cmp(&flow(b)));
            let Some(index) = closest else { break };
            let site = set.frontier.swap_remove(index);
            set.add(self, model, site);
        }
        set.finish()
    }
}

/// A set that grows a site at a time, and remembers when it was most violated.
#[derive(Default)]
struct GrowingSet {
    sites: Vec<u16>,
    /// By site, the value on its links to the set.
    flows: Vec<f64>,
    seen: Vec<bool>,
    inside: Vec<bool>,
    /// By gateway, how often its rings enter the set. That does not count once it is inside.
    reentries: Vec<f64>,
    frontier: Vec<usize>,
    load: Load,
    entries: f64,
    /// The violation, size and need of the best set that needs one group, and of the best other.
    best: [(f64, usize, usize); 2],
}

impl GrowingSet {
    fn new(count: usize) -> Self {
        let (flows, seen) = (vec![0.0; count], vec![false; count]);
        Self { reentries: flows.clone(), inside: seen.clone(), flows, seen, ..Self::default() }
    }

    fn add(&mut self, flow: &Flow, model: &Model, site: usize) {
        self.sites.push(site as u16);
        self.seen[site] = true;
        self.load += model.problem.demand(model.nodes[site]);
        self.entries += flow.entries[site] - self.flows[site];
        for &(other, value) in &flow.links[site] {
            self.flows[other] += value;
            if !std::mem::replace(&mut self.seen[other], true) {
                self.frontier.push(other);
            }
        }
        for &(gateway, other, value) in &flow.ring_links[site] {
            let change = if self.inside[other] { -0.5 * value } else { 0.5 * value };
            self.reentries[gateway] += change;
            self.entries -= if self.inside[gateway] { change } else { 0.0 };
        }
        self.inside[site] = true;
        self.entries -= self.reentries[site];
        let groups = groups_needed(model.problem, self.load, self.sites.len());
        let violation = groups as f64 - self.entries;
        let best = &mut self.best[usize::from(groups > 1)];
        if violation > MIN_VIOLATION && violation > best.0 {
            *best = (violation, self.sites.len(), groups);
        }
    }

    fn finish(self) -> Vec<(f64, Cut)> {
        let cut = |(violation, size, groups): (f64, usize, usize)| {
            let mut sites = self.sites[..size].to_vec();
            sites.sort_unstable();
            (violation, Cut { sites, groups })
        };
        self.best.into_iter().filter(|best| best.1 > 1).map(cut).collect()
    }
}
