//! Dual ascent for the minimum arborescence (Chu, Liu and Edmonds): every set of sites in a tree
//! has a link towards the hub.

use super::neighbour_graph::NeighbourGraph;
use super::potential::ReducedCosts;

/// Later rounds only add single sites to a few large components, for next to nothing.
const ROUNDS: usize = 24;
/// In place of a site: the arc is not listed, and joins no component.
const HUB: u32 = u32::MAX;

/// Duals by site, whose sum no design's reduced costs undercut.
///
/// The dual of each component, at first a single site, is the cost of its cheapest outgoing arc,
/// and is subtracted from all those arcs. Components whose arcs form a cycle are contracted.
pub(super) fn duals(
    graph: &NeighbourGraph,
    reduced: &ReducedCosts,
    stop: impl Fn() -> bool,
) -> Vec<f64> {
    let count = graph.sites.len();
    let mut duals = vec![0.0; count];
    // By site: the duals of its components so far, and the site that names its present one.
    let mut subtracted = vec![0.0; count];
    let mut components: Vec<u32> = (0..count as u32).collect();
    // By component: the cost of its arc and where that leads, or `None` until it has one.
    let mut arcs: Vec<Option<(f64, u32)>> = vec![None; count];
    let mut active: Vec<usize> = (0..count).collect();
    for _ in 0..ROUNDS {
        for &site in &active {
            let mut best = (reduced.dual_caps[site], HUB);
            for entry in graph.entries(site) {
                let other = graph.neighbours[entry];
                if reduced.links[entry] < best.0 && components[other as usize] != components[site] {
                    best = (reduced.links[entry], other);
                }
            }
            best.0 -= subtracted[site];
            let arc = &mut arcs[components[site] as usize];
            if arc.is_none_or(|arc| best.0 < arc.0) {
                *arc = Some(best);
            }
        }
        for &site in &active {
            let dual = arcs[components[site] as usize].map_or(0.0, |arc| arc.0);
            subtracted[site] += dual;
            if components[site] as usize == site {
                duals[site] += dual;
            }
        }
        if active.is_empty() || stop() {
            break;
        }
        contract_cycles(&active, &mut components, &mut arcs);
        active = (0..count).filter(|&site| arcs[components[site] as usize].is_none()).collect();
    }
    duals
}

/// Contracts the components of each cycle that is reached from `starts`, and clears its arc.
fn contract_cycles(starts: &[usize], components: &mut [u32], arcs: &mut [Option<(f64, u32)>]) {
    let mut merged: Vec<u32> = (0..components.len() as u32).collect();
    let mut reached_from = vec![HUB; components.len()];
    let next = |arcs: &[Option<(f64, u32)>], component: u32| match arcs[component as usize] {
        Some((_, site)) if site != HUB => components[site as usize],
        _ => HUB,
    };
    for &start in starts.iter().filter(|&&start| components[start] as usize == start) {
        let mut component = start as u32;
        while component != HUB && reached_from[component as usize] == HUB {
            reached_from[component as usize] = start as u32;
            component = next(arcs, component);
        }
        if component != HUB && reached_from[component as usize] == start as u32 {
            let mut member = next(arcs, component);
            while member != component {
                merged[member as usize] = component;
                member = next(arcs, member);
            }
            arcs[component as usize] = None;
        }
    }
    components.iter_mut().for_each(|component| *component = merged[*component as usize]);
}
