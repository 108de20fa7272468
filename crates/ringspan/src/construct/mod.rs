//! The published methods, one to a file.

mod capminspanet;
mod christofides;
mod doubled_tree;
mod esau_williams;
mod fit;
mod groups;
mod guarantee;
mod hurried;
mod matching;
mod polish;
mod split;
mod start;
#[cfg(test)]
mod tests;
mod tour_partition;

pub(crate) use fit::check;
pub(crate) use groups::{lone_group, tree_group};
pub(crate) use start::guaranteed_start;

use self::guarantee::Theorem;
use crate::budget::Budget;
use crate::graph::Survey;
use crate::model::{Cost, Draft};
use crate::{Error, Method};

/// A design, and what is proved about it.
#[derive(Clone, Debug)]
pub(crate) struct Constructed {
    pub draft: Draft,
    /// The ratio to the optimum, of rings and of meshes alike.
    pub guarantee: Option<f64>,
    pub optimal: bool,
    pub warnings: Vec<String>,
}

impl Constructed {
    fn unproved(draft: Draft) -> Self {
        Self { draft, guarantee: None, optimal: false, warnings: Vec::new() }
    }

    /// What a method has when the budget runs out before its end.
    fn cut_short(draft: Draft, method: Method) -> Self {
        let warning = format!(
            "`{method}` was stopped before its end, so this design is not its usual one and has \
             no guarantee; allow more time"
        );
        Self { warnings: vec![warning], ..Self::unproved(draft) }
    }
}

/// Runs a published method, or builds the start of `search` and `exact`.
/// Every site must fit the capacity.
pub(crate) fn run(survey: &Survey, method: Method, budget: &Budget) -> Result<Constructed, Error> {
    let problem = survey.problem;
    check(problem, method)?;
    let proved = |draft, theorem| guarantee::claim(survey, draft, theorem, budget);
    let mut constructed = match method {
        Method::Search | Method::Exact => return Ok(guaranteed_start(survey, budget)),
        _ if hurried::out_of_time(problem, budget) => {
            Constructed::cut_short(hurried::design(survey, budget), method)
        }
        Method::Capminspanet => proved(capminspanet::design(survey, budget), Theorem::Capminspanet),
        Method::DoubledTree => proved(doubled_tree::design(survey, budget), Theorem::DoubledTree),
        Method::TourPartition => {
            proved(tour_partition::design(survey, budget), Theorem::TourPartition)
        }
        Method::Christofides => match christofides::design(survey, budget) {
            Ok(draft) => proved(draft, Theorem::Christofides),
            Err(draft) => Constructed::cut_short(draft, method),
        },
        Method::Matching => matching::design(survey, budget),
        Method::EsauWilliams => esau_williams::design(survey, budget)
            .map_or_else(|draft| Constructed::cut_short(draft, method), Constructed::unproved),
    };
    fit::check_lengths(problem, method, &constructed.draft)?;
    if let Some(rule) = guarantee::voiding_rule(problem)
        && !matches!(method, Method::Matching | Method::EsauWilliams)
    {
        let warning =
            format!("the ratio of `{method}` is not proved under {rule}, so none is claimed");
        constructed.warnings.push(warning);
    }
    if method == Method::Capminspanet && problem.group_cost > Cost::ZERO {
        let warning = "`capminspanet` pays --group-cost but does not weigh it; `search` does";
        constructed.warnings.push(warning.into());
    }
    Ok(constructed)
}
