//! The cheapest design of meshes: ear decompositions price every set of sites as one group.

pub(crate) use super::kept::MAX_SITES;
use super::subset_dp::Unfinished;
use crate::budget::Budget;
use crate::model::{Draft, Feature, Problem, Support};

pub(crate) fn support(feature: Feature) -> Support {
    use Feature::*;
    match feature {
        OneLoneLink | SiteLimit | LengthLimit | GroupLimit | GroupPrice | SeveralHubs
        | MissingLinks | Mesh => Support::Exact,
        Ducts | DisjointRoutes => Support::Relaxation,
        Keep => Support::Unsupported,
        Cables | Trenches | BuiltLinks => Support::Relaxation,
        FreeCable => Support::Unsupported,
        Chains | DualHoming => Support::Exact,
        Area => Support::Exact,
        Separation => Support::Relaxation,
        Clearance | NoCrossings => Support::Relaxation,
    }
}

/// The optimum under all rules, or `None` if no design meets them.
pub(crate) fn solve(problem: &Problem, budget: &Budget) -> Result<Option<Draft>, Unfinished> {
    if problem.features.support(support) == Support::Unsupported {
        return Err(Unfinished);
    }
    // Every site is new, and nothing is held.
    super::kept::solve(problem, &Draft::default(), budget)
}
