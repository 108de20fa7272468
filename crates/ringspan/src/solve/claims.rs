//! What is proved about a design.

use crate::Phase;
use crate::budget::Budget;
use crate::model::{Cost, Problem, Support};

#[derive(Clone, Debug, Default)]
pub(super) struct Claims {
    pub lower_bound: Cost,
    pub optimal: bool,
    /// Whether the design has sites at risk. A bound on cost then cannot prove it optimal, as a
    /// dearer design might have fewer.
    pub has_site_at_risk: bool,
    pub guarantee: Option<f64>,
    pub warnings: Vec<String>,
}

impl Claims {
    /// Where the bound meets `cost` the design is optimal, and the other way round.
    pub fn settled(mut self, problem: &Problem, cost: Cost) -> Self {
        // A bound above the cost stays as it is, so that verification stops it.
        if self.proves(problem, cost) {
            (self.optimal, self.lower_bound) = (true, self.lower_bound.max(cost));
        }
        self
    }

    /// Takes `bound` if it is higher, and reports the best so far.
    pub fn raise(&mut self, problem: &Problem, bound: Option<Cost>, budget: &Budget) {
        self.lower_bound = self.lower_bound.max(bound.unwrap_or_default());
        budget.report(Phase::Bound, 1.0, None, Some(problem.real_cost(self.lower_bound)));
    }

    /// Notes that a solver with this `support` has proved `cost` optimal.
    pub fn record_optimum(&mut self, support: Support, cost: Cost) {
        self.optimal = support == Support::Exact;
        if support == Support::Relaxation {
            self.lower_bound = self.lower_bound.max(cost);
        }
    }

    /// Whether a valid design of this cost is proved optimal.
    pub fn proves(&self, problem: &Problem, cost: Cost) -> bool {
        self.optimal || (!self.has_site_at_risk && self.lower_bound >= problem.proving_bound(cost))
    }
}
