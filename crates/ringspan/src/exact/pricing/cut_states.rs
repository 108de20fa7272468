//! The rank-1 cuts as pricing sees them: a label carries a remainder for each cut, and pays the
//! cut's dual whenever that reaches the divisor.

use super::rank_one::RankOneCut;
use crate::exact::set::{MAX_SITES, Set, members, only};

/// As many as a set holds.
pub(super) const MAX_CUTS: usize = MAX_SITES;

/// A remainder of 0, 1 or 2 for each cut.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct CutState {
    /// The cuts whose remainder is at least 1, and those where it is 2.
    pub ones: Set,
    twos: Set,
}

impl CutState {
    #[inline]
    pub fn within(&self, cuts: Set) -> Self {
        Self { ones: self.ones & cuts, twos: self.twos & cuts }
    }

    /// The cuts in which this remainder is the greater.
    #[inline]
    pub fn above(&self, other: &Self) -> Set {
        (self.ones & !other.ones) | (self.twos & !other.twos)
    }
}

/// The cuts with a dual, numbered from the dearest on.
pub(super) struct Penalties {
    pub duals: Vec<i64>,
    /// The cuts whose divisor is 3.
    thirds: Set,
    /// By site.
    pub weights: Vec<CutState>,
    /// By pair of sites, the cuts that remember their link. Empty if it is not needed.
    memories: Vec<Set>,
    /// By cut and site, the sites whose link to that one it remembers. Likewise.
    links: Vec<Set>,
}

impl Penalties {
    /// `cuts` come with what a column pays for each unit of its coefficient.
    pub fn new(sites: usize, mut cuts: Vec<(i64, &RankOneCut)>, forgets: bool) -> Self {
        cuts.sort_by_key(|cut| -cut.0);
        let pairs = if forgets && !cuts.is_empty() { sites * sites } else { 0 };
        let mut penalties = Self {
            duals: cuts.iter().map(|cut| cut.0).collect(),
            thirds: Set::EMPTY,
            weights: vec![CutState::default(); sites],
            memories: vec![Set::EMPTY; pairs],
            links: cuts.iter().filter(|_| forgets).flat_map(|cut| &cut.1.memory).copied().collect(),
        };
        for (index, (_, cut)) in cuts.iter().enumerate() {
            let bit = |holds: bool| if holds { only(index) } else { Set::EMPTY };
            penalties.thirds |= bit(cut.divisor == 3);
            for &(site, weight) in &cut.weights {
                penalties.weights[site].ones |= bit(true);
                penalties.weights[site].twos |= bit(weight == 2);
            }
            for (row, &others) in penalties.memories.chunks_mut(sites).zip(&cut.memory) {
                members(others).for_each(|other| row[other].0[index / 64] |= 1 << (index % 64));
            }
        }
        penalties
    }

    /// The cuts that remember the link.
    #[inline]
    pub fn remembering(&self, from: usize, to: usize) -> Set {
        self.memories.get(from * self.weights.len() + to).copied().unwrap_or_default()
    }

    /// The sites whose link to `site` the cut remembers.
    #[inline]
    pub fn memory(&self, cut: usize, site: usize) -> Set {
        self.links[cut * self.weights.len() + site]
    }

    /// The remainders of two parts together, and what that costs.
    #[inline]
    pub fn add(&self, a: &CutState, b: &CutState) -> (CutState, i64) {
        if self.duals.is_empty() {
            return (*a, 0);
        }
        // The cuts whose sum is at least 2, 3 and 4.
        let two = a.twos | b.twos | (a.ones & b.ones);
        let (three, four) = ((a.twos & b.ones) | (a.ones & b.twos), a.twos & b.twos);
        let paid = (two & !self.thirds) | three;
        let sum = CutState { ones: ((a.ones | b.ones) & !paid) | four, twos: two & !paid };
        (sum, members(paid).map(|cut| self.duals[cut]).sum())
    }

    /// What it costs to join two parts and a site, which may be none.
    #[inline]
    pub fn joining(&self, a: &CutState, b: &CutState, site: Option<usize>) -> i64 {
        let (sum, cost) = self.add(a, b);
        cost + site.map_or(0, |site| self.add(&sum, &self.weights[site]).1)
    }

    /// What is left of `slack` after the duals of the cuts in one word of a set; anything negative
    /// if they exceed it.
    #[inline]
    pub fn deduct(&self, mut slack: i64, word: usize, mut cuts: u64) -> i64 {
        while cuts != 0 && slack >= 0 {
            slack -= self.duals[64 * word + cuts.trailing_zeros() as usize];
            cuts &= cuts - 1;
        }
        slack
    }
}
