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
mod chains;
mod cuts;
mod effort;
mod hub_rings;
mod hub_sets;
mod label;
mod master;
mod minplus;
mod model;
mod priced_rings;
mod q_paths;
mod reduced_costs;
mod spoked_rings;
mod start;
mod surcharges;
#[cfg(test)]
mod tests;
mod trees;
mod weights;

use self::ascent::Ascent;
use self::effort::Effort;
pub(crate) use self::effort::MAX_SITES;
use self::model::Model;
use super::load;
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
        Cables | Trenches | BuiltLinks | FreeCable => Support::Relaxation,
        Chains | DualHoming => Support::Relaxation,
        Area => Support::Relaxation,
        Separation => Support::Relaxation,
        Clearance | NoCrossings => Support::Relaxation,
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
    // Free cable that stands at its length, for the sake of other solvers, is overpriced.
    let is_overpriced = problem.features.has(Feature::FreeCable) && problem.prices.is_uniform();
    if is_overpriced || problem.features.support(support) == Support::Unsupported {
        return None;
    }
    let effort = Effort::new(problem, effort)?;
    let nodes = Model::order(problem);
    let cables = problem.prices.catalogue().len();
    if cables > 1
        && let Some(weights) = effort.weights(problem, &nodes, cables, budget)
    {
        let model = Model::new(problem, nodes, weights, incumbent, budget)?.by_load(budget)?;
        return Ascent::new(&model, incumbent, budget).run(&effort);
    }
    // Where prices by load take too long, the thinnest cable's bound is mixed with one on loads.
    let weights = effort.weights(problem, &nodes, 1, budget)?;
    let model = Model::new(problem, nodes, weights, incumbent, budget)?;
    let bound = Ascent::new(&model, incumbent, budget).run(&effort)?;
    Some(if cables > 1 { load::cables(cache, bound) } else { bound })
}
