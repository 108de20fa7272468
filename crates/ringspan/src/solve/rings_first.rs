//! Under `--homing any`, the run that `single` would make, so that nothing dearer is returned.

use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::model::{Draft, Feature, Problem};
use crate::search::{self, SearchParams};
use crate::{Homing, construct, schedule};

/// The design of `--homing single` with these `params`, if they make that run repeatable. Under a
/// deadline alone its result varies anyway, and the search among chains needs the time more.
pub(super) fn design(problem: &Problem, params: &SearchParams, budget: &Budget) -> Option<Draft> {
    let is_any = problem.rules.homing == Homing::Any && problem.features.has(Feature::Chains);
    let is_repeatable = params.iterations.is_some() || budget.remaining().is_none();
    if !is_any || !is_repeatable || params.resumed {
        return None;
    }
    let (rings, budget) = (problem.single_homed(), budget.take(schedule::RINGS_BEFORE_CHAINS));
    let cache = ProblemCache::new(&rings);
    let start = construct::guaranteed_start(&cache, &budget).draft;
    let found = search::improve(&cache, &start, params, &budget);
    found.feasible.then_some(found.best)
}
