//! Chooses between the two methods behind the bound named `strong`.

use crate::BoundEffort;
use crate::bound::{Held, load_indexed, strong};
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::model::{Cost, Draft, Feature};
use crate::schedule::Share;

/// Beyond this, pricing whole groups over every link is too slow to get far.
const MAX_SITES_BY_GROUPS: usize = 1500;

/// A bound on the designs that keep the `held` groups, if there are any. `None` where it does not
/// apply, or the budget is too short for the size.
pub(super) fn strong(
    cache: &ProblemCache,
    incumbent: &Draft,
    held: Option<Held>,
    effort: BoundEffort,
    budget: &Budget,
) -> Option<Cost> {
    let (problem, sites) = (cache.problem, cache.problem.sites().len());
    let by_groups = || strong::bound(cache, incumbent, held, effort, budget);
    let by_links = |budget: &Budget| load_indexed::bound(cache, incumbent, held, effort, budget);
    // Only whole groups show all of these.
    use Feature::*;
    let rules = [Cables, BuiltLinks, FreeCable, DualHoming, GroupLimit, LengthLimit, Keep];
    let needs_groups = rules.into_iter().any(|it| problem.features.has(it));
    if sites <= MAX_SITES_BY_GROUPS
        && (needs_groups || !strong::is_too_slow(problem, effort, budget))
    {
        return by_groups().or_else(|| by_links(budget));
    }
    let takes_both = needs_groups && effort == BoundEffort::Strong && sites <= strong::MAX_SITES;
    let share = Share::one_of(1 + usize::from(takes_both));
    by_links(&budget.take(share)).max(takes_both.then(by_groups).flatten())
}
