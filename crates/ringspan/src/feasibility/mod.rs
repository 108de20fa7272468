//! Why the rules cannot be met: proofs before the search, and an account of its closest miss.

mod breach;
mod miss;
mod packing;
mod reach;
#[cfg(test)]
mod tests;

pub(crate) use breach::{Account, breaches};
pub(crate) use miss::{explain, refute};

use crate::Error;
use crate::error::list_some;
use crate::graph::Survey;
use crate::model::{Cost, Node, Problem};

/// Refuses rules that provably cannot be met. Passing is no promise that they can.
///
/// # Errors
///
/// [`Error::Input`] for a site above the capacity, and otherwise [`Error::Impossible`].
pub(crate) fn check(survey: &Survey) -> Result<(), Error> {
    check_demands(survey.problem)?;
    packing::check(survey.problem).and_then(|()| reach::check(survey)).map_err(Error::Impossible)
}

fn check_demands(problem: &Problem) -> Result<(), Error> {
    let demand = |site: Node| problem.instance.places()[site].demand;
    let mut heavy: Vec<Node> =
        problem.sites().filter(|&site| problem.demand(site) > problem.capacity).collect();
    heavy.sort_by(|&a, &b| demand(b).total_cmp(&demand(a)));
    let Some(&heaviest) = heavy.first() else { return Ok(()) };
    Err(Error::Input(format!(
        "{} {} the capacity of {}; the least capacity that would do is {}, so give --capacity \
         {3} or more, or split the demand over several sites",
        list_some(heavy.iter().map(|&site| format!("`{}` ({})", problem.id(site), demand(site)))),
        if heavy.len() == 1 { "exceeds" } else { "exceed" },
        problem.rules.capacity.unwrap_or(0.0),
        demand(heaviest),
    )))
}

/// Whether the input limits the groups at `hub`, in place of `--max-groups`.
fn has_own_limit(problem: &Problem, hub: Node) -> bool {
    problem.instance.places()[hub].max_groups.is_some()
}

/// A `--max-length` that admits `length`, rounded up to six digits unless costs are exact.
fn admitting(problem: &Problem, length: Cost) -> f64 {
    const DIGITS: u32 = 6;
    let digits = length.0.checked_ilog10().map_or(0, |log| log + 1);
    let step = if problem.exact_costs { 1 } else { 10i64.pow(digits.saturating_sub(DIGITS)) };
    problem.real_cost(Cost((length.0 + step - 1) / step * step))
}

fn named(problem: &Problem, sites: &[Node]) -> String {
    list_some(sites.iter().map(|&site| format!("`{}`", problem.id(site))))
}
