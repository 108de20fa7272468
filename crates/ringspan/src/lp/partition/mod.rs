//! Set partitioning: the cheapest choice among given columns that covers each row exactly once.
//!
//! Branch and cut. The linear program holds only the promising columns; the others are priced
//! from the pool, and dropped for good by reduced-cost fixing.

mod branching;
mod cuts;
mod node;
mod pool;
#[cfg(test)]
mod tests;
mod warm_start;

use node::{NodeParams, Subproblem};
pub(crate) use pool::Pool;

use super::branch_and_bound::{Stop, Tree, TreeParams};

/// Looks for a cover cheaper than `incumbent`, depth first and on one thread, until `work` is
/// done (a unit is about a nanosecond). The result repeats exactly unless `stop` cuts it short.
pub(crate) fn cheaper_cover(
    pool: &Pool,
    incumbent: &[usize],
    work: u64,
    stop: Stop,
) -> Option<Vec<usize>> {
    let cutoff = incumbent.iter().map(|&column| pool.costs[column]).sum();
    let root = Subproblem::root(pool, incumbent, cutoff, NodeParams::DIVE, stop);
    let mut tree = Tree::new(root, cutoff, TreeParams { batch: 1, best_first_bytes: 0 });
    tree.run(pool, work, stop);
    tree.best.map(|best| best.1)
}

/// The search for the cheapest cover under `cutoff`.
pub(crate) fn search(pool: &Pool, cutoff: i64, params: TreeParams, stop: Stop) -> Tree<Subproblem> {
    Tree::new(Subproblem::root(pool, &[], cutoff, NodeParams::PROOF, stop), cutoff, params)
}
