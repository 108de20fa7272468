//! Good groups that the search has met, to be recombined by set partitioning.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::region::Region;
use super::shape::Group;
use crate::model::{Cost, Node};

/// A pool is halved when its groups hold this many sites together.
const MOST_SITES: usize = 2_000_000;

pub(super) struct Entry {
    pub hub: Node,
    pub sites: Box<[u32]>,
    pub length: Cost,
    /// How often the search came to this group.
    visits: u32,
    key: u64,
}

/// The shortest known order of each set of sites at each hub.
#[derive(Default)]
pub(super) struct Pool {
    entries: Vec<Entry>,
    by_key: FxHashMap<u64, u32>,
    site_count: usize,
}

/// Sums of these name sets, whatever their order.
#[inline]
fn scramble(node: Node) -> u64 {
    let mixed = (node as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(27)
}

impl Pool {
    /// With more sites than this, set partitioning gains less than its time gains in annealing.
    pub const MOST_ROWS: usize = 380;

    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub fn add(&mut self, region: &Region, group: &Group) {
        let hub = region.nodes[group.hub as usize];
        let sites = || group.sites.iter().map(|&site| region.nodes[site as usize]);
        let key = sites().map(scramble).fold(scramble(hub), u64::wrapping_add);
        let length = Cost(group.length << region.shift);
        self.note(Entry { hub, sites: Box::default(), length, visits: 1, key }, || {
            sites().map(|site| site as u32).collect()
        });
    }

    pub fn absorb(&mut self, other: Self) {
        for mut entry in other.entries {
            let sites = std::mem::take(&mut entry.sites);
            self.note(entry, || sites);
        }
    }

    /// Leaves the entries in order of their visits, most first.
    pub fn keep_most_visited(&mut self, count: usize) {
        self.entries.sort_by_key(|entry| Reverse(entry.visits));
        self.entries.truncate(count);
        self.by_key = self.entries.iter().map(|entry| entry.key).zip(0..).collect();
        self.site_count = self.entries.iter().map(|entry| entry.sites.len()).sum();
    }

    /// Most groups are known already, so `new` comes without its `sites`.
    fn note(&mut self, new: Entry, sites: impl FnOnce() -> Box<[u32]>) {
        let index = *self.by_key.entry(new.key).or_insert(self.entries.len() as u32);
        if let Some(known) = self.entries.get_mut(index as usize) {
            known.visits = known.visits.saturating_add(new.visits);
            if new.length < known.length {
                (known.sites, known.length) = (sites(), new.length);
            }
            return;
        }
        let sites = sites();
        self.site_count += sites.len();
        self.entries.push(Entry { sites, ..new });
        if self.site_count > MOST_SITES {
            self.keep_most_visited(self.entries.len() / 2);
        }
    }
}
