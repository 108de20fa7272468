//! Section 4.2: Christofides' tour, split optimally.
//!
//! The spanning tree costs at most the optimum and a true minimum matching of its odd nodes at most
//! half of it; the split adds 4 · SB. That is 3.5 times the optimum (Theorem 4.1). The matching
//! sets the time: polynomial, and near-linear in practice.

use super::constructed::Attempt;
use super::tour_partition::rings;
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::graph::adjacency::Adjacency;
use crate::graph::matching::{Links, Matching, minimum_matching};
use crate::graph::spatial_index::SpatialIndex;
use crate::model::Node;

/// Every hub counts as this one.
const ROOT: Node = 0;

/// A matching that the budget cuts short still gives a valid design.
pub(super) fn design(cache: &ProblemCache, budget: &Budget) -> Attempt {
    let (tour, finished) = tour(cache, budget);
    Attempt { draft: rings(cache.problem, &tour, budget), finished }
}

/// The sites in the order of the tour, and whether its matching is a minimum one.
pub(super) fn tour(cache: &ProblemCache, budget: &Budget) -> (Vec<Node>, bool) {
    let (problem, tree) = (cache.problem, cache.spanning_tree());
    let merged = |node: Node| if problem.hubs().contains(&node) { ROOT } else { node };
    let mut edges: Vec<(Node, Node)> =
        problem.sites().map(|site| (site, merged(tree.parent[site]))).collect();
    let mut is_odd = vec![false; problem.nodes().len()];
    edges.iter().flat_map(|&(a, b)| [a, b]).for_each(|end| is_odd[end] ^= true);
    let odd = SpatialIndex::new(problem, problem.sites().filter(|&site| is_odd[site]).collect());
    // A lone site is matched to the root, whose own degree then comes out even by itself. Two sites
    // both do that only where the way through the root is no dearer than their link.
    let Matching { pairs, lone, optimal } = minimum_matching(&odd, &Links(problem), budget);
    edges.extend(pairs);
    edges.extend(lone.into_iter().map(|site| (site, ROOT)));
    (shortcut_euler_tour(problem.nodes().len(), &edges), optimal)
}

/// Walks every edge once from the root (Hierholzer), and lists each other node once.
fn shortcut_euler_tour(nodes: usize, edges: &[(Node, Node)]) -> Vec<Node> {
    let ends = edges.iter().enumerate().flat_map(|(edge, &(a, b))| [(a, edge), (b, edge)]);
    let adjacency = Adjacency::new(nodes, ends);
    let (mut tried, mut walked) = (vec![0; nodes], vec![false; edges.len()]);
    let mut listed = vec![false; nodes];
    let (mut tour, mut stack) = (Vec::with_capacity(nodes), vec![ROOT]);
    while let Some(&node) = stack.last() {
        if let Some(&edge) = adjacency.of(node).get(tried[node]) {
            tried[node] += 1;
            if !std::mem::replace(&mut walked[edge as usize], true) {
                let (a, b) = edges[edge as usize];
                stack.push(if a == node { b } else { a });
            }
        } else {
            stack.pop();
            if node != ROOT && !std::mem::replace(&mut listed[node], true) {
                tour.push(node);
            }
        }
    }
    tour
}
