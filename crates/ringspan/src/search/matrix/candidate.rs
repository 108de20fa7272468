//! A whole design with its exact cost and violation.

use rayon::prelude::*;

use crate::model::{Cost, Draft, DraftGroup, Problem};
use crate::search::drafts::free_ports;

/// What the search minimises of a group: its cost, in which free cable counts by its length if
/// nothing else tells links apart.
pub(super) fn objective(problem: &Problem, group: &DraftGroup) -> Cost {
    match problem.prices.vary_by_link() {
        true => group.cost(problem),
        false => group.cable_cost(problem) + problem.group_cost,
    }
}

pub(super) struct Candidate {
    pub draft: Draft,
    pub cost: Cost,
    /// How far the draft is from meeting the rules; 0 exactly when it does.
    violation: f64,
}

impl Candidate {
    /// `draft` holds every site.
    pub fn new(problem: &Problem, draft: Draft) -> Self {
        let score = |group: &DraftGroup| {
            let excess = problem.limits.excess(group.stats(problem));
            (objective(problem, group), problem.limits.violation(excess))
        };
        let scores: Vec<_> = draft.groups.par_iter().with_min_len(1024).map(score).collect();
        let surplus: i64 = free_ports(problem, &draft).iter().map(|free| (-free).max(0)).sum();
        Self {
            cost: scores.iter().map(|&(cost, _)| cost).sum(),
            violation: scores.iter().map(|&(_, violation)| violation).sum::<f64>() + surplus as f64,
            draft,
        }
    }

    pub fn is_feasible(&self) -> bool {
        self.violation == 0.0
    }

    pub fn beats(&self, other: &Self) -> bool {
        (self.violation, self.cost) < (other.violation, other.cost)
    }
}
