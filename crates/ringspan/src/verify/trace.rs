//! Along ducts: the ducts that each link's route runs through, and their length.

use rustc_hash::FxHashSet;

use super::design_graph::Edge;
use crate::model::{Length, Problem};
use crate::{Design, Disjoint, Instance, Link, Network};

/// A faulty route may go round and round; its length stops here.
const MAX_LENGTH: i64 = 1 << 60;

/// The ducts of an edge in order, or what is wrong with its route.
pub(crate) type Route = Result<Vec<usize>, String>;

/// The route of each edge; none at all for an instance without ducts.
pub(crate) fn trace(instance: &Instance, design: &Design, edges: &[Edge]) -> Vec<Route> {
    let Some(network) = instance.network() else { return Vec::new() };
    let mut routes = Vec::with_capacity(edges.len());
    for of_one_group in edges.chunk_by(|a, b| a.entry == b.entry) {
        let mut taken = FxHashSet::default();
        for &edge in of_one_group {
            let ends = edge.ends().map(|end| instance.metric().joints().junctions[end]);
            let shares = !must_be_disjoint(instance, design, edge);
            let avoided = if shares { &FxHashSet::default() } else { &taken };
            let route = ducts_of(network, edge.link(design), ends, avoided);
            taken.extend(route.iter().flatten().filter(|_| !shares));
            routes.push(route);
        }
    }
    routes
}

/// Whether `edge` may share no duct with the other such edges of its group.
pub(super) fn must_be_disjoint(instance: &Instance, design: &Design, edge: Edge) -> bool {
    let is_spoke = edge.sorted_ends().0 < instance.hubs().len();
    let topology = design.rules.topology;
    let is_in_ring = topology.through_hub() || (topology.has_rings() && !is_spoke);
    is_in_ring && design.rules.disjoint != Some(Disjoint::None)
}

/// Where the link does not choose between parallel ducts, it gets the one that fits its stated length,
/// or else the shortest that is not `avoided`.
fn ducts_of(network: &Network, link: &Link, ends: [usize; 2], avoided: &FxHashSet<usize>) -> Route {
    let id = |junction: usize| &network.junctions()[junction].id;
    let route = match link.route.as_deref() {
        None | Some([]) if ends[0] == ends[1] => return Ok(Vec::new()),
        None | Some([]) => return Err("has no route".into()),
        Some(route) => route,
    };
    let find = |id: &String| {
        network.index_of(id).ok_or_else(|| format!("passes `{id}`, which is no junction"))
    };
    let junctions = route.iter().map(find).collect::<Result<Vec<usize>, String>>()?;
    if [junctions[0], junctions[route.len() - 1]] != ends {
        let (first, last, from, to) =
            (&route[0], &route[route.len() - 1], id(ends[0]), id(ends[1]));
        return Err(format!(
            "runs from `{first}` to `{last}`, but must run from `{from}` to `{to}`"
        ));
    }
    if let Some(named) = link.ducts.as_ref().filter(|named| named.len() + 1 != route.len()) {
        return Err(format!(
            "names {} ducts for a route of {} steps",
            named.len(),
            route.len() - 1
        ));
    }
    let choices = |step: usize| {
        let named = link.ducts.as_ref().map(|named| &named[step]);
        (network.ducts_between(junctions[step], junctions[step + 1]))
            .filter(move |&duct| named.is_none_or(|id| *id == network.ducts()[duct].id))
    };
    let choose = |step: usize| {
        choices(step).min_by_key(|duct| avoided.contains(duct)).ok_or_else(|| {
            let named = link.ducts.as_ref().map_or(String::new(), |it| format!(" `{}`", it[step]));
            format!(
                "steps from `{}` to `{}`, where there is no duct{named}",
                route[step],
                route[step + 1]
            )
        })
    };
    let mut ducts = (0..route.len() - 1).map(choose).collect::<Result<Vec<usize>, String>>()?;
    let length = |duct: usize| network.ducts()[duct].length;
    let mut missing = stated_length(link) - ducts.iter().map(|&duct| length(duct)).sum::<f64>();
    for (step, duct) in ducts.iter_mut().enumerate() {
        for other in choices(step) {
            let change = length(other) - length(*duct);
            if (missing - change).abs() < 0.5 * missing.abs() {
                (*duct, missing) = (other, missing - change);
            }
        }
    }
    Ok(ducts)
}

/// By edge. One without a sound route is taken at its word, since that fault is named.
pub(super) fn lengths(
    problem: &Problem,
    design: &Design,
    edges: &[Edge],
    routes: &[Route],
) -> Vec<Length> {
    let ducts = problem.instance.network().map_or(&[][..], Network::ducts);
    let scaled = |length: f64| problem.scale_length(length).0.clamp(0, MAX_LENGTH);
    let add = |sum: i64, &duct: &usize| (sum + scaled(ducts[duct].length)).min(MAX_LENGTH);
    let length = |(edge, route): (&Edge, &Route)| match route {
        Ok(route) => Length(route.iter().fold(0, add)),
        Err(_) => Length(scaled(stated_length(edge.link(design)))),
    };
    edges.iter().zip(routes).map(length).collect()
}

fn stated_length(link: &Link) -> f64 {
    link.length.unwrap_or(link.cost)
}
