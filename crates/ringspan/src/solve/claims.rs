//! What is proved about a design.

use crate::Phase;
use crate::budget::Budget;
use crate::model::{Cost, Draft, Problem};

#[derive(Clone, Debug, Default)]
pub(crate) struct Claims {
    pub lower_bound: Cost,
    pub optimal: bool,
    pub guarantee: Option<f64>,
    pub warnings: Vec<String>,
}

impl Claims {
    /// Where the bound meets `cost` the design is optimal, and the other way round.
    pub fn settled(mut self, problem: &Problem, cost: Cost) -> Self {
        // A bound above the cost stays as it is, so that verification stops it.
        if self.optimal || self.lower_bound >= problem.proving_bound(cost) {
            (self.optimal, self.lower_bound) = (true, self.lower_bound.max(cost));
        }
        self
    }

    /// Takes `bound` if it is higher, and reports the best so far.
    pub(super) fn raise(&mut self, problem: &Problem, bound: Option<Cost>, budget: &Budget) {
        self.lower_bound = self.lower_bound.max(bound.unwrap_or_default());
        budget.report(Phase::Bound, 1.0, None, Some(problem.real_cost(self.lower_bound)));
    }

    /// Whether `draft`, which is valid, is proved optimal.
    pub(super) fn prove(&self, problem: &Problem, draft: &Draft) -> bool {
        self.optimal || self.lower_bound >= problem.proving_bound(draft.cost(problem))
    }
}
