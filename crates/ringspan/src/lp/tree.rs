//! Branch and bound over any kind of node, which can pause and resume.
//!
//! Nodes are expanded in batches of a fixed size and their results merged in order, so the outcome
//! does not depend on the number of threads. For the same reason effort is counted as *work*, in
//! units of about a nanosecond; the factors in each such count are rough costs of its loops.

use rayon::prelude::*;

/// Asked often whether to give up at once.
pub(crate) type Stop<'a> = &'a (dyn Fn() -> bool + Sync);

/// What one expansion may use, and what it is looking for.
#[derive(Clone, Copy)]
pub(crate) struct Errand<'a> {
    /// Only solutions under this cost are of interest.
    pub cutoff: i64,
    pub work: u64,
    pub stop: Stop<'a>,
}

/// A node of the search.
pub(crate) trait Branch: Sized + Send {
    type Shared<'a>: Sync;
    type Solution: Send;

    /// No solution of interest below this node costs less.
    fn bound(&self) -> i64;

    /// Roughly the memory held.
    fn bytes(&self) -> usize;

    fn expand(self, shared: &Self::Shared<'_>, errand: Errand) -> Expansion<Self>;
}

pub(crate) struct Expansion<N: Branch> {
    /// Together they hold every solution under the cutoff that is cheaper than `found`. The most
    /// promising comes last. A node that ran out of work or time returns itself.
    pub children: Vec<N>,
    pub found: Option<(i64, N::Solution)>,
    pub work: u64,
}

impl<N: Branch> Default for Expansion<N> {
    fn default() -> Self {
        Self { children: Vec::new(), found: None, work: 0 }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Strategy {
    /// Nodes expanded at once.
    pub batch: usize,
    /// The lowest bound goes first while the open nodes take less memory than this. Beyond it the
    /// newest does, which adds only a path's worth.
    pub best_first_bytes: usize,
}

pub(crate) struct Tree<N: Branch> {
    /// Each with its size, oldest first.
    open: Vec<(N, usize)>,
    strategy: Strategy,
    cutoff: i64,
    pub best: Option<(i64, N::Solution)>,
    pub work: u64,
    pub has_branched: bool,
}

impl<N: Branch> Tree<N> {
    pub fn new(root: N, cutoff: i64, strategy: Strategy) -> Self {
        let mut tree = Self {
            open: vec![(root, 0)],
            strategy,
            cutoff,
            best: None,
            work: 0,
            has_branched: false,
        };
        tree.lower_cutoff(cutoff);
        tree
    }

    /// No solution costs less.
    pub fn bound(&self) -> i64 {
        self.open.iter().map(|(node, _)| node.bound()).fold(self.cutoff, i64::min)
    }

    pub fn is_complete(&self) -> bool {
        self.open.is_empty()
    }

    pub fn lower_cutoff(&mut self, cutoff: i64) {
        self.cutoff = self.cutoff.min(cutoff);
        self.open.retain(|(node, _)| node.bound() < self.cutoff);
    }

    /// Expands nodes until none is left, `work` more is done, or `stop` says so.
    pub fn run(&mut self, shared: &N::Shared<'_>, work: u64, stop: Stop) {
        let end = self.work.saturating_add(work);
        while !self.is_complete() && self.work < end && !stop() {
            self.step(shared, end - self.work, stop);
        }
    }

    /// Expands one batch, with at most about `work` for each node.
    pub fn step(&mut self, shared: &N::Shared<'_>, work: u64, stop: Stop) {
        let errand = Errand { cutoff: self.cutoff, work, stop };
        let batch = self.take_batch().into_par_iter().with_max_len(1);
        let expand = |node: N| match stop() {
            true => Expansion { children: vec![node], ..Expansion::default() },
            false => node.expand(shared, errand),
        };
        let expansions: Vec<_> = batch.map(expand).collect();
        for Expansion { children, found, work } in expansions.into_iter().rev() {
            self.work += work;
            self.has_branched |= children.len() > 1;
            for child in children {
                let bytes = child.bytes();
                self.open.push((child, bytes));
            }
            if let Some(found) = found.filter(|found| found.0 < self.cutoff) {
                self.cutoff = found.0;
                self.best = Some(found);
            }
        }
        self.lower_cutoff(self.cutoff);
    }

    fn take_batch(&mut self) -> Vec<N> {
        let bytes: usize = self.open.iter().map(|entry| entry.1).sum();
        let next = |_| {
            let mut newest_first = (0..self.open.len()).rev();
            let index = match bytes < self.strategy.best_first_bytes {
                true => newest_first.min_by_key(|&index| self.open[index].0.bound()),
                false => newest_first.next(),
            };
            index.map(|index| self.open.remove(index).0)
        };
        (0..self.strategy.batch).map_while(next).collect()
    }
}
