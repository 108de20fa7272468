//! Good groups that the search has met, to be recombined by set partitioning.

use rustc_hash::FxHashMap;

use super::region::Region;
use super::shape::Group;
use crate::model::{Cost, Node};

pub(super) struct Entry {
    pub hub: Node,
    pub sites: Box<[u32]>,
    pub length: Cost,
    /// How often the search came to this group.
    pub visits: u32,
}

/// The shortest known order of each set of sites at each hub.
#[derive(Default)]
pub(super) struct Pool {
    pub entries: Vec<Entry>,
    by_key: FxHashMap<u64, u32>,
}

/// Sums of these name sets, whatever their order.
#[inline]
fn scramble(node: Node) -> u64 {
    let mixed = (node as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(27)
}

impl Pool {
    pub fn add(&mut self, region: &Region, group: &Group) {
        let sites = group.sites.iter().map(|&site| region.nodes[site as usize]);
        self.note(region.nodes[group.hub as usize], sites, Cost(group.length << region.shift), 1);
    }

    pub fn absorb(&mut self, other: Self) {
        if self.entries.is_empty() {
            return *self = other;
        }
        for entry in other.entries {
            self.note(
                entry.hub,
                entry.sites.iter().map(|&site| site as Node),
                entry.length,
                entry.visits,
            );
        }
    }

    /// Returns the group's index in `entries`.
    pub fn note(
        &mut self,
        hub: Node,
        sites: impl Iterator<Item = Node> + Clone,
        length: Cost,
        visits: u32,
    ) -> usize {
        let key = sites.clone().map(scramble).fold(scramble(hub), u64::wrapping_add);
        let index = *self.by_key.entry(key).or_insert(self.entries.len() as u32) as usize;
        let order = || sites.map(|site| site as u32).collect();
        match self.entries.get_mut(index) {
            None => self.entries.push(Entry { hub, sites: order(), length, visits }),
            Some(entry) => {
                entry.visits = entry.visits.saturating_add(visits);
                if length < entry.length {
                    (entry.sites, entry.length) = (order(), length);
                }
            }
        }
        index
    }
}
