//! What several phases need to know about a problem, worked out once.

use std::sync::OnceLock;

use super::hub_distances::hub_distances;
use super::neighbours::Neighbours;
use super::spanning::SpanningTree;
use super::spatial_index::SpatialIndex;
use super::triangle::{self, Triangle};
use crate::budget::Budget;
use crate::model::{Cost, Problem};

/// Each part is computed on first use. Ask for it before a parallel loop, not inside one, or
/// several threads may each compute it.
pub(crate) struct ProblemCache<'a> {
    pub problem: &'a Problem<'a>,
    space: OnceLock<SpatialIndex<'a>>,
    neighbours: OnceLock<Neighbours>,
    spanning_tree: OnceLock<SpanningTree>,
    hub_distances: OnceLock<Vec<Cost>>,
    triangle: OnceLock<Triangle>,
}

impl<'a> ProblemCache<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        Self {
            problem,
            space: OnceLock::new(),
            neighbours: OnceLock::new(),
            spanning_tree: OnceLock::new(),
            hub_distances: OnceLock::new(),
            triangle: OnceLock::new(),
        }
    }

    /// All sites, searchable by nearness.
    pub fn space(&self) -> &SpatialIndex<'a> {
        cached(&self.space, || SpatialIndex::new(self.problem, self.problem.sites().collect()))
    }

    pub fn neighbours(&self) -> &Neighbours {
        cached(&self.neighbours, || Neighbours::new(self.problem, self.space()))
    }

    pub fn spanning_tree(&self) -> &SpanningTree {
        cached(&self.spanning_tree, || SpanningTree::new(self.problem, self.space()))
    }

    /// By node, a cost that no path from a hub through the sites of one group undercuts. Without
    /// coordinates it is the shortest path itself. With them, two values may differ by more than
    /// the link between their sites.
    pub fn hub_distances(&self) -> &[Cost] {
        cached(&self.hub_distances, || hub_distances(self.problem)).as_slice()
    }

    pub fn triangle(&self, budget: &Budget) -> Triangle {
        *cached(&self.triangle, || triangle::check(self.problem, budget))
    }
}

/// Computes outside the lock: a thread that waits for rayon runs other tasks meanwhile, and one
/// that asked for the same value would wait for itself.
fn cached<T>(cell: &OnceLock<T>, compute: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let value = compute();
        cell.get_or_init(|| value)
    })
}
