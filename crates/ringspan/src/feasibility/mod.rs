//! Why the rules cannot be met: proofs before the search, and an account of its closest miss.

mod breach;
mod miss;
mod packing;
mod reach;
mod second_hub;
#[cfg(test)]
mod tests;
mod wording;

pub(crate) use breach::{Account, breaches};
pub(crate) use miss::{explain, refute};

use crate::Error;
use crate::error::list_some;
use crate::graph::ProblemCache;
use crate::model::{Feature, Node, Problem, Support};

/// The proofs look at one or two rules at a time, so each holds for an easier problem.
fn support(feature: Feature) -> Support {
    use Feature::*;
    match feature {
        Ducts | DisjointRoutes | OneLoneLink | SiteLimit | LengthLimit | GroupLimit
        | GroupPrice | Cables | Trenches | BuiltLinks | FreeCable | SeveralHubs | MissingLinks
        | Mesh | Keep => Support::Relaxation,
        Chains | DualHoming => Support::Relaxation,
        Area => Support::Relaxation,
        Separation => Support::Relaxation,
        Clearance | NoCrossings => Support::Relaxation,
    }
}

/// Refuses rules that provably cannot be met. Passing is no promise that they can.
///
/// # Errors
///
/// [`Error::Input`] for a site above the capacity, and otherwise [`Error::Impossible`].
pub(crate) fn check(cache: &ProblemCache) -> Result<(), Error> {
    check_demands(cache.problem)?;
    if cache.problem.features.support(support) == Support::Unsupported {
        return Ok(());
    }
    second_hub::check(cache.problem)
        .and_then(|()| packing::check(cache.problem))
        .and_then(|()| reach::check(cache))
        .map_err(Error::Impossible)
}

fn check_demands(problem: &Problem) -> Result<(), Error> {
    let demand = |site: Node| problem.instance.places()[site].demand;
    let mut heavy: Vec<Node> =
        problem.sites().filter(|&site| problem.demand(site) > problem.limits.max.load).collect();
    heavy.sort_by(|&a, &b| demand(b).total_cmp(&demand(a)));
    let Some(&heaviest) = heavy.first() else { return Ok(()) };
    let (capacity, needed) = (problem.rules.capacity.unwrap_or(0.0), demand(heaviest));
    let remedy = match problem.rules.largest_cable().filter(|&largest| largest < needed) {
        Some(largest) => {
            format!("the largest of --cables carries {largest}, so add one for {needed}")
        }
        None => format!("it takes at least --capacity {needed}"),
    };
    Err(Error::Input(format!(
        "{} {} the capacity of {capacity}; {remedy}, or split the demand over several sites",
        list_some(heavy.iter().map(|&site| format!("`{}` ({})", problem.id(site), demand(site)))),
        if heavy.len() == 1 { "exceeds" } else { "exceed" },
    )))
}
