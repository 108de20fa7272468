//! Did the sites of a built network stay in their groups and order?

use super::design_graph::Component;
use super::{Case, Findings, Requirement};
use crate::model::{Node, Problem};
use crate::{HeldGroup, Topology};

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
        if !has_its_hubs(case, group, component) {
            let then =
                [&group.hub].into_iter().chain(&group.second_hub).map(|id| format!("`{id}`"));
            let now = component.hubs().map(|hub| format!("`{}`", problem.id(hub)));
            let [then, now] = [Vec::from_iter(then), now.collect()].map(|ids| ids.join(" and "));
            broken(format!("moved from {then} to {now}"));
        }
        let moved = || sites.iter().zip(&homes).filter(|&(_, &other)| other != home);
        if moved().next().is_some() {
            broken(format!("lost {}", case.list(moved().map(|(&site, _)| site))));
        } else if group.ordered && problem.topology.has_rings() {
            let ranks: Vec<usize> = sites.iter().map(|&site| rank[site]).collect();
            if component.branches || !in_order(problem, component, &group.hub, &ranks) {
                broken(format!("no longer has the order {}", case.list(sites)));
            }
        }
    }
}

/// Whether `component` ends where `group` did. A chain that has shrunk to one link has one end.
fn has_its_hubs(case: &Case, group: &HeldGroup, component: &Component) -> bool {
    let problem = case.problem;
    let then = [&group.hub].into_iter().chain(&group.second_hub).map(String::as_str);
    let now = component.hubs().map(|hub| problem.id(hub));
    let shared = now.clone().filter(|&hub| then.clone().any(|other| other == hub)).count();
    let needed = if component.links == 1 { 1 } else { then.count().max(now.count()) };
    component.hub.is_none() || shared >= needed
}

/// Whether these distinct positions in `component` follow its ring, or its chain from `hub`.
pub(super) fn in_order(
    problem: &Problem,
    component: &Component,
    hub: &str,
    ranks: &[usize],
) -> bool {
    match component
        .hub
        .zip(component.second_hub)
        .map(|ends| [ends.0, ends.1].map(|it| problem.id(it)))
    {
        Some([first, _]) if first == hub => ranks.is_sorted(),
        Some([_, last]) if last == hub => ranks.iter().rev().is_sorted(),
        _ => in_ring_order(ranks, problem.topology),
    }
}

/// Whether these distinct positions on a ring go round it once, in either direction. A hub ring
/// starts at its hub, and a spoked ring anywhere.
fn in_ring_order(ranks: &[usize], topology: Topology) -> bool {
    let steps = || ranks.windows(2).map(|pair| pair[0] < pair[1]);
    let closing = (!topology.through_hub()).then(|| ranks.last() < ranks.first());
    let rises = steps().chain(closing).filter(|&rises| rises).count();
    let falls = steps().chain(closing).count() - rises;
    rises.min(falls) <= usize::from(closing.is_some())
}
