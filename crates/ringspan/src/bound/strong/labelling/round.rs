//! What all labels of one round of pricing share: the bit that stands for each remembered site and
//! each cut, and the work that is left.
//!
//! Two things that no site remembers together may have the same bit, so a label's state fits two
//! words however large the input is.

use std::sync::atomic::{AtomicU64, Ordering};

use crate::bound::strong::model::Model;
use crate::bound::strong::packing_cuts::PackingCut;
use crate::bound::strong::reduced_costs::{PricedColumn, ReducedCosts};
use crate::budget::Budget;
use crate::graph::ng_sets::NgSets;

/// The bits for subset-row cuts. Those above are for the cuts that hold a spoked ring's gateway.
pub(super) const CUT_BITS: usize = 48;

pub(in crate::bound::strong) struct Settings {
    /// Otherwise labels dominate loosely, and the columns yield no bound.
    pub in_full: bool,
    /// The most that a group's links cost, if labels keep to it.
    pub max_length: Option<i32>,
    /// Groups of this reduced cost or more are not looked for. It is not negative.
    pub cutoff: i32,
    /// Pricing gives up beyond this.
    pub max_work: u64,
}

/// The bits that mean the same at both ends of a link.
#[derive(Clone, Copy, Default)]
pub(super) struct Carried {
    pub memory: u32,
    pub odd: u64,
}

#[derive(Clone)]
pub(super) struct SiteBits {
    /// The site's own bit in a memory, if it has one.
    pub own: u32,
    /// By bit, the site that it stands for here.
    pub remembered: [u16; 32],
    /// The cuts that count a visit here: the bit, and the three sites.
    pub cuts: Vec<(usize, [u16; 3])>,
    /// By bit, the dual of the cut that it stands for here.
    pub duals: [i32; CUT_BITS],
    carried: Vec<Carried>,
}

pub(in crate::bound::strong) struct Round<'a> {
    pub model: &'a Model<'a>,
    pub costs: &'a ReducedCosts,
    pub budget: &'a Budget<'a>,
    pub settings: Settings,
    pub(super) sites: Vec<SiteBits>,
    /// By held group, the dual of its cut.
    pub(super) tolls: Vec<i32>,
    /// By pair of sites, a place in the first one's `carried`.
    places: Vec<u16>,
    work: AtomicU64,
}

impl<'a> Round<'a> {
    /// A site or a cut for which no bit is left is never remembered, which only lowers the bound.
    pub fn new(
        model: &'a Model,
        costs: &'a ReducedCosts,
        ng_sets: &NgSets,
        settings: Settings,
        budget: &'a Budget,
    ) -> Self {
        let count = model.len();
        let blank = SiteBits {
            own: 0,
            remembered: [0; 32],
            cuts: Vec::new(),
            duals: [0; CUT_BITS],
            carried: vec![Carried::default()],
        };
        let mut round = Self {
            model,
            costs,
            budget,
            settings,
            sites: vec![blank; count],
            tolls: vec![0; count + 1],
            places: vec![0; count * count],
            work: AtomicU64::new(0),
        };
        let mut holders = Vec::from_iter((0..count as u16).map(|site| vec![site]));
        for (site, set) in ng_sets.0.iter().enumerate() {
            set.iter().for_each(|&other| holders[usize::from(other)].push(site as u16));
        }
        let mut taken = vec![0; count];
        for (site, holders) in holders.iter().enumerate() {
            let Some(bit) = take_bit(&mut taken, holders, 32) else { continue };
            round.sites[site].own = 1 << bit;
            holders
                .iter()
                .for_each(|&it| round.sites[usize::from(it)].remembered[bit] = site as u16);
            round.carry(holders, Carried { memory: 1 << bit, odd: 0 });
        }
        taken.fill(0);
        for (cut, dual) in &costs.packing_cuts {
            match cut {
                PackingCut::Held(held) => round.tolls[usize::from(*held)] += dual,
                PackingCut::SubsetRow { sites, memory } => {
                    let is_full =
                        |&site: &u16| round.sites[usize::from(site)].cuts.len() == 64 - CUT_BITS;
                    let has_room = !sites.iter().any(is_full);
                    let Some(bit) = take_bit(&mut taken, memory, CUT_BITS).filter(|_| has_room)
                    else {
                        continue;
                    };
                    memory.iter().for_each(|&it| round.sites[usize::from(it)].duals[bit] = *dual);
                    sites
                        .iter()
                        .for_each(|&it| round.sites[usize::from(it)].cuts.push((bit, *sites)));
                    round.carry(memory, Carried { memory: 0, odd: 1 << bit });
                }
            }
        }
        round
    }

    fn carry(&mut self, holders: &[u16], bits: Carried) {
        for from in holders.iter().map(|&site| usize::from(site)) {
            let carried = &mut self.sites[from].carried;
            for &to in holders {
                let place = &mut self.places[from * self.model.len() + usize::from(to)];
                if *place == 0 {
                    *place = carried.len() as u16;
                    carried.push(Carried::default());
                }
                carried[usize::from(*place)].memory |= bits.memory;
                carried[usize::from(*place)].odd |= bits.odd;
            }
        }
        *self.work.get_mut() += 2 * holders.len().pow(2) as u64;
    }

    #[inline]
    pub(super) fn carried(&self, from: usize, to: usize) -> Carried {
        self.sites[from].carried[usize::from(self.places[from * self.model.len() + to])]
    }

    /// The group that holds `site` alone.
    pub fn lone(&self, site: usize) -> PricedColumn {
        let mut lone = self.costs.lone(self.model, site);
        lone.reduced_cost += i64::from(self.tolls[usize::from(self.model.held[site])]);
        lone
    }

    /// Counts `work`; `None` once it is too much, or the budget is spent. The sum does not depend
    /// on the order, and so whether a round ends does not depend on the threads.
    pub fn spend(&self, work: u64) -> Option<()> {
        // Labels miss the cache more often than their counts of steps allow for.
        let work = work + work / 4;
        let total = self.work.fetch_add(work, Ordering::Relaxed) + work;
        (total <= self.settings.max_work && !self.budget.spent()).then_some(())
    }

    pub fn work(&self) -> u64 {
        self.work.load(Ordering::Relaxed)
    }
}

/// The lowest of `bits` that none of `holders` has taken.
fn take_bit(taken: &mut [u64], holders: &[u16], bits: usize) -> Option<usize> {
    let used = holders.iter().fold(0, |used, &site| used | taken[usize::from(site)]);
    let bit = Some(used.trailing_ones() as usize).filter(|&bit| bit < bits)?;
    holders.iter().for_each(|&site| taken[usize::from(site)] |= 1 << bit);
    Some(bit)
}

/// The sum of the `duals` that have a bit in `cuts`.
#[inline]
pub(super) fn penalty(duals: &[i32; 64], mut cuts: u64) -> i32 {
    let mut sum = 0;
    while cuts != 0 {
        sum += duals[cuts.trailing_zeros() as usize % 64];
        cuts &= cuts - 1;
    }
    sum
}
