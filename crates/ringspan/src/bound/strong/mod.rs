//! The Lagrangian bound of the set-partitioning LP with rounded capacity cuts, by column generation
//! over q-routes and q-arborescences, and then over ng-routes with subset-row cuts.
//!
//! [`master`] proposes duals in floating point, by a proximal bundle method, and may be as rough as
//! it likes. A bound rests only on [`model`], [`reduced_costs`] and the pricing, which work in
//! integers over every link. [`neighbourhoods`] finds most columns, and no bound rests on it.

mod ascent;
mod chains;
mod cuts;
mod effort;
mod flow;
mod hub_rings;
mod hub_sets;
mod label;
mod labelling;
mod master;
mod minplus;
mod model;
mod neighbourhoods;
mod ng_trees;
mod packing_cuts;
mod priced_rings;
mod pricer;
mod q_paths;
mod reduced_costs;
mod spoked_rings;
mod start;
mod surcharges;
#[cfg(test)]
mod tests;
mod tightening;
mod trees;

use self::ascent::Ascent;
use self::effort::Effort;
pub(crate) use self::effort::MAX_SITES;
use self::model::Model;
use self::start::start;
use super::held::{Held, HeldSites};
use super::load;
use crate::BoundEffort;
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::model::{Cost, Draft, Feature, Problem, Support};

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

/// Whether the effort and the budget allow too few steps for [`bound`] to beat the load-indexed one.
pub(crate) fn is_too_slow(problem: &Problem, effort: BoundEffort, budget: &Budget) -> bool {
    Effort::new(problem, effort, budget)
        .is_none_or(|effort| effort.is_short_of_tables(problem, budget))
}

/// A bound on the designs that keep the `held` groups, if there are any. `None` where it does not
/// apply, or the budget is too short for the size.
pub(crate) fn bound(
    cache: &ProblemCache,
    incumbent: &Draft,
    held: Option<Held>,
    effort: BoundEffort,
    budget: &Budget,
) -> Option<Cost> {
    let problem = cache.problem;
    // Free cable that stands at its length, for the sake of other solvers, is overpriced.
    let is_overpriced = problem.features.has(Feature::FreeCable) && problem.prices.is_uniform();
    if is_overpriced || problem.features.support(support) == Support::Unsupported {
        return None;
    }
    let effort = Effort::new(problem, effort, budget)?;
    let held = held.map(|held| HeldSites::new(problem, held));
    let spokes = Model::spoke_costs(problem, held.as_ref());
    let nodes = Model::order(problem, &spokes);
    let model = |weights| Model::new(problem, &spokes, weights, incumbent, budget);
    let ascend = |mut model: Model| {
        let start = start(&model, &model.walks_of(incumbent));
        held.as_ref().inspect(|held| model.restrict(held, &spokes));
        Ascent::new(&model, incumbent, &start, &effort, budget).run()
    };
    let cables = problem.prices.catalogue().len();
    if cables > 1
        && let Some(weights) = effort.weights(problem, &nodes, cables, budget)
    {
        return ascend(model(weights)?.by_load(budget)?);
    }
    // Where prices by load take too long, the thinnest cable's bound is mixed with one on loads.
    let bound = ascend(model(effort.weights(problem, &nodes, 1, budget)?)?)?;
    Some(if cables > 1 { load::cables(cache, bound) } else { bound })
}
