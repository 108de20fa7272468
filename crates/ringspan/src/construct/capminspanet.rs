//! Figure 1, CAPMINSPANET: cuts the spanning tree into groups of k/2 to k, rings each, and gives
//! it a spoke to its site nearest to the hub.
//!
//! It costs at most 2 · MST + 2 · SB, which is 4 times the optimum (Theorem 3.3), once the last
//! loop is repaired as in [`ResidualTree::into_groups`]. Time: O(n log n).

use std::cmp::Reverse;
use std::ops::Range;

use rayon::prelude::*;

use super::groups::nearest_hub_of;
use super::two_opt::polished_ring;
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::model::{Cost, Draft, Ends, Load, Node, Problem};

pub(super) fn design(cache: &ProblemCache, budget: &Budget) -> Draft {
    let problem = cache.problem;
    let mut tree = ResidualTree::new(cache);
    let mut groups = tree.cut_heavy_subtrees();
    groups.extend(tree.into_groups());
    let ring = |sites: Vec<Node>| {
        polished_ring(problem, Ends::at(nearest_hub_of(problem, &sites)), &sites, budget)
    };
    Draft { groups: groups.into_par_iter().map(ring).collect() }
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Waiting,
    /// The site has a group of its own, and its vertex only holds the tree together.
    Dummy,
    /// The vertex's whole subtree has gone into groups.
    Cut,
}

/// What is left of the spanning tree. A vertex is a position in its preorder, so a subtree is a
/// range, and listing its sites in order is to double its edges and shortcut them.
struct ResidualTree<'a> {
    problem: &'a Problem<'a>,
    sites: &'a [Node],
    /// Where the subtree of each vertex ends.
    ends: Vec<usize>,
    states: Vec<State>,
}

impl<'a> ResidualTree<'a> {
    fn new(cache: &'a ProblemCache) -> Self {
        let tree = cache.spanning_tree();
        let sites = &tree.preorder[..];
        let mut ends = vec![sites.len(); sites.len()];
        let mut path: Vec<usize> = Vec::new();
        for (vertex, &site) in sites.iter().enumerate() {
            while let Some(done) = path.pop_if(|above| sites[*above] != tree.parent[site]) {
                ends[done] = vertex;
            }
            path.push(vertex);
        }
        Self { problem: cache.problem, sites, ends, states: vec![State::Waiting; sites.len()] }
    }

    /// The while loop. Going backwards through the preorder meets each vertex after all below it,
    /// which is all that the figure's "level of v is maximum" is for.
    fn cut_heavy_subtrees(&mut self) -> Vec<Vec<Node>> {
        let problem = self.problem;
        // The scaled capacity stops at the total demand, which then is no reason to cut.
        let all_fit = problem.load(self.sites) <= problem.limits.max.load;
        let k = problem.limits.max.load + Load(i64::from(all_fit));
        let mut groups = Vec::new();
        let mut weights = vec![Load::ZERO; self.sites.len()];
        let mut children = Vec::new();
        for v in (0..self.sites.len()).rev() {
            children.clear();
            children.extend(self.tops(v + 1..self.ends[v]));
            let mut below: Load = children.iter().map(|&child| weights[child]).sum();
            let mut own = problem.demand(self.sites[v]);
            if own + below > k {
                children.sort_by_key(|&child| Reverse(weights[child]));
            }
            let mut heaviest_first = children.iter().copied();
            while own + below >= k {
                let mut group = Vec::new();
                if own + below == k {
                    // #1: the whole subtree.
                    self.cut(v, &mut group);
                    (own, below) = (Load::ZERO, Load::ZERO);
                } else if below * 2 < k {
                    // The site is heavier than k/2, and pays for a spoke of its own.
                    group.push(self.sites[v]);
                    (self.states[v], own) = (State::Dummy, Load::ZERO);
                } else {
                    // #2: children, up to k/2. Each weighs under k, so with the heaviest first
                    // the group stays under k.
                    let mut taken = Load::ZERO;
                    while taken * 2 < k
                        && let Some(child) = heaviest_first.next()
                    {
                        self.cut(child, &mut group);
                        taken += weights[child];
                    }
                    below -= taken;
                }
                groups.push(group);
            }
            weights[v] = own + below;
        }
        groups
    }

    /// The last loop, #3: a ring for each subtree that still hangs off the root.
    ///
    /// The proof has such a ring keep the tree's edge as its spoke. Under a dummy that edge is
    /// gone, and the ring and its longer spoke can cost more than the proof allows. So a dummy's
    /// subtree is the cheaper of one ring and its children's subtrees, each treated the same way.
    fn into_groups(mut self) -> Vec<Vec<Node>> {
        let one_ring = self.where_one_ring_is_cheaper();
        let mut groups = Vec::new();
        let mut vertex = 0;
        while vertex < self.sites.len() {
            if self.states[vertex] == State::Dummy && !one_ring[vertex] {
                vertex += 1;
                continue;
            }
            let mut group = Vec::new();
            self.cut(vertex, &mut group);
            groups.extend((!group.is_empty()).then_some(group));
            vertex = self.ends[vertex];
        }
        groups
    }

    /// By dummy, whether its subtree is cheaper as one ring than child by child.
    fn where_one_ring_is_cheaper(&self) -> Vec<bool> {
        let (problem, size) = (self.problem, self.sites.len());
        let left: Vec<usize> = self.uncut(0..size).collect();
        // The waiting sites of a subtree are a run of this path, which prices its ring at once.
        let (mut path, mut along) = (Vec::new(), Vec::new());
        let mut passed = vec![0; size + 1];
        for &vertex in left.iter().filter(|&&vertex| self.states[vertex] == State::Waiting) {
            let site = self.sites[vertex];
            let step = path.last().map_or(Cost::ZERO, |&last| problem.cost(last, site));
            along.push(along.last().map_or(step, |&before| before + step));
            path.push(site);
            passed[vertex + 1] = 1;
        }
        (0..size).for_each(|vertex| passed[vertex + 1] += passed[vertex]);

        let mut one_ring = vec![false; size];
        let (mut spokes, mut prices) = (vec![Cost(i64::MAX); size], vec![Cost::ZERO; size]);
        for &vertex in left.iter().rev() {
            let (first, end) = (passed[vertex], passed[self.ends[vertex]]);
            if first == end {
                continue;
            }
            let children = || self.tops(vertex + 1..self.ends[vertex]);
            let own = problem.nearest_hub(path[first]).1;
            spokes[vertex] = children().map(|child| spokes[child]).fold(own, Cost::min);
            let ring = along[end - 1] - along[first] + problem.cost(path[end - 1], path[first]);
            let (whole, apart) = (ring + spokes[vertex], children().map(|c| prices[c]).sum());
            one_ring[vertex] = self.states[vertex] == State::Waiting || whole <= apart;
            prices[vertex] = if one_ring[vertex] { whole } else { apart };
        }
        one_ring
    }

    /// The tops of the subtrees that make up `range`.
    fn tops(&self, range: Range<usize>) -> impl Iterator<Item = usize> {
        let next = |&top: &usize| self.ends.get(top).copied();
        std::iter::successors(Some(range.start), next).take_while(move |&top| top < range.end)
    }

    /// The vertices in `range`, without the subtrees that were cut.
    fn uncut(&self, range: Range<usize>) -> impl Iterator<Item = usize> {
        let next = |&vertex: &usize| match self.states.get(vertex)? {
            State::Cut => Some(self.ends[vertex]),
            _ => Some(vertex + 1),
        };
        std::iter::successors(Some(range.start), next)
            .take_while(move |&vertex| vertex < range.end)
            .filter(|&vertex| self.states[vertex] != State::Cut)
    }

    /// Moves the waiting sites in the subtree of `top` into `group`.
    fn cut(&mut self, top: usize, group: &mut Vec<Node>) {
        let waiting = self.uncut(top..self.ends[top]).filter(|&v| self.states[v] == State::Waiting);
        group.extend(waiting.map(|vertex| self.sites[vertex]));
        self.states[top] = State::Cut;
    }
}
