//! Minimum-cost matching among all pairs of some nodes, without listing those pairs.
//!
//! The blossom method solves a sparse graph of near neighbours. Its duals then price every missing
//! edge, whole cells of the k-d tree at a time, and edges that would improve the matching are
//! added until none is left. So the result is optimal for the complete graph.

mod blossom;
mod duals;
mod nested;
#[cfg(test)]
mod tests;

use rayon::prelude::*;

use self::blossom::Blossom;
use self::duals::{Duals, Span};
use super::kdtree::Step;
use super::spatial_index::SpatialIndex;
use crate::budget::Budget;
use crate::model::{Cost, Node, Problem};

/// With this many neighbours each, the first graph lacks few edges of the optimum.
const FIRST_NEIGHBOURS: usize = 8;
/// Edges added at one vertex in one round. More would mostly be mended by the first few.
const ADDED_PER_ROUND: usize = 3;
/// Edges added between two looks at the clock.
const EDGES_PER_CHECK: usize = 4096;

/// What pairs and lone nodes cost.
pub(crate) trait Prices: Sync {
    /// What [`pair_at_least`](Self::pair_at_least) needs to know of a set of nodes.
    type Summary: Copy + Default + Sync;

    fn lone(&self, node: Node) -> Cost;

    /// The same either way round; `None` where the two cannot be paired.
    fn pair(&self, a: Node, b: Node) -> Option<Cost>;

    fn summary(&self, node: Node) -> Self::Summary;

    fn merge(a: Self::Summary, b: Self::Summary) -> Self::Summary;

    /// The least price of `node` with one of `others`, to which its links cost `link` or more.
    fn pair_at_least(&self, node: Node, others: &Self::Summary, link: Cost) -> Option<Cost>;
}

/// A pair costs its link, and a lone site its cheapest spoke.
pub(crate) struct Links<'a>(pub &'a Problem<'a>);

impl Prices for Links<'_> {
    type Summary = ();

    fn lone(&self, site: Node) -> Cost {
        self.0.nearest_hub(site).1
    }

    fn pair(&self, a: Node, b: Node) -> Option<Cost> {
        Some(self.0.cost(a, b))
    }

    fn summary(&self, _: Node) {}

    fn merge((): (), (): ()) {}

    fn pair_at_least(&self, _: Node, (): &(), link: Cost) -> Option<Cost> {
        Some(link)
    }
}

pub(crate) struct Matching {
    pub pairs: Vec<(Node, Node)>,
    pub lone: Vec<Node>,
    /// False if the budget ran out first.
    pub optimal: bool,
}

/// The cheapest way to split the nodes of `space` into pairs and lone nodes.
pub(crate) fn minimum_matching(
    space: &SpatialIndex,
    prices: &impl Prices,
    budget: &Budget,
) -> Matching {
    let nodes = space.nodes();
    let mut blossom = Blossom::new(&nodes.iter().map(|&n| prices.lone(n).0).collect::<Vec<_>>());
    let mut edges = first_edges(space);
    let optimal = 'rounds: loop {
        edges.par_sort_unstable();
        edges.dedup();
        for (index, (a, b)) in edges.into_iter().enumerate() {
            if index % EDGES_PER_CHECK == 0 && budget.spent() {
                break 'rounds false;
            }
            if let Some(price) = prices.pair(nodes[a], nodes[b]) {
                blossom.add_edge(a, b, price.0);
            }
        }
        if !blossom.run(budget) {
            break false;
        }
        match improving_edges(space, prices, &Duals::new(blossom.nested()), budget) {
            Some(found) if !found.is_empty() => edges = found,
            found => break found.is_some(),
        }
    };
    let mut paired = vec![false; nodes.len()];
    let name = |(a, b): (usize, usize)| {
        (paired[a], paired[b]) = (true, true);
        (nodes[a], nodes[b])
    };
    let pairs = blossom.into_pairs().into_iter().map(name).collect();
    let lone = (0..nodes.len()).filter(|&slot| !paired[slot]).map(|slot| nodes[slot]).collect();
    Matching { pairs, lone, optimal }
}

/// Near neighbours, and a chain through all slots that ties distant clusters together.
fn first_edges(space: &SpatialIndex) -> Vec<(usize, usize)> {
    let size = space.nodes().len();
    let count = FIRST_NEIGHBOURS.min(size.saturating_sub(1));
    let nearest = space.nearest_slots(count).into_iter().enumerate();
    let nearest = nearest.map(|(index, near)| ordered(index / count, near as usize));
    nearest.chain((1..size).map(|slot| (slot - 1, slot))).collect()
}

/// A few edges of negative reduced cost at each vertex that has any; `None` if the budget ran out.
fn improving_edges<P: Prices>(
    space: &SpatialIndex,
    prices: &P,
    duals: &Duals,
    budget: &Budget,
) -> Option<Vec<(usize, usize)>> {
    let nodes = space.nodes();
    let spans = space.summarise(|slot| duals.span(slot), Span::join);
    let summaries = space.summarise(|slot| prices.summary(nodes[slot]), P::merge);
    let at_vertex = |from: usize| {
        let mut found: Vec<(Cost, usize)> = Vec::new();
        if budget.spent() {
            return Vec::new();
        }
        space.visit(from, |step| match step {
            Step::Cell { .. } if found.len() >= ADDED_PER_ROUND => false,
            Step::Cell { cell, squared } => prices
                .pair_at_least(nodes[from], &summaries[cell], space.cost_at_least(squared))
                .is_some_and(|price| duals.undercut_by(from, spans[cell], price.0)),
            Step::Point { slot, .. } => {
                let improves = |price: &Cost| duals.undercut_by(from, duals.span(slot), price.0);
                let price = prices.pair(nodes[from], nodes[slot]).filter(improves);
                found.extend(price.map(|price| (price, slot)));
                true
            }
        });
        found.sort_by_key(|&(price, _)| price);
        found.iter().take(ADDED_PER_ROUND).map(|&(_, to)| ordered(from, to)).collect()
    };
    let edges =
        (0..nodes.len()).into_par_iter().with_min_len(64).flat_map_iter(at_vertex).collect();
    (!budget.spent()).then_some(edges)
}

fn ordered(a: usize, b: usize) -> (usize, usize) {
    (a.min(b), a.max(b))
}
