//! How many cables run through each edge, and so which trenches are dug.

use super::group::Group;
use super::network::PricedNetwork;
use crate::graph::shortest::Arc;
use crate::model::Cost;

#[derive(Clone, Copy)]
pub(super) struct Trench {
    pub cables: u32,
    /// What a path is charged for digging it. A ring passes a bridge twice, and pays half each time.
    pub toll: f32,
    digging: Cost,
}

pub(super) struct Usage {
    trenches: Vec<Trench>,
    /// The digging of all edges that hold a cable.
    pub cost: Cost,
}

impl Usage {
    pub fn new(network: &PricedNetwork, digging: &[Cost]) -> Self {
        let trench = |(edge, &digging): (usize, &Cost)| {
            let is_passed_twice = network.is_disjoint && network.graph.edges[edge].reusable;
            let toll = digging.0 as f32 * if is_passed_twice { 0.5 } else { 1.0 };
            Trench { cables: 0, toll, digging }
        };
        Self { trenches: digging.iter().enumerate().map(trench).collect(), cost: Cost::ZERO }
    }

    #[inline]
    pub fn at(&self, arc: Arc) -> &Trench {
        &self.trenches[arc as usize / 2]
    }

    /// Lifts the cables of one group, and lays those of another.
    pub fn exchange(&mut self, old: &Group, new: &Group) {
        old.compare_routes(
            new,
            |arcs, is_added| if is_added { self.lay(arcs) } else { self.lift(arcs) },
        );
    }

    #[inline]
    pub fn lay(&mut self, arcs: &[Arc]) {
        for &arc in arcs {
            let trench = &mut self.trenches[arc as usize / 2];
            self.cost += trench.digging * i64::from(trench.cables == 0);
            trench.cables += 1;
        }
    }

    #[inline]
    pub fn lift(&mut self, arcs: &[Arc]) {
        for &arc in arcs {
            let trench = &mut self.trenches[arc as usize / 2];
            trench.cables -= 1;
            self.cost -= trench.digging * i64::from(trench.cables == 0);
        }
    }
}
