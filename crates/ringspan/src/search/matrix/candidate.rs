//! A whole design with its exact cost and violation.

use rayon::prelude::*;

use super::context::Context;
use crate::model::{Cost, Draft, DraftGroup};
use crate::search::drafts::{free_ports, objective};

pub(super) struct Candidate {
    pub draft: Draft,
    pub cost: Cost,
    /// How far the draft is from meeting the rules; 0 exactly when it does.
    violation: f64,
}

impl Candidate {
    /// `draft` holds every site.
    pub fn new(&Context { problem, ground, budget, .. }: &Context, mut draft: Draft) -> Self {
        let appraisal = ground.map(|ground| ground.appraise(&mut draft, budget));
        let (extra, faults) =
            appraisal.map_or((Cost::ZERO, 0), |it| (it.extra_cost, it.faults.len()));
        let score = |group: &DraftGroup| {
            let excess = problem.limits.excess(group.stats(problem));
            (objective(problem, group), problem.limits.violation(excess))
        };
        let scores: Vec<_> = draft.groups.par_iter().with_min_len(1024).map(score).collect();
        let surplus: i64 = free_ports(problem, &draft).iter().map(|free| (-free).max(0)).sum();
        Self {
            cost: scores.iter().map(|&(cost, _)| cost).sum::<Cost>() + extra,
            violation: scores.iter().map(|&(_, violation)| violation).sum::<f64>()
                + (surplus + faults as i64) as f64,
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
