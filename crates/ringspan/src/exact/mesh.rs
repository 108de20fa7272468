//! The cheapest design of meshes: price every set of sites as one group, then partition.

use super::cover::Unfinished;
use crate::budget::Budget;
use crate::model::{Draft, Problem};

/// Time triples with each site, and this many take about a second for each hub.
pub(crate) const MOST_SITES: usize = 14;

/// The optimum under all rules, or `None` if no design meets them.
pub(crate) fn solve(problem: &Problem, budget: &Budget) -> Result<Option<Draft>, Unfinished> {
    if problem.sites().len() > MOST_SITES {
        return Err(Unfinished);
    }
    super::kept::solve(problem, &Draft::default(), budget)
}
