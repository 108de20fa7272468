//! The stages of a run: relax the ducts, check the rules, plan, route, name, price and verify.
//!
//! Without ducts the problem is its own relaxation, and there is nothing to route.

use super::ducts::DuctStage;
use super::finishing::{before_finishing, finish};
use super::known_bounds::KnownBounds;
use super::open_ground::OpenGroundStage;
use super::plan;
use super::restarts::{self, Solved};
use crate::bound::{self, Bounds};
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::model::{Feature, Problem, bill};
use crate::{BoundEffort, Design, Error, Options, construct, feasibility, schedule};

/// A verified design.
pub(super) fn design(
    problem: &Problem,
    options: &Options,
    budget: &Budget,
) -> Result<Design, Error> {
    let mut ducts = DuctStage::for_design(problem, options, &before_finishing(problem, budget))?;
    let has_later_search = problem.features.has(Feature::Mesh)
        || ducts.as_ref().is_some_and(|ducts| ducts.searches_routes(options));
    let known = KnownBounds::default();
    let turn = move |options: &Options, budget: &Budget| {
        // A strong bound chooses its method by the time, so it may gain even if it ended early.
        let known =
            if options.bound == BoundEffort::Strong { &KnownBounds::default() } else { &known };
        let solved = solve_once(problem, ducts.as_ref(), options, known, budget);
        ducts.iter_mut().for_each(|ducts| ducts.network.graph.forget_partial_baselines());
        solved
    };
    let Solved { design, claims, .. } =
        restarts::best_of(problem, options, has_later_search, budget, turn)?;
    finish(problem, options, design, claims)
}

fn solve_once(
    problem: &Problem,
    ducts: Option<&DuctStage>,
    options: &Options,
    known: &KnownBounds,
    budget: &Budget,
) -> Result<Solved, Error> {
    let budget = &before_finishing(problem, budget);
    let relaxed = ducts.map(|it| problem.by_length().with_instance(&it.relaxation.instance));
    let cache = &ProblemCache::new(relaxed.as_ref().unwrap_or(problem));
    // A method that does not fit comes first, or a hint on the rules would not work with it.
    construct::check(cache.problem, options.method)?;
    feasibility::check(cache)?;

    let (mut design, mut cost, mut claims) = if let Some(ducts) = ducts {
        ducts.design(cache, options, known, budget)?
    } else if problem.features.has(Feature::Clearance) {
        OpenGroundStage { cache, options, known }.design(budget)?
    } else {
        let (draft, claims) = plan::design(cache, options, known, budget)?;
        (Design::from_draft(problem, &draft), draft.cost(problem), claims)
    };
    bill::price(problem, &mut design);
    if ducts.is_some() && !problem.prices.are_lengths() {
        cost = problem.scale_cost(design.cost);
        claims.lower_bound = claims.lower_bound.max(bound::packing::group_prices(problem));
    }
    Ok(Solved { design, cost, claims: claims.settled(problem, cost) })
}

/// Every bound that `options` ask for. Along ducts, all but one are those of the relaxation.
pub(super) fn bounds(
    problem: &Problem,
    options: &Options,
    budget: &Budget,
) -> Result<Bounds, Error> {
    let ducts = DuctStage::new(problem, false, budget);
    let relaxed = ducts.as_ref().map(|it| problem.with_instance(&it.relaxation.instance));
    let cache = &ProblemCache::new(relaxed.as_ref().unwrap_or(problem));
    feasibility::check(cache)?;
    let digging = (problem.features.has(Feature::Trenches))
        .then(|| bound::digging::bound(problem, &budget.take(schedule::Share::one_of(2))));
    let mut bounds = plan::bounds(cache, options, budget);
    if let Some(graph) = ducts.as_ref().map(|it| &it.network.graph) {
        let known = bounds.iter().map(|&(_, bound)| bound).max().unwrap_or_default();
        let vertex = |node| graph.vertex(node);
        let found =
            bound::disjoint::bound(cache.problem, graph, vertex, known, options.bound, budget);
        bounds.extend(found.map(|bound| ("disjoint", bound)));
    }
    if let Some(digging) = digging {
        let others = bounds.iter().map(|&(_, bound)| bound);
        let rest = others.fold(bound::packing::group_prices(problem), Ord::max);
        bounds.extend([("digging", digging), ("sum", digging + rest)]);
    }
    Ok(Bounds::new(problem, &bounds))
}
