//! The last insertion cost of each site in each group, so that far groups are seldom priced.
//!
//! Each change of a group adds to its `decay`. A cost is stored with the decay of that moment added,
//! so that the stored value less the present decay is an optimistic estimate.

use super::kernel::{BLOCK, Block, Filter, promising};
use super::region::Local;
use crate::params::params;

params! { const PARAMS: CacheParams {
    /// Each change may have brought a group this many typical links nearer.
    decay_per_change: f64 = 0.35,
    /// A group's costs are dropped after this many changes, before `f32` sums grow coarse.
    max_changes: f32 = 4096.0,
}}

pub(super) struct InsertionCache {
    /// A row of blocks for each node.
    costs: Vec<Block>,
    decay: Vec<Block>,
    decay_per_change: f32,
    node_count: usize,
}

impl InsertionCache {
    pub fn new(node_count: usize, typical_link: f64) -> Self {
        let decay_per_change = (PARAMS.decay_per_change * typical_link).max(1.0) as f32;
        Self { costs: Vec::new(), decay: Vec::new(), decay_per_change, node_count }
    }

    /// Starts afresh if the groups have outgrown the table.
    #[inline]
    pub fn fit(&mut self, blocks: usize) {
        if self.decay.len() < blocks {
            self.decay = vec![[0.0; BLOCK]; blocks];
            self.costs = vec![[0.0; BLOCK]; blocks * self.node_count];
        }
    }

    /// A bit for each group in this block that is worth pricing for `site`.
    #[inline]
    pub fn promising(&self, site: Local, block: usize, rooms: &Block, filter: Filter) -> u32 {
        let costs = &self.costs[site as usize * self.decay.len() + block];
        promising(filter, rooms, costs, &self.decay[block])
    }

    #[inline]
    pub fn store(&mut self, site: Local, group: u32, cost: f32) {
        let (block, lane) = (group as usize / BLOCK, group as usize % BLOCK);
        self.costs[site as usize * self.decay.len() + block][lane] = cost + self.decay[block][lane];
    }

    /// A group that changed `wholly` may lie somewhere else now, so its costs are dropped.
    #[inline]
    pub fn note_change(&mut self, group: u32, wholly: bool) {
        let (block, lane) = (group as usize / BLOCK, group as usize % BLOCK);
        let blocks = self.decay.len();
        let Some(decay) = self.decay.get_mut(block).map(|decay| &mut decay[lane]) else { return };
        *decay += self.decay_per_change;
        if wholly || *decay > PARAMS.max_changes * self.decay_per_change {
            *decay = 0.0;
            self.costs.chunks_mut(blocks).for_each(|row| row[block][lane] = 0.0);
        }
    }
}
