//! The least cost of edges that give all terminals two disjoint ways to each other.

use super::cut_lp;
use crate::budget::Budget;
use crate::graph::connectivity::DepthFirst;
use crate::graph::steiner::{Reduction, SteinerGraph};
use crate::model::Cost;
use crate::union_find::UnionFind;

/// The edges that rings must choose among, and the cost of those that they cannot avoid.
pub(super) struct RingGraph {
    graph: SteinerGraph,
    fixed_cost: Cost,
    /// Whether some edge is counted as two of half the cost, which weakens the bound.
    pub has_halves: bool,
}

impl RingGraph {
    /// A `reusable` edge may serve as both ways, and is paid once. Every bridge must be one.
    pub fn new(graph: &SteinerGraph, reusable: &[bool]) -> Self {
        let forest = DepthFirst::new(graph.vertex_count(), &graph.ends);
        let mut below: Vec<usize> = graph.is_terminal.iter().map(|&it| usize::from(it)).collect();
        let (mut is_terminal, mut costs) = (graph.is_terminal.clone(), graph.costs.clone());
        let mut fixed_cost = Cost::ZERO;
        // A bridge with terminals on both sides is paid in full, and rings pass both its ends.
        // Any other leads to no terminal, so making it free changes nothing.
        for vertex in forest.order().rev() {
            let Some(parent) = forest.parent(vertex) else { continue };
            below[parent] += below[vertex];
            if let Some(bridge) = forest.bridge_above(vertex) {
                let cost = std::mem::take(&mut costs[bridge]);
                if (1..graph.terminals.len()).contains(&below[vertex]) {
                    fixed_cost += cost;
                    is_terminal[vertex] = true;
                }
            }
        }
        let (mut ends, mut has_halves) = (graph.ends.clone(), false);
        for edge in (0..graph.edge_count()).filter(|&edge| reusable[edge]) {
            let half = Cost(costs[edge].0 / 2);
            has_halves |= costs[edge] > Cost::ZERO;
            costs[edge] -= half;
            costs.push(half);
            ends.push(ends[edge]);
        }
        let mut parts = free_cycles(graph.vertex_count(), &ends, &costs);
        let mut reduction = Reduction::new(&SteinerGraph::new(ends, costs, is_terminal));
        reduction.contract(&mut parts);
        reduction.merge_chains();
        Self { graph: reduction.graph(), fixed_cost, has_halves }
    }

    pub fn bound(&self, budget: &Budget) -> Cost {
        if self.graph.terminals.len() < 2 {
            return self.fixed_cost;
        }
        self.fixed_cost + moat_bound(&self.graph).max(cut_lp::bound(&self.graph, budget))
    }
}

/// The sets of vertices that have two disjoint ways to each other for nothing.
fn free_cycles(vertices: usize, ends: &[[u32; 2]], costs: &[Cost]) -> UnionFind {
    let free = ends.iter().zip(costs).filter(|&(_, &cost)| cost == Cost::ZERO);
    let forest = DepthFirst::new(vertices, &free.map(|(&ends, _)| ends).collect::<Vec<_>>());
    let mut parts = UnionFind::new(vertices);
    for vertex in forest.order().filter(|&vertex| forest.bridge_above(vertex).is_none()) {
        parts.join(vertex, forest.parent(vertex).unwrap_or(vertex));
    }
    parts
}

/// Twice the width of the moats that grow evenly around the terminals until all have met. That is
/// their minimum spanning tree, found as Mehlhorn does, with its longest path counted twice.
fn moat_bound(graph: &SteinerGraph) -> Cost {
    let (bases, distances) = graph.voronoi();
    let mut paths: Vec<(Cost, [usize; 2])> = (graph.ends.iter().zip(&graph.costs))
        .map(|(&[a, b], &cost)| (a as usize, b as usize, cost))
        .map(|(a, b, cost)| (distances[a] + cost + distances[b], [bases[a], bases[b]]))
        .filter(|&(_, [a, b])| a != b && graph.is_terminal[a])
        .collect();
    paths.sort_unstable();
    let mut parts = UnionFind::new(graph.vertex_count());
    paths.retain(|&(_, [a, b])| parts.join(a, b));
    paths.iter().chain(paths.last()).map(|&(cost, _)| cost).sum()
}
