//! The Lagrangian bound of the set-partitioning LP with rounded capacity cuts, by column generation
//! over q-routes and q-arborescences.
//!
//! [`master`] proposes duals in floating point, by a proximal bundle method, and may be as rough as
//! it likes. A bound rests only on [`model`], [`reduced_costs`] and the pricing, which work in
//! integers over every link.
//!
//! `exact` has cuts and pricing of its own: those here give up tightness to reach thousands of
//! sites, with rounded weights, tables in place of labelling, and sets grown along sparse links.

mod ascent;
mod cuts;
mod effort;
mod hub_rings;
mod label;
mod master;
mod minplus;
mod model;
mod q_paths;
mod reduced_costs;
mod spoked_rings;
mod start;
#[cfg(test)]
mod tests;
mod trees;
mod weights;

use self::ascent::Ascent;
use self::effort::Effort;
pub(crate) use self::effort::MAX_SITES;
use self::model::Model;
use crate::BoundEffort;
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::model::{Cost, Draft, Feature, Support};

/// A mesh can be cheaper than any walk through its sites.
fn support(feature: Feature) -> Support {
    use Feature::*;
    match feature {
        Ducts | DisjointRoutes | OneLoneLink | SiteLimit | LengthLimit | GroupLimit
        | GroupPrice | SeveralHubs | MissingLinks | Keep => Support::Relaxation,
        Mesh => Support::Unsupported,
        Cables | Trenches | BuiltLinks => Support::Relaxation,
        FreeCable => Support::Unsupported,
    }
}

/// The bound named `strong`; `None` where it does not apply, or the budget is too short for the
/// size.
pub(crate) fn bound(
    cache: &ProblemCache,
    incumbent: &Draft,
    effort: BoundEffort,
    budget: &Budget,
) -> Option<Cost> {
    let problem = cache.problem;
    if problem.features.support(support) == Support::Unsupported {
        return None;
    }
    let effort = Effort::new(problem, effort)?;
    let nodes = Model::order(problem);
    let weights = effort.weights(problem, &nodes, budget)?;
    let model = Model::new(problem, nodes, weights, incumbent, budget)?;
    Ascent::new(&model, incumbent, budget).run(&effort)
}
