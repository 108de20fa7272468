//! The cuts of the linear programme, and where each site has a part in them.

use std::ops::RangeInclusive;

use super::model::{Model, PARTS};
use super::two_cycles::TwoCycleCut;
use crate::bound::packing::groups_needed;
use crate::graph::adjacency::Adjacency;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Cut {
    Capacity(CapacityCut),
    TwoCycle(TwoCycleCut),
}

/// At least as many groups meet a set of sites as its demand needs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct CapacityCut {
    /// In ascending order.
    pub sites: Vec<u32>,
    pub groups: usize,
    /// The sum of the sites' weights.
    weight: u64,
    remainder: Remainder,
}

/// The levels by which the weight of a set exceeds all its groups but one, rounded down.
///
/// In a tree, a link that leaves the set with less than this counts as that part of a group, and one
/// that enters with less than this to spare takes the missing part away: a mixed-integer rounding
/// cut. With a remainder of 0, every link that leaves counts in full.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Remainder {
    levels: i32,
    capacity: i32,
}

impl Remainder {
    /// Of a set with this weight, which needs so many groups.
    pub fn new(model: &Model, weight: u64, groups: usize) -> Self {
        let levels = (weight / PARTS as u64).saturating_sub(((groups - 1) * model.levels) as u64);
        Self { levels: levels.min(model.levels as u64) as i32, capacity: model.levels as i32 }
    }

    /// The loads up to which a link that leaves counts less, and from which one that enters counts.
    pub fn bends(self) -> [i32; 2] {
        [self.levels, self.capacity - self.levels]
    }

    /// What a whole group counts as in the next two.
    #[inline]
    pub fn whole(self) -> i32 {
        self.levels.max(1)
    }

    #[inline]
    pub fn leaving(self, level: usize) -> i32 {
        if self.levels == 0 { 1 } else { self.levels.min(level as i32) }
    }

    /// Never more than [`leaving`](Self::leaving), up to the capacity.
    #[inline]
    pub fn entering(self, level: usize) -> i32 {
        (level as i32 + self.levels - self.capacity).max(0)
    }
}

impl Cut {
    pub fn capacity(model: &Model, mut sites: Vec<u32>) -> Self {
        sites.sort_unstable();
        let members = || sites.iter().map(|&site| site as usize);
        let load = members().map(|site| model.problem.demand(model.node(site))).sum();
        let weight = members().map(|site| model.weights[site] as u64).sum();
        let groups = groups_needed(model.problem, load, sites.len());
        let remainder = Remainder::new(model, weight, groups);
        Self::Capacity(CapacityCut { sites, groups, weight, remainder })
    }

    /// Only variables at these sites have entries in it. They ascend.
    pub fn sites(&self) -> &[u32] {
        match self {
            Self::Capacity(cut) => &cut.sites,
            Self::TwoCycle(cut) => std::slice::from_ref(&cut.site),
        }
    }

    pub fn remainder(&self) -> Remainder {
        match self {
            Self::Capacity(cut) => cut.remainder,
            Self::TwoCycle(_) => Remainder { levels: 0, capacity: i32::MAX },
        }
    }

    /// The right side, in groups.
    pub fn need(&self) -> usize {
        match self {
            Self::Capacity(cut) => cut.groups,
            Self::TwoCycle(_) => 0,
        }
    }
}

pub(super) struct CutPool {
    pub cuts: Vec<Cut>,
    /// By site, the capacity cuts that hold it.
    sets: Adjacency,
    /// By site, the two-cycle cuts there, and those at other sites about a link to it.
    two_cycles: [Adjacency; 2],
}

impl CutPool {
    pub fn new(model: &Model, cuts: Vec<Cut>) -> Self {
        let sets = cuts.iter().enumerate().filter(|(_, cut)| matches!(cut, Cut::Capacity(_)));
        let members =
            sets.flat_map(|(at, cut)| cut.sites().iter().map(move |&it| (it as usize, at)));
        let two_cycles = [0, 1].map(|end| {
            let ends = cuts.iter().enumerate().filter_map(|(at, cut)| match cut {
                Cut::TwoCycle(cut) => Some(([cut.site, cut.neighbour][end] as usize, at)),
                Cut::Capacity(_) => None,
            });
            Adjacency::new(model.len(), ends)
        });
        Self { sets: Adjacency::new(model.len(), members), two_cycles, cuts }
    }

    /// The capacity cuts that hold `site`, in ascending order.
    #[inline]
    pub fn holding(&self, site: usize) -> &[u32] {
        self.sets.of(site)
    }

    /// Those that hold `site` and not `other`.
    pub fn leaving(&self, site: usize, other: usize) -> impl Iterator<Item = u32> {
        let mut others = self.holding(other);
        self.holding(site).iter().copied().filter(move |&cut| {
            others = &others[others.iter().take_while(|&&it| it < cut).count()..];
            others.first() != Some(&cut)
        })
    }

    /// Those that hold `gateway`, each with the highest level that the other sites of a spoked ring
    /// inside its set may fill.
    pub fn around(&self, model: &Model, gateway: usize) -> impl Iterator<Item = (u32, usize)> {
        let own = model.weights[gateway] as u64;
        self.holding(gateway).iter().filter_map(move |&index| {
            let Cut::Capacity(cut) = &self.cuts[index as usize] else { return None };
            Some((index, (cut.weight - own).div_ceil(PARTS as u64) as usize))
        })
    }

    pub fn two_cycles(&self, site: usize) -> impl Iterator<Item = (usize, TwoCycleCut)> {
        self.listed(self.two_cycles[0].of(site))
    }

    /// A spoked ring of two sites does have its link twice, and is let off the two-cycle cuts about
    /// that link. These are the cuts of a gateway, each with the levels around its partner's weight.
    pub fn in_pairs(
        &self,
        model: &Model,
        gateway: usize,
    ) -> impl Iterator<Item = (usize, RangeInclusive<usize>)> {
        let cuts = self.two_cycles.iter().flat_map(move |it| self.listed(it.of(gateway)));
        cuts.map(move |(index, cut)| {
            let partner = if cut.site as usize == gateway { cut.neighbour } else { cut.site };
            let weight = model.weights[partner as usize];
            (index, weight / PARTS..=weight.div_ceil(PARTS))
        })
    }

    fn listed(&self, indices: &[u32]) -> impl Iterator<Item = (usize, TwoCycleCut)> {
        indices.iter().filter_map(|&index| match self.cuts[index as usize] {
            Cut::TwoCycle(cut) => Some((index as usize, cut)),
            Cut::Capacity(_) => None,
        })
    }
}
