//! The stages of a run: relax the ducts, check the rules, plan, route, name, price and verify.
//!
//! Without ducts the problem is its own relaxation, and there is nothing to route.

use super::claims::Claims;
use super::open_ground::OpenGroundStage;
use super::plan;
use super::restarts::{self, Solved};
use super::rings::RingStage;
use super::trenches::TrenchStage;
use crate::bound::{self, Bounds};
use crate::budget::Budget;
use crate::error::list_some;
use crate::graph::ProblemCache;
use crate::model::{Cost, Feature, Problem, Support, bill};
use crate::routing::earlier::EarlierRoutes;
use crate::routing::groups::{RoutedGroup, complete_routes};
use crate::routing::naming::name_design;
use crate::routing::network::RoutingNetwork;
use crate::routing::relaxation::{Relaxation, relax};
use crate::routing::shortfall::check_second_hubs;
use crate::search::ducts;
use crate::{Design, Error, Homing, Options, Requirement};
use crate::{construct, feasibility, growth, schedule, verify};

/// A verified design.
pub(super) fn design(
    problem: &Problem,
    options: &Options,
    budget: &Budget,
) -> Result<Design, Error> {
    let run = |options: &Options, budget: &Budget| solve_once(problem, options, budget);
    let Solved { design, claims, .. } = restarts::best_of(problem, options, budget, run)?;
    finish(problem, options, design, claims)
}

fn solve_once(problem: &Problem, options: &Options, budget: &Budget) -> Result<Solved, Error> {
    let (features, budget) = (&problem.features, &before_finishing(problem, budget));
    let may_search_routes =
        problem.topology.has_rings() && features.support(ducts::support) != Support::Unsupported;
    if features.has(Feature::DisjointRoutes) && !may_search_routes {
        return Err(Error::Input(
            "disjoint routes are found for rings only; leave out --mesh, or give --disjoint none"
                .into(),
        ));
    }
    if features.has(Feature::Ducts) {
        check_second_hubs(problem)?;
    }
    // What is routed just as planned keeps its promises best if it was planned on true lengths.
    let promises = features.has(Feature::LengthLimit) || options.start.is_some();
    let ducts = relax_ducts(problem, promises && !may_search_routes, budget);
    let relaxed = ducts.as_ref().map(|(_, it)| problem.by_length().with_instance(&it.instance));
    let plain = relaxed.as_ref().unwrap_or(problem);
    let cache = &ProblemCache::new(plain);
    // A method that does not fit comes first, or a hint on the rules would not work with it.
    construct::check(plain, options.method)?;
    feasibility::check(cache)?;

    let (mut design, mut cost, mut claims) = if let Some((network, relaxation)) = &ducts {
        let read = |start| EarlierRoutes::new(plain, network, start, options.keep);
        let earlier = options.start.as_ref().map(read);
        let takes_shortest_paths =
            relaxation.is_exact && !features.has(Feature::DisjointRoutes) && !options.keep;
        let (graph, earlier) = (&network.graph, earlier.as_ref());
        let by_length = |budget: &Budget| {
            let (groups, claims) = if may_search_routes && !takes_shortest_paths {
                let (draft, claims) =
                    RingStage { cache, graph, earlier, options }.design(budget)?;
                (draft.rings.into_iter().map(|it| RoutedGroup::ring(plain, it)).collect(), claims)
            } else {
                let (draft, claims) = plan::design(cache, options, budget)?;
                (draft.groups.into_iter().map(RoutedGroup::unrouted).collect(), claims)
            };
            Ok((complete_routes(plain, graph, earlier, groups)?, claims))
        };
        let stage =
            TrenchStage { problem, relaxed: &relaxation.instance, network, earlier, options };
        let (groups, claims) = stage.design(by_length, budget)?;
        let (design, cost, has_site_at_risk) = name_design(problem, plain, network, groups);
        (design, cost, Claims { has_site_at_risk, ..claims })
    } else if features.has(Feature::Clearance) {
        OpenGroundStage { cache, options }.design(budget)?
    } else {
        let (draft, claims) = plan::design(cache, options, budget)?;
        (Design::from_draft(problem, &draft), draft.cost(plain), claims)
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
    let ducts = relax_ducts(problem, false, budget);
    let relaxed = ducts.as_ref().map(|(_, it)| problem.with_instance(&it.instance));
    let cache = &ProblemCache::new(relaxed.as_ref().unwrap_or(problem));
    feasibility::check(cache)?;
    let digging = (problem.features.has(Feature::Trenches))
        .then(|| bound::digging::bound(problem, &budget.take(schedule::Share::one_of(2))));
    let mut bounds = plan::bounds(cache, options, budget);
    if let Some((RoutingNetwork { graph, .. }, _)) = &ducts {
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

/// The part of `budget` that leaves time for the stages that the clock cannot stop.
fn before_finishing<'a>(problem: &Problem, budget: &Budget<'a>) -> Budget<'a> {
    let places = problem.nodes().len();
    let budget = (budget.reserving(schedule::FINISH_PER_PLACE, places))
        .reserving(schedule::FINISH_PER_GROUP, places / problem.max_group_sites().max(1));
    let Some(network) = problem.instance.network() else { return budget };
    let route_ducts = RoutingNetwork::expected_duct_count(problem, network);
    let dug = if problem.features.has(Feature::Separation) { route_ducts } else { 0 };
    (budget.reserving(schedule::ROUTING_PER_PLACE, places))
        .reserving(schedule::ROUTING_PER_DUCT, network.ducts().len())
        .reserving(schedule::NAMING_PER_ROUTE_DUCT, route_ducts)
        .reserving(schedule::DIGS_PER_ROUTE_DUCT, dug)
}

fn relax_ducts<'a>(
    problem: &Problem<'a>,
    prefer_exact: bool,
    budget: &Budget,
) -> Option<(RoutingNetwork<'a>, Relaxation)> {
    let network = RoutingNetwork::new(problem, problem.instance.network()?, budget);
    let relaxation =
        relax(problem, &network.graph, prefer_exact, &budget.take(schedule::SHORTEST_PATHS));
    Some((network, relaxation))
}

/// States what is proved about `design`, and lets it out only if it is valid. `claims` are
/// [settled](Claims::settled) against its cost.
fn finish(
    problem: &Problem,
    options: &Options,
    mut design: Design,
    claims: Claims,
) -> Result<Design, Error> {
    // Money is summed apart from the solvers' integers, and may differ in its last digit.
    let bound = problem.real_cost(claims.lower_bound);
    // So may each link and each group's price, by one unit, unless costs are exact.
    let units = if problem.exact_costs { 0 } else { 3 * problem.sites().len() as i64 };
    let tolerance = 1e-9 * design.cost + problem.real_cost(Cost(units));
    let meets = claims.optimal && (bound - design.cost).abs() <= tolerance;
    design.lower_bound = if meets && problem.prices.is_money { design.cost } else { bound };
    design.optimal = claims.optimal;
    design.gap = if claims.optimal || design.cost == 0.0 {
        0.0
    } else {
        (design.cost - design.lower_bound) / design.cost
    };
    design.guarantee = claims.guarantee;
    design.warnings.extend(claims.warnings);
    if problem.rules.homing == Homing::Any && problem.hubs().len() == 1 {
        design.warnings.push(format!(
            "--homing any changes nothing, since `{}` is the only hub; name a second with --hub",
            problem.id(0)
        ));
    }
    if let Some(earlier) = &options.start {
        growth::record(problem, earlier, options.keep, &mut design);
    }
    let verdict = verify::judge(problem, &design);
    if !verdict.valid {
        let is_forced = verdict.violations.iter().all(|it| it.rule == Requirement::PossibleLinks);
        let mut missing =
            verdict.violations.iter().filter(|it| it.rule == Requirement::PossibleLinks).peekable();
        if problem.instance.area().is_some() && missing.peek().is_some() {
            return Err(Error::NotFound(format!(
                "the best design needs links between separate areas ({}); loosen the limits at \
                 the hubs, give each area hubs enough, or join the areas by a corridor",
                list_some(missing.map(|violation| violation.message.clone()))
            )));
        }
        let faults = list_some(verdict.violations.into_iter().map(|violation| violation.message));
        return Err(if is_forced {
            Error::NotFound(format!(
                "the best design needs links that the matrix rules out ({faults}); give these \
                 pairs a cost, or list those that have one in a file for --ducts, so that links \
                 may pass through other places"
            ))
        } else {
            Error::Internal(faults)
        });
    }
    Ok(design)
}
