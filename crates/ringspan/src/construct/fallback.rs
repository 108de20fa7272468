//! What stands in for every method when there is no time for a spanning tree.

use std::time::Duration;

use rayon::prelude::*;

use super::split::split;
use super::tour_partition;
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::model::{Draft, DraftGroup, Problem};
use crate::schedule;

/// A tree that is done in this time is worth having even after the deadline.
const GRACE: Duration = Duration::from_millis(15);

/// Whether the budget leaves too little for a spanning tree, which cannot be stopped halfway.
pub(super) fn out_of_time(problem: &Problem, budget: &Budget) -> bool {
    // Half of the work is serial, so only a second thread helps much.
    let threads = rayon::current_num_threads().min(2) as u32;
    let needed = schedule::SPANNING_TREE_PER_SITE.times(problem.sites().len()) / threads;
    needed > GRACE && (budget.interrupted() || budget.remaining().is_some_and(|left| left < needed))
}

/// A design in a fraction of the time: the sites in the k-d tree's order, split.
pub(super) fn design(cache: &ProblemCache, budget: &Budget) -> Draft {
    let problem = cache.problem;
    let tour = cache.space().nodes();
    if problem.topology.has_rings() {
        return tour_partition::rings(problem, tour, budget);
    }
    let path =
        |(ends, sites): (_, &[_])| DraftGroup::in_order_between(problem, ends, sites.to_vec());
    Draft { groups: split(problem, tour).into_par_iter().map(path).collect() }
}
