//! The design that the search starts from.

use std::time::Duration;

use rayon::prelude::*;

use super::fit::limits_groups;
use super::guarantee::{CHRISTOFIDES_RATIO, Proof, claim, voiding_rule, within_bounds};
use super::split::split;
use super::{Constructed, capminspanet, christofides, doubled_tree};
use super::{esau_williams, matching, tour_partition};
use crate::budget::Budget;
use crate::graph::Survey;
use crate::model::{Draft, DraftGroup, Problem, Topology};

/// Up to this many sites, trying each method for the topology costs next to nothing.
const MOST_FOR_ALL_METHODS: usize = 5000;
/// Up to this many sites with equal demands, the optimal pairs take a few seconds at most.
const MOST_FOR_MATCHING: usize = 200_000;
/// Where demands forbid some pairs, partners lie far apart and matching takes much longer.
const MOST_FOR_UNEVEN_MATCHING: usize = 5000;
/// The share of the time that a matching may take before the start does without it.
const MATCHING_SHARE: f64 = 0.5;
/// The spanning tree cannot be stopped halfway, and with a split takes one thread about this long
/// for each site. Half of that work is serial, so only a second thread helps much.
const TREE_TIME_PER_SITE: Duration = Duration::from_nanos(5000);
/// A tree that is done in this time is worth having even after the deadline.
const GRACE: Duration = Duration::from_millis(15);

/// A design with the best ratio known for the topology. It meets the capacity, but may break
/// planning rules, and then has no ratio.
pub(crate) fn guaranteed_start(survey: &Survey, budget: &Budget) -> Constructed {
    let problem = survey.problem;
    if out_of_time(problem, budget) {
        return Constructed::unproved(hurried(survey, budget));
    }
    if let Some(pairs) = best_pairs(survey, &budget.share(MATCHING_SHARE)) {
        return pairs;
    }
    let small = problem.sites().len() <= MOST_FOR_ALL_METHODS;
    let cheaper = |a: Draft, b: Draft| if b.cost(problem) < a.cost(problem) { b } else { a };
    let (draft, proof) = match problem.topology {
        Topology::SpokedRing => {
            // A split tour fills its groups better than Figure 1, which is there for its ratio.
            let mut draft =
                tour_partition::rings(problem, &survey.spanning_tree().preorder, budget);
            if small {
                draft = cheaper(draft, doubled_tree::design(survey, budget));
            }
            if voiding_rule(problem).is_none() && (small || !budget.spent()) {
                draft = cheaper(draft, capminspanet::design(survey, budget));
            }
            (draft, Proof::Capminspanet)
        }
        Topology::Tree => {
            let mut draft = tour_partition::design(survey, budget);
            if small && let Ok(savings) = esau_williams::design(survey, budget) {
                draft = cheaper(draft, savings);
            }
            (draft, Proof::TourPartition)
        }
        Topology::HubRing => {
            let mut draft = tour_partition::design(survey, budget);
            // The bounds nearly always prove 3.5 of the plain tour, without any matching.
            let mut proved = voiding_rule(problem).is_some()
                || within_bounds(survey, draft.cost(problem), CHRISTOFIDES_RATIO);
            if (small || !proved)
                && let Ok(matched) = christofides::design(survey, &budget.share(MATCHING_SHARE))
            {
                (draft, proved) = (cheaper(draft, matched), true);
            }
            (draft, if proved { Proof::Christofides } else { Proof::TourPartition })
        }
    };
    claim(survey, draft, proof, budget)
}

/// Whether the budget leaves too little for a spanning tree.
pub(super) fn out_of_time(problem: &Problem, budget: &Budget) -> bool {
    let threads = rayon::current_num_threads().min(2) as u32;
    let needed = TREE_TIME_PER_SITE * problem.sites().len() as u32 / threads;
    needed > GRACE && (budget.interrupted() || budget.remaining().is_some_and(|left| left < needed))
}

/// A design in a fraction of the time: the sites in the k-d tree's order, split.
pub(super) fn hurried(survey: &Survey, budget: &Budget) -> Draft {
    let problem = survey.problem;
    let tour = survey.space().nodes();
    if problem.topology != Topology::Tree {
        return tour_partition::rings(problem, tour, budget);
    }
    let path = |(hub, sites): (_, &[_])| {
        let links = sites.windows(2).map(|pair| (pair[0], pair[1])).collect();
        DraftGroup::spoked(problem, hub, sites.to_vec(), links)
    };
    Draft { groups: split(problem, tour).into_par_iter().map(path).collect() }
}

/// The best pairs, where no group holds more than two sites and they can be had in time.
fn best_pairs(survey: &Survey, budget: &Budget) -> Option<Constructed> {
    let problem = survey.problem;
    let heaviest = problem.sites().map(|site| problem.demand(site)).max()?;
    let any_two_fit = heaviest * 2 <= problem.capacity;
    let affordable = if any_two_fit { MOST_FOR_MATCHING } else { MOST_FOR_UNEVEN_MATCHING };
    if problem.sites().len() > affordable || limits_groups(problem) || problem.most_sites() > 2 {
        return None;
    }
    Some(matching::design(survey, budget)).filter(|_| !budget.spent())
}
