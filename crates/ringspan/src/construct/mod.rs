//! The published methods, one to a file.

mod applicability;
mod capminspanet;
mod christofides;
mod constructed;
mod doubled_tree;
mod esau_williams;
mod fallback;
mod groups;
mod guarantee;
mod matching;
mod sectors;
mod split;
mod start;
#[cfg(test)]
mod tests;
mod tour_partition;
mod two_opt;

pub(crate) use applicability::check;
pub(crate) use constructed::Constructed;
pub(crate) use groups::{lone_group, nearest_hub_of, tree_group};
pub(crate) use sectors::sectors;
pub(crate) use start::guaranteed_start;

use self::constructed::Attempt;
use self::guarantee::Theorem;
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::model::Feature;
use crate::{Error, Method};

/// Runs a published method, or builds the start of `search` and `exact`.
/// Every site must fit the capacity.
pub(crate) fn run(
    cache: &ProblemCache,
    method: Method,
    budget: &Budget,
) -> Result<Constructed, Error> {
    let problem = cache.problem;
    check(problem, method)?;
    let proved = |draft, theorem| guarantee::claim(cache, draft, theorem, budget);
    let mut constructed = match method {
        Method::Search | Method::Exact => return Ok(guaranteed_start(cache, budget)),
        _ if fallback::out_of_time(problem, budget) => {
            Constructed::cut_short(fallback::design(cache, budget), method)
        }
        Method::Capminspanet => proved(capminspanet::design(cache, budget), Theorem::Capminspanet),
        Method::DoubledTree => proved(doubled_tree::design(cache, budget), Theorem::DoubledTree),
        Method::TourPartition => {
            proved(tour_partition::design(cache, budget), Theorem::TourPartition)
        }
        Method::Christofides => match christofides::design(cache, budget) {
            Attempt { draft, finished: true } => proved(draft, Theorem::Christofides),
            Attempt { draft, .. } => Constructed::cut_short(draft, method),
        },
        Method::Matching => matching::design(cache, budget),
        Method::EsauWilliams => match esau_williams::design(cache, budget) {
            Attempt { draft, finished: true } => Constructed::unproved(draft),
            Attempt { draft, .. } => Constructed::cut_short(draft, method),
        },
    };
    applicability::check_lengths(problem, method, &constructed.draft)?;
    if let Some(rule) = guarantee::voiding_rule(problem)
        && !matches!(method, Method::Matching | Method::EsauWilliams)
    {
        let warning =
            format!("the ratio of `{method}` is not proved under {rule}, so none is claimed");
        constructed.warnings.push(warning);
    }
    if method == Method::Capminspanet && problem.features.has(Feature::GroupPrice) {
        let warning = "`capminspanet` pays --group-cost but does not weigh it; `search` does";
        constructed.warnings.push(warning.into());
    }
    Ok(constructed)
}
