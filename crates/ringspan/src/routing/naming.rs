//! From routed groups to a design, with the names of its routes, drops and exposed sites.

use rayon::prelude::*;

use super::exposure::exposures;
use super::groups::RoutedGroup;
use super::network::RoutingNetwork;
use super::stretches::{close_stretches, warning};
use crate::graph::shortest::Arc;
use crate::model::{Cost, Draft, Node, Problem};
use crate::{Design, DropCable, Link};

/// Under this many metres or units, a drop is the rounding of a position on the duct.
const NEGLIGIBLE_DROP: f64 = 1e-6;

/// The design of complete groups, its cost, and whether a rule on separation finds a site at risk.
/// `problem` is the one along ducts, and `plain` its relaxation.
pub(crate) fn name_design(
    problem: &Problem,
    plain: &Problem,
    network: &RoutingNetwork,
    groups: Vec<RoutedGroup>,
) -> (Design, Cost, bool) {
    let draft: Draft = groups.iter().map(|routed| routed.group.clone()).collect();
    let mut design = Design::from_draft(plain, &draft);
    let junctions = &problem.instance.metric().joints().junctions;
    design.groups.par_iter_mut().zip(&groups).for_each(|(group, routed)| {
        group.cost = problem.real_length(routed.cost(problem).cable_length());
        for ((link, route), ends) in
            group.links.iter_mut().zip(&routed.routes).zip(&routed.group.links)
        {
            link.cost = problem.real_length(route.length);
            name_route(network, link, junctions[ends.0], &route.arcs);
        }
    });
    let cost: Cost = groups.iter().map(|routed| routed.cost(problem)).sum();
    design.cost = problem.real_length(cost.cable_length());
    design.drops = problem.nodes().filter_map(|node| drop_cable(problem, node)).collect();
    design.exposed = exposures(problem, network, &draft);
    let (stretches, has_site_at_risk) = close_stretches(problem, network, &groups, &design.exposed);
    design.exposed.extend(stretches);
    design.exposed.sort_by_key(|exposure| std::cmp::Reverse(exposure.cut_off));
    design.warnings.clone_from(&problem.instance.metric().joints().warnings);
    design.warnings.extend(warning(problem, network));
    (design, cost, has_site_at_risk)
}

fn name_route(network: &RoutingNetwork, link: &mut Link, start: usize, arcs: &[Arc]) {
    let arcs = network.graph.reduction.expand(arcs);
    let ducts = || arcs.iter().map(|&arc| network.duct(arc));
    link.route = Some(network.junction_ids(start, &arcs));
    if ducts().any(|duct| network.input.ducts_between(duct.from, duct.to).nth(1).is_some()) {
        link.ducts = Some(ducts().map(|duct| duct.id.clone()).collect());
    }
}

fn drop_cable(problem: &Problem, node: Node) -> Option<DropCable> {
    let (place, junction) = (&problem.instance.places()[node], problem.instance.junction_of(node)?);
    let length =
        place.position?.distance_to(junction.position?).filter(|&it| it > NEGLIGIBLE_DROP)?;
    Some(DropCable { place: place.id.clone(), junction: junction.id.clone(), length })
}
