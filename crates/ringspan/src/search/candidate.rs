//! A whole design with its exact standing.

use rayon::prelude::*;

use super::limits::{Limits, free_slots};
use crate::construct::tree_group;
use crate::model::{Cost, Draft, DraftGroup, Node, Problem, Topology};

#[derive(Clone)]
pub(super) struct Candidate {
    pub draft: Draft,
    pub cost: Cost,
    /// How far the draft is from meeting the rules; 0 exactly when it does.
    badness: f64,
}

impl Candidate {
    /// `draft` holds every site.
    pub fn new(problem: &Problem, draft: Draft) -> Self {
        let limits = Limits::of(problem);
        let judge = |group: &DraftGroup| (group.length(problem), limits.badness_of(problem, group));
        let judged: Vec<_> = draft.groups.par_iter().with_min_len(1024).map(judge).collect();
        let surplus: i64 = free_slots(problem, &draft).iter().map(|free| (-free).max(0)).sum();
        Self {
            cost: judged.iter().map(|&(length, _)| length + problem.group_cost).sum(),
            badness: judged.iter().map(|&(_, badness)| badness).sum::<f64>() + surplus as f64,
            draft,
        }
    }

    pub fn is_valid(&self) -> bool {
        self.badness == 0.0
    }

    pub fn beats(&self, other: &Self) -> bool {
        (self.badness, self.cost) < (other.badness, other.cost)
    }
}

/// The ring through `sites` in this order, or their cheapest tree.
pub(super) fn group_of(problem: &Problem, hub: Node, sites: Vec<Node>) -> DraftGroup {
    if problem.topology == Topology::Tree {
        tree_group(problem, hub, sites)
    } else {
        DraftGroup::ring(problem, hub, sites)
    }
}
