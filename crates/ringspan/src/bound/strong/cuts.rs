//! Capacity cuts: groups enter a set of sites at least as often as it needs groups.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::model::{Model, Walk};
use crate::bound::packing::groups_needed;
use crate::budget::Budget;
use crate::model::{Load, Topology};

/// A set that is entered less than this short of its need is not worth a row.
const LEAST_VIOLATION: f64 = 0.02;
/// Most sets stop growing at this many sites, which keeps a round near-linear.
const USUAL_SIZE: usize = 60;
/// One seed in so many grows without that limit.
const LARGE_EVERY: usize = 16;
/// Overlapping sets mostly mend the same fault, so one round puts a site in this many at most.
const CUTS_PER_SITE: u8 = 3;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Cut {
    /// In ascending order.
    pub sites: Vec<u16>,
    pub groups: usize,
}

/// A fractional design as amounts on links.
pub(super) struct Flow {
    /// By site, how often it is entered.
    entries: Vec<f64>,
    links: Vec<Vec<(usize, f64)>>,
    /// By site, the links there that belong to spoked rings: gateway, other end and amount.
    ring_links: Vec<Vec<(usize, usize, f64)>>,
}

impl Flow {
    pub fn new<'a>(model: &Model, walks: impl Iterator<Item = (&'a Walk, f64)>) -> Self {
        let count = model.len();
        let (mut entries, mut visits) = (vec![0.0; count], vec![0.0; count]);
        let mut amounts = FxHashMap::<(usize, usize), f64>::default();
        let mut ring_links = vec![Vec::new(); count];
        for (walk, amount) in walks {
            walk.visits().for_each(|site| visits[site] += amount);
            entries[usize::from(walk.first)] += amount;
            for (a, b) in model.links_in(walk) {
                entries[b] += amount;
                if model.topology == Topology::SpokedRing {
                    ring_links[a].push((usize::from(walk.first), b, amount));
                    ring_links[b].push((usize::from(walk.first), a, amount));
                }
                *amounts.entry((a.min(b), a.max(b))).or_default() += amount;
            }
        }
        // A site that is not yet fully visited is a matter for its own row.
        entries.iter_mut().zip(visits).for_each(|(sum, visits)| *sum += (1.0 - visits).max(0.0));
        let mut amounts: Vec<_> = amounts.into_iter().collect();
        amounts.sort_unstable_by_key(|entry| entry.0);
        let mut links = vec![Vec::new(); count];
        for ((a, b), amount) in amounts {
            links[a].push((b, amount));
            links[b].push((a, amount));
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
    pub fn violated(
        &self,
        model: &Model,
        round: usize,
        budget: &Budget,
        is_new: impl Fn(&Cut) -> bool,
    ) -> Vec<Cut> {
        let count = model.len();
        let grow = |seed: usize| {
            let large = (seed + round).is_multiple_of(LARGE_EVERY);
            self.grow(model, seed, if large { count } else { USUAL_SIZE })
        };
        // Neighbouring seeds mostly grow into the same sets, so they take turns.
        let seeds = (round % 2..count).into_par_iter().step_by(2).with_min_len(64);
        let mut found: Vec<_> = seeds.filter(|_| !budget.spent()).flat_map_iter(grow).collect();
        // The sites beyond each distance from the hub.
        let mut outskirts = Growth::new(self, model);
        (0..count).for_each(|site| outskirts.add(site));
        found.extend(outskirts.finish());
        found.sort_by(|a, b| b.0.total_cmp(&a.0).then_with(|| a.1.sites.cmp(&b.1.sites)));
        found.dedup_by(|a, b| a.1 == b.1);
        let mut uses = vec![0; count];
        let mut is_fresh = |cut: &Cut| {
            let used = cut.sites.iter().filter(|&&site| uses[usize::from(site)] >= CUTS_PER_SITE);
            let fresh = 2 * used.count() < cut.sites.len();
            for &site in cut.sites.iter().filter(|_| fresh) {
                uses[usize::from(site)] = uses[usize::from(site)].saturating_add(1);
            }
            fresh
        };
        found.into_iter().map(|found| found.1).filter(|cut| is_new(cut) && is_fresh(cut)).collect()
    }

    /// Adds the site that is most tied to the set, again and again.
    fn grow(&self, model: &Model, seed: usize, size: usize) -> Vec<(f64, Cut)> {
        let mut growth = Growth::new(self, model);
        growth.add(seed);
        while growth.sites.len() < size {
            let tie = |&index: &usize| growth.ties[growth.frontier[index]];
            let closest = (0..growth.frontier.len()).max_by(|a, b| tie(a).total_cmp(&tie(b)));
            let Some(index) = closest else { break };
            let site = growth.frontier.swap_remove(index);
            growth.add(site);
        }
        growth.finish()
    }
}

/// A set that grows a site at a time, and remembers when it was most violated.
struct Growth<'a> {
    flow: &'a Flow,
    model: &'a Model<'a>,
    sites: Vec<u16>,
    /// By site, the amount on its links to the set.
    ties: Vec<f64>,
    seen: Vec<bool>,
    inside: Vec<bool>,
    /// By gateway, how often its rings enter the set. That does not count once it is inside.
    windings: Vec<f64>,
    frontier: Vec<usize>,
    load: Load,
    entries: f64,
    /// The violation, size and need of the best set that needs one group, and of the best other.
    best: [(f64, usize, usize); 2],
}

impl<'a> Growth<'a> {
    fn new(flow: &'a Flow, model: &'a Model) -> Self {
        let (ties, seen) = (vec![0.0; model.len()], vec![false; model.len()]);
        let (sites, frontier, best) = (Vec::new(), Vec::new(), [(0.0, 0, 0); 2]);
        let (windings, inside) = (ties.clone(), seen.clone());
        Self {
            flow,
            model,
            sites,
            ties,
            seen,
            inside,
            windings,
            frontier,
            load: Load::ZERO,
            entries: 0.0,
            best,
        }
    }

    fn add(&mut self, site: usize) {
        self.sites.push(site as u16);
        self.seen[site] = true;
        self.load += self.model.problem.demand(self.model.nodes[site]);
        self.entries += self.flow.entries[site] - self.ties[site];
        for &(other, amount) in &self.flow.links[site] {
            self.ties[other] += amount;
            if !std::mem::replace(&mut self.seen[other], true) {
                self.frontier.push(other);
            }
        }
        for &(gateway, other, amount) in &self.flow.ring_links[site] {
            let change = if self.inside[other] { -0.5 * amount } else { 0.5 * amount };
            self.windings[gateway] += change;
            self.entries -= if self.inside[gateway] { change } else { 0.0 };
        }
        self.inside[site] = true;
        self.entries -= self.windings[site];
        let groups = groups_needed(self.model.problem, self.load, self.sites.len());
        let violation = groups as f64 - self.entries;
        let best = &mut self.best[usize::from(groups > 1)];
        if violation > LEAST_VIOLATION && violation > best.0 {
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
