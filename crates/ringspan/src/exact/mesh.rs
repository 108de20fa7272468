//! The cheapest design of meshes: price every set of sites as one group, then partition.

use super::Unfinished;
pub(crate) use super::cover::MOST_SITES;
use crate::budget::Budget;
use crate::model::{Draft, Problem};

/// The optimum under all rules, or `None` if no design meets them.
pub(crate) fn solve(problem: &Problem, budget: &Budget) -> Result<Option<Draft>, Unfinished> {
    // Every site is new, and nothing is held.
    super::kept::solve(problem, &Draft::default(), budget)
}
