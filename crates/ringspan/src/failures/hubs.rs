//! What the other hubs serve after the loss of one.

use rustc_hash::FxHashMap;

use super::Takeover;
use crate::model::units::rounded;
use crate::model::{Load, Node, Problem};
use crate::union_find::UnionFind;
use crate::verify::design_graph::Edge;

/// Among more hubs than this, a failure lists only those that take over, to stay near-linear.
const MAX_HUBS_IN_FULL: usize = 100;

/// By failed hub, what the others then serve; nothing unless some group has two hubs.
pub(super) fn takeovers(problem: &Problem, edges: &[Edge]) -> Vec<Vec<Takeover>> {
    let hubs = problem.hubs();
    let groups = groups(problem, edges);
    if groups.iter().all(|(hubs, _)| hubs.len() < 2) {
        return vec![Vec::new(); hubs.len()];
    }
    let mut usual = vec![0.0; hubs.len()];
    // By failed hub and other hub: the latter's part of their common groups, and its rise.
    let mut shared: Vec<FxHashMap<Node, [f64; 2]>> = vec![FxHashMap::default(); hubs.len()];
    for (ends, load) in &groups {
        let [before, after] = [ends.len(), ends.len() - 1].map(|live| load / live as f64);
        for &hub in ends {
            usual[hub] += before;
            for &failed in ends.iter().filter(|&&failed| failed != hub) {
                let [taken, rise] = shared[failed].entry(hub).or_default();
                (*taken, *rise) = (*taken + after, *rise + after - before);
            }
        }
    }
    let of_failed = |(failed, shared): (Node, &FxHashMap<Node, [f64; 2]>)| {
        let mut others: Vec<Node> = match hubs.len() <= MAX_HUBS_IN_FULL {
            true => hubs.clone().filter(|&hub| hub != failed).collect(),
            false => shared.keys().copied().collect(),
        };
        others.sort_unstable();
        let takeover = |hub: Node| {
            let [taken, rise] = shared.get(&hub).copied().unwrap_or_default();
            Takeover {
                hub: problem.id(hub).to_owned(),
                demand: rounded(taken),
                load: rounded(usual[hub] + rise),
                usual_load: rounded(usual[hub]),
            }
        };
        others.into_iter().map(takeover).collect()
    };
    shared.iter().enumerate().map(of_failed).collect()
}

/// The hubs and the demand of each group that has a hub.
fn groups(problem: &Problem, edges: &[Edge]) -> Vec<(Vec<Node>, f64)> {
    if problem.hubs().len() < 2 {
        return Vec::new();
    }
    let ends = edges.iter().map(|edge| edge.sorted_ends());
    let (mut spokes, links): (Vec<_>, Vec<_>) = ends.partition(|it| problem.hubs().contains(&it.0));
    let mut parts = UnionFind::new(problem.nodes().len());
    for (a, b) in links {
        parts.join(a, b);
    }
    let mut loads = vec![Load::ZERO; problem.nodes().len()];
    problem.sites().for_each(|site| loads[parts.find(site)] += problem.demand(site));
    spokes.iter_mut().for_each(|(_, site)| *site = parts.find(*site));
    spokes.sort_unstable_by_key(|&(hub, group)| (group, hub));
    spokes.dedup();
    let group = |spokes: &[(Node, Node)]| {
        (spokes.iter().map(|it| it.0).collect(), problem.real_load(loads[spokes[0].1]))
    };
    spokes.chunk_by(|a, b| a.1 == b.1).map(group).collect()
}
