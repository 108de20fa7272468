//! The design that the search starts from.

use super::constructed::Attempt;
use super::guarantee::{CHRISTOFIDES_RATIO, Theorem, claim, voiding_rule, within_bounds};
use super::{Constructed, capminspanet, christofides, doubled_tree};
use super::{esau_williams, fallback, matching, tour_partition};
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::model::{Draft, Feature, Topology};
use crate::schedule;

/// Up to this many sites, trying each method for the topology costs next to nothing.
const MAX_SITES_FOR_ALL_METHODS: usize = 5000;
/// Up to this many sites with equal demands, the optimal pairs take a few seconds at most.
const MAX_SITES_FOR_MATCHING: usize = 200_000;
/// Where demands forbid some pairs or each needs two hubs, partners lie far apart and matching
/// takes much longer.
const MAX_SITES_FOR_UNEVEN_MATCHING: usize = 5000;

/// A design with the best ratio known for the topology. It meets the capacity, but may break
/// planning rules, and then has no ratio.
pub(crate) fn guaranteed_start(cache: &ProblemCache, budget: &Budget) -> Constructed {
    let problem = cache.problem;
    if fallback::out_of_time(problem, budget) {
        return Constructed::unproved(fallback::design(cache, budget));
    }
    if let Some(pairs) = best_pairs(cache, &budget.take(schedule::MATCHING)) {
        return pairs;
    }
    let small = problem.sites().len() <= MAX_SITES_FOR_ALL_METHODS;
    let cheaper = |a: Draft, b: Draft| if b.cost(problem) < a.cost(problem) { b } else { a };
    let (draft, theorem) = match problem.topology {
        Topology::SpokedRing => {
            // A split tour fills its groups better than Figure 1, which is there for its ratio.
            let mut draft = tour_partition::rings(problem, &cache.spanning_tree().preorder, budget);
            if small {
                draft = cheaper(draft, doubled_tree::design(cache, budget));
            }
            if voiding_rule(problem).is_none() && (small || !budget.spent()) {
                draft = cheaper(draft, capminspanet::design(cache, budget));
            }
            (draft, Theorem::Capminspanet)
        }
        Topology::Tree => {
            let mut draft = tour_partition::design(cache, budget);
            if small
                && let Attempt { draft: savings, finished: true } =
                    esau_williams::design(cache, budget)
            {
                draft = cheaper(draft, savings);
            }
            (draft, Theorem::TourPartition)
        }
        Topology::HubRing => {
            let mut draft = tour_partition::design(cache, budget);
            // The bounds nearly always prove 3.5 of the plain tour, without any matching.
            let mut proved = voiding_rule(problem).is_some()
                || within_bounds(cache, draft.cost(problem), CHRISTOFIDES_RATIO);
            if (small || !proved)
                && let Attempt { draft: matched, finished: true } =
                    christofides::design(cache, &budget.take(schedule::MATCHING))
            {
                (draft, proved) = (cheaper(draft, matched), true);
            }
            (draft, if proved { Theorem::Christofides } else { Theorem::TourPartition })
        }
    };
    claim(cache, draft, theorem, budget)
}

/// The best pairs, where no group holds more than two sites and they can be had in time.
fn best_pairs(cache: &ProblemCache, budget: &Budget) -> Option<Constructed> {
    let problem = cache.problem;
    let heaviest = problem.sites().map(|site| problem.demand(site)).max()?;
    let any_two_fit = heaviest * 2 <= problem.limits.max.load;
    let affordable = if any_two_fit && !problem.features.has(Feature::DualHoming) {
        MAX_SITES_FOR_MATCHING
    } else {
        MAX_SITES_FOR_UNEVEN_MATCHING
    };
    if problem.sites().len() > affordable
        || problem.features.has(Feature::GroupLimit)
        || problem.max_group_sites() > 2
    {
        return None;
    }
    Some(matching::design(cache, budget)).filter(|_| !budget.spent())
}
