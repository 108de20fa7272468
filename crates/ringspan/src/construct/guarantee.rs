//! Which ratio may be claimed for a design.
//!
//! Where a theorem covers the input, its ratio stands. Rounded costs and hub rings at several hubs
//! lie just outside the theorems; there the ratio is claimed if the design's own cost is within it
//! of a lower bound. Either way it holds against meshes as well as rings.

use super::Constructed;
use crate::bound::paper::{spanning_tree_bound, spoke_bound};
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::graph::triangle::Triangle;
use crate::model::{Cost, Draft, Feature, Load, Problem, Support};
use crate::schedule;

/// The ratios of Theorem 3.3, section 1.1, Theorem 4.1 and section 4.1.
const CAPMINSPANET_RATIO: f64 = 4.0;
const DOUBLED_TREE_RATIO: f64 = 6.0;
pub(super) const CHRISTOFIDES_RATIO: f64 = 3.5;
const TOUR_PARTITION_RATIO: f64 = 4.0;

/// The analysis that covers a design, or any cheaper one.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Theorem {
    Capminspanet,
    DoubledTree,
    Christofides,
    TourPartition,
}

/// Whether the theorems hold under `feature`.
fn support(feature: Feature) -> Support {
    use Feature::*;
    match feature {
        SeveralHubs | MissingLinks | Mesh => Support::Exact,
        Ducts | DisjointRoutes | OneLoneLink | SiteLimit | LengthLimit | GroupLimit
        | GroupPrice | Keep => Support::Unsupported,
        Cables | Trenches | BuiltLinks | FreeCable => Support::Unsupported,
        // There are several hubs, so a ratio rests on bounds that count them all as one.
        Chains => Support::Exact,
        DualHoming => Support::Unsupported,
        Area => Support::Exact,
        Separation => Support::Unsupported,
        Clearance | NoCrossings => Support::Unsupported,
    }
}

/// The rule in force under which no ratio is proved.
pub(super) fn voiding_rule(problem: &Problem) -> Option<Feature> {
    problem.features.unsupported(support)
}

/// Gives `draft` the ratio of `theorem`, or else a warning, unless a [`voiding_rule`] is the reason.
pub(super) fn claim(
    cache: &ProblemCache,
    draft: Draft,
    theorem: Theorem,
    budget: &Budget,
) -> Constructed {
    let mut constructed = Constructed::unproved(draft);
    if voiding_rule(cache.problem).is_none() {
        match proved_ratio(cache, &constructed.draft, theorem, budget) {
            Ok(ratio) => constructed.guarantee = Some(ratio),
            Err(reason) => constructed.warnings.push(format!("{reason}, so no ratio is claimed")),
        }
    }
    constructed
}

/// Whether `cost` is within `ratio` of one of the paper's bounds, which proves it on any input.
pub(super) fn within_bounds(cache: &ProblemCache, cost: Cost, ratio: f64) -> bool {
    let within = |bound: Cost| cost.0 as f64 <= ratio * bound.0 as f64;
    within(spanning_tree_bound(cache)) || within(spoke_bound(cache))
}

fn proved_ratio(
    cache: &ProblemCache,
    draft: &Draft,
    theorem: Theorem,
    budget: &Budget,
) -> Result<f64, String> {
    let problem = cache.problem;
    let metric = match cache.triangle(&budget.take(schedule::TRIANGLE_CHECK)) {
        Triangle::Holds => true,
        Triangle::UpToRounding => false,
        Triangle::Unchecked => {
            return Err(
                "the matrix is too large to check for the triangle inequality in time".into()
            );
        }
        Triangle::Broken { from, to, .. } if problem.instance.metric().lacks_link(from, to) => {
            return Err("the matrix rules out some links".into());
        }
        Triangle::Broken { from, via, to } => {
            let direct = problem.real_length(problem.length(from, to));
            let detour = problem.real_length(problem.length(from, via) + problem.length(via, to));
            let [from, via, to] = [from, via, to].map(|node| problem.id(node));
            return Err(format!(
                "the costs break the triangle inequality (`{from}` to `{to}` costs {direct}, but \
                 {detour} by way of `{via}`)"
            ));
        }
    };
    let ratio = match theorem {
        Theorem::Capminspanet if keeps_inequality(cache, draft, metric) => {
            return Ok(CAPMINSPANET_RATIO);
        }
        Theorem::Capminspanet => {
            return Err("the design costs more than 2·MST + 2·SB, on which the proof rests".into());
        }
        Theorem::DoubledTree => DOUBLED_TREE_RATIO,
        Theorem::Christofides => CHRISTOFIDES_RATIO,
        Theorem::TourPartition if !problem.topology.has_rings() => {
            equal_sites_per_group(problem).map_or(TOUR_PARTITION_RATIO, |k| 3.0 - 2.0 / k)
        }
        Theorem::TourPartition => TOUR_PARTITION_RATIO,
    };
    let one_tour = !problem.topology.through_hub() || problem.hubs().len() == 1;
    if (metric && one_tour) || within_bounds(cache, draft.cost(problem), ratio) {
        return Ok(ratio);
    }
    let cause = if metric { "with several hubs" } else { "on these rounded costs" };
    Err(format!("the lower bounds do not confirm the method's ratio {cause}"))
}

/// Theorem 3.3's cost ≤ 2 · MST + 2 · SB, which is not proved for dummies under dummies.
fn keeps_inequality(cache: &ProblemCache, draft: &Draft, metric: bool) -> bool {
    let problem = cache.problem;
    let (cost, tree) = (draft.cost(problem), spanning_tree_bound(cache));
    if cost <= (tree + spoke_bound(cache)) * 2 {
        return true;
    }
    // The inequality can be tight. Where the costs stand for a true metric, only their scaling to
    // whole numbers and the bound's safety margin can then break it.
    let moment = |site| problem.demand(site).0 as f64 * problem.nearest_hub(site).1.0 as f64;
    let spokes = problem.sites().map(moment).sum::<f64>() / problem.limits.max.load.0 as f64;
    let limit = 2.0 * (tree.0 as f64 + spokes);
    metric && !problem.exact_costs && problem.proving_bound(cost).0 as f64 <= limit
}

/// The paper's k, where all demands are equal.
fn equal_sites_per_group(problem: &Problem) -> Option<f64> {
    let demand = problem.demand(problem.sites().next()?);
    if demand == Load::ZERO || problem.sites().any(|site| problem.demand(site) != demand) {
        return None;
    }
    let fitting = (problem.limits.max.load.0 / demand.0).max(1) as f64;
    // The scaled capacity stops at the total demand, and the ratio should name the one given.
    Some(fitting.max((problem.rules.capacity? / problem.real_load(demand)).floor()))
}
