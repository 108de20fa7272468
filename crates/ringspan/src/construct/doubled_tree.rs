//! Section 1.1: the tree design of tour partitioning, with each group doubled and shortcut.
//!
//! The rings cost at most 4 · MST and the spokes 2 · SB: 6 times the optimum. Time: O(n log n).

use rayon::prelude::*;

use super::split::split;
use super::two_opt::polished_ring;
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::graph::adjacency::preorder;
use crate::graph::spanning::spanning_edges;
use crate::model::{Draft, Ends, Node};

pub(super) fn design(cache: &ProblemCache, budget: &Budget) -> Draft {
    let problem = cache.problem;
    let ring = |(ends, sites): (Ends, &[Node])| {
        let descendants = preorder(sites.len(), &spanning_edges(problem, sites), 0);
        let order = std::iter::once(0).chain(descendants.into_iter().map(|(site, _)| site));
        polished_ring(problem, ends, &order.map(|site| sites[site]).collect::<Vec<_>>(), budget)
    };
    let runs = split(problem, &cache.spanning_tree().preorder);
    Draft { groups: runs.into_par_iter().map(ring).collect() }
}
