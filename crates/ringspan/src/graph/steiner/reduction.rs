//! Reduction tests, which shrink a graph and keep one of its cheapest trees (Duin and Volgenant).

use super::graph::{NONE, SteinerGraph, UNREACHED};
use crate::budget::Budget;
use crate::model::Cost;
use crate::union_find::UnionFind;

/// The tests are repeated until a pass removes less than one edge in this many.
const MIN_PROGRESS: usize = 100;

/// A path of original edges, as a list that is linked through [`Reduction::next`].
#[derive(Clone, Copy)]
struct Chain {
    ends: [u32; 2],
    cost: Cost,
    first: u32,
    last: u32,
}

/// What is left of a graph, and how its edges stand for the original ones.
pub(crate) struct Reduction {
    /// The cost of the edges that were contracted because a cheapest solution has them.
    pub fixed_cost: Cost,
    fixed: Vec<Chain>,
    chains: Vec<Chain>,
    is_terminal: Vec<bool>,
    next: Vec<u32>,
}

impl Reduction {
    pub fn new(graph: &SteinerGraph) -> Self {
        let chain = |edge: usize| {
            let (ends, cost) = (graph.ends[edge], graph.costs[edge]);
            Chain { ends, cost, first: edge as u32, last: edge as u32 }
        };
        Self {
            fixed_cost: Cost::ZERO,
            fixed: Vec::new(),
            chains: (0..graph.edge_count()).map(chain).collect(),
            is_terminal: graph.is_terminal.clone(),
            next: vec![NONE; graph.edge_count()],
        }
    }

    pub fn graph(&self) -> SteinerGraph {
        let (ends, costs) = self.chains.iter().map(|chain| (chain.ends, chain.cost)).unzip();
        SteinerGraph::new(ends, costs, self.is_terminal.clone())
    }

    /// One of the original edges that `edge` stands for.
    pub(super) fn original(&self, edge: usize) -> usize {
        self.chains[edge].first as usize
    }

    /// The original edges of a solution that has these `edges`, the fixed ones included.
    pub(super) fn expand(&self, edges: impl Iterator<Item = usize>) -> Vec<usize> {
        let after = |&edge: &u32| Some(self.next[edge as usize]).filter(|&next| next != NONE);
        (edges.map(|edge| &self.chains[edge]).chain(&self.fixed))
            .flat_map(|chain| std::iter::successors(Some(chain.first), after))
            .map(|edge| edge as usize)
            .collect()
    }

    pub fn retain(&mut self, keep: impl Fn(usize) -> bool) {
        let mut edges = 0..;
        self.chains.retain(|_| edges.next().is_some_and(&keep));
    }

    pub(super) fn joins_terminals(&self) -> bool {
        let mut parts = UnionFind::new(self.is_terminal.len());
        for Chain { ends: [a, b], .. } in &self.chains {
            parts.join(*a as usize, *b as usize);
        }
        let terminals = (0..self.is_terminal.len()).filter(|&vertex| self.is_terminal[vertex]);
        let mut leaders = terminals.map(|terminal| parts.find(terminal));
        leaders.next().is_none_or(|first| leaders.all(|leader| leader == first))
    }

    /// Applies all the tests for trees. No edge is free afterwards.
    pub(super) fn reduce(&mut self, budget: &Budget) {
        let mut parts = UnionFind::new(self.is_terminal.len());
        for edge in 0..self.chains.len() {
            if self.chains[edge].cost == Cost::ZERO {
                self.fix(edge, &mut parts);
            }
        }
        loop {
            let before = self.chains.len();
            self.contract(&mut parts);
            self.merge_chains();
            self.chains.sort_unstable_by_key(|chain| (chain.ends, chain.cost, chain.first));
            self.chains.dedup_by_key(|chain| chain.ends);
            if budget.spent() {
                return;
            }
            parts = UnionFind::new(self.is_terminal.len());
            let fixed = self.fix_nearest_vertices(&mut parts);
            if (before - self.chains.len() + fixed) * MIN_PROGRESS <= before {
                return self.contract(&mut parts);
            }
        }
    }

    /// Pays for `edge` and joins its ends in `parts`, unless they are joined already.
    pub fn fix(&mut self, edge: usize, parts: &mut UnionFind) {
        let chain = self.chains[edge];
        if parts.join(chain.ends[0] as usize, chain.ends[1] as usize) {
            self.fixed_cost += chain.cost;
            self.fixed.push(chain);
        }
    }

    /// Makes one vertex of each part, and drops loops and the vertices that nothing needs.
    pub fn contract(&mut self, parts: &mut UnionFind) {
        let (mut names, mut is_terminal) = (vec![NONE; self.is_terminal.len()], Vec::new());
        let mut rename = |leader: usize, terminal: bool| {
            if names[leader] == NONE {
                names[leader] = is_terminal.len() as u32;
                is_terminal.push(false);
            }
            is_terminal[names[leader] as usize] |= terminal;
            names[leader]
        };
        self.chains.retain_mut(|chain| {
            let [a, b] = chain.ends.map(|end| parts.find(end as usize));
            if a != b {
                let (a, b) = (rename(a, false), rename(b, false));
                chain.ends = [a.min(b), a.max(b)];
            }
            a != b
        });
        for vertex in (0..self.is_terminal.len()).filter(|&vertex| self.is_terminal[vertex]) {
            rename(parts.find(vertex), true);
        }
        self.is_terminal = is_terminal;
    }

    /// Drops dead ends without a terminal, and makes one edge of each unbranched path without one.
    /// This holds for rings as for trees.
    pub fn merge_chains(&mut self) {
        let vertices = self.is_terminal.len();
        let mut is_gone = self.dead_ends();
        let (mut degrees, mut incident) = (vec![0u32; vertices], vec![[NONE; 2]; vertices]);
        for (edge, chain) in self.chains.iter().enumerate().filter(|&(edge, _)| !is_gone[edge]) {
            for end in chain.ends.map(|end| end as usize) {
                incident[end][degrees[end] as usize % 2] = edge as u32;
                degrees[end] += 1;
            }
        }
        for vertex in 0..vertices {
            let [kept, merged] = incident[vertex];
            if degrees[vertex] != 2 || self.is_terminal[vertex] || kept == merged {
                continue;
            }
            let (front, back) = (self.chains[kept as usize], self.chains[merged as usize]);
            let ends = [front, back].map(|chain| chain.ends[0] ^ chain.ends[1] ^ vertex as u32);
            self.next[front.last as usize] = back.first;
            self.chains[kept as usize] =
                Chain { ends, cost: front.cost + back.cost, first: front.first, last: back.last };
            is_gone[merged as usize] = true;
            let slots = incident[ends[1] as usize].iter_mut();
            slots.filter(|slot| **slot == merged).for_each(|slot| *slot = kept);
        }
        self.retain(|edge| !is_gone[edge]);
        self.contract(&mut UnionFind::new(vertices));
    }

    /// For each edge, whether it lies in a tree that hangs on the rest and has no terminal.
    fn dead_ends(&self) -> Vec<bool> {
        // The exclusive or of a leaf's edges is its one edge.
        let mut incident = vec![(0u32, 0usize); self.is_terminal.len()];
        for (edge, chain) in self.chains.iter().enumerate() {
            for end in chain.ends {
                let (degree, edges) = &mut incident[end as usize];
                (*degree, *edges) = (*degree + 1, *edges ^ edge);
            }
        }
        let mut is_dead = vec![false; self.chains.len()];
        for start in 0..incident.len() {
            let mut leaf = start;
            while incident[leaf].0 == 1 && !self.is_terminal[leaf] {
                let edge = std::mem::take(&mut incident[leaf]).1;
                is_dead[edge] = true;
                leaf ^= (self.chains[edge].ends[0] ^ self.chains[edge].ends[1]) as usize;
                incident[leaf] = (incident[leaf].0 - 1, incident[leaf].1 ^ edge);
            }
        }
        is_dead
    }

    /// The nearest vertex test: a terminal's cheapest edge is fixed if it begins a path to another
    /// terminal that costs no more than its second edge. Returns how many were fixed.
    fn fix_nearest_vertices(&mut self, parts: &mut UnionFind) -> usize {
        let (graph, before) = (self.graph(), self.fixed.len());
        if graph.terminals.len() < 2 {
            return 0;
        }
        let (bases, distances) = graph.voronoi();
        for &terminal in &graph.terminals {
            // Its edges are no longer those of `graph` once it has been joined to anything.
            let leader = parts.find(terminal);
            let cheapest = graph.arcs(terminal).min_by_key(|&(arc, _)| graph.cost(arc));
            let Some((first, neighbour)) = cheapest.filter(|_| parts.size(leader) == 1) else {
                continue;
            };
            let others = graph.arcs(terminal).filter(|&(arc, _)| arc != first);
            let second = others.map(|(arc, _)| graph.cost(arc)).min();
            let steps = graph.arcs(neighbour).map(|(arc, head)| (graph.cost(arc), head));
            let onward = (steps.chain([(Cost::ZERO, neighbour)]))
                .filter(|&(_, vertex)| bases[vertex] != terminal)
                .fold(UNREACHED, |least, (cost, vertex)| least.min(cost + distances[vertex]));
            if second.is_none_or(|second| graph.cost(first) + onward <= second) {
                self.fix(first / 2, parts);
            }
        }
        self.fixed.len() - before
    }
}
