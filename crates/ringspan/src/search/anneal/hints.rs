//! What each group last asked for each site, so that far groups need not be priced again and again.
//!
//! A hint fades as its group changes: the likely growth is the hint less the group's `wear`.

use crate::search::kernel::{BLOCK, Block, Sieve};
use crate::search::region::Local;

/// Each change may have brought a group this many typical links nearer.
const WEAR_PER_CHANGE: f64 = 0.35;
/// A group's hints are dropped after this many changes, before `f32` sums grow coarse.
const LONGEST_WEAR: f32 = 4096.0;

pub(super) struct Hints {
    /// A row of blocks for each node.
    table: Vec<Block>,
    wear: Vec<Block>,
    wear_per_change: f32,
    node_count: usize,
}

impl Hints {
    pub fn new(node_count: usize, typical_link: f64) -> Self {
        let wear_per_change = (WEAR_PER_CHANGE * typical_link).max(1.0) as f32;
        Self { table: Vec::new(), wear: Vec::new(), wear_per_change, node_count }
    }

    /// Starts afresh if the groups have outgrown the table.
    #[inline]
    pub fn fit(&mut self, blocks: usize) {
        if self.wear.len() < blocks {
            self.wear = vec![[0.0; BLOCK]; blocks];
            self.table = vec![[0.0; BLOCK]; blocks * self.node_count];
        }
    }

    /// A bit for each group in this block that is worth pricing for `site`.
    #[inline]
    pub fn sift(&self, site: Local, block: usize, rooms: &Block, sieve: Sieve) -> u32 {
        sieve.sift(rooms, &self.table[site as usize * self.wear.len() + block], &self.wear[block])
    }

    #[inline]
    pub fn note(&mut self, site: Local, group: u32, growth: i32) {
        let (block, lane) = (group as usize / BLOCK, group as usize % BLOCK);
        self.table[site as usize * self.wear.len() + block][lane] =
            growth as f32 + self.wear[block][lane];
    }

    /// A group that changed `wholly` may lie somewhere else now, so its hints are dropped.
    #[inline]
    pub fn note_change(&mut self, group: u32, wholly: bool) {
        let (block, lane) = (group as usize / BLOCK, group as usize % BLOCK);
        let blocks = self.wear.len();
        let Some(wear) = self.wear.get_mut(block).map(|wear| &mut wear[lane]) else { return };
        *wear += self.wear_per_change;
        if wholly || *wear > LONGEST_WEAR * self.wear_per_change {
            *wear = 0.0;
            self.table.chunks_mut(blocks).for_each(|row| row[block][lane] = 0.0);
        }
    }
}
