//! Set partitioning: the cheapest choice among given columns that covers each row exactly once.
//!
//! Branch and cut. The linear program holds only the promising columns; the others are priced
//! from the pool, and dropped for good once their reduced cost rules them out.

mod branching;
mod cuts;
mod node;
mod prices;
#[cfg(test)]
mod tests;

pub(crate) use cuts::Cut;
pub(crate) use node::Subproblem;

use super::tree::{Stop, Strategy, Tree};

/// Columns to choose from.
#[derive(Clone, Default)]
pub(crate) struct Pool {
    rows: usize,
    quotas: Vec<usize>,
    costs: Vec<i64>,
    quota_of: Vec<Option<u32>>,
    ends: Vec<u32>,
    entries: Vec<u32>,
}

impl Pool {
    /// At most `quotas[q]` of the columns pushed with quota `q` may be chosen.
    pub fn new(rows: usize, quotas: Vec<usize>) -> Self {
        Self { rows, quotas, ..Self::default() }
    }

    /// Adds a column of at least one row, none twice, at a cost that is not negative.
    pub fn push(&mut self, cost: i64, rows: impl IntoIterator<Item = usize>, quota: Option<usize>) {
        self.entries.extend(rows.into_iter().map(|row| row as u32));
        self.ends.push(self.entries.len() as u32);
        self.costs.push(cost);
        self.quota_of.push(quota.map(|quota| quota as u32));
    }

    pub fn len(&self) -> usize {
        self.costs.len()
    }

    #[inline]
    pub fn rows_of(&self, column: usize) -> &[u32] {
        let start = if column == 0 { 0 } else { self.ends[column - 1] };
        &self.entries[start as usize..self.ends[column] as usize]
    }

    /// The cost of the columns, if they cover each row once and keep within the quotas.
    fn cost_of_cover(&self, columns: &[usize]) -> Option<i64> {
        let mut covered = vec![0; self.rows];
        let mut left = self.quotas.clone();
        for &column in columns {
            self.rows_of(column).iter().for_each(|&row| covered[row as usize] += 1);
            if let Some(quota) = self.quota_of[column] {
                left[quota as usize] = left[quota as usize].checked_sub(1)?;
            }
        }
        let exact = covered.iter().all(|&times| times == 1);
        exact.then(|| columns.iter().map(|&column| self.costs[column]).sum())
    }
}

/// Looks for a cover cheaper than `incumbent`, depth first and on one thread, until `work` is
/// done (a unit is about a nanosecond). The result repeats exactly unless `stop` cuts it short.
pub(crate) fn cheaper_cover(
    pool: &Pool,
    incumbent: &[usize],
    work: u64,
    stop: Stop,
) -> Option<Vec<usize>> {
    let cutoff = incumbent.iter().map(|&column| pool.costs[column]).sum();
    let root = Subproblem::root(pool, incumbent, Vec::new(), cutoff, node::Effort::DIVE, stop);
    let mut tree = Tree::new(root, cutoff, Strategy { batch: 1, best_first_bytes: 0 });
    tree.run(pool, work, stop);
    tree.best.map(|best| best.1)
}

/// The search for the cheapest cover under `cutoff`, given `cuts` that all such covers meet.
pub(crate) fn search(
    pool: &Pool,
    cuts: Vec<Cut>,
    cutoff: i64,
    strategy: Strategy,
    stop: Stop,
) -> Tree<Subproblem> {
    Tree::new(
        Subproblem::root(pool, &[], cuts, cutoff, node::Effort::PROOF, stop),
        cutoff,
        strategy,
    )
}
