//! Each site's candidate list: the sites next to which it may go, cheapest first.
//!
//! A list has the nearest sites, and the best link of each other ring. Rings pass far from their own
//! sites on their way to the hub, and nearest neighbours alone would miss those links.

use super::linked_rings::LinkedRings;
use crate::params::params;
use crate::search::matrix::region::{Local, MAX_LINK};
use crate::search::matrix::shape::Shape;
use crate::search::matrix::state::State;

params! { const PARAMS: CandidateParams {
    /// So many nearest sites are listed,
    neighbours: usize = 10,
    /// and so many of them are always tried, since their links may have changed.
    always_tried: usize = 3,
    /// Any other is tried if this fraction of its last cost would win.
    optimism: f64 = 0.7,
    /// Steps between two updates, for each site that an update looks at.
    steps_per_node: f64 = 0.02,
    min_steps: f64 = 10.0,
}}

/// Candidates are tried this many at a time.
pub(super) const CHUNK: usize = 4;
const CHUNKS: usize = 8;

/// An `f32` that the cost is unlikely to be under, whose lowest 16 bits are the site.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Candidate(u32);

impl Candidate {
    fn new(site: u16, floor: f64) -> Self {
        Self((floor.max(1.0) as f32).to_bits() & !0xffff | u32::from(site))
    }

    #[inline]
    pub fn site(self) -> u16 {
        self.0 as u16
    }

    #[inline]
    pub fn floor(self) -> f32 {
        f32::from_bits(self.0)
    }
}

pub(super) struct CandidateLists {
    lists: Vec<[[Candidate; CHUNK]; CHUNKS]>,
    /// By site, its cheapest insertion into another ring.
    elsewhere: Vec<i32>,
    found: Vec<Candidate>,
    /// The lists are updated in turn, one every `period` steps.
    period: u32,
    steps: u32,
    turn: usize,
}

impl CandidateLists {
    pub fn new<S: Shape>(state: &State<S>, rings: &LinkedRings<S>) -> Self {
        let size = state.region.nodes.len();
        let mut lists = Self {
            lists: vec![[[Candidate(0); CHUNK]; CHUNKS]; size],
            elsewhere: vec![0; size],
            found: Vec::new(),
            period: (PARAMS.min_steps + PARAMS.steps_per_node * size as f64) as u32,
            steps: 0,
            turn: 0,
        };
        state.region.movable.iter().for_each(|&site| lists.update(state, rings, site));
        lists
    }

    #[inline]
    pub fn of(&self, site: u16) -> &[[Candidate; CHUNK]; CHUNKS] {
        &self.lists[usize::from(site)]
    }

    /// What `site` would have added to another ring when its list was last updated.
    #[inline]
    pub fn cost_elsewhere(&self, site: u16) -> i32 {
        self.elsewhere[usize::from(site)]
    }

    /// Counts a step, and now and then updates the list of a site, which it returns.
    #[inline]
    pub fn tick<S: Shape>(&mut self, state: &State<S>, rings: &LinkedRings<S>) -> Option<u16> {
        self.steps += 1;
        if self.steps < self.period {
            return None;
        }
        (self.steps, self.turn) = (0, (self.turn + 1) % state.region.movable.len());
        let site = state.region.movable[self.turn];
        self.update(state, rings, site);
        Some(site as u16)
    }

    fn update<S: Shape>(&mut self, state: &State<S>, rings: &LinkedRings<S>, site: Local) {
        let (region, row) = (state.region, state.region.wide_row(site as u16));
        let cost_beside = |host: u16| {
            let [left, right] = rings.vertices[host].sides(row);
            f64::from(row[usize::from(host)] + left.min(right))
        };
        self.found.clear();
        let near = region.neighbours(site).iter().filter(|&&other| Local::from(other) != site);
        self.found.extend(near.take(PARAMS.neighbours).enumerate().map(|(rank, &host)| {
            let optimism = if rank < PARAMS.always_tried { 0.0 } else { PARAMS.optimism };
            Candidate::new(host, optimism * cost_beside(host))
        }));
        let listed = self.found.last().map_or(0, |last| row[usize::from(last.site())]);
        let own = state.group_of[site as usize] as usize;
        let mut elsewhere = MAX_LINK;
        for (index, group) in state.groups.iter().enumerate().filter(|it| !it.1.sites.is_empty()) {
            let best = if index == own {
                let place = usize::from(rings.vertices[site as u16].place);
                // Its own links cost nothing, and are new links whenever it is out.
                let (before, after) = group.sites.split_at(place);
                let others = before.iter().rev().skip(1).chain(after.iter().skip(2));
                let key = |&host: &Local| (cost_beside(host as u16) as i64) << 16 | i64::from(host);
                others.map(key).min().map(|key| (key as u16, (key >> 16) as f64))
            } else {
                S::cheapest_insertion(region, group, site, None, 0.0).map(|(insertion, cost)| {
                    elsewhere = elsewhere.min(insertion.growth);
                    let place = insertion.place as usize;
                    let [a, b] = [place.saturating_sub(1), place.min(group.sites.len() - 1)]
                        .map(|place| group.sites[place]);
                    (if row[a as usize] < row[b as usize] { a } else { b } as u16, cost)
                })
            };
            let unlisted = best.filter(|&(host, _)| row[usize::from(host)] >= listed);
            self.found
                .extend(unlisted.map(|(host, cost)| Candidate::new(host, PARAMS.optimism * cost)));
        }
        self.elsewhere[site as usize] = elsewhere;
        let list = self.lists[site as usize].as_flattened_mut();
        if self.found.len() > list.len() {
            self.found.select_nth_unstable(list.len());
        }
        // A site is out while it is placed, so it can fill up its own list.
        self.found.resize(list.len(), Candidate::new(site as u16, 1e30));
        self.found.sort_unstable();
        list.copy_from_slice(&self.found);
    }
}
