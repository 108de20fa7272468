//! Set partitioning over the routed rings that annealing has met.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::budget::Budget;
use crate::model::{Node, Problem};
use crate::routing::ring::{RoutedDraft, RoutedRing};
use crate::search::engine::{GroupPool, PoolParams, Pooled, set_partitioning};

/// The most sites in a pooled ring. Larger ones seldom combine with others.
const MAX_RING_SITES: usize = 40;

/// The highest penalty of a pooled ring, in multiples of its cost.
const MAX_PENALTY_RATIO: i64 = 10;

pub(super) type RingPool = GroupPool<RoutedRing>;

impl Pooled for RoutedRing {
    /// More rings would cost more memory and time than they win.
    const PARAMS: PoolParams =
        PoolParams { max_groups: 20_000, max_sites: usize::MAX, shuffled: true };

    /// Squared, because the hash is nearly linear and sums of different sets would collide.
    fn hash(node: Node) -> u64 {
        FxBuildHasher.hash_one(node + 1).wrapping_pow(2)
    }

    fn hub(&self) -> Node {
        self.hub
    }

    fn second_port(&self) -> Option<Node> {
        self.second_port
    }

    fn sites(&self) -> impl ExactSizeIterator<Item = Node> {
        RoutedRing::sites(self).iter().copied()
    }
}

/// `ring` must meet every rule.
pub(super) fn offer(pool: &mut RingPool, problem: &Problem, ring: &RoutedRing) {
    if (1..=MAX_RING_SITES).contains(&ring.sites().len()) && is_in_scale(problem, ring) {
        let nodes = ring.sites().iter().copied().chain(ring.ports());
        pool.offer(nodes, ring.penalised(problem), || ring.clone());
    }
}

/// Whether its penalty is one that the simplex can add to costs without losing their digits.
fn is_in_scale(problem: &Problem, ring: &RoutedRing) -> bool {
    (0..=ring.cost(problem).0.saturating_mul(MAX_PENALTY_RATIO)).contains(&ring.penalty.0)
}

/// Pooled rings that together are cheaper than `best`, if about `work` nanoseconds find some.
pub(super) fn recombine(
    pool: &RingPool,
    problem: &Problem,
    best: &RoutedDraft,
    ports: &[usize],
    work: u64,
    budget: &Budget,
) -> Option<RoutedDraft> {
    if !best.absent.is_empty()
        || best.rings.len() < 2
        || !best.rings.iter().all(|it| is_in_scale(problem, it))
    {
        return None;
    }
    let sites: Vec<Node> = best.rings.iter().flat_map(|ring| ring.sites()).copied().collect();
    let incumbent = best.rings.iter().map(|ring| (ring, ring.penalised(problem)));
    let columns: Vec<_> = incumbent.chain(pool.columns()).collect();
    let limited: Vec<_> =
        ports.iter().copied().enumerate().filter(|it| it.1 < sites.len()).collect();
    let chosen =
        set_partitioning(&columns, best.rings.len(), &sites, &limited, work, || budget.spent())?;
    let rings = chosen.into_iter().map(|column| columns[column].0.clone()).collect();
    Some(RoutedDraft { rings, absent: Vec::new() })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Cost;
    use crate::search::ducts::testing::with_solution;

    #[test]
    fn a_pooled_ring_replaces_two_dearer_ones() {
        with_solution("h-a:1 a-b:1 b-h:1", "a b", &[&[1], &[2], &[1, 2]], |solution| {
            let (problem, mut best) = (solution.router.problem, solution.draft.clone());
            let (mut pool, options) = (RingPool::new(), crate::Options::default());
            offer(&mut pool, problem, &best.rings.pop().unwrap());
            let found = recombine(&pool, problem, &best, &[4], 1 << 30, &Budget::new(&options));
            assert_eq!([best, found.unwrap()].map(|it| it.score(problem).1), [Cost(6), Cost(3)]);
        });
    }
}
