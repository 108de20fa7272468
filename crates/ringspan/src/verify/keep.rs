//! Did the sites of a built network stay in their groups and order?

use super::{Case, Findings, Requirement};
use crate::Topology;
use crate::model::Node;

pub(super) fn check(case: &Case, findings: &mut Findings) {
    let Case { problem, wiring, .. } = case;
    let Some(held) = case.design.changes.as_ref().and_then(|changes| changes.held.as_ref()) else {
        return;
    };
    let mut rank = vec![0; problem.nodes().len()];
    for piece in &wiring.pieces {
        wiring.sites(piece).iter().enumerate().for_each(|(position, &site)| rank[site] = position);
    }
    let mut taken_by: Vec<Option<Node>> = vec![None; wiring.pieces.len()];
    for group in held {
        let nodes = group.sites.iter().filter_map(|id| problem.instance.index_of(id));
        let (sites, homes): (Vec<Node>, Vec<usize>) =
            nodes.filter_map(|site| Some((site, wiring.piece_of(site)?))).unzip();
        let Some((&first, &home)) = sites.first().zip(homes.first()) else { continue };
        let piece = &wiring.pieces[home];
        let mut broken = |fault: String| {
            let id = problem.id(first);
            findings.broken(Requirement::Keep, || format!("the kept group with `{id}` {fault}"));
        };
        if let Some(other) = taken_by[home].replace(first) {
            broken(format!("was merged with that of `{}`", problem.id(other)));
        }
        if let Some(hub) = piece.hub.map(|hub| problem.id(hub)).filter(|&hub| hub != group.hub) {
            broken(format!("moved from `{}` to `{hub}`", group.hub));
        }
        let moved = || sites.iter().zip(&homes).filter(|&(_, &other)| other != home);
        if moved().next().is_some() {
            broken(format!("lost {}", case.list(moved().map(|(&site, _)| site))));
        } else if group.ordered && problem.topology != Topology::Tree {
            let ranks: Vec<usize> = sites.iter().map(|&site| rank[site]).collect();
            if piece.branches || !in_ring_order(&ranks, problem.topology) {
                broken(format!("no longer has the order {}", case.list(sites)));
            }
        }
    }
}

/// Whether these distinct positions on a ring go round it once, in either direction. A hub ring
/// starts at its hub, and a spoked ring anywhere.
pub(super) fn in_ring_order(ranks: &[usize], topology: Topology) -> bool {
    let steps = || ranks.windows(2).map(|pair| pair[0] < pair[1]);
    let closing = (topology != Topology::HubRing).then(|| ranks.last() < ranks.first());
    let rises = steps().chain(closing).filter(|&rises| rises).count();
    let falls = steps().chain(closing).count() - rises;
    rises.min(falls) <= usize::from(closing.is_some())
}
