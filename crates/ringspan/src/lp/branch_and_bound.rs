//! Branch and bound over any kind of node, which can pause and resume.
//!
//! Nodes are processed in batches of a fixed size and their results merged in order, so the outcome
//! does not depend on the number of threads. For the same reason effort is counted as *work*, in
//! units of about a nanosecond; the factors in each such count are rough costs of its loops.

use rayon::prelude::*;

/// Asked often whether to give up at once.
pub(crate) type Stop<'a> = &'a (dyn Fn() -> bool + Sync);

/// What one visit to a node may use, and what it is looking for.
#[derive(Clone, Copy)]
pub(crate) struct NodeLimits<'a> {
    /// Only solutions under this cost are of interest.
    pub cutoff: i64,
    pub work: u64,
    pub stop: Stop<'a>,
}

/// A node of the search.
pub(crate) trait SearchNode: Sized + Send {
    type Shared<'a>: Sync;
    type Solution: Send;

    /// No solution of interest below this node costs less.
    fn bound(&self) -> i64;

    /// Roughly the memory held.
    fn bytes(&self) -> usize;

    /// Works on the node, and records in `visit` what it finds and the work done.
    fn process(&mut self, shared: &Self::Shared<'_>, visit: &mut Visit<Self>) -> Outcome<Self>;
}

pub(crate) enum Outcome<N> {
    /// The node holds nothing under the cutoff but what it reported.
    Pruned,
    /// It ran out of work or time, or lowered the cutoff, and stays open.
    Paused,
    /// Its children, the most promising last.
    Branched(Vec<N>),
}

pub(crate) struct Visit<'a, N: SearchNode> {
    pub limits: NodeLimits<'a>,
    /// A solution and its cost.
    pub found: Option<(i64, N::Solution)>,
    pub work: u64,
}

#[derive(Clone, Copy)]
pub(crate) struct TreeParams {
    /// Nodes processed at once.
    pub batch: usize,
    /// The search is best-first while the open nodes take less memory than this, and then
    /// depth-first.
    pub best_first_bytes: usize,
}

pub(crate) struct Tree<N: SearchNode> {
    /// Each with its size, oldest first.
    open: Vec<(usize, N)>,
    params: TreeParams,
    cutoff: i64,
    pub best: Option<(i64, N::Solution)>,
    pub work: u64,
    pub has_branched: bool,
}

impl<N: SearchNode> Tree<N> {
    pub fn new(root: N, cutoff: i64, params: TreeParams) -> Self {
        let open = Vec::from_iter((root.bound() < cutoff).then_some((0, root)));
        Self { open, params, cutoff, best: None, work: 0, has_branched: false }
    }

    /// No solution costs less.
    pub fn bound(&self) -> i64 {
        self.open.iter().map(|(_, node)| node.bound()).fold(self.cutoff, i64::min)
    }

    pub fn is_complete(&self) -> bool {
        self.open.is_empty()
    }

    pub fn lower_cutoff(&mut self, cutoff: i64) {
        self.cutoff = self.cutoff.min(cutoff);
        self.open.retain(|(_, node)| node.bound() < self.cutoff);
    }

    /// Processes nodes until none is left, `work` more is done, or `stop` says so.
    pub fn run(&mut self, shared: &N::Shared<'_>, work: u64, stop: Stop) {
        let end = self.work.saturating_add(work);
        while !self.is_complete() && self.work < end && !stop() {
            self.step(shared, end - self.work, stop);
        }
    }

    /// Processes one batch, with at most about `work` for each node.
    pub fn step(&mut self, shared: &N::Shared<'_>, work: u64, stop: Stop) {
        let limits = NodeLimits { cutoff: self.cutoff, work, stop };
        let batch = self.take_batch().into_par_iter().with_max_len(1);
        let process = |mut node: N| {
            let mut visit = Visit { limits, found: None, work: 0 };
            match if stop() { Outcome::Paused } else { node.process(shared, &mut visit) } {
                Outcome::Pruned => (Vec::new(), visit),
                Outcome::Paused => (vec![node], visit),
                Outcome::Branched(children) => (children, visit),
            }
        };
        let results: Vec<_> = batch.map(process).collect();
        for (children, Visit { found, work, .. }) in results.into_iter().rev() {
            self.work += work;
            self.has_branched |= children.len() > 1;
            self.open.extend(children.into_iter().map(|child| (child.bytes(), child)));
            if let Some(found) = found.filter(|found| found.0 < self.cutoff) {
                self.cutoff = found.0;
                self.best = Some(found);
            }
        }
        self.lower_cutoff(self.cutoff);
    }

    fn take_batch(&mut self) -> Vec<N> {
        let bytes: usize = self.open.iter().map(|entry| entry.0).sum();
        let next = |_| {
            let mut newest_first = (0..self.open.len()).rev();
            let index = match bytes < self.params.best_first_bytes {
                true => newest_first.min_by_key(|&index| self.open[index].1.bound()),
                false => newest_first.next(),
            };
            index.map(|index| self.open.remove(index).1)
        };
        (0..self.params.batch).map_while(next).collect()
    }
}
