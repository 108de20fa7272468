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
mod split;
mod start;
#[cfg(test)]
mod tests;
mod tour_partition;
mod two_opt;

pub(crate) use applicability::check;
pub(crate) use constructed::Constructed;
pub(crate) use groups::{lone_group, tree_group};
pub(crate) use start::guaranteed_start;

use self::constructed::Attempt;
use self::guarantee::Theorem;
use crate::budget::Budget;
use crate::graph::Survey;
use crate::model::Feature;
use crate::{Error, Method};

/// Runs a published method, or builds the start of `search` and `exact`.
/// Every site must fit the capacity.
pub(crate) fn run(survey: &Survey, method: Method, budget: &Budget) -> Result<Constructed, Error> {
    let problem = survey.problem;
    check(problem, method)?;
    let proved = |draft, theorem| guarantee::claim(survey, draft, theorem, budget);
    let mut constructed = match method {
        Method::Search | Method::Exact => return Ok(guaranteed_start(survey, budget)),
        _ if fallback::out_of_time(problem, budget) => {
            Constructed::cut_short(fallback::design(survey, budget), method)
        }
        Method::Capminspanet => proved(capminspanet::design(survey, budget), Theorem::Capminspanet),
        Method::DoubledTree => proved(doubled_tree::design(survey, budget), Theorem::DoubledTree),
        Method::TourPartition => {
            proved(tour_partition::design(survey, budget), Theorem::TourPartition)
        }
        Method::Christofides => match christofides::design(survey, budget) {
            Attempt { draft, finished: true } => proved(draft, Theorem::Christofides),
            Attempt { draft, .. } => Constructed::cut_short(draft, method),
        },
        Method::Matching => matching::design(survey, budget),
        Method::EsauWilliams => match esau_williams::design(survey, budget) {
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
