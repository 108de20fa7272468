//! The nearest other sites of each site.

use super::spatial_index::SpatialIndex;
use crate::model::{Node, Problem};

/// Nearly every link of a good design goes to one of this many nearest sites.
const NEIGHBOURS: usize = 10;

pub(crate) struct Neighbours {
    /// `count` entries for every node; those of hubs are unused.
    lists: Vec<u32>,
    count: usize,
}

impl Neighbours {
    /// `sites` holds all sites of `problem`.
    pub(super) fn new(problem: &Problem, sites: &SpatialIndex) -> Self {
        let nodes = sites.nodes();
        let count = NEIGHBOURS.min(nodes.len().saturating_sub(1));
        let mut lists = vec![0; problem.nodes().len() * count];
        for (slots, &site) in sites.nearest_slots(count).chunks(count.max(1)).zip(nodes) {
            for (entry, &slot) in lists[site * count..].iter_mut().zip(slots) {
                *entry = nodes[slot as usize] as u32;
            }
        }
        Self { lists, count }
    }

    /// Nearest first. No site left out is cheaper to link to than the last.
    #[inline]
    pub fn of(&self, site: Node) -> &[u32] {
        &self.lists[site * self.count..][..self.count]
    }
}
