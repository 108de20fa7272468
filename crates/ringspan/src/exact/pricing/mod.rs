//! Branch, cut and price: a column for each whole ring, generated as the duals ask for it.
//!
//! Its bounds are far stronger than those over pieces, but it gives up where groups are large.

mod horizon;
mod layout;
mod listing;
mod master;
mod memory;
mod node;
mod offer;
mod prices;
mod remainder;
mod rings;
mod steps;

use std::sync::atomic::{AtomicBool, Ordering};

pub(super) use node::PriceNode;

use super::pieces::Pieces;
use layout::Layout;
use prices::{NEVER, Prices};
use steps::Steps;

/// What all nodes share.
pub(super) struct Context<'a> {
    pieces: &'a Pieces<'a>,
    layout: Layout,
    steps: Steps,
    /// Whether paths must keep count of their sites.
    limits_count: bool,
    /// The most labels that listing a node's groups may take.
    pub most_listed: usize,
    given_up: AtomicBool,
}

/// Listing this many labels takes a fraction of a second and some 50 MB.
const MOST_LISTED: usize = 400_000;

impl<'a> Context<'a> {
    pub fn new(pieces: &'a Pieces) -> Self {
        let table = pieces.table;
        Self {
            pieces,
            layout: Layout::new(pieces),
            limits_count: table.max_sites < table.sites || table.fills_by_count,
            steps: Steps::new(table),
            most_listed: MOST_LISTED,
            given_up: AtomicBool::new(false),
        }
    }

    /// Whether some node can make no progress, so that the search cannot finish.
    pub fn has_given_up(&self) -> bool {
        self.given_up.load(Ordering::Relaxed)
    }

    /// The roots at which a group may still open.
    fn open_roots(&self, prices: &Prices) -> Vec<usize> {
        let is_open = |&root: &usize| prices.of(self.layout.roots[root].open) < NEVER;
        (0..self.layout.roots.len()).filter(is_open).collect()
    }

    fn give_up(&self) {
        self.given_up.store(true, Ordering::Relaxed);
    }
}
