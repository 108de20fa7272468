//! What a search is told, and what it returns.

use crate::model::{Cost, Draft, Problem};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SearchParams<'a> {
    pub seed: u64,
    /// Steps for each thread. With neither this nor a deadline, the size sets the effort.
    pub iterations: Option<u64>,
    /// The start is the result of an earlier search, and is worth more than a fresh one.
    pub resumed: bool,
    /// Groups whose sites stay together, and in order if they form a ring. Every start holds them.
    pub held: Option<&'a Draft>,
    /// The search may end early if it meets this bound.
    pub lower_bound: Cost,
}

impl SearchParams<'_> {
    /// By node, whether it is a site of a held group.
    pub fn pinned(&self, problem: &Problem) -> Vec<bool> {
        let mut pinned = vec![false; problem.nodes().len()];
        let held = self.held.iter().flat_map(|draft| &draft.groups);
        held.flat_map(|group| &group.sites).for_each(|&site| pinned[site] = true);
        pinned
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SearchResult {
    /// The cheapest feasible design found, or else the draft with the least violation.
    pub best: Draft,
    pub feasible: bool,
}

impl SearchResult {
    pub fn feasible(best: Draft) -> Self {
        Self { best, feasible: true }
    }

    pub fn infeasible(best: Draft) -> Self {
        Self { best, feasible: false }
    }

    /// The design, if it is feasible.
    pub fn design(&self) -> Option<&Draft> {
        self.feasible.then_some(&self.best)
    }
}
