//! Pricing by inspection, once all groups that a node may need have been enumerated.

use std::sync::Arc;

use super::column::Column;
use super::reduced_costs::ReducedCosts;
use crate::exact::edges::EdgeModel;
use crate::lp::dual_bound::DualBound;

#[derive(Clone)]
pub(super) struct Pool {
    /// Shared by a node and all below it.
    columns: Arc<[Arc<Column>]>,
    /// The places there of those that are not ruled out.
    left: Vec<u32>,
}

impl Pool {
    pub fn new(columns: Vec<Column>) -> Self {
        let left = (0..columns.len() as u32).collect();
        Self { columns: columns.into_iter().map(Arc::new).collect(), left }
    }

    pub fn len(&self) -> usize {
        self.left.len()
    }

    /// Roughly the memory held, with a share of what is held in common.
    pub fn bytes(&self) -> usize {
        4 * self.left.len() + 250 * self.columns.len() / Arc::strong_count(&self.columns).min(2)
    }

    pub fn retain(&mut self, keep: impl Fn(&Column) -> bool) {
        self.left.retain(|&place| keep(&self.columns[place as usize]));
        // Most of the memory is then freed as soon as no other node needs it.
        if 2 * self.left.len() < self.columns.len() {
            self.columns = self.left.iter().map(|&at| self.columns[at as usize].clone()).collect();
            self.left = (0..self.left.len() as u32).collect();
        }
    }

    /// The Lagrangian bound, and up to `most` of the cheapest columns under `tolerance`. Drops those
    /// that no design under `cutoff` holds.
    pub fn price(
        &mut self,
        model: &EdgeModel,
        costs: &ReducedCosts,
        (most, tolerance): (usize, i64),
        cutoff: i64,
    ) -> (DualBound, Vec<Arc<Column>>) {
        let price = |&place: &u32| (costs.of_lifted(model, &self.columns[place as usize]), place);
        let mut priced: Vec<(i64, u32)> = self.left.iter().map(price).collect();
        let bound = costs.bound(priced.iter().min().map(|it| (it.0, model.table.sites)));
        let threshold = costs.threshold(bound, cutoff);
        priced.retain(|entry| entry.0 < threshold);
        self.left = priced.iter().map(|entry| entry.1).collect();
        priced.retain(|entry| entry.0 < tolerance);
        if priced.len() > most {
            priced.select_nth_unstable(most);
            priced.truncate(most);
        }
        priced.sort_unstable();
        let cheapest = priced.iter().map(|entry| self.columns[entry.1 as usize].clone()).collect();
        self.retain(|_| true);
        (bound, cheapest)
    }
}
