//! The end of a run: the time that it needs, the claims, and the check of the design.

use super::claims::Claims;
use crate::budget::Budget;
use crate::error::list_some;
use crate::model::{Cost, Feature, Problem};
use crate::routing::network::RoutingNetwork;
use crate::{Design, Error, Homing, Options, Requirement, growth, schedule, verify};

/// The part of `budget` that leaves time for the stages that the clock cannot stop.
pub(super) fn before_finishing<'a>(problem: &Problem, budget: &Budget<'a>) -> Budget<'a> {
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

/// States what is proved about `design`, and lets it out only if it is valid. `claims` are
/// [settled](Claims::settled) against its cost.
pub(super) fn finish(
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
