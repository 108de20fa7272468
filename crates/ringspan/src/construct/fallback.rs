//! What stands in for every method when there is no time for a spanning tree.

use std::time::Duration;

use rayon::prelude::*;

use super::split::split;
use super::tour_partition;
use crate::budget::Budget;
use crate::graph::Survey;
use crate::model::{Draft, DraftGroup, Problem, Topology};

/// The spanning tree cannot be stopped halfway, and with a split takes one thread about this long
/// for each site. Half of that work is serial, so only a second thread helps much.
const TREE_TIME_PER_SITE: Duration = Duration::from_nanos(5000);
/// A tree that is done in this time is worth having even after the deadline.
const GRACE: Duration = Duration::from_millis(15);

/// Whether the budget leaves too little for a spanning tree.
pub(super) fn out_of_time(problem: &Problem, budget: &Budget) -> bool {
    let threads = rayon::current_num_threads().min(2) as u32;
    let needed = TREE_TIME_PER_SITE * problem.sites().len() as u32 / threads;
    needed > GRACE && (budget.interrupted() || budget.remaining().is_some_and(|left| left < needed))
}

/// A design in a fraction of the time: the sites in the k-d tree's order, split.
pub(super) fn design(survey: &Survey, budget: &Budget) -> Draft {
    let problem = survey.problem;
    let tour = survey.space().nodes();
    if problem.topology != Topology::Tree {
        return tour_partition::rings(problem, tour, budget);
    }
    let path = |(hub, sites): (_, &[_])| {
        let links = sites.windows(2).map(|pair| (pair[0], pair[1])).collect();
        DraftGroup::spoked(problem, hub, sites.to_vec(), links)
    };
    Draft { groups: split(problem, tour).into_par_iter().map(path).collect() }
}
