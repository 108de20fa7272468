//! A region's groups, with changes that can be taken back.

use std::marker::PhantomData;

use super::ends::{self, WITH_NEW_ENDS};
use super::group::{Group, Insertion};
use super::kernel::BLOCK;
use super::region::{Hubs, Local, Region};
use super::shape::Shape;
use crate::model::homing::outer_sites;
use crate::model::{Cost, DraftGroup, GroupStats, Length, Node};

/// The group of a site that has been taken out.
pub(super) const ABSENT: u32 = u32::MAX;

/// Outweighs the price of any cable, so that a group within the length limit stays there.
const STRICT_LENGTH_PENALTY: f64 = 1e15;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Score {
    pub cost: Cost,
    /// Summed over the groups.
    pub excess: GroupStats,
}

impl Score {
    #[inline]
    fn replace(&mut self, old: Self, new: Self) {
        self.cost += new.cost - old.cost;
        self.excess = self.excess + new.excess - old.excess;
    }
}

pub(super) struct State<'a, S> {
    pub region: &'a Region<'a>,
    pub groups: Vec<Group>,
    pub group_of: Vec<u32>,
    /// Each group's spare capacity, in whole blocks; −∞ where there are no sites.
    pub room: Vec<f32>,
    /// How many more groups each hub may take.
    pub ports: Vec<i64>,
    /// Whether chains stay at their hubs as they gain and lose sites, as far as the homing allows.
    pub keeps_ends: bool,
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
    /// `drafts` are the groups that `region` was made of, and `ports` gives each hub's free ports.
    pub fn new(region: &'a Region<'a>, drafts: &[DraftGroup], ports: &dyn Fn(Node) -> i64) -> Self {
        let mut locals = region.hub_count as Local..;
        let localise = |draft: &DraftGroup| {
            let mut group = Group {
                hub: region.local_hub(draft.hub),
                last_hub: region.local_hub(draft.ends().last),
                sites: locals.by_ref().take(draft.sites.len()).collect(),
                ..Group::default()
            };
            S::adopt(region, &mut group, draft);
            group
        };
        let groups: Vec<Group> = drafts.iter().map(localise).collect();
        let mut state = Self {
            region,
            group_of: vec![ABSENT; region.nodes.len()],
            room: vec![f32::NEG_INFINITY; groups.len().next_multiple_of(BLOCK)],
            ports: region.nodes[..region.hub_count].iter().map(|&hub| ports(hub)).collect(),
            keeps_ends: false,
            touched: Vec::new(),
            score: Score::default(),
            touched_bits: vec![0; region.nodes.len().div_ceil(BLOCK)],
            backups: Vec::new(),
            groups,
            shape: PhantomData,
        };
        for index in 0..state.groups.len() as u32 {
            state.rebuild(index);
            let group = &mut state.groups[index as usize];
            S::relink(region, group, group.hub, STRICT_LENGTH_PENALTY);
            state.score.replace(Score::default(), state.score_of(&state.groups[index as usize]));
        }
        state
    }

    #[inline]
    pub fn touched_in(&self, block: usize) -> u32 {
        self.touched_bits[block]
    }

    /// Whether the group has a pinned site.
    pub fn is_pinned(&self, index: u32) -> bool {
        let mut sites = self.groups[index as usize].sites.iter();
        self.region.has_pinned() && sites.any(|&site| self.region.pinned[site as usize])
    }

    /// The violation and the cost as of the last commit; less is better.
    #[inline]
    pub fn rank(&self) -> (f64, Cost) {
        let Score { cost, excess } = self.score;
        (if excess == GroupStats::ZERO { 0.0 } else { self.region.limits.violation(excess) }, cost)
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
        self.backups[self.touched.len()].clone_from(&self.groups[index as usize]);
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
        if sites.len() == group.sites.len() {
            group.count(&mut self.ports, 1);
        }
        S::remove(self.region, group, |site| self.group_of[site as usize] == ABSENT);
        if S::THROUGH_HUB && self.region.has_chains && !group.sites.is_empty() {
            self.improve_ends(index);
        }
        self.note_room(index);
    }

    /// As [`Shape::cheapest_insertion`], where a chain may change its ends for the new site.
    #[inline]
    pub fn cheapest_insertion(
        &self,
        index: u32,
        site: Local,
        skipped: Option<u32>,
        length_penalty: f64,
    ) -> Option<(Insertion, f64)> {
        let (region, group) = (self.region, &self.groups[index as usize]);
        if !(S::THROUGH_HUB && region.has_chains) {
            return S::cheapest_insertion(region, group, site, skipped, length_penalty);
        }
        let skipped = skipped.map(|place| place & !WITH_NEW_ENDS);
        let may_stay = ends::are_allowed(region, group.hubs(), 2);
        let mut best = may_stay
            .then(|| S::cheapest_insertion(region, group, site, skipped, length_penalty))
            .flatten();
        if (may_stay && self.keeps_ends) || self.is_pinned(index) {
            return best;
        }
        let known = best.filter(|_| !region.prices.vary_by_ends());
        let max_growth = known.map_or(i32::MAX, |(insertion, _)| insertion.growth);
        let slack = (region.limits.max.length - group.length).0;
        let price = |(insertion, cost): (Insertion, f64)| {
            cost + length_penalty * (i64::from(insertion.growth) - slack).max(0) as f64
        };
        let at_ends = ends::insertions::<S>(region, &self.ports, group, site, max_growth);
        for found in at_ends.into_iter().flatten() {
            if Some(found.0.place & !WITH_NEW_ENDS) != skipped
                && best.is_none_or(|best| price(found) < price(best))
            {
                best = Some(found);
            }
        }
        best
    }

    #[inline]
    pub fn insert(&mut self, index: u32, site: Local, insertion: Insertion) {
        self.touch(index);
        let group = &mut self.groups[index as usize];
        if S::THROUGH_HUB && insertion.place & WITH_NEW_ENDS != 0 {
            let predicted = group.length + Length(insertion.growth.into());
            group.sites.insert((insertion.place & !WITH_NEW_ENDS) as usize, site);
            let hubs =
                ends::cheapest_for(self.region, &self.ports, group, outer_sites(&group.sites));
            let hubs = hubs.unwrap_or(group.hubs());
            self.move_ends(index, hubs);
            debug_assert_eq!(self.groups[index as usize].length, predicted, "an end was mispriced");
        } else {
            S::insert(self.region, group, site, insertion);
        }
        let group = &mut self.groups[index as usize];
        group.load += self.region.demands[site as usize];
        self.group_of[site as usize] = index;
        self.note_room(index);
    }

    /// The nearest free hubs for a group of `site` alone.
    #[inline]
    pub fn lone_hubs(&self, site: Local) -> Option<Hubs> {
        let is_free = |hub: Local| self.ports[hub as usize] > 0;
        let Region { is_dual, has_chains, .. } = *self.region;
        match S::THROUGH_HUB && (is_dual || (S::IS_PRICED && has_chains && !self.keeps_ends)) {
            true => ends::cheapest(self.region, [site; 2], is_free),
            false => self.region.hubs_of(site).iter().find(|&&hub| is_free(hub)).map(|&it| [it; 2]),
        }
    }

    /// The first group without sites, which may be one past the last.
    pub fn vacant(&self) -> u32 {
        let rooms = &self.room[..self.groups.len()];
        rooms.iter().position(|&room| room == f32::NEG_INFINITY).unwrap_or(rooms.len()) as u32
    }

    /// Gives `site` a group of its own.
    pub fn open(&mut self, hubs: Hubs, site: Local) {
        self.replace(self.vacant(), hubs, &[site]);
    }

    /// Gives a group, which may be new, these `sites` in this order.
    #[inline]
    pub fn replace(&mut self, index: u32, hubs: Hubs, sites: &[Local]) {
        if index as usize >= self.groups.len() {
            self.groups.resize_with(index as usize + 1, Group::default);
            self.room.resize(self.groups.len().next_multiple_of(BLOCK), f32::NEG_INFINITY);
        }
        self.touch(index);
        let group = &mut self.groups[index as usize];
        group.count(&mut self.ports, 1);
        group.set_hubs(hubs);
        sites.clone_into(&mut group.sites);
        group.count(&mut self.ports, -1);
        self.rebuild(index);
    }

    pub fn move_to_hub(&mut self, index: u32, hub: Local) {
        self.touch(index);
        let group = &mut self.groups[index as usize];
        self.ports[group.hub as usize] += 1;
        self.ports[hub as usize] -= 1;
        S::move_to_hub(self.region, group, hub);
    }

    /// Moves a touched hub ring or chain to other hubs, whether or not they are free.
    pub fn move_ends(&mut self, index: u32, hubs: Hubs) {
        let group = &mut self.groups[index as usize];
        group.count(&mut self.ports, 1);
        group.set_hubs(hubs);
        group.count(&mut self.ports, -1);
        S::rebuild(self.region, group);
    }

    /// Gives touched chains the cheapest free ends, in turn. If one finds none, all changes since
    /// the last commit are taken back.
    pub fn choose_ends(&mut self, indices: &[u32]) {
        indices.iter().for_each(|&index| self.groups[index as usize].count(&mut self.ports, 1));
        let mut are_free = true;
        for &index in indices {
            let (group, ports) = (&mut self.groups[index as usize], &mut self.ports);
            if !group.sites.is_empty() {
                let is_free = |hub: Local| ports[hub as usize] > 0;
                let hubs = ends::cheapest(self.region, outer_sites(&group.sites), is_free);
                are_free &= hubs.is_some();
                group.set_hubs(hubs.unwrap_or(group.hubs()));
                group.count(ports, -1);
            }
            self.rebuild(index);
        }
        if !are_free {
            self.roll_back();
        }
    }

    /// Moves a chain that has lost sites to cheaper ends, if there are any.
    fn improve_ends(&mut self, index: u32) {
        let (region, group) = (self.region, &self.groups[index as usize]);
        let (old, outer) = (group.hubs(), outer_sites(&group.sites));
        let may_stay = ends::are_allowed(region, old, group.sites.len());
        if may_stay && (self.keeps_ends || self.is_pinned(index)) {
            return;
        }
        let least = region.nearest_spoke(outer[0]) + region.nearest_spoke(outer[1]);
        if !S::IS_PRICED && may_stay && region.spokes(old, outer) == least && outer[0] != outer[1] {
            return;
        }
        let new = ends::cheapest_for(region, &self.ports, group, outer);
        let Some(new) = new.filter(|&new| new != old) else { return };
        let rank = |group: &Group| (group.length.max(region.limits.max.length), group.cost);
        let before = rank(group);
        self.move_ends(index, new);
        if S::IS_PRICED && may_stay && rank(&self.groups[index as usize]) > before {
            self.move_ends(index, old);
        }
    }

    /// Works a group out anew after its `sites` were edited.
    pub fn rebuild(&mut self, index: u32) {
        let group = &mut self.groups[index as usize];
        S::rebuild(self.region, group);
        group.load = self.region.load(&group.sites);
        self.claim_sites(index);
    }

    /// Improves the links of the touched groups near `around`.
    pub fn relink(&mut self, around: Local, length_penalty: f64) {
        for &index in &self.touched {
            S::relink(self.region, &mut self.groups[index as usize], around, length_penalty);
        }
    }

    /// The score with the changes since the last commit.
    #[inline]
    pub fn pending_score(&self) -> Score {
        let mut score = self.score;
        for (&index, before) in self.touched.iter().zip(&self.backups) {
            score.replace(self.score_of(before), self.score_of(&self.groups[index as usize]));
        }
        score
    }

    /// The touched groups that differ from what they were, and whether each is new.
    #[inline]
    pub fn changed(&self) -> impl Iterator<Item = (u32, bool)> {
        self.touched.iter().zip(&self.backups).filter_map(|(&index, before)| {
            let now = &self.groups[index as usize];
            (now.length != before.length
                || (S::IS_PRICED && now.cost != before.cost)
                || now.hubs() != before.hubs()
                || now.sites != before.sites)
                .then_some((index, before.sites.is_empty()))
        })
    }

    #[inline]
    pub fn commit(&mut self, score: Score) {
        self.score = score;
        for index in self.touched.drain(..) {
            self.touched_bits[index as usize / BLOCK] = 0;
            if cfg!(debug_assertions) {
                let (group, mut anew) =
                    (&self.groups[index as usize], self.groups[index as usize].clone());
                S::rebuild(self.region, &mut anew);
                assert_eq!(
                    (group.length, group.cost),
                    (anew.length, anew.cost),
                    "a move was mispriced"
                );
            }
        }
    }

    #[inline]
    pub fn roll_back(&mut self) {
        while let Some(index) = self.touched.pop() {
            let (group, before) =
                (&mut self.groups[index as usize], &mut self.backups[self.touched.len()]);
            group.count(&mut self.ports, 1);
            before.count(&mut self.ports, -1);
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
        let mut excess = self.region.limits.excess(group.stats());
        // Each link was rounded down by less than 1, which may hide an excess this near the limit.
        let margin = (self.region.limits.max.length - group.length).0;
        if self.region.shift > 0 && (0..=group.sites.len() as i64 + 1).contains(&margin) {
            excess.length = Length(self.is_too_long(group).into());
        }
        Score { cost: S::cost(self.region, group) + self.region.group_cost, excess }
    }

    #[cold]
    fn is_too_long(&self, group: &Group) -> bool {
        let problem = self.region.problem;
        !problem.limits.allow_length(S::to_draft(self.region, group).stats(problem).length)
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
            false => (self.region.limits.max.load - group.load).0 as f32,
        };
    }
}
