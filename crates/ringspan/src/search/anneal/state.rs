//! A region's groups, with changes that can be taken back.

use std::marker::PhantomData;

use crate::model::DraftGroup;
use crate::search::kernel::BLOCK;
use crate::search::limits::{Amounts, LENGTH, LOAD};
use crate::search::region::{Local, Region};
use crate::search::shape::{Group, Offer, Shape};

/// The group of a site that has been taken out.
pub(super) const ABSENT: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Score {
    pub cost: i64,
    pub excess: Amounts,
}

impl Score {
    #[inline]
    fn add(&mut self, other: Self, sign: i64) {
        self.cost += sign * other.cost;
        for (sum, part) in self.excess.iter_mut().zip(other.excess) {
            *sum += sign * part;
        }
    }
}

pub(super) struct State<'a, S> {
    pub region: &'a Region<'a>,
    pub groups: Vec<Group>,
    pub group_of: Vec<u32>,
    /// Each group's spare capacity, in whole blocks; −∞ where there are no sites.
    pub room: Vec<f32>,
    /// How many more groups each hub may take.
    pub slots: Vec<i64>,
    /// The groups changed since the last commit.
    pub touched: Vec<u32>,
    /// As of the last commit.
    pub score: Score,
    /// A bit for each of `touched`, block by block.
    touched_bits: Vec<u32>,
    /// What each of `touched` was before.
    backups: Vec<Group>,
    shape: PhantomData<S>,
}

impl<'a, S: Shape> State<'a, S> {
    /// Of `groups`, only `sites` and `hub` need be set.
    pub fn new(region: &'a Region<'a>, groups: Vec<Group>, slots: Vec<i64>) -> Self {
        let mut state = Self {
            region,
            group_of: vec![ABSENT; region.nodes.len()],
            room: vec![f32::NEG_INFINITY; groups.len().next_multiple_of(BLOCK)],
            slots,
            touched: Vec::new(),
            score: Score::default(),
            touched_bits: vec![0; region.nodes.len().div_ceil(BLOCK)],
            backups: Vec::new(),
            groups,
            shape: PhantomData,
        };
        for index in 0..state.groups.len() as u32 {
            state.rebuild(index);
            state.score.add(state.score_of(&state.groups[index as usize]), 1);
        }
        state
    }

    #[inline]
    pub fn touched_in(&self, block: usize) -> u32 {
        self.touched_bits[block]
    }

    /// Must come before any change to a group.
    #[inline]
    pub fn touch(&mut self, index: u32) {
        let (bits, bit) =
            (&mut self.touched_bits[index as usize / BLOCK], 1 << (index as usize % BLOCK));
        if *bits & bit != 0 {
            return;
        }
        *bits |= bit;
        if self.backups.len() == self.touched.len() {
            self.backups.push(Group::default());
        }
        self.backups[self.touched.len()].copy_from(&self.groups[index as usize]);
        self.touched.push(index);
    }

    /// Takes `sites`, which all belong to this group, out of it.
    #[inline]
    pub fn remove(&mut self, index: u32, sites: &[Local]) {
        self.touch(index);
        let group = &mut self.groups[index as usize];
        for &site in sites {
            self.group_of[site as usize] = ABSENT;
            group.load -= self.region.demands[site as usize];
        }
        S::remove(self.region, group, |site| self.group_of[site as usize] == ABSENT);
        self.slots[group.hub as usize] += i64::from(group.sites.is_empty());
        self.note_room(index);
    }

    #[inline]
    pub fn insert(&mut self, index: u32, site: Local, offer: Offer) {
        self.touch(index);
        let group = &mut self.groups[index as usize];
        S::insert(self.region, group, site, offer);
        group.load += self.region.demands[site as usize];
        self.group_of[site as usize] = index;
        self.note_room(index);
    }

    /// Gives `site` a group of its own.
    pub fn open(&mut self, hub: Local, site: Local) {
        let vacant =
            self.room[..self.groups.len()].iter().position(|&room| room == f32::NEG_INFINITY);
        let index = vacant.unwrap_or_else(|| {
            self.groups.push(Group::default());
            self.room.resize(self.groups.len().next_multiple_of(BLOCK), f32::NEG_INFINITY);
            self.groups.len() - 1
        }) as u32;
        self.touch(index);
        let group = &mut self.groups[index as usize];
        group.hub = hub;
        group.sites.push(site);
        self.slots[hub as usize] -= 1;
        self.rebuild(index);
    }

    pub fn move_to_hub(&mut self, index: u32, hub: Local) {
        self.touch(index);
        let group = &mut self.groups[index as usize];
        self.slots[group.hub as usize] += 1;
        self.slots[hub as usize] -= 1;
        S::move_to_hub(self.region, group, hub);
    }

    /// Works a group out anew after its `sites` were edited.
    pub fn rebuild(&mut self, index: u32) {
        let group = &mut self.groups[index as usize];
        S::rebuild(self.region, group);
        group.load = group.sites.iter().map(|&site| self.region.demands[site as usize]).sum();
        self.claim_sites(index);
    }

    /// The score with the changes since the last commit.
    #[inline]
    pub fn pending_score(&self) -> Score {
        let mut score = self.score;
        for (&index, before) in self.touched.iter().zip(&self.backups) {
            score.add(self.score_of(before), -1);
            score.add(self.score_of(&self.groups[index as usize]), 1);
        }
        score
    }

    /// The touched groups that differ from what they were, and whether each is new.
    #[inline]
    pub fn changed(&self) -> impl Iterator<Item = (u32, bool)> {
        self.touched.iter().zip(&self.backups).filter_map(|(&index, before)| {
            let now = &self.groups[index as usize];
            (now.length != before.length || now.hub != before.hub || now.sites != before.sites)
                .then_some((index, before.sites.is_empty()))
        })
    }

    #[inline]
    pub fn commit(&mut self, score: Score) {
        self.score = score;
        for index in self.touched.drain(..) {
            self.touched_bits[index as usize / BLOCK] = 0;
            if cfg!(debug_assertions) {
                let (group, mut anew) = (&self.groups[index as usize], Group::default());
                anew.copy_from(group);
                S::rebuild(self.region, &mut anew);
                assert_eq!(group.length, anew.length, "a move was priced wrongly");
            }
        }
    }

    #[inline]
    pub fn roll_back(&mut self) {
        while let Some(index) = self.touched.pop() {
            let (group, before) =
                (&mut self.groups[index as usize], &mut self.backups[self.touched.len()]);
            self.slots[group.hub as usize] += i64::from(!group.sites.is_empty());
            self.slots[before.hub as usize] -= i64::from(!before.sites.is_empty());
            std::mem::swap(group, before);
            self.touched_bits[index as usize / BLOCK] = 0;
            self.claim_sites(index);
        }
    }

    #[inline]
    pub fn score_of(&self, group: &Group) -> Score {
        if group.sites.is_empty() {
            return Score::default();
        }
        let mut excess = self.region.limits.excess(group.amounts());
        // Each link was rounded down by less than 1, which may hide an excess this near the limit.
        let margin = self.region.limits.0[LENGTH] - group.length;
        if self.region.shift > 0 && (0..=group.sites.len() as i64 + 1).contains(&margin) {
            excess[LENGTH] = i64::from(self.is_too_long(S::to_draft(self.region, group)));
        }
        Score { cost: group.length + self.region.group_cost, excess }
    }

    #[cold]
    fn is_too_long(&self, group: DraftGroup) -> bool {
        let problem = self.region.problem;
        problem.max_length.is_some_and(|most| group.length(problem) > most)
    }

    #[inline]
    fn claim_sites(&mut self, index: u32) {
        for &site in &self.groups[index as usize].sites {
            self.group_of[site as usize] = index;
        }
        self.note_room(index);
    }

    #[inline]
    fn note_room(&mut self, index: u32) {
        let group = &self.groups[index as usize];
        self.room[index as usize] = match group.sites.is_empty() {
            true => f32::NEG_INFINITY,
            false => (self.region.limits.0[LOAD] - group.load) as f32,
        };
    }
}
