//! Every set of sites in a tree has a link towards the hub: Edmonds' dual, a round at a time.

use super::Residual;
use super::terrain::Terrain;

/// Later rounds only add single sites to a few large clusters, for next to nothing.
const ROUNDS: usize = 24;
/// In place of a site: the way out is an escape, which joins no cluster.
const HUB: u32 = u32::MAX;

/// Amounts by site, whose sum no design's residual links undercut.
///
/// Each cluster, at first a single site, pays for its cheapest way out, which makes all its ways
/// out that much cheaper. Clusters whose ways out form a cycle merge, and pay again.
pub(super) fn payments(
    terrain: &Terrain,
    residual: &Residual,
    hurried: impl Fn() -> bool,
) -> Vec<f64> {
    let count = terrain.sites.len();
    let mut payments = vec![0.0; count];
    // By site: what its clusters have paid so far, and the site that names its present cluster.
    let mut discounts = vec![0.0; count];
    let mut clusters: Vec<u32> = (0..count as u32).collect();
    // By cluster: the cost of its way out and where that leads, or `None` until it has paid.
    let mut exits: Vec<Option<(f64, u32)>> = vec![None; count];
    let mut unpaid: Vec<usize> = (0..count).collect();
    for _ in 0..ROUNDS {
        for &site in &unpaid {
            let mut best = (residual.escapes[site], HUB);
            for entry in terrain.entries(site) {
                let other = terrain.neighbours[entry];
                if residual.links[entry] < best.0 && clusters[other as usize] != clusters[site] {
                    best = (residual.links[entry], other);
                }
            }
            best.0 -= discounts[site];
            let exit = &mut exits[clusters[site] as usize];
            if exit.is_none_or(|exit| best.0 < exit.0) {
                *exit = Some(best);
            }
        }
        for &site in &unpaid {
            let paid = exits[clusters[site] as usize].map_or(0.0, |exit| exit.0);
            discounts[site] += paid;
            if clusters[site] as usize == site {
                payments[site] += paid;
            }
        }
        if unpaid.is_empty() || hurried() {
            break;
        }
        merge_cycles(&unpaid, &mut clusters, &mut exits);
        unpaid = (0..count).filter(|&site| exits[clusters[site] as usize].is_none()).collect();
    }
    payments
}

/// Merges the clusters of each cycle that is reached from `starts`, and clears its exit.
fn merge_cycles(starts: &[usize], clusters: &mut [u32], exits: &mut [Option<(f64, u32)>]) {
    let mut merged: Vec<u32> = (0..clusters.len() as u32).collect();
    let mut reached_from = vec![HUB; clusters.len()];
    let next = |exits: &[Option<(f64, u32)>], cluster: u32| match exits[cluster as usize] {
        Some((_, site)) if site != HUB => clusters[site as usize],
        _ => HUB,
    };
    for &start in starts.iter().filter(|&&start| clusters[start] as usize == start) {
        let mut cluster = start as u32;
        while cluster != HUB && reached_from[cluster as usize] == HUB {
            reached_from[cluster as usize] = start as u32;
            cluster = next(exits, cluster);
        }
        if cluster != HUB && reached_from[cluster as usize] == start as u32 {
            let mut member = next(exits, cluster);
            while member != cluster {
                merged[member as usize] = cluster;
                member = next(exits, member);
            }
            exits[cluster as usize] = None;
        }
    }
    clusters.iter_mut().for_each(|cluster| *cluster = merged[*cluster as usize]);
}
