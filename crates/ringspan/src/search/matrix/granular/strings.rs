//! The short strings of each spoked ring, which an ejection chain passes from ring to ring.

use super::candidates::CandidateLists;
use super::linked_rings::MAX_RINGS;
use crate::model::{GroupStats, Length, Load};
use crate::params::params;
use crate::search::matrix::group::Group;
use crate::search::matrix::region::{Local, Region};
use crate::search::matrix::state::State;

params! { const PARAMS: StringParams {
    /// The most sites in a string.
    max_sites: usize = 3,
    /// In another ring, a string is expected to cost what its dearest site would alone, and this
    /// fraction of its own links.
    inner_share: f64 = 0.5,
    /// A string is not listed if moving it is expected to cost more typical links than this.
    max_estimate: f64 = 3.0,
}}

/// Consecutive sites of a group's list, but never all of them.
#[derive(Clone, Copy)]
pub(super) struct SiteString {
    pub load: Load,
    /// Its first and last site, and the sites before and after it.
    pub ends: [u16; 2],
    pub outside: [u16; 2],
    /// Its place in the ring, and its number of sites.
    pub start: u16,
    pub count: u16,
    /// The length of its own links, and of the link that would take its place.
    pub inner: i32,
    pub bridge: i32,
    /// Without it, by how much the ring is shorter, and the length of its spoke.
    pub saving: i32,
    pub spoke: i32,
    /// What moving it to another ring is expected to add in all.
    pub estimate: i32,
}

impl SiteString {
    #[inline]
    pub fn stats(&self, length: i32) -> GroupStats {
        GroupStats { load: self.load, length: Length(length.into()), sites: self.count.into() }
    }

    #[inline]
    pub fn places(&self) -> std::ops::Range<usize> {
        usize::from(self.start)..usize::from(self.start + self.count)
    }
}

/// Each ring's strings, which are listed anew when they are needed after a change.
pub(super) struct Strings {
    lists: Vec<Vec<SiteString>>,
    is_current: [bool; MAX_RINGS],
    max_estimate: i32,
}

impl Strings {
    pub fn new(typical_link: f64) -> Self {
        Self {
            lists: vec![Vec::new(); MAX_RINGS],
            is_current: [false; MAX_RINGS],
            max_estimate: (PARAMS.max_estimate * typical_link).ceil() as i32,
        }
    }

    #[inline]
    pub fn note_change(&mut self, ring: u8) {
        self.is_current[usize::from(ring)] = false;
    }

    #[inline]
    pub fn of<S>(
        &mut self,
        state: &State<S>,
        ring: u8,
        candidates: &CandidateLists,
    ) -> &[SiteString] {
        let list = &mut self.lists[usize::from(ring)];
        if !std::mem::replace(&mut self.is_current[usize::from(ring)], true) {
            let group = &state.groups[usize::from(ring)];
            list_strings(state.region, group, candidates, self.max_estimate, list);
        }
        list
    }
}

fn list_strings(
    region: &Region,
    group: &Group,
    candidates: &CandidateLists,
    max_estimate: i32,
    list: &mut Vec<SiteString>,
) {
    list.clear();
    let (sites, size) = (&group.sites[..], group.sites.len());
    let to_hub = |site: &Local| region.length(group.hub, *site);
    for start in 0..size {
        let before = sites[start.checked_sub(1).unwrap_or(size - 1)];
        let (mut load, mut inner, mut elsewhere, mut has_gateway) = (Load::ZERO, 0, 0, false);
        for end in start..(start + PARAMS.max_sites.min(size - 1)).min(size) {
            let site = sites[end];
            load += region.demands[site as usize];
            inner += if end > start { group.links[end] } else { 0 };
            elsewhere = elsewhere.max(candidates.cost_elsewhere(site as u16));
            let next = if end + 1 < size { end + 1 } else { 0 };
            let (after, link) = (sites[next], group.links[next]);
            let bridge = region.length(before, after);
            has_gateway |= to_hub(&site) == group.spoke;
            let others = sites[..start].iter().chain(&sites[end + 1..]);
            let spoke = if has_gateway { others.map(to_hub).min() } else { None };
            let spoke = spoke.unwrap_or(group.spoke);
            let saving = group.links[start] + inner + link - bridge + group.spoke - spoke;
            let estimate = elsewhere + (PARAMS.inner_share * f64::from(inner)) as i32 - saving;
            if estimate <= max_estimate {
                list.push(SiteString {
                    load,
                    ends: [sites[start] as u16, site as u16],
                    outside: [before as u16, after as u16],
                    start: start as u16,
                    count: (end + 1 - start) as u16,
                    inner,
                    bridge,
                    saving,
                    spoke,
                    estimate,
                });
            }
        }
    }
}
