//! What all nodes of branch, cut and price share.

use std::sync::atomic::{AtomicBool, Ordering};

use super::completion::LoadLevels;
use super::edge_index::EdgeIndex;
use super::reduced_costs::{FORBIDDEN, ReducedCosts};
use crate::exact::edges::EdgeModel;
use crate::model::GroupLimits;

/// Enumerating this many labels takes a fraction of a second and some 50 MB.
const MAX_ENUMERATED: usize = 400_000;

pub(crate) struct Context<'a> {
    pub(super) model: &'a EdgeModel<'a>,
    pub(super) index: EdgeIndex,
    pub(super) levels: LoadLevels,
    /// The limits on a path. It counts its sites if that is a rule, or if the capacity is too loose
    /// to end it.
    pub(super) limits: GroupLimits,
    /// The most labels that enumerating a node's groups may take.
    pub max_enumerated: usize,
    given_up: AtomicBool,
}

impl<'a> Context<'a> {
    pub fn new(model: &'a EdgeModel) -> Self {
        let (table, given_up) = (model.table, AtomicBool::new(false));
        let sites = table.limits.sites().or(table.fills_by_count.then_some(table.sites));
        let limits = GroupLimits::new(table.limits.max.load, table.limits.length(), sites);
        let (index, levels) = (EdgeIndex::new(model), LoadLevels::new(table));
        Self { model, index, levels, limits, max_enumerated: MAX_ENUMERATED, given_up }
    }

    /// Whether some node can make no progress, so that the search cannot finish.
    pub fn has_given_up(&self) -> bool {
        self.given_up.load(Ordering::Relaxed)
    }

    pub(super) fn give_up(&self) {
        self.given_up.store(true, Ordering::Relaxed);
    }

    /// The roots at which a group may still open. A chain opens at the lesser of its two.
    pub(super) fn open_roots(&self, costs: &ReducedCosts) -> Vec<usize> {
        let is_open = |&root: &usize| {
            root <= self.index.roots[root].mate && costs.of(self.index.roots[root].open) < FORBIDDEN
        };
        (0..self.index.roots.len()).filter(is_open).collect()
    }
}
