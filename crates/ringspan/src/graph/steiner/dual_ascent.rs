//! Wong's dual ascent on the directed cut relaxation, in the order of Pajor, Uchoa and Werneck.
//!
//! A tree that is directed away from the root enters every set of vertices that has a terminal and
//! lacks the root. The ascent charges such sets, and takes each charge off all arcs into the set.
//! While no arc's reduced cost is negative, every tree costs at least the sum of the charges.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::{ShortestPaths, SteinerGraph, UNREACHED};
use crate::budget::Budget;
use crate::model::Cost;

/// A set goes on growing until its cut exceeds the smallest waiting one by one arc in this many.
/// Small cuts first give the better bound, but each change of set costs a search.
const CUT_SLACK: usize = 4;
/// Arcs scanned between two looks at the budget.
const CHECK_INTERVAL: usize = 1 << 16;

pub(super) struct DualAscent {
    pub root: usize,
    pub lower_bound: Cost,
    /// By arc.
    pub reduced_costs: Vec<Cost>,
    /// Whether the root reaches every terminal by arcs without reduced cost.
    pub is_complete: bool,
}

impl DualAscent {
    /// `terminals` are all of the graph's, which must be connected. The first is the root, and
    /// their order breaks ties.
    pub fn run(graph: &SteinerGraph, terminals: &[usize], budget: &Budget) -> Self {
        let mut ascent = Self {
            root: terminals[0],
            lower_bound: Cost::ZERO,
            reduced_costs: graph.costs.iter().flat_map(|&cost| [cost; 2]).collect(),
            is_complete: false,
        };
        let mut set = RootComponent::new(graph);
        let mut queue: BinaryHeap<_> =
            (1..terminals.len()).map(|rank| Reverse((0, rank))).collect();
        while let Some(Reverse((_, rank))) = queue.pop() {
            let limit =
                queue.peek().map_or(usize::MAX, |Reverse((size, _))| size + size / CUT_SLACK);
            let mut is_active = set.restart(terminals[rank], &ascent.reduced_costs);
            while is_active && set.cut.len() <= limit {
                is_active = set.charge(&mut ascent);
                if set.work > CHECK_INTERVAL {
                    set.work = 0;
                    if budget.spent() {
                        return ascent;
                    }
                }
            }
            if is_active {
                queue.push(Reverse((set.cut.len(), rank)));
            } else {
                set.is_active[terminals[rank]] = false;
            }
        }
        Self { is_complete: true, ..ascent }
    }

    /// For each edge, the least cost of a tree that has it and whose leaves are all terminals.
    /// Beyond the charges, it pays the reduced costs from the root through the edge to a terminal.
    pub fn edge_bounds(&self, graph: &SteinerGraph) -> Vec<Cost> {
        let reduced = &self.reduced_costs;
        let from_root = ShortestPaths::distances_from(graph, [self.root], |arc| reduced[arc]);
        let leaves = graph.terminals.iter().copied().filter(|&terminal| terminal != self.root);
        let to_leaf = ShortestPaths::distances_from(graph, leaves, |arc| reduced[arc ^ 1]);
        let through =
            |arc| from_root[graph.tail(arc)] + reduced[arc] + to_leaf[graph.tail(arc ^ 1)];
        let bound = |edge| self.lower_bound + through(2 * edge).min(through(2 * edge + 1));
        (0..graph.edge_count()).map(bound).collect()
    }
}

/// The vertices that reach one terminal by arcs without reduced cost.
struct RootComponent<'a> {
    graph: &'a SteinerGraph,
    /// The root, and the terminals that no other active vertex is known to reach.
    is_active: Vec<bool>,
    is_member: Vec<bool>,
    members: Vec<u32>,
    /// The arcs into the set, each with its tail.
    cut: Vec<(u32, u32)>,
    /// The least reduced cost in the cut.
    slack: Cost,
    work: usize,
}

impl<'a> RootComponent<'a> {
    fn new(graph: &'a SteinerGraph) -> Self {
        Self {
            graph,
            is_active: graph.is_terminal.clone(),
            is_member: vec![false; graph.vertex_count()],
            members: Vec::new(),
            cut: Vec::new(),
            slack: UNREACHED,
            work: 0,
        }
    }

    /// Returns whether the terminal is still active.
    fn restart(&mut self, terminal: usize, reduced_costs: &[Cost]) -> bool {
        self.members.drain(..).for_each(|vertex| self.is_member[vertex as usize] = false);
        self.cut.clear();
        self.is_member[terminal] = true;
        self.members.push(terminal as u32);
        self.close(0, reduced_costs)
    }

    /// Charges the set as much as its cut allows, and returns whether its terminal is still active.
    fn charge(&mut self, ascent: &mut DualAscent) -> bool {
        let known = self.members.len();
        ascent.lower_bound += self.slack;
        for &(arc, tail) in &self.cut {
            let reduced = &mut ascent.reduced_costs[arc as usize];
            *reduced -= self.slack;
            if *reduced == Cost::ZERO
                && !std::mem::replace(&mut self.is_member[tail as usize], true)
            {
                self.members.push(tail);
            }
        }
        self.close(known, &ascent.reduced_costs)
    }

    /// Takes in all that reaches the members from `next` on, unless an active vertex does.
    fn close(&mut self, mut next: usize, reduced_costs: &[Cost]) -> bool {
        while let Some(&vertex) = self.members.get(next) {
            if next > 0 && self.is_active[vertex as usize] {
                return false;
            }
            next += 1;
            for (back, tail) in self.graph.arcs(vertex as usize) {
                self.work += 1;
                if self.is_member[tail] {
                } else if reduced_costs[back ^ 1] == Cost::ZERO {
                    self.is_member[tail] = true;
                    self.members.push(tail as u32);
                } else {
                    self.cut.push((back as u32 ^ 1, tail as u32));
                }
            }
        }
        self.work += self.cut.len();
        self.cut.retain(|&(_, tail)| !self.is_member[tail as usize]);
        let slacks = self.cut.iter().map(|&(arc, _)| reduced_costs[arc as usize]);
        self.slack = slacks.min().unwrap_or_default();
        !self.cut.is_empty()
    }
}
