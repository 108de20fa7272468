//! Did the sites of a built network stay in their groups and order?

use super::{Case, Findings, Requirement};
use crate::Topology;
use crate::model::Node;

pub(super) fn check(case: &Case, findings: &mut Findings) {
    let Case { problem, graph, .. } = case;
    let Some(held) = case.design.changes.as_ref().and_then(|changes| changes.held.as_ref()) else {
        return;
    };
    let mut rank = vec![0; problem.nodes().len()];
    for component in &graph.components {
        graph
            .sites(component)
            .iter()
            .enumerate()
            .for_each(|(position, &site)| rank[site] = position);
    }
    let mut taken_by: Vec<Option<Node>> = vec![None; graph.components.len()];
    for group in held {
        let nodes = group.sites.iter().filter_map(|id| problem.instance.index_of(id));
        let (sites, homes): (Vec<Node>, Vec<usize>) =
            nodes.filter_map(|site| Some((site, graph.component_of(site)?))).unzip();
        let Some((&first, &home)) = sites.first().zip(homes.first()) else { continue };
        let component = &graph.components[home];
        let mut broken = |fault: String| {
            let id = problem.id(first);
            findings.broken(Requirement::Keep, || format!("the kept group with `{id}` {fault}"));
        };
        if let Some(other) = taken_by[home].replace(first) {
            broken(format!("was merged with that of `{}`", problem.id(other)));
        }
        if let Some(hub) = component.hub.map(|hub| problem.id(hub)).filter(|&hub| hub != group.hub)
        {
            broken(format!("moved from `{}` to `{hub}`", group.hub));
        }
        let moved = || sites.iter().zip(&homes).filter(|&(_, &other)| other != home);
        if moved().next().is_some() {
            broken(format!("lost {}", case.list(moved().map(|(&site, _)| site))));
        } else if group.ordered && problem.topology.has_rings() {
            let ranks: Vec<usize> = sites.iter().map(|&site| rank[site]).collect();
            if component.branches || !in_ring_order(&ranks, problem.topology) {
                broken(format!("no longer has the order {}", case.list(sites)));
            }
        }
    }
}

/// Whether these distinct positions on a ring go round it once, in either direction. A hub ring
/// starts at its hub, and a spoked ring anywhere.
pub(super) fn in_ring_order(ranks: &[usize], topology: Topology) -> bool {
    let steps = || ranks.windows(2).map(|pair| pair[0] < pair[1]);
    let closing = (!topology.through_hub()).then(|| ranks.last() < ranks.first());
    let rises = steps().chain(closing).filter(|&rises| rises).count();
    let falls = steps().chain(closing).count() - rises;
    rises.min(falls) <= usize::from(closing.is_some())
}
