//! Altinkemer and Gavish's tour partitioning (sections 1.3 and 4.1): the doubled spanning tree's
//! tour, split optimally.
//!
//! Hub rings cost at most 2 · MST + 4 · SB and trees at most 2 · MST + 2 · SB, which is 4 times the
//! optimum either way; trees with equal demands have 3 − 2/k. Time: O(n log n).

use rayon::prelude::*;

use super::groups::tree_group;
use super::split::split;
use super::two_opt::polished_ring;
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::model::{Draft, Ends, Node, Problem};

/// Hub rings under that topology, and otherwise trees.
pub(super) fn design(cache: &ProblemCache, budget: &Budget) -> Draft {
    let (problem, tour) = (cache.problem, &cache.spanning_tree().preorder);
    if problem.topology.through_hub() {
        return rings(problem, tour, budget);
    }
    // A group's own spanning tree and nearest site cost no more than its path and either end.
    let tree = |(ends, sites): (Ends, &[Node])| tree_group(problem, ends.first, sites.to_vec());
    Draft { groups: split(problem, tour).into_par_iter().map(tree).collect() }
}

/// The best split of `tour`, closed into rings or chains. Hub rings cost at most the tour and 4 · SB.
pub(super) fn rings(problem: &Problem, tour: &[Node], budget: &Budget) -> Draft {
    let runs = split(problem, tour).into_par_iter();
    Draft {
        groups: runs.map(|(ends, sites)| polished_ring(problem, ends, sites, budget)).collect(),
    }
}
