//! Chooses between the two methods behind the bound named `strong`.

use crate::BoundEffort;
use crate::bound::{self, load_indexed};
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::model::{Cost, Draft, Feature};
use crate::schedule::Share;

/// Beyond this, pricing whole groups over every link is too slow to get far.
const MAX_SITES_BY_GROUPS: usize = 1500;

/// `None` where it does not apply, or the budget is too short for the size.
pub(super) fn strong(
    cache: &ProblemCache,
    incumbent: &Draft,
    effort: BoundEffort,
    budget: &Budget,
) -> Option<Cost> {
    strong_keeping(cache, incumbent, None, effort, budget)
}

/// The same for the designs that keep the `held` groups, if there are any.
pub(super) fn strong_keeping(
    cache: &ProblemCache,
    incumbent: &Draft,
    held: Option<bound::Held>,
    effort: BoundEffort,
    budget: &Budget,
) -> Option<Cost> {
    let (features, sites) = (&cache.problem.features, cache.problem.sites().len());
    let by_groups = || bound::strong_keeping(cache, incumbent, held, effort, budget);
    if effort != BoundEffort::Strong || sites <= MAX_SITES_BY_GROUPS {
        return by_groups();
    }
    // Only whole groups show these.
    use Feature::*;
    let rules = [Cables, FreeCable, DualHoming, GroupLimit, LengthLimit, Keep];
    let takes_both =
        sites <= bound::MAX_STRONG_SITES && rules.into_iter().any(|it| features.has(it));
    let share = Share::one_of(1 + usize::from(takes_both));
    let by_links = load_indexed::bound(cache, incumbent, &budget.take(share));
    by_links.max(takes_both.then(by_groups).flatten())
}
