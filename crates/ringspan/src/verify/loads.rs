//! The most that each link must carry, whole or after any one cut.

use super::case::Case;
use super::design_graph::Component;
use crate::model::{Load, Node};

/// By edge. A group that is neither a ring nor a tree has many ways to carry its demand, so each of
/// its links must be able to carry all of it.
pub(super) fn link_loads(case: &Case) -> Vec<Load> {
    let Case { problem, graph, .. } = case;
    let is_hub = |node: Node| problem.hubs().contains(&node);
    let mut gateways = vec![0; graph.components.len()];
    for (_, site) in graph.edges.iter().map(|edge| edge.sorted_ends()).filter(|it| is_hub(it.0)) {
        graph.component_of(site).into_iter().for_each(|component| gateways[component] = site);
    }
    // For a ring, the demand from its start up to each site; for a tree, the load towards the hub.
    let mut carried = vec![Load::ZERO; problem.nodes().len()];
    let mut ranks = vec![0; problem.nodes().len()];
    let mut totals = Vec::new();
    for (component, &gateway) in graph.components.iter().zip(&gateways) {
        let sites = graph.sites(component);
        totals.push(problem.load(sites));
        if component.is_ring(problem.topology) {
            let start = sites.iter().position(|&site| site == gateway);
            let start = start.filter(|_| !problem.topology.through_hub()).map_or(0, |at| at + 1);
            let mut sum = Load::ZERO;
            for (rank, &site) in sites[start..].iter().chain(&sites[..start]).enumerate() {
                sum += problem.demand(site);
                (ranks[site], carried[site]) = (rank, sum);
            }
        } else if is_tree(case, component) {
            for &site in sites.iter().rev() {
                let own = carried[site] + problem.demand(site);
                carried[site] = own;
                graph.forest.parent(site).into_iter().for_each(|parent| carried[parent] += own);
            }
            // The search began at any site, so the links between it and the gateway point outwards.
            let total = problem.load(sites);
            for site in std::iter::successors(Some(gateway), |&site| graph.forest.parent(site)) {
                carried[site] = total - carried[site];
            }
        }
    }
    let load = |(a, b): (Node, Node)| {
        let Some(index) = graph.component_of(b) else { return Load::ZERO };
        let (component, total, gateway) =
            (&graph.components[index], totals[index], gateways[index]);
        if is_hub(a) {
            total
        } else if is_tree(case, component) {
            carried[if graph.forest.parent(a) == Some(b) { a } else { b }]
        } else if component.is_ring(problem.topology) {
            let spoked = !problem.topology.through_hub();
            let around = if spoked { total - problem.demand(gateway) } else { total };
            let before = carried[if ranks[a] < ranks[b] { a } else { b }];
            if spoked && (a == gateway || b == gateway) {
                around
            } else {
                before.max(around - before)
            }
        } else {
            total
        }
    };
    graph.edges.iter().map(|edge| load(edge.sorted_ends())).collect()
}

fn is_tree(case: &Case, component: &Component) -> bool {
    let sites = case.graph.sites(component).len();
    !case.problem.topology.has_rings() && component.spokes == 1 && component.links == sites
}
